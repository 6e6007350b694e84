//! The shortcuts of bounded solves, against Clarabel and against interior points on all unknowns.

use dd_solve::{
    BilaplaceData, BilaplaceOptions, BilaplaceSolution, BilaplaceSolver, Form, Limits, QpOptions,
    SolveError,
};
use nalgebra::DVector;
use proptest::prelude::*;

use crate::peer::{Rows, bound_rows, clarabel};
use crate::support::*;

fn posed(form: Form, tolerance: f64) -> BilaplaceOptions {
    let qp = QpOptions::default().with_tolerance(tolerance);
    BilaplaceOptions::default().with_form(form).with_qp(qp)
}

/// A grid with uneven masses, and some fixed vertices.
struct Block {
    stiffness: Csr,
    mass: DVector<f64>,
    fixed: Vec<usize>,
}

impl Block {
    fn new(shape: [usize; 3], fixed: impl IntoIterator<Item = usize>) -> Self {
        let mass = wiggle(shape.iter().product(), 1).map(|w| 3f64.powf(w));
        Self { stiffness: grids(1, shape), mass, fixed: fixed.into_iter().collect() }
    }

    fn solver(&self, ties: &[Row], length: f64, options: &BilaplaceOptions) -> BilaplaceSolver {
        let size = self.mass.len();
        let (on_u, on_z) = (constraints(size, ties, &self.fixed), constraints(size, ties, &[]));
        let (stiffness, mass) = (&self.stiffness * length, &self.mass * length.powi(3));
        BilaplaceSolver::new(&stiffness, &mass, &on_u, &on_z, options).unwrap()
    }

    /// One at a fixed vertex, and zero at the others.
    fn handle(&self, handle: usize) -> BilaplaceData {
        let values = DVector::from_fn(self.mass.len(), |i, _| f64::from(i == self.fixed[handle]));
        BilaplaceData::default().with_fixed_values(values)
    }

    fn by_clarabel(&self, handle: usize, more: &Rows) -> (DVector<f64>, f64) {
        let size = self.mass.len();
        let hessian = &self.stiffness * diagonal(&self.mass.map(f64::recip)) * &self.stiffness;
        let pin = |(k, &i): (usize, &usize)| (vec![(i, 1.0)], f64::from(k == handle));
        let pins: Rows = self.fixed.iter().enumerate().map(pin).collect();
        let limits = [bound_rows(std::iter::repeat_n((0.0, 1.0), size)), more.clone()].concat();
        clarabel(&hessian, &DVector::zeros(size), &pins, &limits).unwrap()
    }

    /// The free vertices that are on a bound. Interior points stop short of every one.
    fn contacts(&self, solution: &BilaplaceSolution) -> usize {
        let touches = |i: &usize| solution.values[*i].min(1.0 - solution.values[*i]) < 1e-14;
        (0..self.mass.len()).filter(|i| !self.fixed.contains(i)).filter(touches).count()
    }
}

/// The same limits, with two idle inequalities that no shortcut takes on.
fn without_shortcut(limits: Limits, size: usize) -> Limits {
    let mean = DVector::repeat(size, 1.0 / size as f64);
    limits.with_inequality(mean.clone(), 2.0).with_inequality(-mean, 1.0)
}

