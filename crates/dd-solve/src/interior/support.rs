//! A limit on a sum, solved where the solution lives.
//!
//! Such a limit presses most unknowns flat onto their lower bound, each with a force that is clear
//! of zero. So they are held there, and the interior-point method runs on the few that would sink
//! last. Any held unknown that pulls on its bound adds to the duality gap of the whole problem, and
//! the region grows until that gap is closed.

use super::{Outcome, Problem, QpOptions};
use crate::dense;
use crate::error::Result;
use crate::factor::Factor;

/// The first region's share of the free sum, over the share that the limit leaves. A kernel in a
/// solid has about an eighth of the sum of a function that is one on its support.
const FIRST_REACH: f64 = 8.0;
/// Attempts cost a fraction of the last one if each region is this much larger.
const GROWTH: f64 = 2.5;
/// A region with a larger share of the unknowns saves too little for the risk that it fails.
const LARGEST_SHARE: f64 = 0.5;
/// The share of the tolerance that the region may use. The rest is for the held unknowns.
const REGION_TOLERANCE: f64 = 0.1;

/// An unknown that the limit may press onto its lower bound.
struct Candidate {
    unknown: usize,
    /// Its value on the bound, and what it adds to the sum by being free above that.
    floor: f64,
    surplus: f64,
}

impl Problem<'_> {
    /// As [`Self::solve`], for one dense row and a saddle that [`Saddle::around`] can cut down.
    /// `None` if the solution is not found in a small region.
    ///
    /// [`Saddle::around`]: crate::saddle::Saddle::around
    pub(crate) fn solve_on_support(
        &self,
        free: &[f64],
        factor: &Factor,
        options: &QpOptions,
    ) -> Option<Outcome> {
        let [row] = &self.inequalities.dense_rows[..] else { return None };
        let candidates = self.last_to_sink(row, free, factor);
        let surplus: f64 = candidates.iter().map(|candidate| candidate.surplus).sum();
        let room = self.inequalities.slacks(free).last()? + surplus;
        let tighter = options.clone().with_tolerance(REGION_TOLERANCE * options.tolerance);
        let (mut reach, mut count, mut iterations) = (FIRST_REACH * room, 0, 0);
        loop {
            let mut sum = 0.0;
            let within = candidates.iter().take_while(|candidate| {
                sum += candidate.surplus;
                sum <= reach
            });
            count = within.count().max(2 * count + 1);
            let held = candidates.get(count..)?;
            if (row.len() - held.len()) as f64 > LARGEST_SHARE * row.len() as f64 {
                return None;
            }
            let outcome = self.solve_holding(held, &tighter).ok()?;
            iterations += outcome.iterations;
            let residual = outcome.residual + self.gap_from_holding(held, &outcome, factor);
            if residual <= options.tolerance {
                return Some(Outcome { iterations, residual, ..outcome });
            }
            reach *= GROWTH;
        }
    }

    /// At most how much of the objective would be saved by letting go of the held unknowns that pull
    /// on their bounds: the energy of those pulls on the whole shape, with no bound in their way.
    /// Signs alone would not do, since a light unknown beside the region feels its least error.
    fn gap_from_holding(&self, held: &[Candidate], outcome: &Outcome, factor: &Factor) -> f64 {
        let (mut forces, _) = self.saddle.apply(self.diagonal, &outcome.values);
        self.inequalities.add_dense_transposed(&outcome.dense_multipliers, &mut forces);
        let mut pulls = vec![0.0; forces.len()];
        for &Candidate { unknown, .. } in held {
            pulls[unknown] = (self.rhs[unknown] - forces[unknown]).clamp(0.0, f64::INFINITY);
        }
        let energy = 0.5 * dense::dot(&pulls, &factor.solve_one(pulls.clone()));
        dense::ratio(energy, (self.objective_size)(&outcome.values))
    }

    /// The candidates, from the last to reach its bound under the row as a load to the first.
    fn last_to_sink(&self, row: &[f64], free: &[f64], factor: &Factor) -> Vec<Candidate> {
        let mut load = row.to_vec();
        load.resize(free.len(), 0.0);
        let sag = factor.solve_one(load);
        let bounds = self.inequalities.bounds.iter().zip(&self.inequalities.limits);
        let pressed =
            bounds.filter(|&(&(unknown, coefficient), _)| coefficient < 0.0 && row[unknown] > 0.0);
        let mut ranked: Vec<(f64, Candidate)> = pressed
            .map(|(&(unknown, coefficient), limit)| {
                let floor = limit / coefficient;
                let height = (free[unknown] - floor).max(0.0);
                let rate = dense::ratio(sag[unknown].max(0.0), height);
                (rate, Candidate { unknown, floor, surplus: row[unknown] * height })
            })
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, candidate)| candidate).collect()
    }

    /// The optimum with these unknowns on their bounds, at full length.
    fn solve_holding(&self, held: &[Candidate], options: &QpOptions) -> Result<Outcome> {
        let mut known = vec![None; self.rhs.len()];
        held.iter().for_each(|held| known[held.unknown] = Some(held.floor));
        let part = self.saddle.around(&known, self.rhs);
        let diagonal: Vec<f64> = part.kept.iter().map(|&i| self.diagonal[i]).collect();
        let (inequalities, shares) = self.inequalities.among(&part.kept, &part.outside);
        let problem = Problem {
            saddle: &part.saddle,
            diagonal: &diagonal,
            damping: &[],
            rhs: &part.rhs,
            inequalities: &inequalities,
            objective_size: &|values| (self.objective_size)(&part.expand(values)),
        };
        let factor = part.saddle.definite_factor(&diagonal)?;
        let outcome = problem.solve(factor.solve_one(part.rhs.clone()), &factor, options)?;
        let dense_multipliers = vec![outcome.dense_multipliers[0] / shares[0]];
        Ok(Outcome { values: part.expand(&outcome.values), dense_multipliers, ..outcome })
    }
}
