use dd_solve::SolveError::*;
use dd_solve::*;
use nalgebra::DVector;

use crate::support::*;

const ROUTES: [Route; 3] = [Route::NullSpace, Route::Kkt, Route::Multigrid];

fn ones(size: usize) -> DVector<f64> {
    DVector::repeat(size, 1.0)
}

fn bar() -> Csr {
    grids(1, [6, 1, 1])
}

fn linear(
    matrix: &Csr,
    constraints: &Constraints,
    route: Route,
) -> Result<LinearSolver, SolveError> {
    LinearSolver::new(matrix, constraints, &SolverOptions::default().with_route(route))
}

/// A bar that is fixed at its start, with an equality on each of the given unknowns.
fn beam(pinned: &[usize], options: &BilaplaceOptions) -> BilaplaceSolver {
    let rows = matrix(6, &pinned.iter().map(|&i| vec![(i, 1.0)]).collect::<Vec<_>>());
    let (on_u, on_z) = (constraints(6, &[], &[0]), Constraints::new(6));
    BilaplaceSolver::with_equalities(&bar(), &ones(6), &on_u, &on_z, &rows, options).unwrap()
}

#[test]
fn wrong_sizes() {
    let error = linear(&bar(), &Constraints::new(5), Route::Automatic).unwrap_err();
    assert_eq!(error, SizeMismatch { what: "matrix", found: 6, expected: 5 });
    assert!(matches!(Constraints::new(5).with_rows(&bar()), Err(SizeMismatch { .. })));
    let solver = linear(&bar(), &constraints(6, &[], &[0]), Route::Automatic).unwrap();
    assert!(matches!(solver.solve(&ones(6), &ones(1)), Err(SizeMismatch { found: 1, .. })));
    let data = BilaplaceData::default().with_equality_values(ones(2));
    assert!(matches!(
        beam(&[3], &Default::default()).solve(&data),
        Err(SizeMismatch { found: 2, .. })
    ));
}

#[test]
fn an_unknown_out_of_range() {
    assert_eq!(Constraints::new(3).with_fixed([3]), Err(NoSuchUnknown { unknown: 3, size: 3 }));
}

#[test]
fn a_value_that_is_not_finite_where_it_is_read() {
    let rows = matrix(2, &[vec![], vec![(0, f64::NAN)]]);
    assert!(matches!(Constraints::new(2).with_rows(&rows), Err(NonFinite { row: 1, .. })));
    let solver = linear(&bar(), &constraints(6, &[], &[0]), Route::Automatic).unwrap();
    let nan_at = |row| DVector::from_fn(6, |i, _| if i == row { f64::NAN } else { 0.0 });
    assert!(solver.solve(&ones(6), &nan_at(1)).is_ok());
    assert_eq!(solver.solve(&ones(6), &nan_at(0)), Err(NonFinite { what: "fixed values", row: 0 }));
    assert!(matches!(solver.solve(&nan_at(4), &ones(6)), Err(NonFinite { row: 4, .. })));
}

#[test]
fn one_triangle_of_a_matrix_but_not_a_zero_stored_on_one_side() {
    let held = constraints(6, &[], &[0]);
    let error = linear(&bar().upper_triangle(), &held, Route::Automatic).unwrap_err();
    assert_eq!(error, NotSymmetric { what: "matrix", row: 0, column: 1 });
    let mut rows = vec![Row::new(); 6];
    rows[1].push((4, 0.0));
    let solver = linear(&(bar() + matrix(6, &rows)), &held, Route::Automatic).unwrap();
    assert_close(&solver.solve(&DVector::zeros(6), &ones(6)).unwrap().values, &ones(6), 1e-14);
}

#[test]
fn a_missing_mass() {
    for light in [0.0, -1.0] {
        let (mut mass, none) = (ones(6), Constraints::new(6));
        mass[2] = light;
        let modes = smallest_eigenpairs(&bar(), &mass, &none, 2, &Default::default());
        assert_eq!(modes.unwrap_err(), NonPositiveMass { unknown: 2 });
        let beam = BilaplaceSolver::new(&bar(), &mass, &none, &none, &Default::default());
        assert_eq!(beam.unwrap_err(), NonPositiveMass { unknown: 2 });
    }
}

#[test]
fn a_tolerance_out_of_range() {
    for tolerance in [0.0, 1.0, f64::NAN] {
        let options = SolverOptions::default().with_tolerance(tolerance);
        let solver = LinearSolver::new(&bar(), &constraints(6, &[], &[0]), &options);
        assert!(matches!(solver, Err(InvalidOption { .. })));
    }
}

#[test]
fn a_floating_body() {
    for route in ROUTES {
        let solver = linear(&grids(2, [3, 1, 1]), &constraints(6, &[], &[1]), route);
        assert_eq!(solver.unwrap_err(), SolveError::FloatingBody { unknown: 3 });
    }
}

