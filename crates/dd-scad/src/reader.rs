use std::{
    env, panic,
    path::{Path, PathBuf},
    thread,
};

use dd_mesh::io::FileError;

use crate::{
    Design,
    evaluate::Evaluation,
    fault::{Fault, Result},
    files::{has_extension, load},
    openscad::Openscad,
    syntax,
};

/// Enough for the recursion over a tree of the greatest depth, whatever thread calls.
const STACK_BYTES: usize = 64 << 20;

/// Reads a `.csg` or `.scad` file with the default [`Reader`].
///
/// # Errors
/// As [`Reader::read`].
pub fn read(path: impl AsRef<Path>) -> std::result::Result<Design, FileError> {
    Reader::default().read(path)
}

/// Reads OpenSCAD's files, with or without the help of the program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reader {
    program: Option<PathBuf>,
}

/// Uses the program that the environment variable `OPENSCAD` names, or else `openscad` on the path.
impl Default for Reader {
    fn default() -> Self {
        Self::with_program(env::var_os("OPENSCAD").unwrap_or_else(|| "openscad".into()))
    }
}

impl Reader {
    /// A reader that runs this program for `.scad` files, and for nodes that it cannot evaluate.
    pub fn with_program(program: impl Into<PathBuf>) -> Self {
        Self { program: Some(program.into()) }
    }

    /// A reader that runs no program and opens no other file, and refuses what would need that.
    pub fn without_program() -> Self {
        Self { program: None }
    }

    /// Reads OpenSCAD's source if the extension is `.scad`, and otherwise its `.csg` export.
    ///
    /// # Errors
    /// If the file cannot be opened, is past a limit, breaks its format or describes nothing, or
    /// if the program is needed and is missing or fails.
    pub fn read(&self, path: impl AsRef<Path>) -> std::result::Result<Design, FileError> {
        let path = path.as_ref();
        let design = thread::scope(|scope| {
            let reading = thread::Builder::new().stack_size(STACK_BYTES);
            let reading = reading.spawn_scoped(scope, || self.design(path))?;
            reading.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
        });
        // The lines of the exported tree would mean nothing to someone who has only the source.
        let line = |fault: &Fault| fault.line.filter(|_| !has_extension(path, &["scad"]));
        design.map_err(|fault| Fault { line: line(&fault), ..fault }.in_file(path))
    }

    fn design(&self, path: &Path) -> Result<Design> {
        let mut openscad = Openscad::new(self.program.clone(), path);
        let is_source = has_extension(path, &["scad"]);
        let text = if is_source { openscad.export(path)? } else { load(path)? };
        let document = syntax::parse(&text)?;
        let mut evaluation = Evaluation::new(&mut openscad);
        let shape = evaluation.of_root(&document.root)?;
        let mut warnings: Vec<_> = evaluation.warnings(!is_source).collect();
        warnings.extend(openscad.warnings());
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let design = Design::new(shape, &stem, document.is_rounded, warnings)?;
        Ok(Design { imports: openscad.imports.into_iter().collect(), ..design })
    }
}
