#![doc = include_str!("../README.md")]

mod boundary;
mod edges;
mod error;
mod gradient;
mod laplacian;
mod nitsche;
mod quadrature;
mod rules;
mod slopes;
mod space;

pub use boundary::{BoundaryPoint, WeakValues};
pub use error::FemError;
pub use quadrature::Quadrature;
pub use space::Space;
// So that this one dependency is enough to name every type in the interface.
pub use {dd_couple as couple, dd_mesh as mesh, nalgebra, nalgebra_sparse};
