//! Tests of `dd-locate` against exact geometry and exhaustive search.

use dd_locate::{Location, Locator, VertexTree};
use dd_mesh::{Mesh, Point, Vector, shapes};
use nalgebra::Isometry3;
use proptest::{prelude::*, test_runner::RngSeed};

fn unit_box(axes: usize) -> Mesh {
    match axes {
        1 => shapes::interval(0.0, 1.0, 300),
        2 => shapes::rectangle([0.0; 2], [1.0; 2], [13, 17]),
        _ => shapes::cuboid([0.0; 3], [1.0; 3], [4, 5, 6]),
    }
    .unwrap()
}

fn position(mesh: &Mesh, found: &Location) -> Point {
    mesh.simplex(found.element).point_at(&found.weights)
}

fn points(axes: usize, range: std::ops::Range<f64>) -> impl Strategy<Value = Vec<Point>> {
    let point = prop::array::uniform3(range).prop_map(move |xs| {
        Point::from(Vector::from_fn(|k, _| if k < axes { xs[k] } else { 0.0 }))
    });
    prop::collection::vec(point, 40)
}

fn box_and_points() -> impl Strategy<Value = (Mesh, Vec<Point>)> {
    (1_usize..=3).prop_flat_map(|axes| (Just(unit_box(axes)), points(axes, -0.3..1.3)))
}

fn clamped(point: &Point) -> Point {
    point.map(|x| x.clamp(0.0, 1.0))
}

#[test]
fn a_point_that_is_not_finite_is_nowhere() {
    let mesh = unit_box(3);
    let (locator, point) = (Locator::new(&mesh), Point::new(0.5, f64::NAN, 0.5));
    assert_eq!(locator.locate(&point), None);
    assert_eq!(locator.closest(&point), None);
    assert_eq!(VertexTree::new(mesh.vertices()).unwrap().nearest(&point), None);
}

#[test]
fn a_point_off_a_plane_mesh_is_outside_it() {
    let (locator, point) = (Locator::new(&unit_box(2)), Point::new(0.5, 0.5, 0.25));
    assert_eq!(locator.locate(&point), None);
    assert!((locator.closest(&point).unwrap().distance - 0.25).abs() < 1e-15);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn located_weights_reproduce_the_point(
        (mesh, points) in box_and_points(),
        scale in prop::sample::select(vec![1e-6, 1.0, 1e6]),
    ) {
        let mesh = mesh.mapped(|vertex| vertex * scale)?;
        let scaled: Vec<Point> = points.iter().map(|point| point * scale).collect();
        for (point, found) in points.iter().zip(Locator::new(&mesh).locate_all(&scaled)) {
            prop_assert_eq!(found.is_some(), clamped(point) == *point);
            if let Some(found) = found {
                prop_assert!(found.weights.iter().all(|&weight| weight >= 0.0));
                prop_assert!((position(&mesh, &found) / scale - point).norm() < 1e-13);
            }
        }
    }

    #[test]
    fn every_vertex_is_found_at_any_pose(
        turn in prop::array::uniform3(-3.0..3.0),
        shift in prop::array::uniform3(-1e5..1e5),
    ) {
        let (upright, motion) = (unit_box(3), Isometry3::new(shift.into(), turn.into()));
        let locator = Locator::new(&upright.moved(&motion)?);
        for (vertex, on_boundary) in upright.vertices().iter().zip(upright.boundary_vertices()) {
            // Another order of operations, so that the query is off by rounding.
            let query = motion * Point::origin() + motion * (vertex.coords * 3.0) / 3.0;
            prop_assert!(locator.locate(&query).is_some());
            prop_assert_eq!(locator.is_near_boundary(&query, 1e-6), on_boundary);
        }
    }

    #[test]
    fn the_closest_point_of_a_box_is_the_clamped_point((mesh, points) in box_and_points()) {
        let locator = Locator::new(&mesh);
        for point in &points {
            let (found, distance) = (locator.closest(point).unwrap(), (clamped(point) - point).norm());
            prop_assert!((position(&mesh, &found) - clamped(point)).norm() < 1e-7);
            prop_assert!((found.distance - distance).abs() < 1e-13);
            let near = locator.locate_within(point, 0.1).map(|near| near.distance);
            prop_assert_eq!(near.is_some(), distance <= 0.1);
            prop_assert!(near.is_none_or(|near| (near - distance).abs() < 1e-13));
        }
    }

    #[test]
    fn the_nearest_vertex_agrees_with_exhaustive_search((mesh, points) in box_and_points()) {
        let tree = VertexTree::new(mesh.vertices()).unwrap();
        for point in &points {
            let distances = mesh.vertices().iter().map(|vertex| (vertex - point).norm());
            let found = mesh.vertices()[tree.nearest(point).unwrap()];
            prop_assert_eq!((found - point).norm(), distances.fold(f64::INFINITY, f64::min));
        }
    }

    #[test]
    fn crossed_edges_approach_between_their_vertices(gap in -0.1..0.5_f64, turn in 0.5..2.5) {
        // Two long bars of one cell, each turned onto an edge, one laid across the other.
        let bar = shapes::cuboid([-5.0, -0.5, -0.5], [5.0, 0.5, 0.5], [1; 3])?
            .moved(&Isometry3::rotation(Vector::x() * std::f64::consts::FRAC_PI_4))?;
        let lift = Vector::z() * (2.0_f64.sqrt() + gap);
        let upper = bar.moved(&Isometry3::new(lift, Vector::z() * turn))?;
        let approach = Locator::new(&bar).closest_approach(&Locator::new(&upper), 1.0).unwrap();
        let span = position(&bar, &approach.own) - position(&upper, &approach.other);
        prop_assert!((approach.distance - gap.max(0.0)).abs() < 1e-12);
        prop_assert!((span.norm() - approach.distance).abs() < 1e-12);
    }
}
