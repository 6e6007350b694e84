use std::borrow::Cow;

use dd_fem::Space;
use dd_solve::{EigenOptions, Eigenpairs, smallest_eigenpairs};
use nalgebra::{DMatrix, DVector};
use nalgebra_sparse::CsrMatrix;

use crate::{AppError, Conditions, imposed::Imposed};

/// A true mode's disagreement is of the order of the squared discretisation error, and a ghost's
/// is 4 or more. This is a tenth of a ghost, in amplitude, mixed into a true mode.
const SUSPICIOUS: f64 = 0.04;

/// Memory grows with the number of modes, and time with its square.
const MOST_MODES: usize = 2000;

/// Each round at least doubles the penalty.
const ROUNDS: usize = 12;

/// The lowest eigenpairs of `−Δu = λu`.
///
/// Coupling at the boundaries alone also admits *ghosts*: modes that are opposite in two parts
/// throughout their overlap. If any turn up, a penalty on the disagreement, of the size of the
/// largest eigenvalue asked for, moves them out of range.
#[derive(Clone, Debug, Default)]
pub struct Eigenmodes {
    conditions: Conditions,
    solver: EigenOptions,
}

/// Eigenvalues with their modes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Modes {
    /// The eigenvalues in ascending order, with repeats, and a zero for each insulated body.
    pub eigenvalues: DVector<f64>,
    /// A column for each mode and a row for each vertex. The modes are orthonormal in the mass.
    pub modes: DMatrix<f64>,
    /// The largest relative residual of a pair.
    pub residual: f64,
}

impl Eigenmodes {
    /// The problem with an insulated boundary.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets where the modes are held. All values and fluxes must be zero.
    #[must_use]
    pub fn with_conditions(self, conditions: Conditions) -> Self {
        Self { conditions, ..self }
    }

    /// Sets how the eigenpairs are found.
    #[must_use]
    pub fn with_solver(self, solver: EigenOptions) -> Self {
        Self { solver, ..self }
    }

    /// The lowest `count` modes.
    ///
    /// # Errors
    /// As [`Eigenmodes::prepare`] and [`EigenmodeSolver::solve`].
    pub fn solve(&self, space: &Space, count: usize) -> Result<Modes, AppError> {
        self.prepare(space)?.solve(count)
    }

    /// Assembles the problem, for any number of counts.
    ///
    /// # Errors
    /// If a condition selects nothing or is not zero.
    pub fn prepare(&self, space: &Space) -> Result<EigenmodeSolver, AppError> {
        let imposed = Imposed::new(space, &self.conditions)?;
        if let Some(&value) =
            imposed.values.iter().chain(&imposed.load).find(|&&value| value != 0.0)
        {
            return Err(AppError::InvalidParameter {
                name: "value held on a mode",
                requirement: "zero",
                value,
            });
        }
        let disagreement = space.disagreement_matrix();
        Ok(EigenmodeSolver {
            space: space.clone(),
            imposed,
            disagreement,
            options: self.solver.clone(),
        })
    }
}

/// An assembled [`Eigenmodes`] problem.
#[derive(Debug)]
pub struct EigenmodeSolver {
    space: Space,
    imposed: Imposed,
    disagreement: CsrMatrix<f64>,
    options: EigenOptions,
}

impl EigenmodeSolver {
    /// The lowest `count` modes.
    ///
    /// # Errors
    /// If the count is not from 1 to 2000 or is more than the mesh resolves, or the iteration does not converge.
    pub fn solve(&self, count: usize) -> Result<Modes, AppError> {
        if !(1..=MOST_MODES).contains(&count) {
            let (name, requirement) = ("number of modes", "from 1 to 2000");
            return Err(AppError::InvalidParameter { name, requirement, value: count as f64 });
        }
        let plain = self.imposed.stiffness(&self.space);
        let (mut penalty, mut options) = (0.0, self.options.clone());
        for _ in 0..ROUNDS {
            let stiffness = if penalty > 0.0 {
                Cow::Owned(&*plain + &self.disagreement * penalty)
            } else {
                Cow::Borrowed(&*plain)
            };
            let Eigenpairs { values, vectors, residual, .. } = smallest_eigenpairs(
                &stiffness,
                self.space.mass(),
                &self.imposed.constraints,
                count,
                &options,
            )?;
            // The penalty puts every ghost above four times itself.
            let largest = values.max();
            if largest <= 2.0 * penalty || (penalty == 0.0 && !self.has_ghost(&vectors)) {
                return Ok(Modes { eigenvalues: values, modes: vectors, residual });
            }
            (penalty, options) = (largest, options.with_start(vectors));
        }
        Err(AppError::GhostModes { count })
    }

    fn has_ghost(&self, modes: &DMatrix<f64>) -> bool {
        modes.column_iter().any(|mode| mode.dot(&(&self.disagreement * mode)) > SUSPICIOUS)
    }
}
