//! A positive definite system without constraints.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::{Route, SolverOptions};
use crate::dense;
use crate::error::{Result, SolveError};
use crate::factor::{Analysis, Factor};
use crate::multigrid::{self, Multigrid};
use crate::refine::Refined;
use crate::sparse::{self, Csr};

/// The size, relative to its diagonal entry, at which a pivot is taken to be rounding.
const PIVOT_FLOOR: f64 = 1e-14;
/// The backward error below which refinement gains nothing.
const ROUNDING: f64 = 1e-14;
const MAX_REFINEMENTS: usize = 3;
/// A residual above this share of the load means that the matrix is singular to rounding, however
/// small the residual is beside the solution.
const UNEXPLAINED_LOAD: f64 = 0.1;

/// Errors name unknowns by their rows in this matrix.
#[derive(Debug)]
pub(super) struct Definite {
    matrix: Csr,
    scales: Vec<f64>,
    tolerance: f64,
    multigrid: Option<Multigrid>,
    /// Made at once, unless it only stands by for multigrid.
    factor: OnceLock<Result<Factor>>,
}

impl Definite {
    pub(super) fn new(matrix: Csr, options: &SolverOptions) -> Result<Self> {
        let diagonal = sparse::diagonal(&matrix);
        if let Some(unknown) = diagonal.iter().position(|&entry| entry <= 0.0) {
            return Err(SolveError::NotPositiveDefinite { unknown });
        }
        let solves = options.expected_solves;
        let analysis = match options.route {
            Route::Multigrid => None,
            Route::Automatic if multigrid::is_plainly_cheaper(&matrix, solves) => None,
            Route::Automatic => Some(Analysis::definite(&matrix))
                .filter(|analysis| !multigrid::is_cheaper(&matrix, solves, analysis.work())),
            _ => Some(Analysis::definite(&matrix)),
        };
        let factor = analysis.map(|analysis| cholesky(&matrix, analysis));
        let system = Self {
            multigrid: factor.is_none().then(|| Multigrid::new(&matrix)).flatten(),
            scales: diagonal.iter().map(|entry| entry.sqrt().recip()).collect(),
            matrix,
            tolerance: options.tolerance,
            factor: factor.map_or_else(OnceLock::new, OnceLock::from),
        };
        if system.multigrid.is_none() {
            system.factor()?;
        }
        Ok(system)
    }

    pub(super) fn route(&self) -> Route {
        if self.multigrid.is_some() { Route::Multigrid } else { Route::NullSpace }
    }

    fn factor(&self) -> Result<&Factor> {
        // Not `get_or_init`: a rayon thread that waits inside it may steal a task that re-enters.
        let made = self.factor.get().unwrap_or_else(|| {
            let factor = cholesky(&self.matrix, Analysis::definite(&self.matrix));
            self.factor.get_or_init(|| factor)
        });
        made.as_ref().map_err(Clone::clone)
    }

    /// Solves as accurately as one pass allows.
    pub(super) fn invert(&self, sides: &mut [Vec<f64>]) -> Result<()> {
        for done in 0..sides.len() {
            let iterated = self
                .multigrid
                .as_ref()
                .and_then(|multigrid| multigrid.solve(&self.matrix, &sides[done], self.tolerance));
            match iterated {
                Some(values) => sides[done] = values,
                None => return self.factor().map(|factor| factor.solve(&mut sides[done..])),
            }
        }
        Ok(())
    }

    pub(super) fn solve(&self, sides: &[Vec<f64>]) -> Result<Vec<Refined>> {
        let mut solutions = sides.to_vec();
        self.invert(&mut solutions)?;
        let refined: Vec<_> =
            solutions.into_par_iter().zip(sides).map(|(x, rhs)| self.refine(x, rhs)).collect();
        refined.into_iter().collect()
    }

    fn refine(&self, mut values: Vec<f64>, rhs: &[f64]) -> Result<Refined> {
        let target = if self.multigrid.is_some() { self.tolerance } else { ROUNDING };
        let (mut left, mut residual) = self.residual(&values, rhs);
        for _ in 0..MAX_REFINEMENTS {
            if residual <= target {
                break;
            }
            self.invert(std::slice::from_mut(&mut left))?;
            dense::add_scaled(&mut values, 1.0, &left);
            (left, residual) = self.residual(&values, rhs);
        }
        let limit = UNEXPLAINED_LOAD * self.load_size(rhs);
        match left.iter().zip(&self.scales).position(|(left, scale)| (left * scale).abs() > limit) {
            Some(unknown) => Err(SolveError::NotPositiveDefinite { unknown }),
            None => Ok(Refined { values, residual }),
        }
    }

    /// `b − K x`, and the backward error.
    pub(super) fn residual(&self, values: &[f64], rhs: &[f64]) -> (Vec<f64>, f64) {
        let left =
            sparse::per_row(rhs.len(), |i| rhs[i] - sparse::row_dot(&self.matrix, i, values));
        let size =
            dense::largest(values.iter().zip(&self.scales).map(|(value, scale)| value / scale));
        let error = dense::ratio(self.load_size(&left), size + self.load_size(rhs));
        (left, error)
    }

    fn load_size(&self, load: &[f64]) -> f64 {
        dense::largest(load.iter().zip(&self.scales).map(|(load, scale)| load * scale))
    }
}

pub(crate) fn cholesky(matrix: &Csr, analysis: Analysis) -> Result<Factor> {
    let floors: Vec<f64> = sparse::diagonal(matrix).iter().map(|d| PIVOT_FLOOR * d.abs()).collect();
    let factor = Factor::new(Arc::new(analysis), matrix, &vec![0.0; floors.len()], &floors, None);
    let weak = factor.weak_unknowns().next();
    weak.map_or(Ok(factor), |unknown| Err(SolveError::NotPositiveDefinite { unknown }))
}
