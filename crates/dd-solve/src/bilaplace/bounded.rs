//! Fourth-order solves under [`Limits`].

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::mixed::Loads;
use super::{BilaplaceData, BilaplaceSolution, BilaplaceSolver, Form, Limits};
use crate::contact::Neighbours;
use crate::error::{Result, SolveError};
use crate::interior::{Inequalities, Outcome, Problem};
use crate::refine::Refined;
use crate::{check, contact, dense, sparse};

impl BilaplaceSolver {
    /// Solves within limits. With no load and only bounds, as for skinning weights, this needs no
    /// further factorisation as a rule. Otherwise it runs an interior-point method.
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
        // Each may hold a factor, so work stealing must not be free to begin them all.
        let next = AtomicUsize::new(0);
        let take_turns = |_| {
            std::iter::from_fn(|| {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let (data, limits) = problems.get(index)?;
                let result = self.solve_bounded(data, limits);
                if result.is_err() {
                    next.store(problems.len(), Ordering::Relaxed);
                }
                Some((index, result))
            })
        };
        let workers = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        let results: BTreeMap<_, _> = workers.flat_map_iter(take_turns).collect();
        results.into_values().collect()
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
        let free =
            saddle.improve(&self.springs, &self.factor, &rhs, self.factor.solve_one(rhs.clone()));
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
        let outcome = match self.shortcut(&problem, loads, &free.values) {
            Some(outcome) => outcome,
            None => problem.solve(free.values, &self.factor, &self.options.qp)?,
        };
        Ok((Refined { values: outcome.values, residual: outcome.residual }, outcome.iterations))
    }

    /// The optimum by a method that is quicker than interior points on all unknowns, if one applies
    /// and succeeds. Failures are left for the general method to explain.
    fn shortcut(&self, problem: &Problem, loads: &Loads, free: &[f64]) -> Option<Outcome> {
        let (saddle, factor, options) = (problem.saddle, &self.factor, &self.options.qp);
        if problem.diagonal != self.springs {
            // A body that only the limits hold is not what the factor describes.
            None
        } else if problem.inequalities.has_dense_rows() {
            // In other forms `z` reaches beyond any region.
            let is_local = self.form() == Form::Reduced && !saddle.has_multipliers();
            is_local.then(|| problem.solve_on_support(free, factor, options))?
        } else if loads.load.iter().all(|&load| load == 0.0) {
            let neighbours =
                self.neighbours.get_or_init(|| Neighbours::new(saddle, self.mixed.u.size()));
            contact::solve(problem, free, factor, neighbours, options)
        } else {
            // A load presses whole regions onto a bound.
            None
        }
    }
}
