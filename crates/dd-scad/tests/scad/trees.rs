//! Booleans, and what pruning and cropping make of them.

use dd_mesh::{Point, Vector, io::Warning};
use nalgebra::{Isometry3, Vector3};
use proptest::prelude::*;

use crate::{contains, is_closed, moved, read, seeded, solids};

#[derive(Clone, Debug)]
enum Node {
    /// A box from its corner, with its pose.
    Cube(Vector, Isometry3<f64>),
    Operation(&'static str, Vec<Node>),
}

impl Node {
    fn text(&self) -> String {
        match self {
            Self::Cube(size, pose) => {
                let rows: [[f64; 4]; 4] = pose.to_homogeneous().transpose().into();
                format!("multmatrix({rows:?}) cube({:?});", size.as_slice())
            }
            Self::Operation(name, nodes) => {
                format!("{name}() {{ {} }}", nodes.iter().map(Self::text).collect::<String>())
            }
        }
    }

    fn holds(&self, point: &Point) -> bool {
        match self {
            Self::Cube(size, pose) => {
                let local = pose.inverse_transform_point(point);
                (0..3).all(|axis| (0.0..size[axis]).contains(&local[axis]))
            }
            Self::Operation(name, nodes) => {
                let mut each = nodes.iter().map(|node| node.holds(point));
                match *name {
                    "union" => each.any(|holds| holds),
                    "intersection" => each.all(|holds| holds),
                    _ => each.next() == Some(true) && !each.any(|holds| holds),
                }
            }
        }
    }
}

fn triple(reach: f64) -> impl Strategy<Value = Vector> {
    prop::array::uniform3(-reach..reach).prop_map(Vector3::from)
}

fn tree() -> impl Strategy<Value = Node> {
    let sides = prop::array::uniform3(prop_oneof![3 => 1.0..3.0, 1 => 20.0..500.0]);
    let cube = (sides, triple(1.0), triple(0.7)).prop_map(|(size, place, turn)| {
        Node::Cube(size.into(), Isometry3::new(place - Vector::repeat(1.0), turn))
    });
    cube.prop_recursive(4, 16, 3, |inner| {
        let name = prop::sample::select(&["union", "intersection", "difference"][..]);
        (name, prop::collection::vec(inner, 1..4))
            .prop_map(|(name, nodes)| Node::Operation(name, nodes))
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_expression_holds_the_points_that_the_tree_does(
        tree in tree(),
        near in prop::collection::vec(triple(2.5), 150),
        far in prop::collection::vec(triple(30.0), 50),
    ) {
        let design = read(tree.text());
        if let Err(error) = &design {
            prop_assert!(error.to_string().contains("empty"), "{error}");
        }
        prop_assert!(design.iter().flat_map(|design| solids(design).0).all(is_closed));
        for point in near.into_iter().chain(far).map(Point::from) {
            let found = design.as_ref().is_ok_and(|design| contains(design, point));
            prop_assert_eq!(found, tree.holds(&point), "at {}", point);
        }
    }
}

#[test]
fn huge_operands_are_cropped_and_idle_ones_dropped() {
    let [upper, lower] = [49.0, -49.0].map(|z| moved([0.0, 0.0, z], "sphere(r = 50, $fn = 90);"));
    let idle = moved([30.0, 0.0, 0.0], "cube(1);");
    let text =
        format!("difference() {{ intersection() {{ {upper} {lower} }} cube(9000); {idle} }}");
    let design = read(text).unwrap();
    let (surfaces, csg) = solids(&design);
    // The lens is 20 across and 2 thick.
    assert_eq!(surfaces.len(), 3);
    assert!(surfaces.iter().all(|surface| surface.bounds().diagonal() < 50.0));
    assert_eq!(surfaces.iter().filter(|s| csg.unwrap().only_removes(s.name())).count(), 2);
}

#[test]
fn a_plain_union_needs_no_expression_and_a_repeated_solid_is_one_part() {
    let design = read("union() { cube(1); sphere(1); } cube(1);").unwrap();
    let (surfaces, csg) = solids(&design);
    assert_eq!(surfaces.iter().map(|s| s.name()).collect::<Vec<_>>(), ["part_0", "part_1"]);
    assert_eq!(csg, None);
}

#[test]
fn six_digits_set_the_rounding() {
    assert_eq!(read(moved([100.5, 0.0, 0.0], "cube(1);")).unwrap().rounding, 0.0);
    let rounding = read(moved([100.333, 0.0, 0.0], "cube(1);")).unwrap().rounding;
    assert!((1e-3..2e-3).contains(&rounding));
    assert_eq!(
        read(moved([123457.0, 0.0, 0.0], "cube(9);")).unwrap().warnings,
        [Warning::FewDigits]
    );
}
