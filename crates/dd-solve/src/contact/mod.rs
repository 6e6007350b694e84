//! Bounds that touch in few places, met by point forces on one factor that is never changed.
//!
//! With no load to press it flat, a fourth-order solution only grazes its bounds: a skinning weight
//! on 40,000 vertices has a force on some 300. Each round looks over the whole domain for the peaks
//! of the violation, takes those bounds into a small dense program for the forces, and applies the
//! result in half a solve. All fifteen or so rounds cost about two interior-point iterations.
//!
//! Solving only where a weight is large gains far less. One may cover the whole shape, and the
//! forces that hold the rest at zero alternate in sign, so that the region keeps having to grow.

mod cholesky;
mod forces;
mod neighbours;

use forces::Forces;
pub(crate) use neighbours::Neighbours;

use crate::dense;
use crate::factor::{Factor, Responses};
use crate::interior::{Outcome, Problem, QpOptions};

/// The dense program may have this many bounds for each cube root of the work of a factorisation.
/// Beyond that, the interior-point method is the cheaper.
const BOUNDS_PER_ROOT: f64 = 3.0;
/// This many cost next to nothing, however small the factor.
const FEW_BOUNDS: usize = 300;
/// Up to this many broken bounds are all taken, which costs less than the rounds that it saves.
const WORTH_SIFTING: usize = 100;
/// A peak with less than this share of the worst violation waits. Most go with the deeper ones.
const LEAST_DEPTH: f64 = 0.03;
/// The share of the permitted violation that is aimed at, so that rounding does not decide.
const AIM: f64 = 0.5;

/// The optimum of a problem that has only bounds, from the solution that ignores them and the
/// `factor` that gave it. `None` if the contacts are too many, or cannot be met within the options.
pub(crate) fn solve(
    problem: &Problem,
    free: &[f64],
    factor: &Factor,
    neighbours: &Neighbours,
    options: &QpOptions,
) -> Option<Outcome> {
    let most = FEW_BOUNDS.max((BOUNDS_PER_ROOT * factor.work().cbrt()) as usize);
    let mut contacts = Contacts::new(problem, free, factor);
    // It only grows, so an old value errs on the safe side.
    let mut objective = (problem.objective_size)(free);
    for iterations in 1..=options.max_iterations {
        let allowance = AIM * options.tolerance * contacts.unit(objective);
        let peaks = contacts.peaks(neighbours, allowance);
        if contacts.rows.len() + peaks.len() > most {
            return None;
        }
        let before = contacts.error(objective);
        contacts.press(&peaks, allowance)?;
        if iterations.is_power_of_two() {
            objective = (problem.objective_size)(&contacts.values);
        }

        let error = contacts.error(objective);
        if error <= options.tolerance {
            let imbalance = contacts.refine(factor);
            objective = (problem.objective_size)(&contacts.values);
            let residual = contacts.error(objective).max(imbalance);
            if residual <= options.tolerance {
                return Some(Outcome {
                    values: contacts.values,
                    dense_multipliers: Vec::new(),
                    residual,
                    iterations,
                });
            }
        } else if peaks.is_empty() && error > 0.5 * before {
            return None;
        }
    }
    None
}

/// The bounds that have been found broken, their forces, and the solution under those.
struct Contacts<'a> {
    problem: &'a Problem<'a>,
    rows: Vec<usize>,
    forces: Forces,
    responses: Responses<'a>,
    values: Vec<f64>,
    /// For every bound, taken or not.
    slacks: Vec<f64>,
    is_taken: Vec<bool>,
    /// The largest bounded value.
    extent: f64,
}

impl<'a> Contacts<'a> {
    fn new(problem: &'a Problem<'a>, free: &[f64], factor: &'a Factor) -> Self {
        let mut contacts = Self {
            problem,
            rows: Vec::new(),
            forces: Forces::default(),
            responses: Responses::new(factor),
            values: free.to_vec(),
            slacks: Vec::new(),
            is_taken: vec![false; problem.inequalities.bounds().len()],
            extent: 0.0,
        };
        contacts.measure();
        contacts
    }

    fn measure(&mut self) {
        let inequalities = self.problem.inequalities;
        self.slacks = inequalities.slacks(&self.values);
        self.extent = dense::largest(inequalities.apply(&self.values));
    }

    /// What a violation is measured against: the solution, or if it is less, the distance over which
    /// the forces would do as much work as the objective. That makes it a relative gap as well.
    fn unit(&self, objective: f64) -> f64 {
        let total: f64 = self.forces.values.iter().sum();
        if total > 0.0 { self.extent.min(objective / total) } else { self.extent }
    }

    /// The worst violation of any bound, or distance from one that has a force.
    fn error(&self, objective: f64) -> f64 {
        let violations = self.slacks.iter().map(|&slack| if slack > 0.0 { 0.0 } else { slack });
        let pressed = self.rows.iter().zip(&self.forces.values).filter(|(_, force)| **force > 0.0);
        let worst = dense::largest(violations.chain(pressed.map(|(&row, _)| self.slacks[row])));
        dense::ratio(worst, self.unit(objective))
    }

    /// The new bounds that are broken by more than their neighbours. A force there lifts those too.
    fn peaks(&self, neighbours: &Neighbours, allowance: f64) -> Vec<usize> {
        let bounds = self.problem.inequalities.bounds();
        let mut broken: Vec<usize> = (0..bounds.len())
            .filter(|&k| self.slacks[k] < -allowance && !self.is_taken[k])
            .collect();
        if broken.len() <= WORTH_SIFTING {
            return broken;
        }
        let least = LEAST_DEPTH * dense::largest(broken.iter().map(|&row| self.slacks[row]));
        broken.retain(|&row| -self.slacks[row] >= least);
        let mut depths = vec![0.0; self.values.len()];
        broken.iter().for_each(|&row| depths[bounds[row].0] = -self.slacks[row]);
        broken.into_iter().filter(|&row| neighbours.is_peak(bounds[row].0, &depths)).collect()
    }

    /// Takes more bounds, and moves to the optimum under all that are taken.
    fn press(&mut self, rows: &[usize], allowance: f64) -> Option<()> {
        let bounds = self.problem.inequalities.bounds();
        let loads: Vec<_> = rows.iter().map(|&row| bounds[row]).collect();
        self.forces.extend(self.responses.add(&loads));
        self.rows.extend(rows);
        rows.iter().for_each(|&row| self.is_taken[row] = true);

        let mut relief = self.forces.values.clone();
        let excess: Vec<f64> = self.rows.iter().map(|&row| -self.slacks[row]).collect();
        self.forces.settle(&excess, allowance)?;
        dense::add_scaled(&mut relief, -1.0, &self.forces.values);
        dense::add_scaled(&mut self.values, 1.0, &self.responses.combine(&relief));
        self.measure();
        Some(())
    }

    /// Checks the summed steps against the matrix itself, and returns the backward error.
    fn refine(&mut self, factor: &Factor) -> f64 {
        let Problem { saddle, diagonal, rhs, inequalities, .. } = self.problem;
        let mut rhs = rhs.to_vec();
        for (&row, force) in self.rows.iter().zip(&self.forces.values) {
            let (unknown, coefficient) = inequalities.bounds()[row];
            rhs[unknown] -= coefficient * force;
        }
        let refined = saddle.improve(diagonal, factor, &rhs, std::mem::take(&mut self.values));
        self.values = refined.values;
        self.measure();
        refined.residual
    }
}
