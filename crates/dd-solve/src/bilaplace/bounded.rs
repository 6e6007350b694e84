//! Fourth-order solves under [`Limits`].

use rayon::prelude::*;

use super::mixed::Loads;
use super::{BilaplaceData, BilaplaceSolution, BilaplaceSolver, Limits};
use crate::error::{Result, SolveError};
use crate::interior::{Inequalities, Problem};
use crate::refine::Refined;
use crate::{check, dense, sparse};

impl BilaplaceSolver {
    /// Solves within limits, by an interior-point method on the pattern that is already analysed.
    ///
    /// A floating body with no load or flux stays at the value nearest zero that the bounds allow.
    /// One with a load keeps it, and the limits must hold it.
    ///
    /// # Errors
    /// As [`Self::solve`]; [`SolveError::EmptyBounds`] if a fixed value is out of bounds; or
    /// [`SolveError::Infeasible`] if no `u` meets the limits and the equalities.
    pub fn solve_bounded(
        &self,
        data: &BilaplaceData,
        limits: &Limits,
    ) -> Result<BilaplaceSolution> {
        let loads = self.read(data)?;
        self.check_limits(limits, &loads)?;
        let idle = self.idle_unknowns(&loads);
        let rest = 0f64.clamp(limits.lower, limits.upper);
        let inequalities = self.inequalities(limits, &loads, &idle, rest)?;
        let (refined, iterations) = self.optimise(&loads, &inequalities, &idle)?;

        let floating = self.floating.balance(&mut loads.load.clone());
        let tolerance = self.options.qp.tolerance.max(self.options.tolerance);
        let mut solution = self.finish(refined, &loads, floating, tolerance)?;
        for (value, &idle) in solution.values.iter_mut().zip(&idle) {
            *value = if idle { rest } else { value.clamp(limits.lower, limits.upper) };
        }
        Ok(BilaplaceSolution { iterations, ..solution })
    }

    /// Runs [`Self::solve_bounded`] for each problem, as many at a time as there are threads.
    ///
    /// # Errors
    /// The error of the first problem that fails.
    pub fn solve_bounded_many(
        &self,
        problems: &[(BilaplaceData, Limits)],
    ) -> Result<Vec<BilaplaceSolution>> {
        let mut solutions = Vec::with_capacity(problems.len());
        // Each holds a factor, so work stealing must not be free to begin them all.
        for batch in problems.chunks(rayon::current_num_threads()) {
            let results: Vec<_> =
                batch.par_iter().map(|(data, limits)| self.solve_bounded(data, limits)).collect();
            solutions.extend(results.into_iter().collect::<Result<Vec<_>>>()?);
        }
        Ok(solutions)
    }

    fn check_limits(&self, limits: &Limits, loads: &Loads) -> Result<()> {
        if !check::is_interval(limits.lower, limits.upper) {
            return Err(SolveError::EmptyBounds { unknown: 0 });
        }
        let size = self.on_u.size();
        for (row, (coefficients, limit)) in limits.inequalities.iter().enumerate() {
            check::vector("inequality", coefficients.as_slice(), size)?;
            if !limit.is_finite() {
                return Err(SolveError::NonFinite { what: "inequality limits", row });
            }
        }
        // An unknown that is fixed only because it has no mass takes no part, whatever its value.
        let counts = |i: usize| self.on_u.fixed()[i] && self.mixed.mass[i] > 0.0;
        let is_outside = |i: usize| !(limits.lower..=limits.upper).contains(&loads.fixed_u[i]);
        match (0..size).find(|&i| counts(i) && is_outside(i)) {
            Some(unknown) => Err(SolveError::EmptyBounds { unknown }),
            None => Ok(()),
        }
    }

    /// For each unknown, whether it is on a floating body that nothing acts on.
    fn idle_unknowns(&self, loads: &Loads) -> Vec<bool> {
        let mut idle = vec![false; self.on_u.size()];
        let is_still =
            |&i: &usize| loads.load[i] == 0.0 && loads.flux[i] == 0.0 && loads.fixed_z[i] == 0.0;
        for body in self.floating.bodies().iter().filter(|body| body.unknowns.iter().all(is_still))
        {
            body.unknowns.iter().for_each(|&i| idle[i] = true);
        }
        idle
    }

    /// The limits on the kept unknowns. Eliminated ones are convex combinations, and need none.
    fn inequalities(
        &self,
        limits: &Limits,
        loads: &Loads,
        idle: &[bool],
        rest: f64,
    ) -> Result<Inequalities> {
        let (space, scales) = (&self.mixed.u.space, &self.mixed.scales);
        let bounds = space.free_unknowns().iter().map(|&i| {
            if idle[i] { (f64::NEG_INFINITY, f64::INFINITY) } else { (limits.lower, limits.upper) }
        });
        // A bound's force is a pressure times a mass, so heavy unknowns get more of the barrier.
        let masses = sparse::apply(space.transpose(), &self.mixed.mass);
        let mean = dense::typical([masses.iter().sum::<f64>() / masses.len() as f64]);
        let weights: Vec<f64> = masses.iter().map(|mass| (mass / mean).max(1e-4).sqrt()).collect();
        let mut all = Inequalities::new(scales, &weights, bounds);
        let mut known = space.lift(&loads.fixed_u);
        known.iter_mut().zip(idle).filter(|(_, idle)| **idle).for_each(|(value, _)| *value = rest);
        for (coefficients, limit) in &limits.inequalities {
            let moving: Vec<f64> = coefficients
                .iter()
                .zip(idle)
                .map(|(&c, &idle)| if idle { 0.0 } else { c })
                .collect();
            let limit = limit - dense::dot(coefficients.as_slice(), &known);
            all.add_row(scales, &sparse::apply(space.transpose(), &moving), limit)?;
        }
        Ok(all)
    }

    fn optimise(
        &self,
        loads: &Loads,
        inequalities: &Inequalities,
        idle: &[bool],
    ) -> Result<(Refined, usize)> {
        let mut diagonal = self.springs.clone();
        let kept = diagonal.iter_mut().zip(self.mixed.u.space.free_unknowns());
        kept.filter(|(_, i)| !idle[**i]).for_each(|(spring, _)| *spring = 0.0);

        let (saddle, rhs) = (&self.mixed.saddle, self.mixed.rhs(loads));
        let free = saddle.solve(&self.springs, &self.factor, &rhs);
        if diagonal == self.springs && inequalities.admit(&free.values, self.options.qp.tolerance) {
            return Ok((free, 0));
        }
        let objective_size = |solution: &[f64]| {
            let (u, _, energy) = self.mixed.fields(solution, loads);
            energy + dense::dot(&u, &loads.load).abs()
        };
        let problem = Problem {
            saddle,
            diagonal: &diagonal,
            damping: &[],
            rhs: &rhs,
            inequalities,
            objective_size: &objective_size,
        };
        let outcome = problem.solve(free.values, &self.factor, &self.options.qp)?;
        Ok((Refined { values: outcome.values, residual: outcome.residual }, outcome.iterations))
    }
}
