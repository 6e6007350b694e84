//! Sparse Gaussian elimination, with pivoting, of the rows that are left after the ties.

use std::collections::BTreeSet;

use super::{Budget, Substitution};
use crate::error::Result;
use crate::sparse::{self, Accumulator, Entries};
use crate::{Constraints, dense};

/// The smallest pivot of each pass, relative to the terms that were summed to make its row.
/// Rows that mostly cancel wait for a later pass, so that their rounding spreads to few others.
/// What is left after the last pass is redundant.
const PIVOT_THRESHOLDS: [f64; 4] = [1e-2, 1e-5, 1e-8, 1e-11];

/// A row with the size of the terms that made it, to which its rounding is proportional.
struct Row {
    entries: Entries,
    magnitude: f64,
}

/// Eliminates one unknown for each independent row, and updates the `substitution` to match.
pub(super) fn eliminate(
    constraints: &Constraints,
    rows: &[usize],
    substitution: &mut Substitution,
    budget: &mut Budget,
) -> Result<()> {
    let size = constraints.size();
    let mut echelon =
        Echelon { pivots: Vec::new(), rank_of: vec![None; size], sums: Accumulator::new(size) };
    let mut waiting = Vec::with_capacity(rows.len());
    for &row in rows {
        let terms = sparse::row(constraints.rows(), row);
        terms.clone().for_each(|(i, value)| echelon.sums.add_scaled(value, substitution.terms(i)));
        let entries: Entries = echelon.sums.drain().collect();
        budget.spend(entries.len())?;
        waiting.push(Row { entries, magnitude: dense::largest(terms.map(|(_, value)| value)) });
    }

    for threshold in PIVOT_THRESHOLDS {
        for row in std::mem::take(&mut waiting) {
            let row = echelon.reduce(row, budget)?;
            let movable = row.entries.iter().filter(|t| !constraints.fixed()[t.0]);
            match movable.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                Some(&pivot) if pivot.1.abs() > threshold * row.magnitude => {
                    echelon.push(row, pivot);
                }
                Some(_) => waiting.push(row),
                None => {}
            }
        }
    }

    let ties: Vec<(usize, Entries)> = (0..size)
        .filter_map(|unknown| Some((unknown, substitution.rows[unknown].take()?)))
        .collect();
    let pivots = echelon.pivots.into_iter().rev().map(|(unknown, row)| (unknown, row.entries));
    substitution.resolve(pivots.chain(ties), budget)
}

struct Echelon {
    /// Each pivot's unknown, as a combination of unknowns that were not pivots before it.
    pivots: Vec<(usize, Row)>,
    rank_of: Vec<Option<usize>>,
    sums: Accumulator,
}

impl Echelon {
    /// Substitutes the pivots so far into a row.
    fn reduce(&mut self, row: Row, budget: &mut Budget) -> Result<Row> {
        let mut magnitude = row.magnitude;
        let mut due: BTreeSet<usize> =
            row.entries.iter().filter_map(|t| self.rank_of[t.0]).collect();
        self.sums.add_scaled(1.0, row.entries.into_iter());
        while let Some(rank) = due.pop_first() {
            let (unknown, pivot) = &self.pivots[rank];
            let factor = self.sums.take(*unknown);
            budget.spend(4 * pivot.entries.len())?;
            magnitude = magnitude.max(factor.abs() * pivot.magnitude);
            self.sums.add_scaled(factor, pivot.entries.iter().copied());
            due.extend(pivot.entries.iter().filter_map(|t| self.rank_of[t.0]));
        }
        let entries = self.sums.drain().filter(|t| t.1.abs() > f64::EPSILON * magnitude).collect();
        Ok(Row { entries, magnitude })
    }

    fn push(&mut self, mut row: Row, (unknown, pivot): (usize, f64)) {
        row.entries.retain(|&(other, _)| other != unknown);
        row.entries.iter_mut().for_each(|(_, value)| *value /= -pivot);
        row.magnitude /= pivot.abs();
        self.rank_of[unknown] = Some(self.pivots.len());
        self.pivots.push((unknown, row));
    }
}