#[test]
fn a_matrix_that_is_indefinite_or_singular_beyond_constants() {
    let (indefinite, alternating) = (
        bar() - Csr::identity(6) * 0.5,
        bar().transpose() * -1.0 + diagonal(&DVector::from_vec(vec![2.0, 4.0, 4.0, 4.0, 4.0, 2.0])),
    );
    for (matrix, route) in
        [&indefinite, &alternating].into_iter().flat_map(|m| ROUTES.map(|r| (m, r)))
    {
        assert!(matches!(
            linear(matrix, &Constraints::new(6), route),
            Err(NotPositiveDefinite { .. })
        ));
    }
    let program = QuadraticProgram::new(&indefinite, &ones(6)).unwrap();
    assert!(matches!(program.solve(&QpOptions::default()), Err(NotPositiveDefinite { .. })));
}

#[test]
fn a_beam_that_can_turn_about_its_only_support() {
    let (on_u, on_z) = (constraints(6, &[], &[2]), constraints(6, &[], &[0, 5]));
    let solver = BilaplaceSolver::new(&bar(), &ones(6), &on_u, &on_z, &Default::default());
    assert!(matches!(solver, Err(NotPositiveDefinite { .. })));
}

#[test]
fn fixed_values_that_contradict_the_rows() {
    let torn = constraints(6, &[vec![(2, 1.0), (0, -1.0)], vec![(2, 1.0), (5, -1.0)]], &[0, 5]);
    for route in ROUTES {
        let solver = linear(&bar(), &torn, route).unwrap();
        assert!(solver.solve(&ones(6), &ones(6)).is_ok());
        assert!(matches!(
            solver.solve(&ones(6), &wiggle(6, 0)),
            Err(InconsistentConstraints { .. })
        ));
    }
}

#[test]
fn a_tolerance_or_an_iteration_limit_that_is_not_met() {
    let options = SolverOptions::default().with_tolerance(1e-30);
    let solver =
        LinearSolver::new(&grids(1, [5; 3]), &constraints(125, &[], &[0]), &options).unwrap();
    assert!(matches!(solver.solve(&wiggle(125, 0), &ones(125)), Err(NotConverged { .. })));
    let hurried = BilaplaceOptions::default().with_qp(QpOptions::default().with_max_iterations(2));
    let data = BilaplaceData::default().with_load(ones(6));
    let solution = beam(&[], &hurried).solve_bounded(&data, &Limits::new(0.0, 1.0));
    assert!(matches!(solution, Err(NotConverged { .. })));
}

#[test]
fn more_eigenpairs_than_unknowns() {
    let modes = smallest_eigenpairs(
        &bar(),
        &ones(6),
        &Constraints::new(6),
        usize::MAX,
        &Default::default(),
    );
    assert_eq!(modes, Err(TooManyEigenpairs { requested: usize::MAX, available: 6 }));
}

#[test]
fn bounds_that_leave_no_value() {
    let program = QuadraticProgram::new(&bar(), &ones(6)).unwrap();
    assert_eq!(program.with_bounds(&ones(6), &-ones(6)).unwrap_err(), EmptyBounds { unknown: 0 });
    let solver = beam(&[], &Default::default());
    for limits in [Limits::new(1.0, 2.0), Limits::new(f64::NAN, 1.0)] {
        assert_eq!(
            solver.solve_bounded(&Default::default(), &limits),
            Err(EmptyBounds { unknown: 0 })
        );
    }
}

#[test]
fn limits_or_equalities_that_contradict_each_other() {
    let (options, unit) = (BilaplaceOptions::default(), Limits::new(0.0, 1.0));
    let equal_to =
        |values: &[f64]| BilaplaceData::default().with_equality_values(values.to_vec().into());
    assert_eq!(beam(&[3], &options).solve_bounded(&equal_to(&[2.0]), &unit), Err(Infeasible));
    assert_eq!(beam(&[0], &options).solve(&equal_to(&[1.0])), Err(Infeasible));
    assert_eq!(beam(&[3, 3], &options).solve(&equal_to(&[0.0, 1.0])), Err(Infeasible));
    assert_eq!(
        beam(&[3, 3], &options).solve_bounded(&equal_to(&[0.0, 1.0]), &unit),
        Err(Infeasible)
    );
    let tight = unit.with_inequality(ones(6), 0.5);
    assert_eq!(beam(&[3], &options).solve_bounded(&equal_to(&[1.0]), &tight), Err(Infeasible));
}

#[test]
fn an_objective_with_no_lower_limit() {
    let program = QuadraticProgram::new(&bar(), &ones(6)).unwrap();
    assert_eq!(program.solve(&QpOptions::default()), Err(Unbounded));
}
