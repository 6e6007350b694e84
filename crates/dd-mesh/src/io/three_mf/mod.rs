//! The 3D Manufacturing Format: a ZIP archive of XML files, whose build places meshes and groups of
//! them. The core and the production extension are read, with the names and roles that slicers add.

mod archive;
mod build;
mod model;
mod slicer;
mod xml;

pub(super) use build::read;
