//! The rows `G y ≤ h`: bounds on single unknowns, then a few dense rows.

use crate::dense;
use crate::error::{Result, SolveError};

/// Each row takes scaled unknowns to the units of the original ones.
#[derive(Debug, Default)]
pub(crate) struct Inequalities {
    /// The unknown and the coefficient of each bound.
    pub(super) bounds: Vec<(usize, f64)>,
    /// Coefficients of the leading unknowns.
    pub(super) dense_rows: Vec<Vec<f64>>,
    pub(super) limits: Vec<f64>,
    weights: Vec<f64>,
    lengths: Vec<f64>,
}

impl Inequalities {
    /// Bounds on the leading unknowns. Infinite ones are left out.
    /// `weights` gives each unknown's share of the barrier, around one.
    pub(crate) fn new(
        scales: &[f64],
        weights: &[f64],
        bounds: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let mut all = Self::default();
        for (unknown, ((lower, upper), &scale)) in bounds.zip(scales).enumerate() {
            for (coefficient, limit) in [(-scale, -lower), (scale, upper)] {
                if limit.is_finite() {
                    all.bounds.push((unknown, coefficient));
                    all.push(limit, weights[unknown], scale);
                }
            }
        }
        all
    }

    /// Adds `rowᵀ x ≤ limit`. A row of zeros is decided at once.
    pub(crate) fn add_row(&mut self, scales: &[f64], row: &[f64], limit: f64) -> Result<()> {
        let size: f64 = row.iter().map(|value| value.abs()).sum();
        if size == 0.0 {
            return if limit >= 0.0 { Ok(()) } else { Err(SolveError::Infeasible) };
        }
        let scaled: Vec<f64> =
            row.iter().zip(scales).map(|(value, scale)| value * scale / size).collect();
        self.push_dense(scaled, limit / size);
        Ok(())
    }

    /// The rows on the `kept` unknowns, which are in increasing order, with the others as `outside`.
    /// With them comes the number by which each dense row was divided.
    pub(super) fn among(&self, kept: &[usize], outside: &[f64]) -> (Self, Vec<f64>) {
        let (mut part, mut shares, limits) = (Self::default(), Vec::new(), self.slacks(outside));
        for (k, &(unknown, coefficient)) in self.bounds.iter().enumerate() {
            if let Ok(place) = kept.binary_search(&unknown) {
                part.bounds.push((place, coefficient));
                part.push(limits[k], self.weights[k], self.lengths[k]);
            }
        }
        for (row, k) in self.dense_rows.iter().zip(self.bounds.len()..) {
            let row: Vec<f64> = kept.iter().map_while(|&i| row.get(i).copied()).collect();
            // The start gives all slacks one margin, so the row must stay an average.
            let share = row.iter().map(|value| value.abs()).sum::<f64>() / self.lengths[k];
            shares.push(share);
            part.push_dense(row.iter().map(|value| value / share).collect(), limits[k] / share);
        }
        (part, shares)
    }

    fn push_dense(&mut self, row: Vec<f64>, limit: f64) {
        // It pushes against the bounds of all of its unknowns, and so needs more of the barrier.
        let weight = row.iter().filter(|&&value| value != 0.0).count() as f64;
        self.push(limit, weight, row.iter().map(|value| value.abs()).sum());
        self.dense_rows.push(row);
    }

    fn push(&mut self, limit: f64, weight: f64, length: f64) {
        self.limits.push(limit);
        self.weights.push(weight);
        self.lengths.push(length);
    }

    /// The unknown and the coefficient of each bound. These are the first rows.
    pub(crate) fn bounds(&self) -> &[(usize, f64)] {
        &self.bounds
    }

    pub(crate) fn has_dense_rows(&self) -> bool {
        !self.dense_rows.is_empty()
    }

    /// Each row's share of the barrier.
    pub(super) fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The summed sizes of each row's coefficients.
    pub(super) fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// `G y`.
    pub(crate) fn apply(&self, values: &[f64]) -> Vec<f64> {
        let bounds =
            self.bounds.iter().map(|&(unknown, coefficient)| coefficient * values[unknown]);
        bounds.chain(self.apply_dense(values)).collect()
    }

    pub(super) fn apply_dense(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        self.dense_rows.iter().map(|row| dense::dot(row, &values[..row.len()]))
    }

    /// `|G| (|y| + floor)`.
    pub(super) fn term_sizes(&self, values: &[f64], floor: f64) -> impl Iterator<Item = f64> {
        let term = move |(unknown, coefficient): (usize, f64)| {
            coefficient.abs() * (values[unknown].abs() + floor)
        };
        let rows =
            self.dense_rows.iter().map(move |row| row.iter().copied().enumerate().map(term).sum());
        self.bounds.iter().copied().map(term).chain(rows)
    }

    /// `h − G y`.
    pub(crate) fn slacks(&self, values: &[f64]) -> Vec<f64> {
        self.limits.iter().zip(self.apply(values)).map(|(limit, value)| limit - value).collect()
    }

    /// Whether the values break no row by more than `tolerance` times their size.
    pub(crate) fn admit(&self, values: &[f64], tolerance: f64) -> bool {
        let allowance = tolerance * dense::largest(self.apply(values));
        self.slacks(values).iter().all(|&slack| slack >= -allowance)
    }

    /// Adds `Gᵀ z`.
    pub(super) fn add_transposed(&self, multipliers: &[f64], target: &mut [f64]) {
        for (&(unknown, coefficient), multiplier) in self.bounds.iter().zip(multipliers) {
            target[unknown] += coefficient * multiplier;
        }
        self.add_dense_transposed(&multipliers[self.bounds.len()..], target);
    }

    pub(super) fn add_dense_transposed(&self, multipliers: &[f64], target: &mut [f64]) {
        for (row, &multiplier) in self.dense_rows.iter().zip(multipliers) {
            dense::add_scaled(target, multiplier, row);
        }
    }
}
