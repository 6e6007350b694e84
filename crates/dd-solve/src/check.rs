//! Checks of arguments, shared by every entry point.

use std::borrow::Cow;

use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use crate::error::{Result, SolveError};
use crate::sparse::{self, Csr};

/// The difference between mirrored entries, relative to their diagonals, that counts as rounding.
const ASYMMETRY: f64 = 1e-10;

pub(crate) fn size(what: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(SolveError::SizeMismatch { what, found, expected }) }
}

pub(crate) fn vector(what: &'static str, values: &[f64], expected: usize) -> Result<()> {
    size(what, values.len(), expected)?;
    match values.iter().position(|value| !value.is_finite()) {
        Some(row) => Err(SolveError::NonFinite { what, row }),
        None => Ok(()),
    }
}

pub(crate) fn masses(what: &'static str, values: &[f64], expected: usize) -> Result<()> {
    vector(what, values, expected)?;
    match values.iter().position(|&value| value < 0.0) {
        Some(unknown) => Err(SolveError::NonPositiveMass { unknown }),
        None => Ok(()),
    }
}

pub(crate) fn rows(what: &'static str, matrix: &Csr, columns: usize) -> Result<()> {
    size(what, matrix.ncols(), columns)?;
    match matrix.values().iter().position(|value| !value.is_finite()) {
        Some(entry) => {
            let row = matrix.row_offsets().partition_point(|&offset| offset <= entry) - 1;
            Err(SolveError::NonFinite { what, row })
        }
        None => Ok(()),
    }
}

pub(crate) fn tolerance(tolerance: f64) -> Result<()> {
    if tolerance > 0.0 && tolerance < 1.0 {
        Ok(())
    } else {
        Err(SolveError::InvalidOption { reason: "the tolerance must lie between 0 and 1" })
    }
}

/// Whether some finite number lies between these bounds.
pub(crate) fn is_interval(lower: f64, upper: f64) -> bool {
    lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY
}

/// The matrix, with a symmetric pattern even if it stores a zero on one side only.
pub(crate) fn symmetric<'a>(
    what: &'static str,
    matrix: &'a CsrMatrix<f64>,
    expected: usize,
) -> Result<Cow<'a, Csr>> {
    size(what, matrix.nrows(), expected)?;
    rows(what, matrix, expected)?;
    let roots: Vec<f64> = sparse::diagonal(matrix).iter().map(|d| d.abs().sqrt()).collect();
    let differ = |row: usize, column: usize, value: f64, mirror: f64| {
        (value - mirror).abs() > ASYMMETRY * (roots[row] * roots[column]).max(value.abs())
    };

    // Rows are visited in order, so the mirror of each entry is the next one in its own row.
    let (offsets, columns, values) = matrix.csr_data();
    let mut next = offsets.to_vec();
    let mirrored = (0..expected).all(|row| {
        sparse::row(matrix, row).all(|(column, value)| {
            let at = next[column];
            next[column] += 1;
            at < offsets[column + 1]
                && columns[at] == row
                && !differ(row, column, value, values[at])
        })
    });
    if mirrored {
        return Ok(Cow::Borrowed(matrix));
    }

    let fault = (0..expected).into_par_iter().find_map_first(|row| {
        sparse::row(matrix, row)
            .find(|&(column, value)| differ(row, column, value, sparse::entry(matrix, column, row)))
            .map(|(column, _)| SolveError::NotSymmetric { what, row, column })
    });
    fault.map_or_else(|| Ok(Cow::Owned((matrix + matrix.transpose()) * 0.5)), Err)
}
