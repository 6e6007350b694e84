//! The forces on a few bounds, by Goldfarb and Idnani's dual active-set method.
//!
//! It raises the force on one broken bound until that is met, keeps the touching bounds met, and
//! lets go of any whose force reaches zero. Every step raises the energy, so it cannot cycle, and it
//! carries on from where it was when more bounds come.

use super::cholesky::Cholesky;
use crate::dense;

/// The share of its own compliance below which a bound counts as decided by the touching ones.
const DEPENDENT: f64 = 1e-13;
/// The steps for each bound after which rounding must have made the method cycle.
const MOST_STEPS: usize = 10;

#[derive(Default)]
pub(super) struct Forces {
    /// How far a unit force on each bound moves each other. It is symmetric.
    compliance: Vec<Vec<f64>>,
    /// None is negative.
    pub(super) values: Vec<f64>,
    /// The bounds that are met exactly, and the factor of their compliance.
    touching: Vec<usize>,
    factor: Cholesky,
    /// The other bounds.
    loose: Vec<usize>,
    /// The few of those whose excess is kept up to date from step to step.
    watched: Vec<usize>,
}

impl Forces {
    /// Adds bounds with no force yet, given their whole rows of the compliance.
    pub(super) fn extend(&mut self, rows: Vec<Vec<f64>>) {
        for (index, old) in self.compliance.iter_mut().enumerate() {
            old.extend(rows.iter().map(|row| row[index]));
        }
        self.compliance.extend(rows);
        self.loose.extend(self.values.len()..self.compliance.len());
        self.values.resize(self.compliance.len(), 0.0);
    }

    /// Changes the forces until no bound is broken by more than `allowance`, `given` the excess over
    /// each under the present ones. It fails if no forces will do, as far as rounding can tell.
    pub(super) fn settle(&mut self, given: &[f64], allowance: f64) -> Option<()> {
        let (mut excess, start) = (given.to_vec(), self.values.clone());
        self.watched.clear();
        self.remove_drift(given);
        for _ in 0..=MOST_STEPS * self.values.len() {
            if let Some(bound) = self.dearest(&excess, allowance) {
                self.meet(bound, &mut excess)?;
                continue;
            }
            self.review(given, &start, &mut excess, allowance);
            if self.watched.is_empty() {
                return Some(());
            }
        }
        None
    }

    /// The broken bound that would cost the most energy to meet alone. It is the likeliest to stay.
    fn dearest(&self, excess: &[f64], allowance: f64) -> Option<usize> {
        let broken = self.watched.iter().copied().filter(|&k| excess[k] > allowance);
        let cost = |k: usize| excess[k] * excess[k] / self.compliance[k][k];
        broken.max_by(|&a, &b| cost(a).total_cmp(&cost(b)))
    }

    /// Brings the excess of every loose bound up to date, and watches those that are broken.
    fn review(&mut self, given: &[f64], start: &[f64], excess: &mut [f64], allowance: f64) {
        let mut change = self.values.clone();
        dense::add_scaled(&mut change, -1.0, start);
        for &k in &self.loose {
            excess[k] = given[k] - dense::dot(&self.compliance[k], &change);
        }
        self.watched = self.loose.iter().copied().filter(|&k| excess[k] > allowance).collect();
    }

    /// Rounding in the compliance leaves the touching bounds slightly off. This refines them.
    fn remove_drift(&mut self, excess: &[f64]) {
        let drift = self.touching.iter().map(|&k| excess[k]).collect();
        let changes = self.factor.backward(self.factor.forward(drift));
        for (&k, change) in self.touching.iter().zip(changes) {
            self.values[k] = (self.values[k] + change).max(0.0);
        }
    }

    fn meet(&mut self, bound: usize, excess: &mut [f64]) -> Option<()> {
        loop {
            let row = &self.compliance[bound];
            let border = self.factor.forward(self.touching.iter().map(|&k| row[k]).collect());
            let give = row[bound] - dense::dot(&border, &border);
            let is_free = give > DEPENDENT * row[bound].abs();
            let mut length = if is_free { excess[bound] / give } else { f64::INFINITY };

            let (mut change, mut released) = (vec![0.0; row.len()], None);
            change[bound] = 1.0;
            let reliefs = self.factor.backward(border.clone());
            for (place, (&k, relief)) in self.touching.iter().zip(reliefs).enumerate() {
                change[k] = -relief;
                if relief > 0.0 && self.values[k] < length * relief {
                    (length, released) = (self.values[k] / relief, Some(place));
                }
            }
            if !length.is_finite() {
                return None;
            }
            self.advance(length, &change, excess);

            let Some(place) = released else {
                self.loose.retain(|&k| k != bound);
                self.watched.retain(|&k| k != bound);
                self.touching.push(bound);
                self.factor.push(border, give);
                return Some(());
            };
            let k = self.touching.remove(place);
            self.factor.remove(place);
            self.values[k] = 0.0;
            self.loose.push(k);
        }
    }

    fn advance(&mut self, length: f64, change: &[f64], excess: &mut [f64]) {
        for (force, change) in self.values.iter_mut().zip(change) {
            *force = (*force + length * change).max(0.0);
        }
        for &k in &self.watched {
            excess[k] -= length * dense::dot(&self.compliance[k], change);
        }
    }
}
