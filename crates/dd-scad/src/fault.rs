//! What can go wrong with a tree, before its file is named, and the limits on its size.

use std::path::Path;

use dd_mesh::io::{Cause, FileError};

/// The size of the largest `.csg` file that is read.
pub const MAX_BYTES: usize = 64 << 20;

/// How deep nodes, or lists in their arguments, may be nested.
pub const MAX_DEPTH: usize = 1_000;

/// The most solids that a tree may hold.
pub const MAX_PARTS: usize = 10_000;

/// The most vertices that all the shapes of a tree may have together.
pub const MAX_VERTICES: usize = 4_000_000;

pub(crate) type Result<T> = std::result::Result<T, Fault>;

#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) line: Option<usize>,
    pub(crate) cause: Cause,
}

impl Fault {
    pub(crate) fn malformed(reason: impl Into<String>) -> Self {
        Cause::Malformed(reason.into()).into()
    }

    pub(crate) fn too_large(limit: usize, what: &'static str) -> Self {
        Cause::TooLarge { limit, what }.into()
    }

    /// Names the line, unless that of an inner node is known.
    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> FileError {
        self.line.into_iter().fold(FileError::new(path, self.cause), FileError::on_line)
    }
}

impl<C: Into<Cause>> From<C> for Fault {
    fn from(cause: C) -> Self {
        Self { line: None, cause: cause.into() }
    }
}

/// The vertices made so far. They are counted before they are made, so that a wild `$fn` is
/// refused at once.
#[derive(Default)]
pub(crate) struct Budget(f64);

impl Budget {
    /// Takes `count` times `each` vertices, and returns `count`.
    pub(crate) fn take(&mut self, count: f64, each: usize) -> Result<usize> {
        self.0 += count * each as f64;
        if self.0 <= MAX_VERTICES as f64 {
            Ok(count as usize)
        } else {
            Err(Fault::too_large(MAX_VERTICES, "vertices"))
        }
    }
}
