use clarabel::solver::SolverStatus;
use dd_solve::{QpOptions, QuadraticProgram, SolveError};
use nalgebra::DVector;
use proptest::prelude::*;

use crate::peer::{Rows, bound_rows, clarabel, split};
use crate::support::*;

const SIZE: usize = 12;
const INFINITY: f64 = f64::INFINITY;

fn rows(most: usize) -> impl Strategy<Value = Rows> {
    prop::collection::vec(
        (prop::collection::vec((0..SIZE, -1.0..1.0), 2..SIZE), -1.0..1.0),
        0..=most,
    )
}

fn bounds() -> impl Strategy<Value = Vec<(f64, f64)>> {
    let kinds = [
        (0.0, 1.0),
        (-2.0, 0.5),
        (-1.0, 1.0),
        (0.0, INFINITY),
        (-INFINITY, 2.0),
        (-INFINITY, INFINITY),
        (0.3, 0.3),
    ];
    prop::collection::vec(prop::sample::select(kinds.to_vec()), SIZE)
}

proptest! {
    #![proptest_config(config(600))]

    /// The Hessian is definite, singular or zero, and many of the programs have no solution.
    #[test]
    fn clarabel_agrees_on_the_optimum_or_on_its_absence_in_any_units(
        roots in rows(2 * SIZE),
        linear in prop::collection::vec(-1.0..1.0, SIZE),
        bounds in bounds(),
        equalities in rows(4),
        inequalities in rows(4),
        unit in prop::sample::select(vec![1e-6f64, 1.0, 1e6]),
        cost in prop::sample::select(vec![1e-12, 1.0, 1e12]),
    ) {
        let (root, linear) = (split(SIZE, &roots).0, DVector::from(linear));
        let hessian = root.transpose() * root;
        let all_inequalities = [bound_rows(bounds.iter().copied()), inequalities.clone()].concat();
        let expected = clarabel(&hessian, &linear, &equalities, &all_inequalities);

        let (lower, upper): (Vec<f64>, Vec<f64>) = bounds.iter().map(|b| (b.0 * unit, b.1 * unit)).unzip();
        let ((e, targets), (g, limits)) = (split(SIZE, &equalities), split(SIZE, &inequalities));
        let found = QuadraticProgram::new(&(hessian * (cost / unit / unit)), &(linear * (cost / unit)))?
            .with_bounds(&lower.into(), &upper.into())?
            .with_equalities(&e, &(&targets * unit))?
            .with_equalities(&(&e * 3.0), &(&targets * (3.0 * unit)))?
            .with_inequalities(&g, &(&limits * unit))?
            .solve(&QpOptions::default());
        match (expected, found) {
            (Ok((_, objective)), Ok(found)) => {
                prop_assert!((found.objective / cost - objective).abs() < 1e-6 * (1.0 + objective.abs()));
                let x = found.values / unit;
                prop_assert!((&e * &x - targets).norm() < 1e-6 * (1.0 + x.norm()));
                prop_assert!((&g * &x - limits).iter().all(|&excess| excess < 1e-6 * (1.0 + x.norm())));
            }
            (Err(SolverStatus::AlmostSolved), _) => prop_assume!(false),
            (Err(status), Err(error @ (SolveError::Infeasible | SolveError::Unbounded))) => {
                // Clarabel may report either fault of a program that has both.
                let zero = DVector::zeros(SIZE);
                let feasible = clarabel(&diagonal(&zero), &zero, &equalities, &all_inequalities);
                let is_infeasible = feasible == Err(SolverStatus::PrimalInfeasible);
                prop_assert_eq!(error == SolveError::Infeasible, is_infeasible, "{:?}", status);
            }
            (expected, found) => prop_assert!(false, "expected {expected:?}, found {found:?}"),
        }
    }
}

#[test]
fn a_string_over_an_obstacle_leaves_it_at_a_tangent() {
    let size = 2001;
    let x = DVector::from_fn(size, |i, _| i as f64 / 1000.0 - 1.0);
    let (mut lower, mut upper) = (x.map(|x| 0.75 - x * x), DVector::repeat(size, INFINITY));
    for end in [0, size - 1] {
        (lower[end], upper[end]) = (0.0, 0.0);
    }
    let program = QuadraticProgram::new(&grids(1, [size, 1, 1]), &DVector::zeros(size)).unwrap();
    let solution = program.with_bounds(&lower, &upper).unwrap().solve(&QpOptions::default());
    let exact = x.map(|x| if x.abs() < 0.5 { 0.75 - x * x } else { 1.0 - x.abs() });
    assert_close(&solution.unwrap().values, &exact, 1e-6);
}
