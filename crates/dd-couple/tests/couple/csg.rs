use dd_couple::{CoupleError, Csg, Domain, DomainOptions, Warning};
use dd_mesh::{Mesh, Model, Part, Point, shapes};

use crate::{bar, exact_volume};

fn build(text: &str, cutter: Mesh) -> Result<Domain, CoupleError> {
    let model = Model::new([Part::new("stock", bar(0.0, 1.0, 8)), Part::new("saw-cut 1", cutter)])?;
    let options = DomainOptions::default().with_csg(Csg::parse_for(text, &model)?);
    Domain::with_options(model, &options)
}

#[test]
fn operators_bind_as_in_rust() {
    let [a, b, c, d] = ["a", "b", "c", "d e"].map(Csg::part);
    assert_eq!("a|b & c-'d e'".parse(), Ok(a | (b & (c - d))));
}

#[test]
fn bad_expressions_are_refused_with_their_place() {
    let deep = "(".repeat(100_000);
    for (text, at) in [("", 1), ("a |", 4), ("(a", 3), ("a b", 3), ("é - \"b", 6), (&deep, 66)] {
        let error = text.parse::<Csg>().unwrap_err();
        assert!(
            matches!(error, CoupleError::CsgSyntax { position, .. } if position == at),
            "{error}"
        );
    }
    let unknown = build("stock - hole", bar(2.0, 3.0, 1)).unwrap_err();
    assert!(matches!(unknown, CoupleError::UnknownPart { name, .. } if name == "hole"));
    assert_eq!(build("stock & saw-cut 1", bar(2.0, 3.0, 1)).unwrap_err(), CoupleError::EmptyRegion);
}

#[test]
fn a_cut_that_is_flush_to_rounding_leaves_two_bodies() {
    for short in [0.0, 1e-13, 1e-7, -1e-7] {
        let saw = shapes::cuboid([0.3, short, short], [0.7, 1.0 - short, 1.0], [1; 3]).unwrap();
        let domain = build("stock - saw-cut 1", saw).unwrap();
        assert_eq!(domain.body_count(), 2, "short by {short}");
        assert!((exact_volume(&domain) - 0.6).abs() < 1e-6);
    }
}

#[test]
fn a_part_that_is_not_mentioned_is_left_out_with_a_warning() {
    let domain = build("stock", bar(0.5, 2.0, 2)).unwrap();
    assert_eq!(domain.warnings(), [Warning::Unmentioned { parts: vec!["saw-cut 1".into()] }]);
    assert!((exact_volume(&domain) - 1.0).abs() < 1e-12);
}

#[test]
fn the_clipped_model_is_the_region_and_carries_fields() {
    let hole = shapes::ball([0.45, 0.5, 0.55], 0.3, 0.1).unwrap();
    let volume = 1.0 - hole.measure();
    let domain = build("stock - saw-cut 1", hole).unwrap();
    let clipped = domain.clipped().unwrap();
    assert!((clipped.model().summed_measure() - volume).abs() < 1e-9);

    let x: Vec<f64> = domain.model().vertices().map(|vertex| vertex.x).collect();
    for (vertex, carried) in clipped.model().vertices().zip(clipped.carry(&x)) {
        assert!((vertex.x - carried).abs() < 1e-12);
        assert!((domain.locate(vertex).unwrap().evaluate(&x) - vertex.x).abs() < 1e-12);
    }
    let middle = Point::new(0.45, 0.5, 0.55);
    assert_eq!(domain.locate(&middle), None);
    assert!(((domain.closest(&middle).unwrap().point() - middle).norm() - 0.3).abs() < 0.01);
}
