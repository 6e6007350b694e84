//! A constrained system in the unknowns that its route keeps.

use rayon::prelude::*;

use super::definite::Definite;
use super::{Route, SolverOptions};
use crate::error::{Result, SolveError};
use crate::factor::Factor;
use crate::refine::{self, Refined};
use crate::saddle::{Factored, Saddle, Unknown};
use crate::sparse::{self, Csr};
use crate::{Constraints, NullSpace, dense};

/// The backward error to which the KKT route is refined. Rows that are nearly dependent hide
/// errors far larger than their residuals, so nothing above rounding will do.
const KKT_TARGET: f64 = 1e-15;

#[derive(Debug)]
pub(crate) struct System {
    /// Eliminates every constraint or, on the KKT route, only the fixed unknowns.
    space: NullSpace,
    fixed_coupling: Csr,
    method: Method,
}

#[derive(Debug)]
enum Method {
    Reduced(Definite),
    Kkt(Kkt),
}

impl System {
    pub(crate) fn new(
        matrix: &Csr,
        constraints: &Constraints,
        options: &SolverOptions,
    ) -> Result<Self> {
        let eliminated = match options.route {
            Route::Kkt => None,
            Route::Automatic | Route::Direct => NullSpace::new(constraints).ok(),
            Route::NullSpace | Route::Multigrid => Some(NullSpace::new(constraints)?),
        };
        let is_reduced = eliminated.is_some();
        let space = eliminated.unwrap_or_else(|| NullSpace::of_fixed(constraints.fixed()));
        let reduced = space.reduce(matrix);
        let method = if is_reduced {
            Definite::new(reduced, options).map(Method::Reduced)
        } else {
            Kkt::new(&reduced, constraints.active_matrix(), &space).map(Method::Kkt)
        };
        let method = method.map_err(|error| renumber(error, &space))?;
        Ok(Self { fixed_coupling: space.fixed_coupling(matrix), space, method })
    }

    pub(crate) fn route(&self) -> Route {
        match &self.method {
            Method::Reduced(definite) => definite.route(),
            Method::Kkt(_) => Route::Kkt,
        }
    }

    /// Solves for each load with its fixed values, which are zero at all other unknowns.
    pub(crate) fn solve(&self, loads: &[Vec<f64>], fixed: &[Vec<f64>]) -> Result<Vec<Refined>> {
        let reduce = |(load, fixed): (&Vec<f64>, &Vec<f64>)| {
            sparse::per_row(self.fixed_coupling.nrows(), |i| {
                sparse::row_dot(self.space.transpose(), i, load)
                    - sparse::row_dot(&self.fixed_coupling, i, fixed)
            })
        };
        let sides: Vec<Vec<f64>> = loads.iter().zip(fixed).map(reduce).collect();
        let mut solutions = match &self.method {
            Method::Reduced(definite) => {
                definite.solve(&sides).map_err(|error| renumber(error, &self.space))?
            }
            Method::Kkt(kkt) => sides.par_iter().zip(fixed).map(|(b, f)| kkt.solve(b, f)).collect(),
        };
        for (solution, fixed) in solutions.iter_mut().zip(fixed) {
            solution.values = self.space.expand(&solution.values, fixed);
        }
        Ok(solutions)
    }
}

/// Names an unknown as the caller knows it.
fn renumber(error: SolveError, space: &NullSpace) -> SolveError {
    match error {
        SolveError::NotPositiveDefinite { unknown } => {
            SolveError::NotPositiveDefinite { unknown: space.free_unknowns()[unknown] }
        }
        other => other,
    }
}

#[derive(Debug)]
struct Kkt {
    /// The rows in force, over all unknowns.
    rows: Csr,
    saddle: Saddle,
    factor: Factor,
    zeros: Vec<f64>,
}

impl Kkt {
    fn new(matrix: &Csr, rows: Csr, space: &NullSpace) -> Result<Self> {
        // A row of fixed unknowns alone has nothing to solve for. It is checked afterwards.
        let binds = |&row: &usize| {
            sparse::row(&rows, row).any(|(j, _)| !space.basis().pattern().lane(j).is_empty())
        };
        let binding = (0..rows.nrows()).filter(binds).map(|row| sparse::row(&rows, row));
        let rows = sparse::from_rows(rows.ncols(), binding);

        let scales = dense::equilibration(&sparse::diagonal(matrix));
        let unknowns: Vec<Unknown> = scales.into_iter().map(Unknown::minimised).collect();
        let saddle = Saddle::new(matrix, &unknowns, &sparse::product(&rows, space.basis()));
        let zeros = vec![0.0; saddle.size()];
        let factor = saddle.factor(&zeros);
        if let Some(unknown) = factor.weak_unknowns().find(|&unknown| unknown < unknowns.len()) {
            return Err(SolveError::NotPositiveDefinite { unknown });
        }
        Ok(Self { rows, saddle, factor, zeros })
    }

    fn solve(&self, load: &[f64], fixed: &[f64]) -> Refined {
        let targets =
            sparse::per_row(self.rows.nrows(), |i| -sparse::row_dot(&self.rows, i, fixed));
        let system = Factored { saddle: &self.saddle, diagonal: &self.zeros, factor: &self.factor };
        let refined = refine::solve(&system, &self.saddle.rhs(load, &targets), KKT_TARGET);
        Refined { values: self.saddle.unscale(&refined.values), ..refined }
    }
}
