//! The dense partial factorisation of one frontal matrix.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::ReborrowMut;
use faer::{Accum, MatMut, MatRef, Par};

use crate::dense;

/// The widest run of columns that is factored without matrix products.
const NARROW: usize = 6;
/// The number of multiplications above which a product is shared between threads.
const PARALLEL: usize = 6_000_000;

/// One row of `D⁻¹`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pivot {
    pub(super) diagonal: f64,
    /// The entry that joins it to the next row, in the first row of a 2×2 block.
    pub(super) coupling: f64,
    /// Whether the pivot had the wrong sign or was below its floor, and was replaced.
    pub(super) weak: bool,
}

/// The leading columns of a front, which become columns of `L`.
pub(super) struct Front<'a> {
    pub(super) height: usize,
    pub(super) panel: &'a mut [f64],
    /// Room of the same size for `L D`.
    pub(super) unscaled: &'a mut [f64],
    pub(super) pivots: &'a mut [Pivot],
    pub(super) leads: &'a [bool],
    pub(super) floors: &'a [f64],
}

impl Front<'_> {
    /// Factors the panel, and sets the lower triangle of `update` to its effect on the other rows.
    pub(super) fn eliminate(mut self, update: &mut [f64]) {
        let (width, height) = (self.pivots.len(), self.height);
        self.factor(0..width);
        let rest = height - width;
        let below = |all| MatRef::from_column_major_slice(all, height, width).subrows(width, rest);
        let update = MatMut::from_column_major_slice_mut(update, rest, rest);
        subtract_lower(update, below(self.panel), below(self.unscaled));
    }

    fn factor(&mut self, columns: Range<usize>) {
        if columns.len() <= NARROW {
            return self.factor_narrow(columns);
        }
        let Range { start, end } = columns;
        let half = start.midpoint(end);
        let middle = half + usize::from(self.leads[half - 1]);
        self.factor(start..middle);

        let height = self.height;
        let (done, due) = self.panel[..end * height].split_at_mut(middle * height);
        let block =
            |all| MatRef::from_column_major_slice(all, height, middle).get(middle.., start..middle);
        let target = MatMut::from_column_major_slice_mut(due, height, end - middle);
        let unscaled = block(&self.unscaled[..middle * height]).subrows(0, end - middle);
        subtract_lower(target.get_mut(middle.., ..), block(done), unscaled);
        self.factor(middle..end);
    }

    fn factor_narrow(&mut self, columns: Range<usize>) {
        let height = self.height;
        let mut next = columns.start;
        while next < columns.end {
            let block = next..next + 1 + usize::from(self.leads[next]);
            if block.len() == 1 {
                self.pivot_single(next);
            } else {
                self.pivot_pair(next);
            }
            next = block.end;
            for later in next..columns.end {
                let (done, due) = self.panel.split_at_mut(later * height);
                for column in block.clone() {
                    let below = column * height + later..(column + 1) * height;
                    let factor = -self.unscaled[below.start];
                    dense::add_scaled(&mut due[later..height], factor, &done[below]);
                }
            }
        }
    }

    fn pivot_single(&mut self, column: usize) {
        let at = column * self.height + column;
        let (value, floor) = (self.panel[at], self.floors[column]);
        let sound = value * floor.signum() > floor.abs();
        let inverse =
            if sound { value } else { value.abs().max(floor.abs()).copysign(floor) }.recip();
        self.pivots[column] = Pivot { diagonal: inverse, coupling: 0.0, weak: !sound };

        let below = at + 1..(column + 1) * self.height;
        for (entry, copy) in self.panel[below.clone()].iter_mut().zip(&mut self.unscaled[below]) {
            *copy = *entry;
            *entry *= inverse;
        }
    }

    /// Pivots on `[a b; b c]`. With `a ≥ 0 ≥ c`, nothing cancels in its determinant.
    fn pivot_pair(&mut self, column: usize) {
        let height = self.height;
        let both = column * height..(column + 2) * height;
        self.unscaled[both.clone()].copy_from_slice(&self.panel[both.clone()]);
        let (first, second) = self.panel[both].split_at_mut(height);
        let (mut a, b, mut c) = (first[column], first[column + 1], second[column + 1]);
        let (floor_a, floor_c) = (self.floors[column], self.floors[column + 1]);
        let sound = a * c - b * b < floor_a * floor_c;
        if !sound {
            a = a.abs().max(floor_a.abs()).copysign(floor_a);
            c = c.abs().max(floor_c.abs()).copysign(floor_c);
        }
        let determinant = a * c - b * b;
        let (p, q, r) = (c / determinant, -b / determinant, a / determinant);
        self.pivots[column] = Pivot { diagonal: p, coupling: q, weak: !sound };
        self.pivots[column + 1] = Pivot { diagonal: r, coupling: 0.0, weak: !sound };

        first[column + 1] = 0.0;
        for (x, y) in first[column + 2..].iter_mut().zip(&mut second[column + 2..]) {
            (*x, *y) = (p * *x + q * *y, q * *x + r * *y);
        }
    }
}

/// `target -= left rightᵀ`, on and below the diagonal of a target that is square or tall.
fn subtract_lower(target: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    let width = target.ncols();
    let is_large = target.nrows() * width * left.ncols() > PARALLEL;
    if is_large && width >= 128 {
        let half = width / 2;
        let (first, second) = target.split_at_col_mut(half);
        let second = second.get_mut(half.., ..);
        rayon::join(
            || subtract_lower(first, left, right.get(..half, ..)),
            || subtract_lower(second, left.get(half.., ..), right.get(half.., ..)),
        );
        return;
    }
    let (square, rest) = target.split_at_row_mut(width);
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    let (top, bottom) = left.split_at_row(width);
    triangular::matmul(
        square,
        lower,
        Accum::Add,
        top,
        full,
        right.transpose(),
        full,
        -1.0,
        Par::Seq,
    );
    subtract(rest, bottom, right);
}

/// `target -= left rightᵀ`.
fn subtract(mut target: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    let height = target.nrows();
    if height * target.ncols() * left.ncols() > PARALLEL && height >= 256 {
        let ((upper, lower), (top, bottom)) =
            (target.split_at_row_mut(height / 2), left.split_at_row(height / 2));
        rayon::join(|| subtract(upper, top, right), || subtract(lower, bottom, right));
    } else if height > 0 {
        matmul(target.rb_mut(), Accum::Add, left, right.transpose(), -1.0, Par::Seq);
    }
}
