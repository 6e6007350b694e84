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
