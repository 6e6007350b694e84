use dd_fem::Space;
use dd_solve::{LinearSolver, NullSpace, SolveError, SolverOptions};
use nalgebra::DVector;
use nalgebra_sparse::CsrMatrix;

use crate::{
    AppError, Conditions, ScalarField,
    error::{require_length, require_non_negative, require_positive},
    imposed::Imposed,
    stepper::Stepper,
};

/// How a [`Wave`] steps through time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// The implicit midpoint rule. It is second order and keeps the energy exactly.
    #[default]
    Conserving,
    /// The paper's implicit Euler step. It is first order and smooths the wave as it goes.
    Implicit,
}

/// The wave equation `∂²u/∂t² + γ ∂u/∂t = c² Δu`, in equal steps on one factorisation.
#[derive(Clone, Debug)]
pub struct Wave {
    time: f64,
    steps: usize,
    speed: f64,
    damping: f64,
    scheme: Scheme,
    conditions: Conditions,
    solver: SolverOptions,
}

/// A wave at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WaveState {
    /// The time since the start.
    pub time: f64,
    /// The displacement `u` of each vertex.
    pub displacement: DVector<f64>,
    /// Its rate of change.
    pub velocity: DVector<f64>,
    /// The largest relative residual of any step so far.
    pub residual: f64,
}

impl Wave {
    /// Travel for this long, in 100 steps, at speed 1, with no damping and a free boundary.
    pub fn for_time(time: f64) -> Self {
        let (scheme, conditions, solver) = Default::default();
        Self { time, steps: 100, speed: 1.0, damping: 0.0, scheme, conditions, solver }
    }

