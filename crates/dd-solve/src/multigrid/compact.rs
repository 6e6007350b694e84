//! Matrices in half the bytes, since a cycle is limited by memory traffic.

use crate::dense;
use crate::sparse::{self, Csr};

#[derive(Debug)]
pub(super) struct Compact {
    offsets: Vec<usize>,
    entries: Vec<(u32, f32)>,
    /// The common factor that keeps the entries in range whatever the units.
    unit: f64,
}

impl Compact {
    pub(super) fn new(matrix: &Csr) -> Self {
        let (offsets, columns, values) = matrix.csr_data();
        let unit = dense::largest(values.iter().copied()).max(f64::MIN_POSITIVE);
        let entries =
            sparse::per_row(values.len(), |k| (columns[k] as u32, (values[k] / unit) as f32));
        Self { offsets: offsets.to_vec(), entries, unit }
    }

    #[inline]
    pub(super) fn row_dot(&self, row: usize, vector: &[f64]) -> f64 {
        let entries = &self.entries[self.offsets[row]..self.offsets[row + 1]];
        self.unit * entries.iter().map(|&(j, a)| f64::from(a) * vector[j as usize]).sum::<f64>()
    }

    pub(super) fn apply(&self, vector: &[f64]) -> Vec<f64> {
        sparse::per_row(self.offsets.len() - 1, |row| self.row_dot(row, vector))
    }
}
