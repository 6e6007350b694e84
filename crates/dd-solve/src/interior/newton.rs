//! The Newton system of one iteration.
//!
//! Bounds go into the diagonal, so the analysis of the saddle serves every iteration. Dense rows
//! border it, and cost one more solve each.

use nalgebra::{DMatrix, DVector, Dyn, LU};

use super::{Point, Problem, Residuals};
use crate::dense;
use crate::factor::Factor;
use crate::refine::{self, Refinable};

/// The backward error to which a step is refined.
const ACCURACY: f64 = 1e-11;

/// The size, relative to the iterate, below which a step's error is lost in the iterate's rounding.
const LEAST_STEP: f64 = 1e-3;

pub(super) struct Newton<'a> {
    problem: &'a Problem<'a>,
    point: &'a Point,
    diagonal: Vec<f64>,
    factor: Factor,
    /// The solution for each dense row as a load, and their Schur complement.
    responses: Vec<Vec<f64>>,
    schur: LU<f64, Dyn, Dyn>,
    /// `s / z` for each dense row.
    softness: Vec<f64>,
}

impl<'a> Newton<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        point: &'a Point,
        spent: Option<Factor>,
    ) -> Option<Self> {
        let rows = problem.inequalities;
        let mut diagonal = problem.diagonal.to_vec();
        dense::add_scaled(&mut diagonal, 1.0, problem.damping);
        let mut softness = point.slacks.iter().zip(&point.multipliers).map(|(s, z)| s / z);
        for (&(unknown, coefficient), softness) in rows.bounds.iter().zip(&mut softness) {
            diagonal[unknown] += coefficient * coefficient / softness;
        }
        let softness: Vec<f64> = softness.collect();
        let factor = problem.saddle.factor(&diagonal, spent);

        let mut responses = rows.dense_rows.clone();
        responses.iter_mut().for_each(|row| row.resize(diagonal.len(), 0.0));
        factor.solve(&mut responses);
        let entries = responses.iter().flat_map(|response| rows.apply_dense(response));
        let mut schur = DMatrix::from_iterator(softness.len(), softness.len(), entries);
        // The factor keeps rows that repeat each other from making it singular.
        softness
            .iter()
            .enumerate()
            .for_each(|(k, s)| schur[(k, k)] = schur[(k, k)] * (1.0 + 1e-14) + s);
        let schur = schur.lu();
        schur.is_invertible().then_some(Self {
            problem,
            point,
            diagonal,
            factor,
            responses,
            schur,
            softness,
        })
    }

    pub(super) fn into_factor(self) -> Factor {
        self.factor
    }

    /// The step that removes the residuals and changes each product `s z` as given.
    pub(super) fn step(&self, residuals: &Residuals, change: &[f64], refined: bool) -> Point {
        let (rows, Point { slacks, multipliers, .. }) = (self.problem.inequalities, self.point);
        let pull = |k: usize| change[k] - multipliers[k] * residuals.inequalities[k];
        let mut rhs = residuals.equations.clone();
        for (k, &(unknown, coefficient)) in rows.bounds.iter().enumerate() {
            rhs[unknown] -= coefficient * pull(k) / slacks[k];
        }
        let dense_rows = rows.bounds.len()..slacks.len();
        rhs.extend(dense_rows.map(|k| -pull(k) / multipliers[k] / rows.lengths()[k]));

        let mut values = if refined && self.problem.saddle.has_multipliers() {
            refine::solve(self, &rhs, ACCURACY, LEAST_STEP * self.problem.size(&self.point.values))
                .values
        } else {
            self.precondition(rhs)
        };
        let border = self.per_length(values.split_off(self.diagonal.len()));
        let mut slack_step = residuals.inequalities.clone();
        dense::add_scaled(&mut slack_step, -1.0, &rows.apply(&values));
        let mut multiplier_step: Vec<f64> = (0..rows.bounds.len())
            .map(|k| (change[k] - multipliers[k] * slack_step[k]) / slacks[k])
            .collect();
        multiplier_step.extend(border);
        Point { values, slacks: slack_step, multipliers: multiplier_step }
    }

    /// The border's rows and unknowns are scaled by its lengths, to match the equilibrated saddle.
    fn border_lengths(&self) -> &[f64] {
        let rows = self.problem.inequalities;
        &rows.lengths()[rows.bounds.len()..]
    }

    fn per_length(&self, border: Vec<f64>) -> Vec<f64> {
        border.iter().zip(self.border_lengths()).map(|(value, length)| value / length).collect()
    }
}

impl Refinable for Newton<'_> {
    fn apply(&self, vector: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let rows = self.problem.inequalities;
        let (values, border) = vector.split_at(self.diagonal.len());
        let border = self.per_length(border.to_vec());
        let (mut image, mut sizes) = self.problem.saddle.apply(&self.diagonal, values);
        rows.add_dense_transposed(&border, &mut image);
        for (k, value) in rows.apply_dense(values).enumerate() {
            let (give, length) = (self.softness[k] * border[k], self.border_lengths()[k]);
            image.push((value - give) / length);
            sizes.push(give.abs() / length);
        }
        (image, sizes)
    }

    fn precondition(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let targets = dense::times(&vector.split_off(self.diagonal.len()), self.border_lengths());
        let mut values = self.factor.solve_one(vector);
        if targets.is_empty() {
            return values;
        }
        let excess =
            self.problem.inequalities.apply_dense(&values).zip(&targets).map(|(v, t)| v - t);
        let mut border = DVector::from_iterator(targets.len(), excess);
        self.schur.solve_mut(&mut border);
        for (response, amount) in self.responses.iter().zip(&border) {
            dense::add_scaled(&mut values, -amount, response);
        }
        values.extend(dense::times(border.as_slice(), self.border_lengths()));
        values
    }

    fn primary(&self) -> usize {
        self.problem.saddle.core_size()
    }
}