    /// Sets the number of equal steps.
    #[must_use]
    pub fn with_steps(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// Sets the speed `c`.
    #[must_use]
    pub fn with_speed(self, speed: f64) -> Self {
        Self { speed, ..self }
    }

    /// Sets the damping rate `γ`.
    #[must_use]
    pub fn with_damping(self, damping: f64) -> Self {
        Self { damping, ..self }
    }

    /// Sets the time stepping.
    #[must_use]
    pub fn with_scheme(self, scheme: Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Sets the values and fluxes, which do not change with time.
    #[must_use]
    pub fn with_conditions(self, conditions: Conditions) -> Self {
        Self { conditions, ..self }
    }

    /// Sets how the linear systems are solved.
    #[must_use]
    pub fn with_solver(self, solver: SolverOptions) -> Self {
        Self { solver, ..self }
    }

    /// The wave at the end, from its displacement and velocity at the start.
    ///
    /// # Errors
    /// As [`Wave::prepare`] and [`WaveSolver::solve`].
    pub fn solve(
        &self,
        space: &Space,
        displacement: impl Into<ScalarField>,
        velocity: impl Into<ScalarField>,
    ) -> Result<WaveState, AppError> {
        self.prepare(space)?.solve(displacement, velocity)
    }

    /// Factors the step, for any number of waves.
    ///
    /// # Errors
    /// If a parameter is out of range, a condition selects nothing or is not finite, or the
    /// factorisation fails.
    pub fn prepare(&self, space: &Space) -> Result<WaveSolver, AppError> {
        require_positive("time", self.time)?;
        require_positive("number of steps", self.steps as f64)?;
        require_positive("speed", self.speed)?;
        require_non_negative("damping", self.damping)?;
        let step = self.time / self.steps as f64;
        let lead = match self.scheme {
            Scheme::Conserving => step / 2.0,
            Scheme::Implicit => step,
        };
        let drag = 1.0 + self.damping * lead;

        let imposed = Imposed::new(space, &self.conditions)?;
        let factor = (self.speed * lead).powi(2) / drag;
        Ok(WaveSolver {
            stepper: Stepper::new(space, &imposed, factor, &self.solver, self.steps)?,
            stiffness: imposed.stiffness(space).into_owned(),
            space: space.clone(),
            problem: self.clone(),
            imposed,
            step,
            lead,
            drag,
        })
    }
}

/// A factored [`Wave`] problem.
///
/// Both schemes solve for the velocity some way into the step, and then move at that velocity.
#[derive(Debug)]
pub struct WaveSolver {
    space: Space,
    problem: Wave,
    imposed: Imposed,
    stiffness: CsrMatrix<f64>,
    stepper: Stepper,
    step: f64,
    /// How far into the step the velocity is taken.
    lead: f64,
    /// What damping divides the velocity by in that time.
    drag: f64,
}

impl WaveSolver {
    /// The wave after all steps.
    ///
    /// # Errors
    /// As [`WaveSolver::start`] and [`WaveSolver::step`].
    pub fn solve(
        &self,
        displacement: impl Into<ScalarField>,
        velocity: impl Into<ScalarField>,
    ) -> Result<WaveState, AppError> {
        (0..self.problem.steps)
            .try_fold(self.start(displacement, velocity)?, |state, _| self.step(&state))
    }

    /// The state at time zero, adjusted to meet the ties and the fixed values.
    ///
    /// # Errors
    /// If a function is not finite.
    pub fn start(
        &self,
        displacement: impl Into<ScalarField>,
        velocity: impl Into<ScalarField>,
    ) -> Result<WaveState, AppError> {
        let displacement = displacement.into().at_vertices(&self.space, "initial value")?;
        let velocity = velocity.into().at_vertices(&self.space, "initial velocity")?;
        let at_rest = DVector::zeros(velocity.len());
        let given = [(displacement, &self.imposed.values), (velocity, &at_rest)];

        let [displacement, velocity] = match NullSpace::new(&self.imposed.constraints) {
            Ok(null_space) => given.map(|(values, fixed)| {
                let free = values.select_rows(null_space.free_unknowns());
                Ok(null_space.basis() * free + null_space.particular(fixed))
            }),
            // With no vertices to call free, take the nearest function that is allowed.
            Err(SolveError::NullSpaceTooDense) => {
                let (mass, constraints) = (self.space.mass_matrix(), &self.imposed.constraints);
                let nearest = LinearSolver::new(&mass, constraints, &self.problem.solver)?;
                given.map(|(values, fixed)| {
                    nearest.solve(&(&mass * values), fixed).map(|found| found.values)
                })
            }
            Err(error) => return Err(error.into()),
        };
        Ok(WaveState { time: 0.0, displacement: displacement?, velocity: velocity?, residual: 0.0 })
    }

    /// The state one step later.
    ///
    /// # Errors
    /// If the state is of another space, or the residual is too large.
    pub fn step(&self, state: &WaveState) -> Result<WaveState, AppError> {
        self.check(state)?;
        let force = (&self.imposed.load - &self.stiffness * &state.displacement)
            * self.problem.speed.powi(2);
        let momentum = state.velocity.component_mul(self.space.mass()) + force * self.lead;
        let solved =
            self.stepper.solve(momentum / self.drag, &DVector::zeros(state.velocity.len()))?;
        Ok(WaveState {
            time: state.time + self.step,
            displacement: &state.displacement + &solved.values * self.step,
            velocity: state.velocity.lerp(&solved.values, self.step / self.lead),
            residual: state.residual.max(solved.residual),
        })
    }

    /// The kinetic and potential energy, less the work that the conditions have done.
    ///
    /// # Errors
    /// If the state is of another space.
    pub fn energy(&self, state: &WaveState) -> Result<f64, AppError> {
        self.check(state)?;
        let WaveState { displacement, velocity, .. } = state;
        let kinetic = velocity.component_mul(self.space.mass()).dot(velocity) / 2.0;
        let potential =
            displacement.dot(&(&self.stiffness * displacement / 2.0 - &self.imposed.load));
        Ok(kinetic + self.problem.speed.powi(2) * potential)
    }

    fn check(&self, state: &WaveState) -> Result<(), AppError> {
        require_length("displacement", state.displacement.len(), self.stiffness.nrows())?;
        require_length("velocity", state.velocity.len(), self.stiffness.nrows())
    }
}
