//! Which files are to be written, checked before any work is done.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use dd_mesh::{
    Vector,
    io::{self, SeriesWriter},
};

use super::operators;
use crate::{
    args::Common,
    error::{Error, Result},
};

/// What a command makes, which decides the formats that suit it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Product<'a> {
    /// An overview of the parts, with what was mended.
    Parts,
    Fields,
    Series,
    Weights {
        /// A further input.
        skeleton: Option<&'a Path>,
    },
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
    inputs: Inputs,
    pub(super) operators: Option<PathBuf>,
    pub(super) on_surface: bool,
    pub(super) up: Option<Vector>,
}

/// The inputs and their companions by canonical path, each with the reason to spare it.
#[derive(Default)]
struct Inputs(HashMap<PathBuf, String>);

impl Targets {
    pub(crate) fn check(common: &Common, product: Product) -> Result<Self> {
        // Finding the companions of a glTF file means reading it.
        let writes = !common.output.is_empty() || common.operators.is_some();
        let inputs = if writes { Inputs::new(common, product) } else { Inputs::default() };
        let mut files: Vec<(PathBuf, Kind)> = Vec::new();
        for path in &common.output {
            inputs.spare(path)?;
            let kind = kind(path, product)?;
            if kind == Kind::Mesh {
                io::companions(path).iter().try_for_each(|companion| inputs.spare(companion))?;
            }
            if !files.iter().any(|(known, _)| known == path) {
                files.push((path.clone(), kind));
            }
        }
        if let Some(folder) = &common.operators {
            for path in operators::FILES.map(|name| folder.join(name)) {
                inputs.spare(&path)?;
                io::check_folder(path)?;
            }
        }
        Ok(Self {
            files,
            inputs,
            operators: common.operators.clone(),
            on_surface: common.on_surface,
            up: common.up,
        })
    }

    /// Refuses outputs that would replace any of these files, which an input has read.
    pub(crate) fn spare(&self, imports: &[PathBuf]) -> Result<()> {
        let reason = "an input reads it, and it would be lost";
        let real =
            imports.iter().filter_map(|path| Some((path.canonicalize().ok()?, reason.into())));
        let imports = Inputs(real.collect());
        self.files.iter().try_for_each(|(path, _)| imports.spare(path))
    }

    /// A writer for each time series. Of an older series' frames, it keeps those that are in use.
    pub(super) fn series(&self) -> Result<Vec<SeriesWriter>> {
        let in_use = || self.inputs.0.keys().chain(self.files.iter().map(|(path, _)| path));
        self.of(Kind::Series).map(|path| Ok(SeriesWriter::new(path)?.keeping(in_use()))).collect()
    }

    /// Refuses a series of this many steps if a frame would replace an input or another output.
    pub(super) fn check_frames(&self, series: &SeriesWriter, steps: usize) -> Result<()> {
        let folder = |path: &Path| path.with_file_name(".").canonicalize().ok();
        for frame in (0..=steps).map(|step| series.frame_path(step)) {
            self.inputs.spare(&frame)?;
            let is_frame = |path: &Path| {
                path.file_name() == frame.file_name() && folder(path) == folder(&frame)
            };
            if self.of(Kind::Mesh).any(is_frame) {
                return Err(refusal(&frame, "it is also a frame of the time series"));
            }
        }
        Ok(())
    }

    pub(super) fn of(&self, wanted: Kind) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(move |&&(_, kind)| kind == wanted).map(|(path, _)| path.as_path())
    }

    pub(super) fn has_pictures(&self) -> bool {
        self.of(Kind::Page).chain(self.of(Kind::Picture)).next().is_some()
    }
}

impl Inputs {
    fn new(common: &Common, product: Product) -> Self {
        let skeleton = if let Product::Weights { skeleton } = product { skeleton } else { None };
        let given = || common.inputs.iter().map(PathBuf::as_path).chain(skeleton);
        let companions = given().flat_map(|input| {
            let reason = format!("it belongs to the input {}, and would be lost", input.display());
            io::companions(input).into_iter().map(move |path| (path, reason.clone()))
        });
        let own =
            given().map(|path| (path.into(), "it is also an input, which would be lost".into()));
        let real = |(path, reason): (PathBuf, _)| Some((path.canonicalize().ok()?, reason));
        Self(companions.chain(own).filter_map(real).collect())
    }

    /// Refuses to write to `path` if it is one of these files, under any name.
    fn spare(&self, path: &Path) -> Result<()> {
        let reason = path.canonicalize().ok().and_then(|real| self.0.get(&real));
        reason.map_or(Ok(()), |reason| Err(refusal(path, reason)))
    }
}

fn kind(path: &Path, product: Product) -> Result<Kind> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let kind = match extension.as_str() {
        "html" | "htm" => Kind::Page,
        "png" => Kind::Picture,
        "pvd" if product == Product::Series => Kind::Series,
        "pvd" => return Err(refusal(path, "only heat and wave make a time series")),
        "glb" if matches!(product, Product::Weights { .. }) => Kind::Skin,
        "glb" => return Err(refusal(path, "only bbw makes a skinned model")),
        _ => return io::check_writable(path).map(|_| Kind::Mesh).map_err(Error::from),
    };
    io::check_folder(path)?;
    Ok(kind)
}

fn refusal(path: &Path, reason: &str) -> Error {
    Error::Usage(format!("cannot write {}: {reason}", path.display()))
}
