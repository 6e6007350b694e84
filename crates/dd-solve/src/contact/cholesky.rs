//! A dense Cholesky factor that gains and loses one row at a time, each in quadratic time.

use crate::dense;

/// The rows of the lower triangle `R`, where the matrix is `R Rᵀ`.
#[derive(Default)]
pub(super) struct Cholesky {
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    /// `R⁻¹ b`.
    pub(super) fn forward(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for (at, row) in self.rows.iter().enumerate() {
            vector[at] = (vector[at] - dense::dot(&row[..at], &vector[..at])) / row[at];
        }
        vector
    }

    /// `R⁻ᵀ b`.
    pub(super) fn backward(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for (at, row) in self.rows.iter().enumerate().rev() {
            let known = vector[at] / row[at];
            vector[at] = known;
            dense::add_scaled(&mut vector[..at], -known, row);
        }
        vector
    }

    /// Borders the matrix, given [`Self::forward`] of the border, and its Schur complement.
    pub(super) fn push(&mut self, mut row: Vec<f64>, complement: f64) {
        row.push(complement.sqrt());
        self.rows.push(row);
    }

    /// Takes out a row and its column. Rotations make the later rows triangular again.
    pub(super) fn remove(&mut self, index: usize) {
        self.rows.remove(index);
        let mut rotations: Vec<(f64, f64)> = Vec::new();
        for row in &mut self.rows[index..] {
            let mut carried = row[index];
            for (at, (cos, sin)) in (index..).zip(&rotations) {
                let next = row[at + 1];
                (row[at], carried) = (cos * carried + sin * next, cos * next - sin * carried);
            }
            let last = row.pop().expect("a row ends in its diagonal");
            let length = carried.hypot(last);
            row[index + rotations.len()] = length;
            rotations.push((carried / length, last / length));
        }
    }
}
