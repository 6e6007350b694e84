//! Bi-Laplace, bounded biharmonic weights and kernels.

use dd_apps::{
    AppError, Support, Warning,
    prelude::*,
    solve::{BilaplaceOptions, Form},
};
use nalgebra::{Affine3, Isometry3};
use proptest::prelude::*;

use crate::{COUPLINGS, bar, error, space, two_bars};

/// The cubic from 1 down to 0 with level ends: the weight between two handles on a line.
fn smooth_step(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    1.0 - t * t * (3.0 - 2.0 * t)
}

#[test]
fn beams_bend_as_their_supports_say() {
    let ends = Conditions::boundary_value(0.0);
    let left_end = Conditions::insulated().with_boundary_value_where(|p: Point| p.x < 1.0, 0.0);
    type Profile = fn(f64) -> f64;
    let cases: [(_, _, Profile); 3] = [
        (ends.clone(), Support::Clamped, |x| (x * (2.0 - x)).powi(2)),
        (ends, Support::Simple, |x| x * (8.0 - 4.0 * x * x + x.powi(3))),
        // The natural end slides without turning: half of a clamped beam of twice the length.
        (left_end, Support::Clamped, |x| (x * (4.0 - x)).powi(2)),
    ];
    for (conditions, support, exact) in cases {
        for coupling in COUPLINGS {
            let space = space(two_bars(1, 200), coupling);
            let problem =
                Biharmonic::new().with_conditions(conditions.clone()).with_support(support);
            let u = problem.solve(&space, 24.0).unwrap().values;
            assert!(
                error(&space, &u, |p| exact(p.x)) < 0.01 * exact(1.0),
                "{support:?}, {coupling:?}"
            );
        }
    }
}

#[test]
fn the_saddle_rearranged_and_reduced_forms_agree() {
    let space = space(two_bars(3, 6), Coupling::Boundary);
    let solve = |form| {
        let problem =
            Biharmonic::new().with_conditions(Conditions::boundary_value(|p: Point| p.x * p.x));
        problem
            .with_solver(BilaplaceOptions::default().with_form(form))
            .solve(&space, 100.0)
            .unwrap()
            .values
    };
    let saddle = solve(Form::Saddle);
    for (form, tolerance) in
        [(Form::Rearranged, 1e-8), (Form::ReducedUnlumped, 1e-8), (Form::Reduced, 1e-2)]
    {
        assert!((solve(form) - &saddle).amax() < tolerance * saddle.amax(), "{form:?}");
    }
}

#[test]
fn weights_along_a_bar_are_the_cubic_between_the_handles() {
    for (axes, density) in [(1, 100), (2, 20), (3, 10)] {
        // Balls so large that their surfaces are the planes x = 0.21 and x = 1.79.
        let handles =
            [-1e4 + 0.21, 1e4 + 1.79].map(|x| Handle::Ball { center: point([x]), radius: 1e4 });
        for coupling in COUPLINGS {
            let space = space(two_bars(axes, density), coupling);
            let weights = Bbw::for_handles(handles).solve(&space).unwrap().values;
            let error =
                error(&space, &weights.column(0).into(), |p| smooth_step((p.x - 0.21) / 1.58));
            assert!(error < 0.6 / density as f64, "{axes}D, {coupling:?}: {error}");
        }
    }
}

#[test]
fn a_body_with_no_handle_follows_its_nearest_neighbour() {
    let space = space([bar(2, 0.0, 2.0, 6), bar(2, 2.2, 3.0, 6)], Coupling::Boundary);
    let ends = [0.0, 2.0].map(|x| Handle::Bone([point([x, 0.0]), point([x, 1.0])]));
    let weights = Bbw::for_handles(ends).solve(&space).unwrap();
    assert_eq!(
        weights.warnings,
        [Warning::NoHandle { part: "part_1".into(), follows: "part_0".into() }]
    );
    assert!(space.model().vertex_range(1).all(|vertex| weights.values[(vertex, 1)] > 0.95));

    let lift = Isometry3::translation(0.0, 1.0, 0.0);
    let points: Vec<Point> = space.model().vertices().copied().collect();
    let moved =
        dd_apps::skin(&points, &weights.values, &[Affine3::identity(), nalgebra::convert(lift)])
            .unwrap();
    for (vertex, (before, after)) in points.iter().zip(moved).enumerate() {
        assert!((after - before - Vector::y() * weights.values[(vertex, 1)]).norm() < 1e-14);
    }
}

#[test]
fn a_small_kernel_on_a_line_is_the_exact_quartic() {
    // With support (−a, a), the kernel is (1 − t)³ (1 + 3t) for t = |x| / a, and its integral is 0.8 a.
    let space = space([bar(1, 0.0, 1.2, 200), bar(1, 1.1, 2.0, 190)], Coupling::Nitsche);
    let scales = [0.1, 0.2];
    let kernels = Msbk::around(point([1.0])).solve(&space, &scales).unwrap().values;
    for (kernel, scale) in kernels.column_iter().zip(scales) {
        let exact = |p: Point| {
            let t = ((p.x - 1.0).abs() / (2.5 * scale)).min(1.0);
            (1.0 - t).powi(3) * (1.0 + 3.0 * t)
        };
        assert!(error(&space, &kernel.into(), exact) < 0.005);
    }
    assert!(matches!(
        Msbk::around(point([1.0])).solve(&space, &[1e-9]),
        Err(AppError::ScaleTooSmall { .. })
    ));
}

#[test]
fn a_source_may_lie_wholly_on_tied_vertices() {
    let space = space(two_bars(2, 10), Coupling::AllVertices);
    let kernel = Msbk::around(point([1.0, 0.5])).solve(&space, &[0.2]).unwrap().values;
    assert!((kernel.column(0).dot(space.mass()) / space.volume() - 0.2).abs() < 1e-4);
}

#[test]
fn handles_that_cannot_be_told_apart_are_refused() {
    let space = space(two_bars(2, 4), Coupling::Boundary);
    let twins = [0.0, 1e-9].map(|x| Handle::Point(point([x])));
    assert_eq!(Bbw::for_handles(twins).solve(&space), Err(AppError::CrowdedHandle { handle: 1 }));
    let close =
        Bbw::for_handles([0.0, 0.1].map(|x| Handle::Point(point([x])))).solve(&space).unwrap();
    assert_eq!(close.warnings, [Warning::SharedVertices { handle: 1 }]);
    assert_eq!(Bbw::for_handles([]).solve(&space), Err(AppError::NoneGiven("handle")));
}

proptest! {
    #![proptest_config(crate::seeded(12))]

    #[test]
    fn weights_are_a_partition_of_unity_that_interpolates_the_handles(
        places in prop::collection::vec(prop::array::uniform2(-0.05..1.05), 1..=3),
        coupling in prop::sample::select(COUPLINGS.to_vec()),
    ) {
        let space = space(two_bars(3, 6), coupling);
        let places: Vec<Point> = (0..).zip(places).map(|(k, [y, z])| point([0.1 + 0.9 * f64::from(k), y, z])).collect();
        let weights = Bbw::for_handles(places.iter().copied().map(Handle::Point)).solve(&space)?.values;
        prop_assert!(weights.iter().all(|weight| (0.0..=1.0).contains(weight)));
        prop_assert!(weights.column_sum().add_scalar(-1.0).amax() < 1e-12);
        let sampler = dd_apps::Sampler::at_points(&space, &places)?;
        for (handle, weight) in weights.column_iter().enumerate() {
            prop_assert!(sampler.sample(weight.as_slice())?[handle] > 0.999);
        }
    }
}
