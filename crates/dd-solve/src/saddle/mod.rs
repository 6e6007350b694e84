//! Symmetric systems with multipliers for constraint rows, any of which may be redundant.
//!
//! With the core `C` equilibrated and the rows `A` normalised, the matrix is
//! `[C ± AᵀA, Aᵀ; A, 0]`. The added `AᵀA` changes no solution, but makes the core invertible
//! on its own. Each multiplier can then be eliminated after the unknowns of its row, which is stable
//! however small the `∓δ` that the factor puts on its diagonal to survive redundancy.

mod part;

use std::sync::Arc;

use rayon::prelude::*;

use crate::dense;
use crate::error::{Result, SolveError};
use crate::factor::{Analysis, Factor, Role};
use crate::refine::{self, Refinable, Refined};
use crate::sparse::{self, Csr};

/// `δ`: clear of the rounding in a redundant row's pivot, and otherwise as small as can be.
const REGULARISATION: f64 = 1e-13;
/// The size at which a pivot is taken to be rounding.
const FLOOR: f64 = 1e-14;
/// The backward error to which solves are refined. Rows that are nearly dependent hide errors far
/// larger than their residuals, so nothing above rounding will do.
const TARGET: f64 = 1e-15;
/// With no rows, the rounding that a few dozen summed solves leave is not worth another.
const TARGET_WITHOUT_ROWS: f64 = 1e-13;
/// Large multipliers excuse rounding in a row only up to this multiple of the solution. Those of
/// redundant rows can grow without limit, and would excuse any error.
const LARGEST_EXCUSE: f64 = 1e4;
/// A longer row is left out of `AᵀA`, which it would fill.
const LONGEST_AUGMENTED_ROW: usize = 200;

/// What the factorisation needs to know about an unknown of the core.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unknown {
    /// The size of a change in it that makes entries of order one.
    pub(crate) scale: f64,
    /// `1` if the solution is a minimum along it, and `-1` if a maximum.
    pub(crate) sign: f64,
    pub(crate) role: Role,
}

impl Unknown {
    pub(crate) fn minimised(scale: f64) -> Self {
        Self { scale, sign: 1.0, role: Role::Single }
    }
}

/// The scaled and analysed system. Its unknowns are those of the core, then the multipliers.
#[derive(Debug)]
pub(crate) struct Saddle {
    matrix: Csr,
    core_size: usize,
    scales: Vec<f64>,
    signs: Vec<f64>,
    /// The factor of each row in `AᵀA`.
    augmentation: Vec<f64>,
    roles: Vec<Role>,
    analysis: Arc<Analysis>,
}

impl Saddle {
    /// The unknowns of each row must share their sign.
    pub(crate) fn new(core: &Csr, unknowns: &[Unknown], rows: &Csr) -> Self {
        let (core_size, size) = (unknowns.len(), unknowns.len() + rows.nrows());
        let mut scales: Vec<f64> = unknowns.iter().map(|unknown| unknown.scale).collect();
        let mut signs: Vec<f64> = unknowns.iter().map(|unknown| unknown.sign).collect();
        let mut augmentation = Vec::with_capacity(rows.nrows());
        for (index, row) in rows.row_iter().enumerate() {
            let length =
                sparse::row(rows, index).fold(0.0, |l: f64, (j, a)| l.hypot(a * scales[j]));
            let sign = row.col_indices().first().map_or(1.0, |&j| signs[j]);
            scales.push(if length > 0.0 { length.recip() } else { 1.0 });
            signs.push(-sign);
            augmentation.push(if row.nnz() <= LONGEST_AUGMENTED_ROW { sign } else { 0.0 });
        }

        let columns = rows.transpose();
        let scaled = |matrix, i| sparse::row(matrix, i).map(|(j, value)| (j, value * scales[j]));
        let matrix = sparse::build(size, size, |i, sums| {
            if i >= core_size {
                return sums.add_scaled(scales[i], scaled(rows, i - core_size));
            }
            sums.add_scaled(scales[i], scaled(core, i));
            for (row, value) in sparse::row(&columns, i) {
                let row_scale = scales[core_size + row];
                let value = value * scales[i] * row_scale;
                sums.add(core_size + row, value);
                if augmentation[row] != 0.0 {
                    sums.add_scaled(augmentation[row] * value * row_scale, scaled(rows, row));
                }
            }
        });

        let mut roles: Vec<Role> = unknowns.iter().map(|unknown| unknown.role).collect();
        roles.resize(size, Role::Late);
        let analysis = Arc::new(Analysis::with_roles(&matrix, &roles));
        Self { matrix, core_size, scales, signs, augmentation, roles, analysis }
    }

    pub(crate) fn size(&self) -> usize {
        self.scales.len()
    }

    pub(crate) fn core_size(&self) -> usize {
        self.core_size
    }

