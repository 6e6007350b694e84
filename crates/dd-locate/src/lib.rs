#![doc = include_str!("../README.md")]

mod approach;
mod box_tree;
mod cluster_tree;
mod distance;
mod locator;
mod nearest_vertex;

pub use approach::Approach;
pub use box_tree::BoxTree;
pub use distance::closest_on_simplex;
pub use locator::{Location, Locator};
pub use nearest_vertex::VertexTree;
// So that this one dependency is enough to name every type in the interface.
pub use {dd_mesh as mesh, nalgebra};
