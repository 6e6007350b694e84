use dd_couple::{CoupleError, Coupling, Domain, DomainOptions, Flaw, JointKind, Warning};
use dd_mesh::{Mesh, Model, Part, Point, shapes};
use proptest::prelude::*;

use crate::{bar, domain, motion, outer_area, triple};

fn block(min: [f64; 3], max: [f64; 3], cells: usize) -> Mesh {
    shapes::cuboid(min, max, [cells; 3]).unwrap()
}

fn with(coupling: Coupling) -> DomainOptions {
    DomainOptions::default().with_coupling(coupling)
}

#[test]
fn each_kind_of_joint_has_its_area() {
    for (min, kind, area) in [
        ([0.7, 0.0, 0.0], JointKind::Overlap, 1.0),
        ([1.0, 0.6, 0.5], JointKind::Fit, 0.2),
        ([1.0, 0.999, 0.0], JointKind::Fit, 0.001),
        ([1.001, 0.6, 0.5], JointKind::Gap, 0.2),
        ([1.0, 1.0, 0.3], JointKind::Line, 0.0),
        ([1.0, 1.0, 1.0], JointKind::Point, 0.0),
    ] {
        for coupling in [Coupling::Boundary, Coupling::Nitsche] {
            let meshes = [bar(0.0, 1.0, 3), block(min, min.map(|x| x + 1.0), 4)];
            let domain = domain(meshes, with(coupling).with_join(0.01));
            let [joint] = domain.joints()[..] else { panic!("{:?}", domain.joints()) };
            assert_eq!((joint.parts, joint.kind, domain.body_count()), ([0, 1], kind, 1));
            assert!((joint.area - area).abs() < 1e-9, "{joint:?}");
            assert!((joint.gap - (min[0] - 1.0).max(0.0)).abs() < 1e-9, "{joint:?}");
            let is_hinge = domain.warnings().iter().any(|w| matches!(w, Warning::NoArea { .. }));
            assert_eq!(is_hinge, area == 0.0);
        }
    }
}

#[test]
fn only_loose_bodies_are_joined_and_a_joined_face_is_no_boundary() {
    let (base, lid) = (bar(0.0, 1.0, 3), bar(1.001, 2.0, 4));
    let joined = domain([base.clone(), lid.clone()], with(Coupling::Nitsche).with_join(0.002));
    assert!((outer_area(&joined) - (2.0 + 4.0 * 1.999)).abs() < 1e-9);
    assert!(matches!(joined.warnings()[..], [Warning::Joined { count: 1, .. }]));

    let strap = block([0.5, 0.9, 0.4], [1.5, 1.1, 0.6], 2);
    assert!(
        domain([base.clone(), lid.clone(), strap], with(Coupling::Nitsche).with_join(0.002))
            .joined()
            .is_empty()
    );
    assert_eq!(domain([base, lid], with(Coupling::Nitsche).with_join(0.0009)).body_count(), 2);
}

#[test]
fn joining_all_always_gives_one_body() {
    let apart = [bar(0.0, 1.0, 2), bar(1.5, 2.0, 3), bar(40.0, 41.0, 1)];
    let joined = domain(apart, DomainOptions::default().with_join(f64::INFINITY));
    let gaps: Vec<f64> = joined.joined().iter().map(|gap| gap.distance).collect();
    assert!(
        joined.body_count() == 1
            && (gaps[0] - 0.5).abs() < 1e-12
            && gaps[1..].iter().any(|gap| (gap - 38.0).abs() < 1e-12)
    );

    let parts = [
        Part::new("bar", bar(0.0, 3.0, 9)),
        Part::new("saw", block([1.0, -1.0, -1.0], [2.0; 3], 1)),
    ];
    let options = DomainOptions::default().with_csg("bar - saw".parse().unwrap());
    let bodies = |join| {
        Domain::with_options(Model::new(parts.clone()).unwrap(), &options.clone().with_join(join))
    };
    assert_eq!([5.0, f64::INFINITY].map(|join| bodies(join).unwrap().body_count()), [2, 1]);
    assert_eq!(bodies(-1.0).unwrap_err(), CoupleError::InvalidJoin(-1.0));
}

