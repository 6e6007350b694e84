use dd_fem::Space;
use nalgebra::DVector;

use crate::Warning;

/// A function on the domain that solves a problem.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// One value for each vertex of the model; zero where a vertex carries no unknown.
    pub values: DVector<f64>,
    /// The largest relative residual of any linear solve behind it.
    pub residual: f64,
    /// What was done to make the problem solvable.
    pub warnings: Vec<Warning>,
}

impl From<dd_solve::Solution> for Solution {
    fn from(solution: dd_solve::Solution) -> Self {
        Self { values: solution.values, residual: solution.residual, warnings: Vec::new() }
    }
}

/// The name of a vertex's part, for messages.
pub(crate) fn part_name(space: &Space, vertex: usize) -> String {
    let model = space.model();
    model.parts()[model.part_of_vertex(vertex)].name().to_owned()
}