    /// Without multipliers the factor is not regularised, and is as good as refinement gets.
    pub(crate) fn has_multipliers(&self) -> bool {
        self.size() > self.core_size
    }

    /// The scaled right-hand side for a load on the core and the values that the rows must take.
    pub(crate) fn rhs(&self, load: &[f64], targets: &[f64]) -> Vec<f64> {
        let mut rhs: Vec<f64> =
            load.iter().chain(targets).zip(&self.scales).map(|(v, scale)| v * scale).collect();
        for (row, weight) in (self.core_size..).zip(&self.augmentation) {
            let factor = weight * rhs[row];
            sparse::row(&self.matrix, row).for_each(|(j, value)| rhs[j] += factor * value);
        }
        rhs
    }

    /// The unknowns of the core in their own units.
    pub(crate) fn unscale(&self, solution: &[f64]) -> Vec<f64> {
        dense::times(&solution[..self.core_size], &self.scales)
    }

    /// Factors the scaled matrix with `diagonal` added to it.
    pub(crate) fn factor(&self, diagonal: &[f64], spent: Option<Factor>) -> Factor {
        let mut shifts = diagonal.to_vec();
        (self.core_size..self.size()).for_each(|i| shifts[i] += REGULARISATION * self.signs[i]);
        let floors: Vec<f64> = self.signs.iter().map(|sign| sign * FLOOR).collect();
        Factor::new(self.analysis.clone(), &self.matrix, &shifts, &floors, spent)
    }

    /// As [`Self::factor`], for a core that must not be singular.
    pub(crate) fn definite_factor(&self, diagonal: &[f64]) -> Result<Factor> {
        let factor = self.factor(diagonal, None);
        let weak = factor.weak_unknowns().find(|&unknown| unknown < self.core_size);
        weak.map_or(Ok(factor), |unknown| Err(SolveError::NotPositiveDefinite { unknown }))
    }

    /// Solves to rounding, given the factor for this `diagonal`.
    pub(crate) fn solve(&self, diagonal: &[f64], factor: &Factor, rhs: &[f64]) -> Refined {
        refine::solve(&Factored { saddle: self, diagonal, factor }, rhs, TARGET, 0.0)
    }

    /// As [`Self::solve`], from values that are nearly right.
    pub(crate) fn improve(
        &self,
        diagonal: &[f64],
        factor: &Factor,
        rhs: &[f64],
        values: Vec<f64>,
    ) -> Refined {
        let target = if self.has_multipliers() { TARGET } else { TARGET_WITHOUT_ROWS };
        refine::improve(&Factored { saddle: self, diagonal, factor }, rhs, values, target, 0.0)
    }

    /// The other unknowns in an unknown's equation with the sizes of their entries. The first of a
    /// pair stands for both.
    pub(crate) fn neighbours(&self, unknown: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries =
            sparse::row(&self.matrix, unknown).map(|(other, value)| match self.roles[other] {
                Role::Follows(leader) => (leader, value.abs()),
                Role::Single | Role::Late => (other, value.abs()),
            });
        entries.filter(move |&(other, _)| other != unknown)
    }

    /// The product with the matrix plus `diagonal`, and for each row the summed sizes of its terms.
    pub(crate) fn apply(&self, diagonal: &[f64], vector: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let cap = LARGEST_EXCUSE * dense::largest(vector[..self.core_size].iter().copied());
        let rows = (0..self.size()).into_par_iter().with_min_len(sparse::GRAIN).map(|i| {
            let (sum, size) = sparse::row_dot_and_size(&self.matrix, i, vector);
            let term = diagonal[i] * vector[i];
            (sum + term, size.min(cap) + term.abs())
        });
        rows.unzip()
    }

    /// Adds `Aᵀ λ` for the rows on minimised unknowns, and returns each one's `λ` times its target.
    pub(crate) fn add_row_forces(
        &self,
        solution: &[f64],
        rhs: &[f64],
        forces: &mut [f64],
    ) -> Vec<f64> {
        let rows = (self.core_size..self.size()).filter(|&row| self.signs[row] < 0.0);
        for row in rows.clone() {
            sparse::row(&self.matrix, row)
                .for_each(|(j, value)| forces[j] += value * solution[row]);
        }
        rows.map(|row| solution[row] * rhs[row]).collect()
    }
}

/// A [`Saddle`] with an added diagonal, and the factor of their sum.
struct Factored<'a> {
    saddle: &'a Saddle,
    diagonal: &'a [f64],
    factor: &'a Factor,
}

impl Refinable for Factored<'_> {
    fn apply(&self, vector: &[f64]) -> (Vec<f64>, Vec<f64>) {
        self.saddle.apply(self.diagonal, vector)
    }

    fn precondition(&self, vector: Vec<f64>) -> Vec<f64> {
        self.factor.solve_one(vector)
    }

    fn primary(&self) -> usize {
        self.saddle.core_size
    }
}
