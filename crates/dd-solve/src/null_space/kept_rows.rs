//! Rows that are not eliminated, restated in the unknowns that a null space keeps.

use super::NullSpace;
use crate::sparse::{self, Csr};

/// What is left of an entry, relative to its row, when it has cancelled.
const CANCELLED: f64 = 1e-13;

/// Rows that vanish on the kept unknowns have nothing to solve for. They are left out, and must be
/// checked on the solution.
#[derive(Debug)]
pub(crate) struct KeptRows {
    pub(crate) matrix: Csr,
    /// The same rows on the fixed unknowns, and their places in the original list.
    on_fixed: Csr,
    places: Vec<usize>,
}

impl KeptRows {
    pub(crate) fn new(rows: &Csr, space: &NullSpace) -> Self {
        let sizes =
            sparse::per_row(rows.nrows(), |i| sparse::row(rows, i).map(|t| t.1.abs()).sum::<f64>());
        let reduced = sparse::product(rows, &space.basis)
            .filter(|i, _, value| value.abs() > CANCELLED * sizes[i]);
        let places: Vec<usize> =
            (0..rows.nrows()).filter(|&i| !reduced.pattern().lane(i).is_empty()).collect();
        let select =
            |all: &Csr| sparse::from_rows(all.ncols(), places.iter().map(|&i| sparse::row(all, i)));
        Self {
            matrix: select(&reduced),
            on_fixed: select(&sparse::product(rows, &space.lift)),
            places,
        }
    }

    /// What each kept row must equal, given the right side of each original row.
    pub(crate) fn targets(&self, fixed_values: &[f64], side: impl Fn(usize) -> f64) -> Vec<f64> {
        let known = sparse::apply(&self.on_fixed, fixed_values);
        self.places.iter().zip(known).map(|(&place, known)| side(place) - known).collect()
    }
}
