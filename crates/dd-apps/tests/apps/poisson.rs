use std::f64::consts::PI;

use dd_apps::{
    AppError,
    prelude::*,
    solve::{Constraints, NullSpace, Route, SolverOptions},
};
use nalgebra::{DVector, Isometry3};
use proptest::prelude::*;

use crate::{COUPLINGS, bar, error, space, triple, two_bars};

fn wavy(p: Point) -> f64 {
    (PI * p.x / 2.0).sin() * (PI * p.y).sin() * (PI * p.z).sin()
}

fn solve_wavy(space: &Space) -> DVector<f64> {
    let problem = Poisson::new().with_conditions(Conditions::boundary_value(0.0));
    problem.solve(space, |p: Point| 2.25 * PI * PI * wavy(p)).unwrap().values
}

fn balls() -> impl Strategy<Value = Vec<Mesh>> {
    prop::collection::vec(
        triple(0.5).prop_map(|center| shapes::ball(center, 1.0, 0.45).unwrap()),
        2..5,
    )
}

#[test]
fn two_boxes_with_flush_faces_converge_to_the_exact_solution() {
    for coupling in COUPLINGS {
        let errors = [5, 10, 20].map(|density| {
            let space = space(two_bars(3, density), coupling);
            error(&space, &solve_wavy(&space), wavy)
        });
        assert!(
            errors.is_sorted_by(|a, b| *b < 0.6 * a) && errors[2] < 0.02,
            "{coupling:?}: {errors:?}"
        );
    }
}

#[test]
fn giving_a_part_twice_changes_nothing() {
    let [left, right] = two_bars(3, 5);
    for coupling in COUPLINGS {
        let once = solve_wavy(&space([left.clone(), right.clone()], coupling));
        let twice = space([left.clone(), right.clone(), left.clone()], coupling);
        for values in [
            solve_wavy(&twice),
            Heat::for_time(1e-300).solve(&twice, solve_wavy(&twice)).unwrap().values,
        ] {
            assert!((values.rows(0, once.len()) - &once).amax() < 1e-12);
            assert!(
                (values.rows(once.len(), left.vertex_count()) - once.rows(0, left.vertex_count()))
                    .amax()
                    < 1e-12
            );
        }
    }
}

#[test]
fn matching_meshes_give_the_merged_meshs_answer() {
    let merged = space([bar(3, 0.0, 2.0, 4)], Coupling::Boundary);
    let expected = solve_wavy(&merged);
    for (end, start) in [(1.5, 0.5), (1.0, 1.0)] {
        let parts = space([bar(3, 0.0, end, 4), bar(3, start, 2.0, 4)], Coupling::Boundary);
        let difference = error(&parts, &solve_wavy(&parts), |p| {
            dd_apps::sample(&merged, &expected, &p).unwrap()
        });
        assert!(difference < 1e-12, "{difference}");
    }
}

#[test]
fn fluxes_and_fixed_regions_give_the_exact_profile() {
    let conditions = Conditions::insulated()
        .with_fixed(|p: Point| p.x < 1e-9, 1.0)
        .with_flux_where(|p: Point| p.x > 2.0 - 1e-9, 3.0);
    for axes in 1..=3 {
        let space = space(two_bars(axes, 6), Coupling::Nitsche);
        let u =
            Poisson::new().with_conditions(conditions.clone()).solve(&space, 0.0).unwrap().values;
        assert!(error(&space, &u, |p| 1.0 + 3.0 * p.x) < 1e-10);
    }
}

#[test]
fn a_fixed_region_holds_every_part_and_nothing_beyond_itself() {
    let left = Conditions::insulated()
        .with_fixed(|p: Point| p.x < 0.16, |p: Point| 0.0 * (0.16 - p.x).sqrt());
    let conditions = left.with_fixed(|p: Point| (p.x - 1.0).abs() < 1e-9, 1.0);
    for coupling in COUPLINGS {
        let space = space([bar(2, 0.0, 1.5, 10), bar(2, 0.55, 2.0, 13)], coupling);
        let u =
            Poisson::new().with_conditions(conditions.clone()).solve(&space, 0.0).unwrap().values;
        assert!(
            space.model().vertices().zip(&u).all(|(at, u)| at.x < 1.1 || (u - 1.0).abs() < 0.02)
        );
    }
}

#[test]
fn insulated_bodies_are_solved_one_by_one() {
    let space = space([bar(1, 0.0, 1.0, 100), bar(1, 2.0, 3.0, 100)], Coupling::Boundary);
    let u = Poisson::new().solve(&space, |p: Point| PI * PI * (PI * p.x).cos()).unwrap().values;
    assert!(error(&space, &u, |p| (PI * p.x).cos()) < 1e-3);
    // Balanced over both bodies, but not on either.
    let refusal = Poisson::new().solve(&space, |p: Point| p.x - 1.5).unwrap_err();
    assert!(matches!(refusal, AppError::NoEquilibrium { part, .. } if part == "part_0"));
}

