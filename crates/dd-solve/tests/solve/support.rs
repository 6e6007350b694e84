//! Test problems and dense reference solutions.

use dd_solve::Constraints;
use nalgebra::{DMatrix, DVector};
use nalgebra_sparse::{CooMatrix, CsrMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) type Csr = CsrMatrix<f64>;
pub(crate) type Row = Vec<(usize, f64)>;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2019);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) fn matrix(columns: usize, rows: &[Row]) -> Csr {
    let mut coo = CooMatrix::new(rows.len(), columns);
    for (i, row) in rows.iter().enumerate() {
        row.iter().for_each(|&(j, value)| coo.push(i, j, value));
    }
    Csr::from(&coo)
}

pub(crate) fn diagonal(values: &DVector<f64>) -> Csr {
    matrix(values.len(), &values.iter().enumerate().map(|(i, &v)| vec![(i, v)]).collect::<Vec<_>>())
}

pub(crate) fn laplacian(size: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Csr {
    let mut rows = vec![Row::new(); size];
    for (i, j, weight) in edges {
        rows[i].extend([(i, weight), (j, -weight)]);
        rows[j].extend([(j, weight), (i, -weight)]);
    }
    matrix(size, &rows)
}

/// The Laplacian of `copies` separate grids with unit edges.
pub(crate) fn grids(copies: usize, [nx, ny, nz]: [usize; 3]) -> Csr {
    let size = copies * nx * ny * nz;
    let edges = (0..size).flat_map(|i| {
        let axes = [(1, nx), (nx, ny), (nx * ny, nz)].into_iter();
        axes.filter(move |(stride, n)| i / stride % n + 1 < *n).map(move |(s, _)| (i, i + s, 1.0))
    });
    laplacian(size, edges)
}

/// A fixed vector with no structure.
pub(crate) fn wiggle(size: usize, seed: usize) -> DVector<f64> {
    DVector::from_fn(size, |i, _| (((i + 1) * (i + 7 * seed + 3)) as f64).sin())
}

pub(crate) fn constraints(size: usize, rows: &[Row], fixed: &[usize]) -> Constraints {
    let with_rows = Constraints::new(size).with_rows(&matrix(size, rows)).unwrap();
    with_rows.with_fixed(fixed.iter().copied()).unwrap()
}

/// At most one tie for each unknown, to up to three others. Many form cycles, open and closed.
pub(crate) fn ties(size: usize) -> impl Strategy<Value = Vec<Row>> {
    let targets = prop::collection::vec((1..size, 0.2..1.0), 1..4);
    prop::collection::vec(prop::option::weighted(0.5, (targets, any::<bool>())), size).prop_map(
        move |choices| {
            let tie = |(unknown, choice): (usize, Option<(Row, bool)>)| {
                let (targets, to_twin) = choice?;
                let targets =
                    if to_twin { vec![(size + (unknown ^ 1) - unknown, 1.0)] } else { targets };
                let total: f64 = targets.iter().map(|t| t.1).sum();
                let others = targets.iter().map(|(step, w)| ((unknown + step) % size, -w / total));
                Some(std::iter::once((unknown, 1.0)).chain(others).collect())
            };
            choices.into_iter().enumerate().filter_map(tie).collect()
        },
    )
}

/// Rows of no special form, followed by a combination of them.
pub(crate) fn general_rows(size: usize) -> impl Strategy<Value = Vec<Row>> {
    prop::collection::vec(prop::collection::vec((0..size, 0.3..1.0), 2..5), 0..3).prop_map(
        |mut rows: Vec<Row>| {
            rows.push(rows.iter().flatten().map(|&(j, value)| (j, -0.7 * value)).collect());
            rows
        },
    )
}

/// The ties that stay in force. Each lists its tied unknown first.
pub(crate) fn in_force(ties: &[Row], fixed: &[usize]) -> Vec<Row> {
    ties.iter().filter(|tie| !fixed.contains(&tie[0].0)).cloned().collect()
}

/// An orthonormal basis of the vectors that meet the rows and vanish at the fixed unknowns.
pub(crate) fn dense_kernel(size: usize, rows: &[Row], fixed: &[usize]) -> DMatrix<f64> {
    let all: Vec<Row> = rows.iter().cloned().chain(fixed.iter().map(|&i| vec![(i, 1.0)])).collect();
    let a = DMatrix::from(&matrix(size, &all));
    let gram = a.tr_mul(&a);
    let (values, vectors) = dense_eigen(&gram);
    vectors.columns(0, values.iter().filter(|&&value| value < 1e-11).count()).into_owned()
}

/// The eigenpairs of a symmetric matrix in increasing order, by Jacobi rotations.
pub(crate) fn dense_eigen(matrix: &DMatrix<f64>) -> (Vec<f64>, DMatrix<f64>) {
    let size = matrix.nrows();
    let (mut a, mut vectors) = (matrix.clone(), DMatrix::<f64>::identity(size, size));
    let pairs = (0..size).flat_map(|q| (0..q).map(move |p| (p, q)));
    for (p, q) in std::iter::repeat_n(pairs, 20).flatten() {
        if a[(p, q)].abs() > 1e-18 * (a[(p, p)].abs() + a[(q, q)].abs()) {
            let (sin, cos) = (0.5 * (2.0 * a[(p, q)] / (a[(q, q)] - a[(p, p)])).atan()).sin_cos();
            let turn = |m: &mut DMatrix<f64>, i, j| {
                (m[i], m[j]) = (cos * m[i] - sin * m[j], sin * m[i] + cos * m[j]);
            };
            (0..size).for_each(|k| turn(&mut a, (k, p), (k, q)));
            (0..size).for_each(|k| turn(&mut a, (p, k), (q, k)));
            (0..size).for_each(|k| turn(&mut vectors, (k, p), (k, q)));
        }
    }
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&i, &j| a[(i, i)].total_cmp(&a[(j, j)]));
    (order.iter().map(|&i| a[(i, i)]).collect(), vectors.select_columns(&order))
}

#[track_caller]
pub(crate) fn assert_close(found: &DVector<f64>, expected: &DVector<f64>, tolerance: f64) {
    let error = (found - expected).norm() / expected.norm().max(1e-3);
    assert!(error <= tolerance, "the relative error is {error:e}, above {tolerance:e}");
}
