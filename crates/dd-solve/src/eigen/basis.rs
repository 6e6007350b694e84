//! Tall, thin matrices, multiplied in fixed bands of rows so that threads change no rounding.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

const BAND: usize = 2048;

/// Vectors of one length.
pub(super) struct Basis {
    /// Each band holds its rows of every vector, by columns.
    bands: Vec<Vec<f64>>,
    height: usize,
    width: usize,
}

impl Basis {
    pub(super) fn new(height: usize, capacity: usize) -> Self {
        let bands =
            (0..height.div_ceil(BAND)).map(|_| Vec::with_capacity(BAND.min(height) * capacity));
        Self { bands: bands.collect(), height, width: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.width
    }

    pub(super) fn push(&mut self, vector: &[f64]) {
        self.bands.iter_mut().zip(vector.chunks(BAND)).for_each(|(band, part)| band.extend(part));
        self.width += 1;
    }

    pub(super) fn vector(&self, index: usize) -> Vec<f64> {
        let parts = self.bands.iter().map(|band| band.chunks(band.len() / self.width).nth(index));
        parts.flatten().collect::<Vec<_>>().concat()
    }

    fn band(&self, index: usize, columns: &Range<usize>) -> MatRef<'_, f64> {
        let rows = BAND.min(self.height - index * BAND);
        MatRef::from_column_major_slice(&self.bands[index], rows, self.width)
            .get(.., columns.clone())
    }

    /// The inner product of each of these columns with each vector of a block.
    pub(super) fn products(&self, columns: Range<usize>, block: &[Vec<f64>]) -> Mat<f64> {
        let zero = || Mat::zeros(columns.len(), block.len());
        let part = |index: usize| {
            let band = self.band(index, &columns);
            let parts: Vec<&[f64]> =
                block.iter().map(|v| &v[index * BAND..][..band.nrows()]).collect();
            let packed = parts.concat();
            let packed = MatRef::from_column_major_slice(&packed, band.nrows(), block.len());
            let mut products = zero();
            matmul(&mut products, Accum::Replace, band.transpose(), packed, 1.0, Par::Seq);
            products
        };
        let parts: Vec<Mat<f64>> = (0..self.bands.len()).into_par_iter().map(part).collect();
        parts.into_iter().fold(zero(), |sum, part| sum + part)
    }

    /// Subtracts a combination of these columns from each vector of a block.
    pub(super) fn subtract(
        &self,
        columns: Range<usize>,
        amounts: MatRef<f64>,
        block: &mut [Vec<f64>],
    ) {
        let mut targets: Vec<Vec<&mut [f64]>> = self.bands.iter().map(|_| Vec::new()).collect();
        for vector in block {
            targets
                .iter_mut()
                .zip(vector.chunks_mut(BAND))
                .for_each(|(list, part)| list.push(part));
        }
        targets.into_par_iter().enumerate().for_each(|(index, targets)| {
            let band = self.band(index, &columns);
            for (target, change) in
                targets.into_iter().zip(combine(band, amounts).chunks(band.nrows()))
            {
                target.iter_mut().zip(change).for_each(|(target, change)| *target -= change);
            }
        });
    }

    /// Replaces the leading vectors by combinations of them, and keeps those that follow if asked.
    pub(super) fn recombine(&mut self, amounts: MatRef<f64>, keep_rest: bool) {
        let (old, width) = (amounts.nrows(), self.width);
        self.bands.par_iter_mut().for_each(|band| {
            let rows = band.len() / width;
            let new =
                combine(MatRef::from_column_major_slice(&band[..old * rows], rows, old), amounts);
            band.splice(..if keep_rest { old } else { width } * rows, new);
        });
        self.width = amounts.ncols() + if keep_rest { width - old } else { 0 };
    }
}

fn combine(vectors: MatRef<f64>, amounts: MatRef<f64>) -> Vec<f64> {
    let (rows, columns) = (vectors.nrows(), amounts.ncols());
    let mut result = vec![0.0; rows * columns];
    let target = MatMut::from_column_major_slice_mut(&mut result, rows, columns);
    matmul(target, Accum::Replace, vectors, amounts, 1.0, Par::Seq);
    result
}
