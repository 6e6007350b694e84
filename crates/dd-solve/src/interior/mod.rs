//! Mehrotra's interior-point method, for inequalities on top of any [`Saddle`] system.

mod certificate;
mod inequalities;
mod newton;
mod support;

pub(crate) use inequalities::Inequalities;
use newton::Newton;

use crate::error::{Result, SolveError};
use crate::factor::Factor;
use crate::saddle::Saddle;
use crate::{check, dense};

/// The share of the way to the nearest boundary that a step takes.
const STEP_SHARE: f64 = 0.995;
/// The least relative residual that is ever asked of the equations.
const FEASIBILITY: f64 = 1e-10;
/// The gap, relative to the first, that counts as closed even if the objective is zero.
const VANISHED_GAP: f64 = 1e-18;

/// The first slacks are at least this share of the worst violation.
const START_MARGIN: f64 = 0.2;
/// The first gap over the estimate of the optimum. Too large costs an iteration, too small dozens.
const START_EXCESS: f64 = 100.0;
/// The most centrality correctors for each factorisation.
const CORRECTORS: usize = 2;

/// Settings of the interior-point method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct QpOptions {
    /// The duality gap, relative to the objective, at which to stop. The residuals must be as
    /// small. The default is `1e-8`.
    pub tolerance: f64,
    /// The number of factorisations after which to give up. A bounded fourth-order solve may first
    /// spend as many steps on each attempt at a shortcut. The default is 100.
    pub max_iterations: usize,
}

impl Default for QpOptions {
    fn default() -> Self {
        Self { tolerance: 1e-8, max_iterations: 100 }
    }
}

impl QpOptions {
    /// Sets [`Self::tolerance`].
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets [`Self::max_iterations`].
    pub fn with_max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }
}

/// `(S + diagonal) y + Gᵀ z = rhs` and `G y + s = h`, with `s, z ≥ 0` and `s z = 0`.
/// Vectors are in the scaled unknowns of the saddle.
pub(crate) struct Problem<'a> {
    pub(crate) saddle: &'a Saddle,
    pub(crate) diagonal: &'a [f64],
    /// Added to the diagonal in Newton steps only, where nothing else may give curvature.
    pub(crate) damping: &'a [f64],
    pub(crate) rhs: &'a [f64],
    pub(crate) inequalities: &'a Inequalities,
    /// The summed sizes of the objective's terms, against which the gap is measured.
    pub(crate) objective_size: &'a (dyn Fn(&[f64]) -> f64 + Sync),
}

pub(crate) struct Outcome {
    pub(crate) values: Vec<f64>,
    /// The force on each inequality that is not a bound.
    pub(crate) dense_multipliers: Vec<f64>,
    pub(crate) residual: f64,
    pub(crate) iterations: usize,
}

/// An iterate, or a step between two.
#[derive(Clone)]
struct Point {
    values: Vec<f64>,
    slacks: Vec<f64>,
    multipliers: Vec<f64>,
}

struct Residuals {
    equations: Vec<f64>,
    inequalities: Vec<f64>,
    /// The largest of either, relative to the size of the solution.
    error: f64,
}

