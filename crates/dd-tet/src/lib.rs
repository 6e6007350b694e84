#![doc = include_str!("../README.md")]

mod error;
mod estimate;
mod frame;
mod geometry;
mod index;
pub mod measure;
mod model;
mod nesting;
mod options;
mod outline;
mod part;
mod repair;
mod sizing;
mod skin;
mod solid;
mod volume;
mod warning;

pub use error::TetError;
pub use model::{Meshed, Progress, mesh_surface, mesh_surfaces, mesh_surfaces_with_progress};
pub use options::{MAX_ELEMENTS, MeshOptions, Size};
pub use outline::mesh_outline;
pub use warning::Warning;
