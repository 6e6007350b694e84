use dd_solve::NullSpace;
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

use crate::support::*;

const SIZE: usize = 24;

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn ties_give_a_convex_basis_of_the_whole_kernel(
        ties in ties(SIZE),
        fixed in prop::collection::vec(0..SIZE, 0..4),
    ) {
        let space = NullSpace::new(&constraints(SIZE, &ties, &fixed)).unwrap();
        let rows = in_force(&ties, &fixed);
        let (a, n) = (DMatrix::from(&matrix(SIZE, &rows)), DMatrix::from(space.basis()));
        prop_assert!((&a * &n).norm() < 1e-14);
        prop_assert!(n.iter().all(|&weight| weight >= 0.0));
        prop_assert_eq!(n.ncols(), dense_kernel(SIZE, &rows, &fixed).ncols());
        prop_assert!(n.select_rows(space.free_unknowns()).is_identity(0.0));

        let ones = DVector::repeat(SIZE, 1.0);
        assert_close(&(n.column_sum() + space.particular(&ones)), &ones, 1e-14);
        prop_assert!((&a * space.particular(&wiggle(SIZE, 0))).norm() < 1e-14);
    }

    #[test]
    fn repeated_ties_and_general_rows_have_the_right_rank(
        first in ties(SIZE),
        second in ties(SIZE),
        general in general_rows(SIZE),
    ) {
        let rows: Vec<Row> = [&first[..], &second[..second.len() / 2], &first, &general].concat();
        let space = NullSpace::new(&constraints(SIZE, &rows, &[])).unwrap();
        let n = DMatrix::from(space.basis());
        prop_assert!((DMatrix::from(&matrix(SIZE, &rows)) * &n).norm() < 1e-11);
        prop_assert_eq!(n.ncols(), dense_kernel(SIZE, &rows, &[]).ncols());

        let k = grids(2, [3, 2, 2]);
        let expected = n.transpose() * DMatrix::from(&k) * &n;
        prop_assert!((DMatrix::from(&space.reduce(&k)) - &expected).norm() < 1e-12 * (1.0 + expected.norm()));
    }
}

#[test]
fn long_rows_are_reduced_like_short_ones() {
    let (ring, size) = (70, 140);
    let tie = |i: usize| vec![(i, 1.0), ((i + 1) % ring, -0.6), (ring + i, -0.4)];
    let space =
        NullSpace::new(&constraints(size, &(0..ring).map(tie).collect::<Vec<_>>(), &[])).unwrap();
    let (k, n) = (grids(1, [7, 5, 4]), space.basis());
    let (found, expected) = (space.reduce(&k), n.transpose() * &k * n);
    assert!(n.row(0).nnz() > 50 && found.pattern() == expected.pattern());
    assert!(DMatrix::from(&(found - expected)).norm() < 1e-13);
}

#[test]
fn a_cycle_that_barely_leaks_loses_no_digits() {
    let leak = 1e-9;
    let rows = [
        vec![(0, 1.0), (1, leak - 1.0), (2, -leak)],
        vec![(1, 1.0), (0, 3.0 * leak - 1.0), (3, -3.0 * leak)],
    ];
    let space = NullSpace::new(&constraints(4, &rows, &[])).unwrap();
    let weight = DMatrix::from(space.basis())[(0, 0)];
    assert!((weight - 1.0 / (4.0 - 3.0 * leak)).abs() < 1e-15);
}
