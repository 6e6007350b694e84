use dd_fem::Space;
use dd_solve::{LinearSolver, SolverOptions};

use crate::{
    AppError, Conditions, ScalarField, Solution, balance::check_balance, imposed::Imposed,
};

/// The Poisson equation `−Δu = f`.
///
/// On a body with no fixed value, sources and fluxes must balance, and the solution has mean zero.
#[derive(Clone, Debug, Default)]
pub struct Poisson {
    conditions: Conditions,
    solver: SolverOptions,
}

impl Poisson {
    /// The problem with an insulated boundary.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the values and fluxes.
    #[must_use]
    pub fn with_conditions(self, conditions: Conditions) -> Self {
        Self { conditions, ..self }
    }

    /// Sets how the linear system is solved.
    #[must_use]
    pub fn with_solver(self, solver: SolverOptions) -> Self {
        Self { solver, ..self }
    }

    /// Solves for one source `f`.
    ///
    /// # Errors
    /// As [`Poisson::prepare`] and [`PoissonSolver::solve`].
    pub fn solve(
        &self,
        space: &Space,
        source: impl Into<ScalarField>,
    ) -> Result<Solution, AppError> {
        self.prepare(space)?.solve(source)
    }

    /// Factors the problem, for any number of sources.
    ///
    /// # Errors
    /// If a condition selects nothing or is not finite, or the factorisation fails.
    pub fn prepare(&self, space: &Space) -> Result<PoissonSolver, AppError> {
        let imposed = Imposed::new(space, &self.conditions)?;
        let stiffness = imposed.stiffness(space);
        let linear =
            LinearSolver::singular(&stiffness, &imposed.constraints, space.mass(), &self.solver)?;
        Ok(PoissonSolver { space: space.clone(), imposed, linear })
    }
}

/// A factored [`Poisson`] problem.
#[derive(Debug)]
pub struct PoissonSolver {
    space: Space,
    imposed: Imposed,
    linear: LinearSolver,
}

impl PoissonSolver {
    /// Solves for one source `f`.
    ///
    /// # Errors
    /// If the source is not finite, a body with no fixed value is out of balance by more than 5%,
    /// or the residual is too large.
    pub fn solve(&self, source: impl Into<ScalarField>) -> Result<Solution, AppError> {
        let source = source.into().at_vertices(&self.space, "right-hand side")?;
        let load = source.component_mul(self.space.mass()) + &self.imposed.load;
        let solved = self.linear.solve(&load, &self.imposed.values)?;
        let warnings = check_balance(&self.space, &solved.floating)?;
        Ok(Solution { warnings, ..solved.into() })
    }
}
