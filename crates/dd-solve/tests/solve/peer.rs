//! Clarabel, as an independent solver of quadratic programs.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use nalgebra::DVector;

use crate::support::{Csr, Row, matrix};

/// Rows with their right sides.
pub(crate) type Rows = Vec<(Row, f64)>;

pub(crate) fn bound_rows(bounds: impl Iterator<Item = (f64, f64)>) -> Rows {
    let both = |(i, (lower, upper)): (usize, (f64, f64))| {
        [(vec![(i, -1.0)], -lower), (vec![(i, 1.0)], upper)]
    };
    bounds.enumerate().flat_map(both).filter(|(_, side)| side.is_finite()).collect()
}

pub(crate) fn split(size: usize, rows: &[(Row, f64)]) -> (Csr, DVector<f64>) {
    let (rows, sides): (Vec<Row>, Vec<f64>) = rows.iter().cloned().unzip();
    (matrix(size, &rows), sides.into())
}

/// The minimiser and its objective, or the status that says why there is none.
pub(crate) fn clarabel(
    hessian: &Csr,
    linear: &DVector<f64>,
    equalities: &Rows,
    inequalities: &Rows,
) -> Result<(DVector<f64>, f64), SolverStatus> {
    let by_columns = |matrix: &Csr| {
        let (offsets, rows, values) = matrix.transpose().disassemble();
        CscMatrix::new(matrix.nrows(), matrix.ncols(), offsets, rows, values)
    };
    let (rows, sides) = split(linear.len(), &[&equalities[..], inequalities].concat());
    let cones = [
        SupportedConeT::ZeroConeT(equalities.len()),
        SupportedConeT::NonnegativeConeT(inequalities.len()),
    ];
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-11,
        tol_gap_rel: 1e-11,
        ..DefaultSettings::default()
    };
    let (p, a) = (by_columns(&hessian.upper_triangle()), by_columns(&rows));
    let mut solver =
        DefaultSolver::new(&p, linear.as_slice(), &a, sides.as_slice(), &cones, settings).unwrap();
    solver.solve();
    match solver.solution.status {
        SolverStatus::Solved => Ok((solver.solution.x.clone().into(), solver.solution.obj_val)),
        status => Err(status),
    }
}
