//! Constrained sparse linear systems, eigenpairs and quadratic programs.

mod bodies;
mod check;
mod constraints;
mod dense;
mod error;
mod factor;
mod linear;
mod multigrid;
mod null_space;
mod refine;
mod saddle;
mod sparse;

pub use constraints::Constraints;
pub use error::SolveError;
pub use linear::{FloatingBody, LinearSolver, Route, Solution, SolverOptions};
pub use null_space::NullSpace;
