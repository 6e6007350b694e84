//! Gmsh's MSH: versions 2.2 and 4.1 are read, as text or binary, and 4.1 is written as text.

mod element;
mod name;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
