//! Stanford PLY: read as text or binary in either byte order, and written as binary.
//!
//! A header line `comment part INDEX NAME` names the faces whose property `part` is `INDEX`.

mod header;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
