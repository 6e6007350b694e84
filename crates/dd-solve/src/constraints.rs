use nalgebra_sparse::CsrMatrix;

use crate::error::{Result, SolveError};
use crate::sparse::{self, Csr};
use crate::{check, dense};

/// The sum of a row, relative to its positive entry, that counts as rounding.
const TIE_ROUNDING: f64 = 1e-12;

/// Homogeneous rows `A u = 0`, and the unknowns whose values are given with each solve.
///
/// A row with exactly one positive entry, which its negative entries cancel, is a *tie*: it makes
/// that unknown a convex combination of others. The ties of a fixed unknown are ignored. Ties may
/// chain and form cycles, and any row may be redundant.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraints {
    rows: Csr,
    fixed: Vec<bool>,
}

impl Constraints {
    /// No constraints on `size` unknowns.
    pub fn new(size: usize) -> Self {
        Self { rows: Csr::zeros(0, size), fixed: vec![false; size] }
    }

    /// Adds the rows `A u = 0` after any earlier ones.
    ///
    /// # Errors
    /// If the matrix does not have one column for each unknown, or an entry is not finite.
    pub fn with_rows(mut self, rows: &CsrMatrix<f64>) -> Result<Self> {
        check::rows("constraint matrix", rows, self.size())?;
        self.rows = sparse::stack(&self.rows, &rows.filter(|_, _, &value| value != 0.0));
        Ok(self)
    }

    /// Fixes these unknowns as well. They may repeat.
    ///
    /// # Errors
    /// If an index is out of range.
    pub fn with_fixed(mut self, unknowns: impl IntoIterator<Item = usize>) -> Result<Self> {
        let size = self.size();
        for unknown in unknowns {
            *self.fixed.get_mut(unknown).ok_or(SolveError::NoSuchUnknown { unknown, size })? = true;
        }
        Ok(self)
    }

    /// The number of unknowns, fixed and tied ones included.
    pub fn size(&self) -> usize {
        self.fixed.len()
    }

    /// For each unknown, whether it is fixed.
    pub fn fixed(&self) -> &[bool] {
        &self.fixed
    }

    pub(crate) fn rows(&self) -> &Csr {
        &self.rows
    }

    /// The unknown that a row ties, if it is a tie.
    pub(crate) fn tied_by(&self, row: usize) -> Option<usize> {
        let entries = sparse::row(&self.rows, row);
        let mut positive = entries.clone().filter(|&(_, value)| value > 0.0);
        let (unknown, weight) = positive.next()?;
        let sum: f64 = entries.map(|(_, value)| value).sum();
        (positive.next().is_none() && sum.abs() <= TIE_ROUNDING * weight).then_some(unknown)
    }

    /// The rows that are in force.
    pub(crate) fn active_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.nrows()).filter(|&row| {
            let ignored = self.tied_by(row).is_some_and(|unknown| self.fixed[unknown]);
            !ignored && !self.rows.pattern().lane(row).is_empty()
        })
    }

    pub(crate) fn active_matrix(&self) -> Csr {
        sparse::from_rows(self.size(), self.active_rows().map(|row| sparse::row(&self.rows, row)))
    }

    /// The given values at the fixed unknowns, and zero elsewhere.
    pub(crate) fn read_fixed(&self, values: &[f64]) -> Result<Vec<f64>> {
        check::size("fixed values", values.len(), self.size())?;
        let read = |(&value, &fixed): (&f64, &bool)| if fixed { value } else { 0.0 };
        let values: Vec<f64> = values.iter().zip(&self.fixed).map(read).collect();
        check::vector("fixed values", &values, self.size())?;
        Ok(values)
    }

    /// The worst violation of a row, relative to the largest value or to `floor` if that is larger.
    pub(crate) fn verify(&self, values: &[f64], floor: f64, tolerance: f64) -> Result<f64> {
        let scale = dense::largest(values.iter().copied()).max(floor);
        let violations = self.active_rows().map(|row| {
            let size: f64 = sparse::row(&self.rows, row).map(|(_, value)| value.abs()).sum();
            (row, dense::ratio(sparse::row_dot(&self.rows, row, values), size * scale))
        });
        match violations.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((row, worst)) if worst > tolerance => {
                Err(SolveError::InconsistentConstraints { row })
            }
            worst => Ok(worst.map_or(0.0, |(_, violation)| violation)),
        }
    }
}