impl Problem<'_> {
    /// Starts from a `guess` that ignores the inequalities, and the `factor` that gave it.
    pub(crate) fn solve(
        &self,
        guess: Vec<f64>,
        factor: &Factor,
        options: &QpOptions,
    ) -> Result<Outcome> {
        check::tolerance(options.tolerance)?;
        let mut point = self.start(guess, factor);
        let reaches =
            point.slacks.iter().zip(self.inequalities.lengths()).map(|(s, length)| s / length);
        let nearest = reaches.reduce(f64::min).unwrap_or(0.0);
        let (first_gap, first_size) = (point.gap(), self.size(&point.values).max(nearest));
        // Residuals cannot show it on an ill-conditioned problem, but each step removes a known
        // share of the imbalance at the start.
        let (mut imbalance, mut residual) = (1.0, f64::INFINITY);
        let mut spent = None;
        for iterations in 0..=options.max_iterations {
            let residuals = self.residuals(&point, first_size);
            let objective = (self.objective_size)(&point.values);
            let gap = dense::ratio(
                point.gap() + self.unbalanced_work(&point, &residuals),
                objective.max(VANISHED_GAP / options.tolerance * first_gap),
            );
            residual = gap.max(residuals.error).max(imbalance);

            if gap.max(imbalance) <= options.tolerance
                && residuals.error <= options.tolerance.max(FEASIBILITY)
            {
                let dense_multipliers = point.multipliers.split_off(self.inequalities.bounds.len());
                return Ok(Outcome {
                    values: point.values,
                    dense_multipliers,
                    residual,
                    iterations,
                });
            }
            if self.proves_infeasible(&point, certificate::SURE * first_size) {
                return Err(SolveError::Infeasible);
            }
            if iterations == options.max_iterations || !residual.is_finite() {
                break;
            }
            let Some(newton) = Newton::new(self, &point, spent.take()) else { break };
            let Some(step) = self.step(&newton, &point, &residuals) else { break };
            spent = Some(newton.into_factor());
            if self.proves_unbounded(&step.values) {
                return Err(SolveError::Unbounded);
            }
            let length = (STEP_SHARE * point.reach(&step)).min(1.0);
            point.advance(length, &step);
            imbalance *= 1.0 - length;
        }
        if self.proves_infeasible(&point, certificate::LIKELY * first_size) {
            return Err(SolveError::Infeasible);
        }
        let tolerance = options.tolerance;
        Err(SolveError::NotConverged { what: "interior-point method", residual, tolerance })
    }

    /// A well-centred point whose multipliers are about large enough to undo the violations.
    fn start(&self, values: Vec<f64>, factor: &Factor) -> Point {
        let slacks = self.inequalities.slacks(&values);
        let violations: Vec<f64> = slacks.iter().map(|slack| (-slack).max(0.0)).collect();
        let worst = dense::largest(violations.iter().copied());
        let extent = dense::largest(self.inequalities.apply(&values));
        let margin = match worst.max(0.1 * extent) * START_MARGIN {
            0.0 => dense::typical(slacks.iter().copied()),
            margin => margin,
        };

        let mut push = vec![0.0; values.len()];
        self.inequalities.add_transposed(&violations, &mut push);
        let compliance = dense::dot(&push, &factor.solve_one(push.clone()));
        let stiffness = dense::ratio(dense::dot(&violations, &violations), compliance.abs());
        let work = stiffness * dense::dot(&violations, &violations);
        let work = if work.is_finite() { work } else { 0.0 } + (self.objective_size)(&values);
        let weights = self.inequalities.weights();
        let centre =
            START_EXCESS * if work > 0.0 { work } else { 1.0 } / weights.iter().sum::<f64>();

        let slacks: Vec<f64> = slacks.iter().map(|slack| slack.max(0.0) + margin).collect();
        let multipliers = slacks.iter().zip(weights).map(|(slack, w)| centre * w / slack).collect();
        Point { values, slacks, multipliers }
    }

    fn size(&self, values: &[f64]) -> f64 {
        dense::largest(values[..self.saddle.core_size()].iter().copied())
    }

    fn residuals(&self, point: &Point, first_size: f64) -> Residuals {
        let (mut equations, sizes) = self.saddle.apply(self.diagonal, &point.values);
        self.inequalities.add_transposed(&point.multipliers, &mut equations);
        equations.iter_mut().zip(self.rhs).for_each(|(value, side)| *value = side - *value);
        // Not the present size: one unknown that runs away would excuse every other row.
        let relative =
            |i: usize| dense::ratio(equations[i], sizes[i] + self.rhs[i].abs() + first_size);
        let equation_error = dense::largest((0..equations.len()).map(relative));

        let mut inequalities = self.inequalities.slacks(&point.values);
        dense::add_scaled(&mut inequalities, -1.0, &point.slacks);
        let rows = inequalities
            .iter()
            .zip(&point.slacks)
            .zip(self.inequalities.term_sizes(&point.values, first_size));
        let errors = rows.map(|((&left, slack), size)| dense::ratio(left, slack + size));
        Residuals { error: equation_error.max(dense::largest(errors)), equations, inequalities }
    }

    /// What damping has left out of the gap: a force too small to see, acting over a long way.
    fn unbalanced_work(&self, point: &Point, residuals: &Residuals) -> f64 {
        if self.damping.is_empty() {
            return 0.0;
        }
        let core = ..self.saddle.core_size();
        let work = dense::dot(&residuals.equations[core], &point.values[core]).abs();
        (work - 4.0 * f64::EPSILON * dense::dot(&point.values[core], &point.values[core])).max(0.0)
    }

    /// The predictor-corrector step, unless rounding has made it meaningless.
    fn step(&self, newton: &Newton, point: &Point, residuals: &Residuals) -> Option<Point> {
        let weights = self.inequalities.weights();
        let mut change: Vec<f64> = point.products().map(|product| -product).collect();
        let predictor = newton.step(residuals, &change, false);
        let reach = point.reach(&predictor).min(1.0);
        let predicted: f64 = point.products_after(reach, &predictor).sum();
        let centre = dense::ratio(predicted, point.gap()).powi(3).min(1.0) * point.gap()
            / weights.iter().sum::<f64>();

        for ((change, second_order), weight) in
            change.iter_mut().zip(predictor.products()).zip(weights)
        {
            *change += centre * weight - second_order;
        }
        let step = self.corrected(newton, point, residuals, change, centre);
        let all = step.values.iter().chain(&step.multipliers);
        dense::largest(all.copied()).is_finite().then_some(step)
    }

    /// Gondzio's correctors buy a longer step with a solve each, by mending the outlying products.
    fn corrected(
        &self,
        newton: &Newton,
        point: &Point,
        residuals: &Residuals,
        mut change: Vec<f64>,
        centre: f64,
    ) -> Point {
        let mut step = newton.step(residuals, &change, true);
        for _ in 0..CORRECTORS {
            let reach = point.reach(&step);
            if reach > 0.9 {
                break;
            }
            let products = point.products_after((1.5 * reach + 0.1).min(1.0), &step);
            for ((change, product), weight) in
                change.iter_mut().zip(products).zip(self.inequalities.weights())
            {
                let (low, high) = (0.1 * centre * weight, 10.0 * centre * weight);
                *change += (product.max(low).min(high) - product).max(-high);
            }
            let corrected = newton.step(residuals, &change, true);
            if point.reach(&corrected) < 1.01 * reach {
                break;
            }
            step = corrected;
        }
        step
    }
}

impl Point {
    fn products(&self) -> impl Iterator<Item = f64> {
        self.slacks.iter().zip(&self.multipliers).map(|(slack, multiplier)| slack * multiplier)
    }

    fn products_after(&self, length: f64, step: &Self) -> impl Iterator<Item = f64> {
        (0..self.slacks.len()).map(move |k| {
            (self.slacks[k] + length * step.slacks[k])
                * (self.multipliers[k] + length * step.multipliers[k])
        })
    }

    fn gap(&self) -> f64 {
        self.products().sum()
    }

    /// How many times a step can be taken before a slack or a multiplier reaches zero.
    fn reach(&self, step: &Self) -> f64 {
        let pairs = self
            .slacks
            .iter()
            .zip(&step.slacks)
            .chain(self.multipliers.iter().zip(&step.multipliers));
        pairs
            .map(|(value, change)| -change / value)
            .fold(0.0_f64, |most, rate| if rate > most { rate } else { most })
            .recip()
    }

    fn advance(&mut self, length: f64, step: &Self) {
        dense::add_scaled(&mut self.values, length, &step.values);
        dense::add_scaled(&mut self.slacks, length, &step.slacks);
        dense::add_scaled(&mut self.multipliers, length, &step.multipliers);
    }
}