#[test]
fn bad_conditions_are_refused() {
    let space = space(two_bars(2, 4), Coupling::Boundary);
    let refusal =
        |conditions| Poisson::new().with_conditions(conditions).solve(&space, 0.0).unwrap_err();
    let held = || Conditions::boundary_value(0.0);
    assert_eq!(
        refusal(held().with_fixed(|p: Point| p.x > 9.0, 1.0)),
        AppError::NothingSelected { kind: "fix", index: 0 }
    );
    assert_eq!(
        refusal(held().with_flux(1.0)),
        AppError::NothingSelected { kind: "flux", index: 0 }
    );
    assert!(
        matches!(refusal(Conditions::boundary_value(|p: Point| 1.0 / p.x)), AppError::NonFinite { at, .. } if at.x == 0.0)
    );
    assert!(matches!(
        refusal(Conditions::boundary_value(vec![0.0; 3])),
        AppError::WrongLength { found: 3, .. }
    ));
}

#[test]
fn an_edited_domain_gives_a_fresh_ones_answer() {
    let wing = Part::new("wing", shapes::ball([1.0, 0.5, 1.0], 0.4, 0.2).unwrap());
    for coupling in COUPLINGS {
        let edited = space(two_bars(3, 5), coupling).domain().with_part(wing.clone()).unwrap();
        let edited = edited
            .with_part_moved(2, &Isometry3::translation(0.3, 0.0, 0.1))
            .unwrap()
            .without_part(0)
            .unwrap();
        let fresh = space(edited.model().meshes().cloned(), coupling);
        assert_eq!(solve_wavy(&Space::new(edited)), solve_wavy(&fresh));
    }
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn the_null_space_of_real_ties_is_convex(meshes in balls()) {
        let matrix = space(meshes, Coupling::Boundary).domain().constraint_matrix();
        let null_space = NullSpace::new(&Constraints::new(matrix.ncols()).with_rows(&matrix)?)?;
        prop_assert!(null_space.basis().values().iter().all(|&weight| weight >= 0.0));
        prop_assert!((matrix * null_space.basis()).values().iter().all(|value| value.abs() < 1e-13));
    }

    #[test]
    fn nitsche_reproduces_linear_functions(
        blocks in prop::collection::vec((prop::array::uniform3(0..2), 2_usize..5, prop::option::of(triple(1.0))), 2..=5),
        is_flat in any::<bool>(),
    ) {
        let mesh = |(min, cells, turn): ([i32; 3], usize, Option<[f64; 3]>)| {
            let ([x, y, z], turn) = (min.map(f64::from), Vector::from(turn.unwrap_or_default()));
            if is_flat {
                shapes::rectangle([x, y], [x + 2.0, y + 1.0], [cells; 2])?.moved(&Isometry3::rotation(Vector::z() * turn.z))
            } else {
                shapes::cuboid([x, y, z], [x + 2.0, y + 1.0, z + 1.0], [cells; 3])?.moved(&Isometry3::rotation(turn))
            }
        };
        let space = space(blocks.into_iter().map(|block| mesh(block).unwrap()), Coupling::Nitsche);
        let linear = |p: Point| 1.0 + 2.0 * p.x - p.y + 0.5 * p.z;
        let u = Poisson::new().with_conditions(Conditions::boundary_value(linear)).solve(&space, 0.0)?.values;
        prop_assert!(error(&space, &u, linear) < 1e-8);
    }

    #[test]
    fn units_position_and_route_change_nothing(
        meshes in balls(),
        (turn, shift) in (triple(3.0), triple(100.0)),
        scale in prop::sample::select(vec![1e-6, 1e6]),
        coupling in prop::sample::select(COUPLINGS.to_vec()),
        route in prop::sample::select(vec![Route::NullSpace, Route::Kkt, Route::Multigrid]),
    ) {
        let problem = Poisson::new().with_conditions(Conditions::boundary_value(0.0));
        let motion = Isometry3::new(shift.into(), turn.into());
        let moved = space(meshes.iter().map(|mesh| mesh.mapped(|p| motion * p * scale).unwrap()), coupling);
        let plain = problem.solve(&space(meshes, coupling), 1.0)?.values;
        let scaled = problem.with_solver(SolverOptions::default().with_route(route)).solve(&moved, 1.0)?.values;
        prop_assert!((scaled / (scale * scale) - plain).amax() < 1e-8);
    }
}
