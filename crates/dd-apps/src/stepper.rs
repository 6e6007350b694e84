//! The implicit step `(M + factor × L) u = load` that heat and waves share.

use dd_fem::Space;
use dd_solve::{LinearSolver, Solution, SolverOptions};
use nalgebra::DVector;

use crate::{error::Result, imposed::Imposed};

/// On an insulated body, the mean of the solution follows from the sum of the load. It is set
/// from that, because in a long step the mass is lost in the rounding of the matrix.
#[derive(Debug)]
pub(crate) struct Stepper {
    space: Space,
    linear: LinearSolver,
    /// The body of each vertex, if that is insulated.
    insulated: Vec<Option<usize>>,
    /// The mass of each such body.
    masses: Vec<f64>,
}

impl Stepper {
    pub(crate) fn new(
        space: &Space,
        imposed: &Imposed,
        factor: f64,
        options: &SolverOptions,
        steps: usize,
    ) -> Result<Self> {
        let options =
            options.clone().with_expected_solves(options.expected_solves.saturating_mul(steps));
        let matrix = imposed.step_matrix(space, factor);
        let linear = LinearSolver::singular(&matrix, &imposed.constraints, space.mass(), &options)?;

        let bodies = space.domain().vertex_bodies();
        let mut is_held = vec![false; space.domain().body_count()];
        let weak = imposed
            .weak
            .iter()
            .flat_map(|weak| weak.points())
            .map(|point| point.stencil.main_vertex());
        let fixed = (0..bodies.len()).filter(|&vertex| imposed.constraints.fixed()[vertex]);
        fixed.chain(weak).filter_map(|vertex| bodies[vertex]).for_each(|body| is_held[body] = true);
        let insulated =
            bodies.into_iter().map(|body| body.filter(|&body| !is_held[body])).collect();

        let stepper =
            Self { space: space.clone(), linear, insulated, masses: vec![1.0; is_held.len()] };
        Ok(Self { masses: stepper.means(space.mass()), ..stepper })
    }

    pub(crate) fn solve(
        &self,
        mut load: DVector<f64>,
        fixed_values: &DVector<f64>,
    ) -> Result<Solution> {
        let (mass, means) = (self.space.mass(), self.means(&load));
        self.for_each_insulated(|vertex, body| load[vertex] -= means[body] * mass[vertex]);
        let mut solved = self.linear.solve(&load, fixed_values)?;
        let drifts = self.means(&solved.values.component_mul(mass));
        self.for_each_insulated(|vertex, body| solved.values[vertex] += means[body] - drifts[body]);
        Ok(solved)
    }

    /// The sum of a load over each insulated body, over that body's mass.
    fn means(&self, load: &DVector<f64>) -> Vec<f64> {
        // Kahan's summation, since a plain sum's error would add up over many steps.
        let mut sums = vec![(0.0, 0.0); self.masses.len()];
        self.for_each_insulated(|vertex, body| {
            let (sum, excess) = sums[body];
            let term = load[vertex] - excess;
            sums[body] = (sum + term, (sum + term) - sum - term);
        });
        sums.iter().zip(&self.masses).map(|((sum, _), mass)| sum / mass).collect()
    }

    fn for_each_insulated(&self, mut visit: impl FnMut(usize, usize)) {
        for (vertex, body) in self.insulated.iter().enumerate() {
            body.iter().for_each(|&body| visit(vertex, body));
        }
    }
}
