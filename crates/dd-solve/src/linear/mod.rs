//! Constrained linear systems, factored once and checked at every solve.

mod definite;
mod options;
mod system;

use std::borrow::Cow;

use nalgebra::{DMatrix, DVector};
use nalgebra_sparse::CsrMatrix;

pub(crate) use definite::cholesky;
pub use options::{Route, SolverOptions};
pub(crate) use system::System;

use crate::bodies::{self, Body, Floating, FloatingBody};
use crate::error::{Result, SolveError};
use crate::refine::Refined;
use crate::sparse::{self, Csr};
use crate::{Constraints, check, dense};

/// The answer for one right-hand side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The value of every unknown, fixed and tied ones included.
    pub values: DVector<f64>,
    /// The backward error: the largest residual of an equilibrated equation or constraint row,
    /// relative to the size of the solution and the load.
    pub residual: f64,
    /// The floating bodies of a [`LinearSolver::singular`] system, by their first unknowns.
    pub floating: Vec<FloatingBody>,
}

/// Minimises `½ uᵀ K u − bᵀ u` under [`Constraints`], for any number of loads `b`.
///
/// `K` is symmetric, stored in full, and positive semi-definite.
#[derive(Debug)]
pub struct LinearSolver {
    system: System,
    constraints: Constraints,
    tolerance: f64,
    /// One over the largest diagonal entry: the least that a unit load moves an unknown.
    compliance: f64,
    floating: Floating,
}

impl LinearSolver {
    /// Prepares a system that has a single solution.
    ///
    /// # Errors
    /// [`SolveError::FloatingBody`] or [`SolveError::NotPositiveDefinite`] if it has not;
    /// [`SolveError::NullSpaceTooDense`] if the route that was asked for needs a null space and
    /// there is no sparse one; or if the matrix is the wrong size, not finite or not symmetric.
    pub fn new(
        matrix: &CsrMatrix<f64>,
        constraints: &Constraints,
        options: &SolverOptions,
    ) -> Result<Self> {
        let matrix = check::symmetric("matrix", matrix, constraints.size())?;
        let (floating, solver) = rayon::join(
            || bodies::floating(&matrix, &constraints.active_matrix(), constraints.fixed()),
            || Self::prepare(&matrix, constraints, options),
        );
        floating
            .first()
            .map_or(solver, |body| Err(SolveError::FloatingBody { unknown: body.unknowns[0] }))
    }

    /// Prepares a system in which some connected bodies may float: constants on them are free.
    ///
    /// On each such body the net load is removed in proportion to `weights`, such as the lumped
    /// mass, and the solution has a weighted mean of zero. [`Solution::floating`] reports the loads.
    ///
    /// # Errors
    /// As [`Self::new`], apart from floating bodies; or if a weight is negative or not finite.
    pub fn singular(
        matrix: &CsrMatrix<f64>,
        constraints: &Constraints,
        weights: &DVector<f64>,
        options: &SolverOptions,
    ) -> Result<Self> {
        let matrix = check::symmetric("matrix", matrix, constraints.size())?;
        check::masses("weights", weights.as_slice(), constraints.size())?;
        let rows = constraints.active_matrix();
        let floating = Floating::new(&matrix, &rows, constraints.fixed(), weights.as_slice());
        let solver =
            Self::prepare(&with_springs(&matrix, floating.bodies()), constraints, options)?;
        Ok(Self { floating, ..solver })
    }

    fn prepare(matrix: &Csr, constraints: &Constraints, options: &SolverOptions) -> Result<Self> {
        check::tolerance(options.tolerance)?;
        let stiffest = dense::largest(sparse::diagonal(matrix));
        Ok(Self {
            system: System::new(matrix, constraints, options)?,
            constraints: constraints.clone(),
            tolerance: options.tolerance,
            compliance: if stiffest > 0.0 { stiffest.recip() } else { 0.0 },
            floating: Floating::default(),
        })
    }

    /// The route that was taken: [`Route::NullSpace`], [`Route::Kkt`] or [`Route::Multigrid`].
    pub fn route(&self) -> Route {
        self.system.route()
    }

    /// Solves for one load. `fixed_values` has full length, and is read at fixed unknowns only.
    ///
    /// # Errors
    /// If a vector is the wrong size or not finite, if the fixed values contradict the rows, or if
    /// the residual stays above the tolerance.
    pub fn solve(&self, rhs: &DVector<f64>, fixed_values: &DVector<f64>) -> Result<Solution> {
        Ok(self.solve_all(&[(rhs.as_slice(), fixed_values.as_slice())])?.remove(0))
    }

    /// Solves for each column of `rhs` with the same column of `fixed_values`, several at a time.
    ///
    /// # Errors
    /// As [`Self::solve`], or if the numbers of columns differ.
    pub fn solve_many(
        &self,
        rhs: &DMatrix<f64>,
        fixed_values: &DMatrix<f64>,
    ) -> Result<Vec<Solution>> {
        check::size("list of fixed values", fixed_values.ncols(), rhs.ncols())?;
        let columns =
            (0..rhs.ncols()).map(|k| (dense::column(rhs, k), dense::column(fixed_values, k)));
        self.solve_all(&columns.collect::<Vec<_>>())
    }

    fn solve_all(&self, problems: &[(&[f64], &[f64])]) -> Result<Vec<Solution>> {
        let (mut loads, mut fixed) = (Vec::new(), Vec::new());
        for (rhs, fixed_values) in problems {
            check::vector("right-hand side", rhs, self.constraints.size())?;
            loads.push(rhs.to_vec());
            fixed.push(self.constraints.read_fixed(fixed_values)?);
        }
        let reports: Vec<_> = loads.iter_mut().map(|load| self.floating.balance(load)).collect();
        let solutions = self.system.solve(&loads, &fixed)?.into_iter().zip(&loads).zip(reports);
        solutions.map(|((refined, load), report)| self.finish(refined, load, report)).collect()
    }

    fn finish(
        &self,
        refined: Refined,
        load: &[f64],
        floating: Vec<FloatingBody>,
    ) -> Result<Solution> {
        let Refined { mut values, residual } = refined;
        let tolerance = self.tolerance;
        let not_converged = SolveError::NotConverged { what: "linear solve", residual, tolerance };
        if !values.iter().all(|value| value.is_finite()) {
            return Err(not_converged);
        }
        let floor = self.compliance * dense::largest(load.iter().copied());
        let violation = self.constraints.verify(&values, floor, tolerance)?;
        if residual > tolerance {
            return Err(not_converged);
        }
        self.floating.centre(&mut values);
        Ok(Solution { values: values.into(), residual: residual.max(violation), floating })
    }
}

/// Holds each body by a spring at its stiffest unknown. A balanced load does not stretch it, and
/// unlike a fixed value it leaves every tie in force.
fn with_springs<'a>(matrix: &'a Csr, bodies: &[Body]) -> Cow<'a, Csr> {
    if bodies.is_empty() {
        return Cow::Borrowed(matrix);
    }
    let diagonal = sparse::diagonal(matrix);
    let fallback = dense::typical(diagonal.iter().copied());
    let mut springs = vec![0.0; diagonal.len()];
    for body in bodies {
        if let Some(unknown) = body.largest_by(|i| diagonal[i]) {
            springs[unknown] = if diagonal[unknown] > 0.0 { diagonal[unknown] } else { fallback };
        }
    }
    Cow::Owned(sparse::sum(matrix, 1.0, &sparse::from_diagonal(&springs)))
}
