use dd_fem::Space;
use dd_solve::SolverOptions;
use nalgebra::DVector;

use crate::{
    AppError, Conditions, ScalarField, Solution,
    error::{require_length, require_positive},
    imposed::Imposed,
    stepper::Stepper,
};

/// The heat equation `∂u/∂t = Δu + f`, by implicit Euler steps.
#[derive(Clone, Debug)]
pub struct Heat {
    time: f64,
    steps: usize,
    source: ScalarField,
    conditions: Conditions,
    solver: SolverOptions,
}

impl Heat {
    /// Flow for this long, in one step, with no source and an insulated boundary.
    pub fn for_time(time: f64) -> Self {
        let (conditions, solver) = Default::default();
        Self { time, steps: 1, source: 0.0.into(), conditions, solver }
    }

    /// Sets the number of equal steps.
    #[must_use]
    pub fn with_steps(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// Sets the source `f`.
    #[must_use]
    pub fn with_source(self, source: impl Into<ScalarField>) -> Self {
        Self { source: source.into(), ..self }
    }

    /// Sets the values and fluxes.
    #[must_use]
    pub fn with_conditions(self, conditions: Conditions) -> Self {
        Self { conditions, ..self }
    }

    /// Sets how the linear systems are solved.
    #[must_use]
    pub fn with_solver(self, solver: SolverOptions) -> Self {
        Self { solver, ..self }
    }

    /// The temperature at the end, from the one at the start.
    ///
    /// # Errors
    /// As [`Heat::prepare`] and [`HeatSolver::solve`].
    pub fn solve(
        &self,
        space: &Space,
        initial: impl Into<ScalarField>,
    ) -> Result<Solution, AppError> {
        self.prepare(space)?.solve(initial)
    }

    /// Factors the step, for any number of initial temperatures.
    ///
    /// # Errors
    /// If the time or the number of steps is not positive, a condition selects nothing or is not
    /// finite, or the factorisation fails.
    pub fn prepare(&self, space: &Space) -> Result<HeatSolver, AppError> {
        require_positive("time", self.time)?;
        require_positive("number of steps", self.steps as f64)?;
        let step = self.time / self.steps as f64;
        let imposed = Imposed::new(space, &self.conditions)?;
        let source = self.source.at_vertices(space, "source")?.component_mul(space.mass());
        Ok(HeatSolver {
            stepper: Stepper::new(space, &imposed, step, &self.solver, self.steps)?,
            space: space.clone(),
            steps: self.steps,
            inflow: (source + imposed.load) * step,
            fixed_values: imposed.values,
        })
    }
}

/// A factored [`Heat`] problem.
#[derive(Debug)]
pub struct HeatSolver {
    space: Space,
    stepper: Stepper,
    steps: usize,
    /// What sources and conditions add in one step.
    inflow: DVector<f64>,
    fixed_values: DVector<f64>,
}

impl HeatSolver {
    /// The temperature after all steps.
    ///
    /// # Errors
    /// If the initial temperature is not finite, or a residual is too large.
    pub fn solve(&self, initial: impl Into<ScalarField>) -> Result<Solution, AppError> {
        let first = self.step(&initial.into().at_vertices(&self.space, "initial value")?)?;
        (1..self.steps).try_fold(first, |before, _| {
            let after = self.step(&before.values)?;
            Ok(Solution { residual: after.residual.max(before.residual), ..after })
        })
    }

    /// The temperature one step later.
    ///
    /// # Errors
    /// If there is not one finite value for each vertex, or the residual is too large.
    pub fn step(&self, temperature: &DVector<f64>) -> Result<Solution, AppError> {
        require_length("temperature", temperature.len(), self.inflow.len())?;
        let load = temperature.component_mul(self.space.mass()) + &self.inflow;
        Ok(self.stepper.solve(load, &self.fixed_values)?.into())
    }
}
