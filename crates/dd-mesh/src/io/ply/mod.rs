//! Stanford PLY: read as text or binary in either byte order, and written as binary.
//!
//! A header line `comment part INDEX NAME` names the part whose vertices have the property `part`
//! with that value. The property is not on the faces, where meshio could not read it.

mod header;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