#[test]
fn the_automatic_coupling_leaves_the_papers_where_that_is_in_doubt() {
    let fine = |start: f64, end: f64| {
        shapes::cuboid([start, 0.0, 0.0], [end, 1.0, 1.0], [20, 8, 8]).unwrap()
    };
    for (meshes, flaw) in [
        (vec![fine(0.0, 1.0), fine(0.5, 1.5)], None),
        (vec![fine(0.0, 1.5), fine(0.1, 1.6), fine(0.2, 1.7)], Some(Flaw::ManyParts)),
        (vec![fine(0.0, 1.0), block([1.0, 0.99, 0.0], [2.0, 1.99, 1.0], 8)], Some(Flaw::Narrow)),
        (vec![bar(0.0, 1.02, 2), bar(1.0, 2.0, 10)], Some(Flaw::Coarse)),
    ] {
        let chosen = domain(meshes.clone(), with(Coupling::Automatic));
        assert_eq!(chosen.doubt().map(|doubt| doubt.flaw), flaw);
        let expected = if flaw.is_some() { Coupling::Nitsche } else { Coupling::Boundary };
        assert_eq!(chosen.options().coupling, expected);
        let warnings = Domain::new(Model::from_meshes(meshes).unwrap()).warnings();
        assert_eq!(matches!(warnings[..], [Warning::Unsound { .. }]), flaw.is_some());
    }
}

#[test]
fn a_second_crossing_of_one_pair_is_bridged() {
    // Both arms of a fork cross a coarse bar: one at its end, and one between its vertices.
    let vertices = [[0., 0.], [9., 0.], [9., 0.1], [0., 0.1]];
    let rail = Mesh::from_arrays(&vertices, &[[0, 1, 2], [0, 2, 3]]).unwrap();
    let vertices = [[-0.5, -1.], [0.5, -1.], [0., 5.], [6., -1.], [6.2, -1.], [3., 5.], [1., 9.]];
    let fork = Mesh::from_arrays(&vertices, &[[0, 1, 2], [3, 4, 5], [2, 5, 6]]).unwrap();
    let small = |mesh: Mesh| mesh.mapped(|p| dd_mesh::point([p.x, p.y / 10.0])).unwrap();
    let domain = Domain::new(Model::from_meshes([rail, fork].map(small)).unwrap());
    assert!(!domain.ties().is_empty());
    let xs: Vec<f64> = domain.model().vertices().map(|vertex| vertex.x).collect();
    assert!(domain.springs().iter().any(|spring| spring.ends[0].evaluate(&xs) > 5.0));
}

#[test]
fn faces_fit_within_their_slack_and_no_further() {
    let with_gap = |[narrowest, widest]: [f64; 2]| {
        let shift = |p: &Point| (narrowest + (widest - narrowest) * p.y) * (2.0 - p.x);
        let apart = bar(1.0, 2.0, 4).mapped(|p| Point::new(p.x + shift(p), p.y, p.z)).unwrap();
        let parts = [bar(0.0, 1.0, 3), apart].map(|mesh| {
            Part::new("bar", mesh.clone())
                .with_slack(vec![0.002; mesh.boundary_facets().len()])
                .unwrap()
        });
        Domain::with_options(Model::new(parts).unwrap(), &with(Coupling::Nitsche)).unwrap()
    };
    let area = outer_area(&with_gap([0.0, 0.003]));
    assert!((area - (10.0 - 2.0 * 0.003)).abs() < 1e-5, "{area}");
    assert!(outer_area(&with_gap([0.0, 0.03])) > 11.0);
    // A gap that closes nowhere is a clearance.
    assert_eq!(with_gap([0.003, 0.003]).body_count(), 2);
}

proptest! {
    #![proptest_config(crate::seeded(16))]

    #[test]
    fn rounding_to_a_few_digits_leaves_abutting_faces_tied(turn in triple(3.0), shift in triple(3.0), style in 0..3) {
        let round = |x: f64| [format!("{x:.4}"), format!("{x:.5}"), format!("{x:.5e}")][style as usize].parse().unwrap();
        let rounded = [bar(0.0, 1.0, 3), bar(1.0, 2.0, 5)]
            .map(|mesh| mesh.mapped(|p| (motion(3, turn, shift) * p).map(round)).unwrap());
        let options = DomainOptions::default().with_rounding_of(rounded[0].vertices());
        prop_assert_eq!(domain(rounded, options).ties().len(), 6 * 6);
    }
}

#[test]
fn short_numbers_that_were_chosen_are_no_rounding() {
    let lid = block([0.2, 1.001, 0.25], [0.8, 1.605, 0.75], 1);
    let points = [bar(0.0, 1.0, 4), lid].map(|mesh| mesh.vertices().to_vec()).concat();
    assert_eq!(DomainOptions::default().with_rounding_of(&points).rounding, 0.0);
}

#[test]
fn a_gap_that_is_not_parallel_is_joined_all_over() {
    let tilted = bar(1.0005, 2.0, 4).mapped(|p| p + dd_mesh::Vector::x() * 0.001 * p.y).unwrap();
    let joined = domain([bar(0.0, 1.0, 3), tilted], with(Coupling::Nitsche).with_join(0.002));
    assert!((joined.joints()[0].area - 1.0).abs() < 1e-3);
}
