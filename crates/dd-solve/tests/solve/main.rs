//! Checks the solvers against dense algebra, exact solutions and Clarabel.

mod eigen;
mod linear;
mod null_space;
mod support;