#[test]
fn weights_that_touch_both_bounds_agree_with_clarabel() {
    let block = Block::new([16, 7, 4], [0, 75, 76, 200, 230, 447]);
    let solver = block.solver(&[], 1.0, &BilaplaceOptions::default());
    for handle in 0..block.fixed.len() {
        let found = solver.solve_bounded(&block.handle(handle), &Limits::new(0.0, 1.0)).unwrap();
        let (values, energy) = block.by_clarabel(handle, &vec![]);
        assert!(block.contacts(&found) > 0, "handle {handle}");
        assert!(found.residual <= 1e-6 && (found.energy / energy - 1.0).abs() < 1e-6);
        assert_close(&found.values, &values, 1e-4);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn contacts_agree_with_interior_points_in_every_form(ties in ties(120), handle in 0..4usize) {
        let block = Block::new([10, 4, 3], [3, 50, 51, 110]);
        let (ties, data) = (in_force(&ties, &block.fixed), block.handle(handle));
        for form in [Form::Reduced, Form::ReducedUnlumped, Form::Saddle, Form::Rearranged] {
            let solve = |tolerance, limits| {
                block.solver(&ties, 1.0, &posed(form, tolerance)).solve_bounded(&data, &limits)
            };
            let found = solve(1e-8, Limits::new(0.0, 1.0))?;
            let expected = solve(1e-9, without_shortcut(Limits::new(0.0, 1.0), 120))?;
            prop_assert!((found.energy / expected.energy - 1.0).abs() < 2e-8);
            assert_close(&found.values, &expected.values, 1e-4);
        }
    }
}

#[test]
fn weights_do_not_depend_on_threads_or_units() {
    let block = Block::new([30, 14, 12], (0..12).map(|k| 419 * k));
    let problems: Vec<_> = (0..5).map(|k| (block.handle(k), Limits::new(0.0, 1.0))).collect();
    let solve = |threads, length| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solver = || block.solver(&[], length, &BilaplaceOptions::default());
        pool.install(|| solver().solve_bounded_many(&problems).unwrap())
    };
    let alone = solve(1, 1.0);
    assert!(alone.iter().all(|weight| block.contacts(weight) > 10));
    assert!(alone == solve(3, 1.0));
    for length in [1e-6, 1e6] {
        for (scaled, weight) in solve(2, length).iter().zip(&alone) {
            assert_close(&scaled.values, &weight.values, 1e-4);
            assert!((scaled.energy * length / weight.energy - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn kernels_that_outgrow_their_first_region_agree_with_clarabel() {
    // Off the middle of a plate, the sag that orders the vertices is lopsided and the kernel is not.
    let block = Block::new([24, 20, 3], [700]);
    let solver = block.solver(&[], 1.0, &BilaplaceOptions::default());
    for limit in [0.002, 0.004].map(|share| share * block.mass.sum()) {
        let limits = Limits::new(0.0, 1.0).with_inequality(block.mass.clone(), limit);
        let found = solver.solve_bounded(&block.handle(0), &limits).unwrap();
        let volume = block.mass.iter().map(|mass| mass / limit).enumerate().collect();
        let (values, energy) = block.by_clarabel(0, &vec![(volume, 1.0)]);
        assert!(block.contacts(&found) >= 720, "limit {limit}");
        assert!(found.residual <= 1e-6 && (found.energy / energy - 1.0).abs() < 1e-5);
        assert_close(&found.values, &values, 1e-3);
    }
}

#[test]
fn kernels_above_a_raised_floor_agree_with_interior_points() {
    let block = Block::new([24, 20, 3], [700]);
    let solver = block.solver(&[], 1.0, &posed(Form::Reduced, 1e-8));
    for share in [0.2515, 0.253] {
        let limits = Limits::new(0.25, 1.0).with_inequality(&block.mass / block.mass.sum(), share);
        let found = solver.solve_bounded(&block.handle(0), &limits).unwrap();
        let expected =
            solver.solve_bounded(&block.handle(0), &without_shortcut(limits, 1440)).unwrap();
        assert!(found.values.iter().filter(|&&u| u < 0.25 + 1e-15).count() >= 720);
        assert!((found.energy / expected.energy - 1.0).abs() < 2e-8);
        assert_close(&found.values, &expected.values, 1e-5);
    }
}

#[test]
fn shortcuts_that_run_out_of_steps_are_errors() {
    let block = Block::new([16, 7, 4], [0, 75, 76, 200, 230, 447]);
    let hurried = BilaplaceOptions::default().with_qp(QpOptions::default().with_max_iterations(1));
    let (solver, unit) = (block.solver(&[], 1.0, &hurried), Limits::new(0.0, 1.0));
    for limits in [unit.clone(), unit.with_inequality(block.mass.clone(), 10.0)] {
        let problems = [(block.handle(1), limits), (block.handle(1), Limits::new(2.0, 3.0))];
        let first = solver.solve_bounded_many(&problems);
        assert!(matches!(first, Err(SolveError::NotConverged { .. })), "{first:?}");
    }
}
