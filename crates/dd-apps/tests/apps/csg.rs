use dd_apps::prelude::*;

use crate::{COUPLINGS, bar, error, space_with, spectrum_error};

fn cut(meshes: impl IntoIterator<Item = Mesh>, expression: &str, coupling: Coupling) -> Space {
    space_with(
        meshes,
        DomainOptions::default().with_coupling(coupling).with_csg(expression.parse().unwrap()),
    )
}

fn slab(start: f64, end: f64) -> Mesh {
    shapes::cuboid([start, -1.0, -1.0], [end, 2.0, 2.0], [1; 3]).unwrap()
}

#[test]
fn what_is_left_of_a_box_has_the_spectrum_of_a_box() {
    for (expression, cutter) in
        [("part_0 - part_1", slab(1.37, 3.0)), ("part_0 & part_1", slab(-1.0, 1.37))]
    {
        for coupling in COUPLINGS {
            let [coarse, fine] = [6, 12].map(|density| {
                spectrum_error(
                    &cut([bar(3, 0.0, 2.0, density), cutter.clone()], expression, coupling),
                    [1.37, 1.0, 1.0],
                    8,
                )
            });
            assert!(
                fine < 0.4 * coarse && fine < 0.025,
                "{expression}, {coupling:?}: {coarse}, {fine}"
            );
        }
    }
}

#[test]
fn a_cut_that_splits_a_part_gives_two_bodies() {
    // Wide; around a layer of vertices; within a layer of elements; and starting on vertices.
    for (start, end) in [(0.7, 1.3), (0.93, 1.07), (1.02, 1.05), (1.0, 1.001), (1.0, 1.125)] {
        let space =
            cut([bar(3, 0.0, 2.0, 8), slab(start, end)], "part_0 - part_1", Coupling::Boundary);
        assert_eq!(space.domain().body_count(), 2, "{start} to {end}");
        let eigenvalues = Eigenmodes::new().solve(&space, 3).unwrap().eigenvalues;
        assert!(eigenvalues[1] == 0.0 && eigenvalues[2] > 5.0);
        let u = Heat::for_time(1e4).solve(&space, |p: Point| p.x).unwrap().values;
        for (x, mean) in [(start - 1e-4, start / 2.0), (end + 1e-4, (end + 2.0) / 2.0)] {
            assert!(
                (dd_apps::sample(&space, &u, &point([x, 0.4, 0.3])).unwrap() - mean).abs() < 1e-3
            );
        }
    }
}

#[test]
fn a_narrow_slot_is_a_barrier_at_any_angle() {
    let turn = nalgebra::Isometry3::new(Vector::new(1.0, 0.2, 0.5), Vector::new(0.0, 0.0, 0.3));
    let blade = |reach: f64| {
        shapes::cuboid([-0.004, -2.0, -1.0], [0.004, reach, 1.0], [1; 3])
            .unwrap()
            .moved(&turn)
            .unwrap()
    };
    let [from, to] = [-0.01, 0.01].map(|x| turn * point([x]));
    for coupling in COUPLINGS {
        let stock = || crate::two_bars(3, 10).into_iter();
        let sawn = cut(stock().chain([blade(2.0)]), "(part_0 | part_1) - part_2", coupling);
        assert_eq!(sawn.domain().body_count(), 2);
        assert!((sawn.volume() - (2.0 - 0.008 / 0.3_f64.cos())).abs() < 1e-9);

        let slotted = cut(stock().chain([blade(0.6)]), "(part_0 | part_1) - part_2", coupling);
        let distance = Geodesic::new().solve(&slotted, &[Source::Point(from)]).unwrap().values;
        let found = dd_apps::sample(&slotted, &distance, &to).unwrap();
        assert!((found - 1.208).abs() < 0.3, "{coupling:?}: {found}");
    }
}

#[test]
fn a_geodesic_goes_round_a_drilled_hole() {
    let (radius, reach) = (0.35_f64, 0.5_f64);
    let exact =
        2.0 * (reach * reach - radius * radius).sqrt() + 2.0 * radius * (radius / reach).asin();
    let drill = shapes::ball([0.0; 3], radius, 0.04)
        .unwrap()
        .mapped(|p| point([p.x + 1.0, p.y + 0.5, 30.0 * p.z]))
        .unwrap();
    let plate = shapes::cuboid([0.0; 3], [2.0, 1.0, 0.1], [60, 30, 3]).unwrap();
    for coupling in COUPLINGS {
        let space = cut([plate.clone(), drill.clone()], "part_0 - part_1", coupling);
        let distance = Geodesic::new()
            .solve(&space, &[Source::Point(point([1.0 - reach, 0.5, 0.05]))])
            .unwrap()
            .values;
        let found = dd_apps::sample(&space, &distance, &point([1.0 + reach, 0.5, 0.05])).unwrap();
        assert!((found / exact - 1.0).abs() < 0.03, "{coupling:?}: {found} for {exact}");
    }
}

