use dd_solve::{Constraints, LinearSolver, NullSpace, Route, SolveError, SolverOptions};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

use crate::support::*;

const SIZE: usize = 36;
const ROUTES: [Route; 3] = [Route::NullSpace, Route::Kkt, Route::Multigrid];

fn by(route: Route) -> SolverOptions {
    SolverOptions::default().with_route(route)
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_route_agrees_with_a_dense_solve_in_any_units(
        ties in ties(SIZE),
        general in general_rows(SIZE),
        fixed in prop::collection::vec(0..SIZE, 0..4),
        unit in prop::sample::select(vec![1e-18, 1.0, 1e18]),
    ) {
        let k = grids(3, [3, 2, 2]) + diagonal(&wiggle(SIZE, 1).map(|w| 1e3f64.powf(w - 1.0)));
        let rows = [in_force(&ties, &fixed), general.clone()].concat();
        let (load, dense) = (wiggle(SIZE, 2), DMatrix::from(&k));

        // Fixed values that come from a solution of the rows cannot contradict them.
        let unfixed = dense_kernel(SIZE, &rows, &[]);
        let start = &unfixed * wiggle(unfixed.ncols(), 3);
        let n = dense_kernel(SIZE, &rows, &fixed);
        let reduced = (n.transpose() * &dense * &n).cholesky().unwrap();
        let expected = &start + &n * reduced.solve(&n.tr_mul(&(&load - &dense * &start)));

        let constraints = constraints(SIZE, &[ties, general].concat(), &fixed);
        for route in ROUTES {
            let solver = LinearSolver::new(&(&k * unit), &constraints, &by(route)).unwrap();
            prop_assert_eq!(solver.route(), route);
            assert_close(&solver.solve(&(&load * unit), &start).unwrap().values, &expected, 1e-9);
        }
    }
}

/// Two grids, with a face of each tied into the other, and a third grid that is loose.
fn tied_grids(side: usize) -> (Csr, Vec<Row>) {
    let (face, part) = (side * side, side * side * side);
    let tie = |unknown, target| vec![(unknown, 1.0), (target, -0.3), (target + face, -0.7)];
    let ties = (0..face)
        .flat_map(|i| [tie(part - face + i, part + i), tie(part + i, part - 2 * face + i)]);
    (grids(3, [side; 3]), ties.collect())
}

#[test]
fn floating_bodies_are_balanced_and_centred_while_held_ones_are_not() {
    let (k, ties) = tied_grids(14);
    let (size, loose) = (k.nrows(), 2 * 14usize.pow(3));
    let (load, weights) = (wiggle(size, 0).add_scalar(0.1), wiggle(size, 1).add_scalar(2.0));
    let constraints = constraints(size, &ties, &[loose]);
    let n = NullSpace::new(&constraints).unwrap().basis().transpose();
    for route in ROUTES {
        let solver = LinearSolver::singular(&k, &constraints, &weights, &by(route)).unwrap();
        let solution = solver.solve(&load, &DVector::repeat(size, 5.0)).unwrap();
        let [body] = solution.floating[..] else { panic!("one body floats") };
        assert_eq!((body.unknown, solution.values[loose]), (0, 5.0));
        assert!((body.net_load - load.rows(0, loose).sum()).abs() < 1e-9);
        assert!((body.absolute_load - load.rows(0, loose).abs().sum()).abs() < 1e-9);
        assert!(solution.values.rows(0, loose).dot(&weights.rows(0, loose)).abs() < 1e-8);

        let mut balanced = load.clone();
        let density = body.net_load / weights.rows(0, loose).sum();
        balanced.rows_mut(0, loose).axpy(-density, &weights.rows(0, loose), 1.0);
        assert_close(&(&n * (&k * &solution.values)), &(&n * balanced), 1e-8);
    }
}

#[test]
fn heat_is_conserved_and_blocks_match_single_solves() {
    let (l, ties) = tied_grids(12);
    let size = l.nrows();
    let mass = wiggle(size, 0).map(|w| 6e3f64.powf(w - 1.0));
    let k = diagonal(&mass) + l * 100.0;
    let loads = DMatrix::from_fn(size, 11, |i, j| mass[i] * (1.0 + ((i * j) as f64).cos()));
    for route in ROUTES {
        let solver = LinearSolver::new(&k, &constraints(size, &ties, &[]), &by(route)).unwrap();
        for (load, solution) in loads.column_iter().zip(solver.solve_many(&loads, &loads).unwrap())
        {
            assert!((solution.values.dot(&mass) / load.sum() - 1.0).abs() < 1e-10);
            let single = solver.solve(&load.into(), &mass).unwrap();
            assert_close(&solution.values, &single.values, 1e-10);
        }
    }
}

#[test]
fn the_thread_count_changes_no_bit() {
    let (k, ties) = tied_grids(20);
    let constraints = constraints(k.nrows(), &ties, &[0, k.nrows() - 1]);
    let load = wiggle(k.nrows(), 0);
    for route in ROUTES {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| LinearSolver::new(&k, &constraints, &by(route))?.solve(&load, &load))
        });
        assert!(one.unwrap() == three.unwrap());
    }
}

#[test]
fn an_entangled_cycle_falls_back_to_kkt() {
    // Each inner unknown of a grid is the mean of its neighbours, so that N is a dense block.
    let side = 110;
    let k = grids(1, [side, side, 1]) + Csr::identity(side * side);
    let inner =
        (0..side * side).filter(|i| [i % side, i / side].iter().all(|c| c % (side - 1) != 0));
    let mean =
        |i: usize| vec![(i, 4.0), (i - 1, -1.0), (i + 1, -1.0), (i - side, -1.0), (i + side, -1.0)];
    let constraints = constraints(side * side, &inner.map(mean).collect::<Vec<_>>(), &[]);
    assert_eq!(NullSpace::new(&constraints).unwrap_err(), SolveError::NullSpaceTooDense);

    let solver = LinearSolver::new(&k, &constraints, &SolverOptions::default()).unwrap();
    assert_eq!(solver.route(), Route::Kkt);
    let harmonic = DVector::from_fn(side * side, |i, _| ((i % side) * (i / side)) as f64);
    assert_close(&solver.solve(&(&k * &harmonic), &harmonic).unwrap().values, &harmonic, 1e-9);
}

#[test]
fn a_bulky_grid_goes_to_multigrid_and_a_thin_one_to_a_factor() {
    for (sides, route) in [([40; 3], Route::Multigrid), ([4, 4, 4000], Route::NullSpace)] {
        let (k, exact) = (grids(1, sides), wiggle(64_000, 0));
        let ends = constraints(64_000, &[], &[0, 63_999]);
        let solver = LinearSolver::new(&k, &ends, &SolverOptions::default()).unwrap();
        assert_eq!(solver.route(), route);
        assert_close(&solver.solve(&(&k * &exact), &exact).unwrap().values, &exact, 1e-6);
    }
}

#[test]
fn nothing_left_to_solve_for_is_ordinary() {
    for (size, route) in [0, 3].into_iter().flat_map(|size| ROUTES.map(|route| (size, route))) {
        let all_fixed = Constraints::new(size).with_fixed(0..size).unwrap();
        let solver = LinearSolver::new(&Csr::zeros(size, size), &all_fixed, &by(route)).unwrap();
        let values = wiggle(size, 0);
        assert_eq!(solver.solve(&values, &values).unwrap().values, values);
    }
}
