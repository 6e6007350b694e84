use std::f64::consts::PI;

use dd_solve::{Constraints, EigenOptions, Eigenpairs, Route, SolveError};
use dd_solve::{smallest_eigenpairs, smallest_eigenpairs_consistent};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

use crate::support::*;

const SIZE: usize = 36;

fn grid_spectrum(copies: usize, sides: [usize; 3], count: usize) -> DVector<f64> {
    let axis = |k: usize, side: usize| 2.0 - 2.0 * (PI * (k % side) as f64 / side as f64).cos();
    let [nx, ny, nz] = sides;
    let value = |i| axis(i, nx) + axis(i / nx, ny) + axis(i / nx / ny, nz);
    let mut values: Vec<f64> = (0..copies * nx * ny * nz).map(value).collect();
    values.sort_by(f64::total_cmp);
    DVector::from_column_slice(&values[..count])
}

fn solve_grids(
    copies: usize,
    sides: [usize; 3],
    count: usize,
    options: &EigenOptions,
) -> Eigenpairs {
    let k = grids(copies, sides);
    let (mass, none) = (DVector::repeat(k.nrows(), 1.0), Constraints::new(k.nrows()));
    let pairs = smallest_eigenpairs(&k, &mass, &none, count, options).unwrap();
    assert!(pairs.vectors.tr_mul(&pairs.vectors).is_identity(1e-9));
    let residual = &k * &pairs.vectors - &pairs.vectors * DMatrix::from_diagonal(&pairs.values);
    assert!(residual.norm() < 100.0 * options.tolerance);
    pairs
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn any_count_agrees_with_a_dense_solve_in_any_units(
        ties in ties(SIZE),
        fixed in prop::collection::vec(0..SIZE, 0..3),
        share in 0.0..1.3,
        length in prop::sample::select(vec![1e-6f64, 1.0, 1e6]),
        route in prop::sample::select(vec![Route::NullSpace, Route::Kkt]),
    ) {
        let (k, mass) = (grids(3, [3, 2, 2]), wiggle(SIZE, 1).map(|w| 100f64.powf(w)));
        let n = dense_kernel(SIZE, &in_force(&ties, &fixed), &fixed);
        let root = (n.transpose() * (diagonal(&mass) * &n)).cholesky().unwrap().l();
        let n = root.solve_lower_triangular(&n.transpose()).unwrap().transpose();
        let (expected, _) = dense_eigen(&(n.transpose() * (&k * &n)));

        let count = n.ncols().min((share * n.ncols() as f64) as usize);
        let (k, mass) = (k * length, mass * length.powi(3));
        let (constraints, options) = (constraints(SIZE, &ties, &fixed), EigenOptions::default().with_route(route));
        let pairs = smallest_eigenpairs(&k, &mass, &constraints, count, &options).unwrap();
        for (found, expected) in pairs.values.iter().zip(&expected) {
            prop_assert!((found * length * length - expected).abs() < 1e-12 + 1e-9 * expected);
        }
        prop_assert!(pairs.vectors.tr_mul(&(diagonal(&mass) * &pairs.vectors)).is_identity(1e-9));

        let (requested, available) = (n.ncols() + 1, n.ncols());
        let refusal = smallest_eigenpairs(&k, &mass, &constraints, requested, &options);
        prop_assert_eq!(refusal.unwrap_err(), SolveError::TooManyEigenpairs { requested, available });
    }
}

#[test]
fn a_cube_has_all_of_its_repeated_values() {
    let pairs = solve_grids(1, [12; 3], 100, &EigenOptions::default());
    assert_close(&pairs.values, &grid_spectrum(1, [12; 3], 100), 1e-12);
}

#[test]
fn identical_loose_bodies_repeat_every_value() {
    for (sides, count) in
        [([7, 5, 3], 10), ([7, 5, 3], 65), ([7, 5, 3], 95), ([2, 1, 1], 45), ([9, 1, 1], 62)]
    {
        let pairs = solve_grids(30, sides, count, &EigenOptions::default());
        assert!(pairs.values.iter().take(30).all(|&value| value == 0.0));
        assert_close(&pairs.values, &grid_spectrum(30, sides, count), 1e-11);
    }
}

#[test]
fn a_loose_tolerance_and_a_misleading_start_miss_nothing() {
    let exact = grid_spectrum(2, [9; 3], 24);
    let loose = solve_grids(2, [9; 3], 24, &EigenOptions::default().with_tolerance(1e-3));
    assert_close(&loose.values, &exact, 1e-4);
    let start = loose.vectors.columns(10, 14).into_owned();
    let warm = solve_grids(2, [9; 3], 24, &EigenOptions::default().with_start(start));
    assert_close(&warm.values, &exact, 1e-12);
}

#[test]
fn routes_give_the_same_vectors_with_the_same_signs() {
    let [direct, iterated] = [Route::NullSpace, Route::Multigrid]
        .map(|route| solve_grids(1, [23, 13, 7], 5, &EigenOptions::default().with_route(route)));
    assert!((direct.vectors - iterated.vectors).norm() < 1e-6);
}

#[test]
fn a_consistent_mass_gives_the_spectrum_of_linear_elements() {
    let size = 2001;
    let k = grids(1, [size, 1, 1]);
    let mass = Csr::identity(size) - &k / 6.0;
    let ends = constraints(size, &[], &[0, size - 1]);
    let pairs =
        smallest_eigenpairs_consistent(&k, &mass, &ends, 6, &EigenOptions::default()).unwrap();
    for (index, found) in pairs.values.iter().enumerate() {
        let lumped = (2.0 * (PI * (index + 1) as f64 / 4000.0).sin()).powi(2);
        assert!((found * (1.0 - lumped / 6.0) / lumped - 1.0).abs() < 1e-9);
    }
}