#[test]
fn sliding_a_cut_across_a_layer_of_vertices_never_makes_the_error_jump() {
    let exact = |p: Point| (p.x + 0.5 * p.y).sin() + p.z * p.z;
    let source = |p: Point| 1.25 * (p.x + 0.5 * p.y).sin() - 2.0;
    let steps = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10, 1e-12];
    let offsets: Vec<f64> =
        steps.map(|step| -step).into_iter().chain([0.0]).chain(steps.into_iter().rev()).collect();
    for coupling in COUPLINGS {
        let errors_at = |offset: &f64| {
            let meshes = [bar(3, 0.0, 2.0, 6), bar(3, -0.5, 0.4, 5), slab(1.0 + offset, 3.0)];
            let space = cut(meshes, "(part_0 | part_1) - part_2", coupling);
            let u = Poisson::new()
                .with_conditions(Conditions::boundary_value(exact))
                .solve(&space, source)
                .unwrap()
                .values;
            [error(&space, &u, exact), spectrum_error(&space, [1.5 + offset, 1.0, 1.0], 5)]
        };
        let errors: Vec<[f64; 2]> = offsets.iter().map(errors_at).collect();
        for pair in errors.windows(2) {
            assert!(
                (0..2).all(|k| (pair[1][k] / pair[0][k]).ln().abs() < 0.2),
                "{coupling:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn a_cut_surface_takes_values_in_every_application() {
    let meshes =
        [shapes::disk([0.0; 2], 1.0, 0.02).unwrap(), shapes::disk([0.0; 2], 0.41, 0.02).unwrap()];
    let space = cut(meshes, "part_0 - part_1", Coupling::Nitsche);
    let radius = |p: Point| p.coords.norm();
    let hot_hole =
        Conditions::boundary_value(0.0).with_boundary_value_where(move |p| radius(p) < 0.7, 1.0);
    let u = Poisson::new().with_conditions(hot_hole).solve(&space, 0.0).unwrap().values;
    let off = error(&space, &u, |p| radius(p).ln() / 0.41_f64.ln());
    assert!(off < 2e-3, "{off}");

    let depth = Geodesic::new().solve(&space, &[Source::Boundary]).unwrap().values;
    assert!(error(&space, &depth, |p| (radius(p) - 0.41).min(1.0 - radius(p))) < 0.02);

    let bowl = move |p: Point| radius(p).powi(4);
    let bent = Biharmonic::new()
        .with_conditions(Conditions::boundary_value(bowl))
        .solve(&space, 64.0)
        .unwrap();
    assert!(error(&space, &bent.values, bowl) < 2e-3);

    let ends = [-0.7, 0.7].map(|x| Handle::Ball { center: point([x]), radius: 0.1 });
    let weights = Bbw::for_handles(ends).solve(&space).unwrap().values;
    assert!(
        (dd_apps::sample(&space, &weights.column(0).into(), &point([0.0, 0.42])).unwrap() - 0.5)
            .abs()
            < 0.02
    );
}

#[test]
fn a_flush_cutter_removes_the_surface_too() {
    for axes in [2, 3] {
        let space = cut(
            [bar(axes, 0.0, 2.0, 5), bar(axes, 1.53, 2.0, 1)],
            "part_0 - part_1",
            Coupling::Boundary,
        );
        assert!(
            space.domain().locate(&point([1.55])).is_none()
                && space.domain().locate(&point([1.53])).is_some()
        );
        let ends = Conditions::insulated()
            .with_fixed(|p: Point| p.x < 1e-9, 0.0)
            .with_fixed(|p: Point| p.x > 1.53 - 1e-9, 1.53);
        let solver = Poisson::new().with_conditions(ends).prepare(&space).unwrap();
        // The source is zero on the shape, and not defined beyond it.
        let u = solver.solve(|p: Point| 0.0 * (1.53 - p.x).sqrt()).unwrap().values;
        assert!(error(&space, &u, |p| p.x) < 1e-10);
    }
}
