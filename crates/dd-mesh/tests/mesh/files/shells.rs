//! Which triangles make one part.

use dd_mesh::{Point, Vector};
use nalgebra::Isometry3;
use proptest::prelude::*;

use super::{
    assert_solids, is_closed, model,
    samples::{Triangle, cube, cuboid, text_stl},
    surfaces,
};

fn soup(triangles: &[Triangle]) -> Vec<dd_mesh::Surface> {
    surfaces("a.stl", text_stl("", triangles))
}

/// An OBJ file in which equal points are one vertex.
fn welded(triangles: &[Triangle]) -> String {
    let points: Vec<Point> = triangles.concat();
    let index = |p: Point| points.iter().position(|&q| q == p).unwrap() + 1;
    let vertices = points.iter().map(|p| format!("v {} {} {}\n", p.x, p.y, p.z));
    let faces =
        triangles.iter().map(|&[a, b, c]| format!("f {} {} {}\n", index(a), index(b), index(c)));
    vertices.chain(faces).collect()
}

/// Cubes on a small grid, which share faces, edges and corners, or coincide.
fn touching_cubes() -> impl Strategy<Value = Vec<Triangle>> {
    let one = |(cell, diagonals): ([u8; 3], usize)| {
        cuboid(cell.map(f64::from), cell.map(|k| f64::from(k + 1)), diagonals)
    };
    let cubes = prop::collection::vec(([0u8..3, 0u8..2, 0u8..2], 0usize..64).prop_map(one), 2..8);
    cubes.prop_map(|cubes| cubes.concat())
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn touching_parts_stay_apart_in_any_order(triangles in touching_cubes().prop_shuffle(), turn in [0.0..2.0, 0.0..2.0, 0.0..2.0]) {
        let motion = Isometry3::new(Vector::new(3.0, -2.0, 1.0), turn.into());
        let triangles: Vec<Triangle> = triangles.iter().map(|triangle| triangle.map(|p| motion * p)).collect();
        let volumes = vec![1.0; triangles.len() / 12];
        assert_solids(&soup(&triangles), &volumes);
        assert_solids(&surfaces("a.obj", welded(&triangles)), &volumes);
    }

    #[test]
    fn parts_listed_in_turn_keep_their_own_triangles(
        boxes in prop::collection::vec(([0u8..2, 0u8..2, 0u8..2], [1u8..3, 1u8..3, 1u8..3], any::<bool>()), 2..6),
    ) {
        let (mut triangles, mut volumes) = (Vec::new(), Vec::new());
        for (min, size, is_inward) in boxes {
            let own = cuboid(min.map(f64::from), [0, 1, 2].map(|k| f64::from(min[k] + size[k])), 0);
            triangles.extend(own.into_iter().map(|[a, b, c]| if is_inward { [a, c, b] } else { [a, b, c] }));
            volumes.push(f64::from(size.iter().product::<u8>()) * if is_inward { -1.0 } else { 1.0 });
        }
        assert_solids(&soup(&triangles), &volumes);
    }
}

#[test]
fn a_cavity_is_an_inward_shell_of_its_own() {
    let cavity = cube().into_iter().map(|[a, b, c]| [a, c, b]).collect();
    assert_solids(&soup(&[cuboid([-1.0; 3], [2.0; 3], 0), cavity].concat()), &[27.0, -1.0]);
}

#[test]
fn seams_that_differ_by_rounding_close_at_any_scale() {
    for scale in [1e-6, 1.0, 1e6] {
        let mut triangles = cube();
        for (k, p) in triangles.as_flattened_mut().iter_mut().enumerate() {
            *p = (*p + Vector::repeat(1e-9 * k as f64)) * scale;
        }
        assert_solids(&soup(&triangles), &[scale.powi(3)]);
    }
}

#[test]
fn repeated_and_collapsed_triangles_make_no_further_part() {
    let [a, b, _] = cube()[0];
    for extra in 0..12 {
        assert_solids(&soup(&[vec![cube()[extra], [a, b, b]], cube()].concat()), &[1.0]);
    }
}

#[test]
fn a_part_with_a_hole_does_not_draw_in_its_neighbour() {
    let parts = soup(&[&cube()[1..], &cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0], 0)].concat());
    let found: Vec<_> =
        parts.iter().map(|part| (part.triangles().len(), is_closed(part))).collect();
    assert_eq!(found, [(11, false), (12, true)]);
}

#[test]
fn faces_that_meet_at_hanging_vertices_are_one_part() {
    let mut triangles = cube();
    let [a, b, c] = triangles.remove(0);
    let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(p, q)| nalgebra::center(&p, &q));
    triangles.extend([[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]);
    assert_eq!(soup(&triangles).len(), 1);
}

#[test]
fn a_shell_spread_over_several_solids_is_one_part() {
    let parts = surfaces("a.stl", text_stl("lid", &cube()[..2]) + &text_stl("pot", &cube()[2..]));
    assert_solids(&parts, &[1.0]);
    assert_eq!(parts[0].name(), "pot");
}

#[test]
fn overlapping_plane_parts_are_welded_each_by_itself() {
    let top = |min, max| cuboid(min, max, 0)[2..4].to_vec();
    let plane = model(
        "a.stl",
        text_stl("", &[top([0.0; 3], [1.0; 3]), top([0.0; 3], [2.0, 1.0, 1.0])].concat()),
    );
    let found: Vec<_> = plane.meshes().map(|mesh| (mesh.vertex_count(), mesh.measure())).collect();
    assert_eq!(found, [(4, 1.0), (4, 2.0)]);
}
