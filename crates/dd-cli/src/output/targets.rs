//! Which files are to be written, checked before any work is done.

use std::path::{Path, PathBuf};

use dd_mesh::{Vector, io};

use crate::{
    args::Common,
    error::{Error, Result},
};

/// What a command makes, which decides the formats that suit it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Product {
    /// An overview of the parts, with what was mended.
    Parts,
    Fields,
    Series,
    Weights,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Mesh,
    Series,
    Page,
    Picture,
    Skin,
}

pub(crate) struct Targets {
    pub(super) files: Vec<(PathBuf, Kind)>,
    pub(super) inputs: Vec<PathBuf>,
    pub(super) operators: Option<PathBuf>,
    pub(super) on_surface: bool,
    pub(super) up: Option<Vector>,
}

impl Targets {
    pub(crate) fn check(common: &Common, product: Product) -> Result<Self> {
        let mut files: Vec<(PathBuf, Kind)> = Vec::new();
        for path in &common.output {
            spare(&common.inputs, path)?;
            if !files.iter().any(|(known, _)| known == path) {
                files.push((path.clone(), kind(path, product)?));
            }
        }
        if let Some(folder) = &common.operators {
            io::check_folder(folder.join("laplacian.mtx"))?;
        }
        Ok(Self {
            files,
            inputs: common.inputs.clone(),
            operators: common.operators.clone(),
            on_surface: common.on_surface,
            up: common.up,
        })
    }

    pub(super) fn of(&self, wanted: Kind) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(move |&&(_, kind)| kind == wanted).map(|(path, _)| path.as_path())
    }

    pub(super) fn has_pictures(&self) -> bool {
        self.of(Kind::Page).chain(self.of(Kind::Picture)).next().is_some()
    }
}

/// Refuses to write to `path` if it is one of the inputs, under any name.
pub(crate) fn spare(inputs: &[PathBuf], path: &Path) -> Result<()> {
    if inputs.iter().any(|input| is_same_file(input, path)) {
        return Err(refusal(path, "it is also an input, which would be lost"));
    }
    Ok(())
}

fn kind(path: &Path, product: Product) -> Result<Kind> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let kind = match extension.as_str() {
        "html" | "htm" => Kind::Page,
        "png" => Kind::Picture,
        "pvd" if product == Product::Series => Kind::Series,
        "pvd" => return Err(refusal(path, "only heat and wave make a time series")),
        "glb" if product == Product::Weights => Kind::Skin,
        "glb" => return Err(refusal(path, "only bbw makes a skinned model")),
        _ => return io::check_writable(path).map(|_| Kind::Mesh).map_err(Error::from),
    };
    io::check_folder(path)?;
    Ok(kind)
}

fn refusal(path: &Path, reason: &str) -> Error {
    Error::Usage(format!("cannot write {}: {reason}", path.display()))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
