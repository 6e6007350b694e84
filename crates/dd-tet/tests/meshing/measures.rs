//! The measures against values known in closed form.

use dd_mesh::{Mesh, shapes::cuboid};
use dd_tet::measure::{crosses_itself, distances, smallest_angles};

use crate::{assert_close, shapes::*};

#[test]
fn angles_of_a_regular_tetrahedron_and_a_right_triangle() {
    let corners = [[1., 1., 1.], [1., -1., -1.], [-1., 1., -1.], [-1., -1., 1.]];
    let regular = Mesh::from_arrays(&corners, &[[0, 1, 2, 3]]).unwrap();
    assert_close(smallest_angles(&regular)[0], (1f64 / 3.0).acos(), 1e-14);
    let right = Mesh::from_arrays(&[[0., 0.], [4., 0.], [0., 3.]], &[[0, 1, 2]]).unwrap();
    assert_close(smallest_angles(&right)[0], 0.75f64.atan(), 1e-14);
}

#[test]
fn distances_between_nested_cubes_differ_by_direction() {
    let mesh = cuboid([0.1; 3], [0.9; 3], [2; 3]).unwrap();
    let found = distances(&mesh, [&block([1.0; 3])]);
    assert_close(found.mesh_to_surface, 0.1, 1e-12);
    assert_close(found.surface_to_mesh, 0.1 * 3f64.sqrt(), 1e-12);
    assert_eq!(found.two_sided(), found.surface_to_mesh);
}

#[test]
fn only_surfaces_that_pass_through_themselves_cross() {
    let with = |corner, side| skewed(&merged(&block([1.0; 3]), &cube("", corner, side)));
    assert!(crosses_itself(&with([0.5, 0.5, 0.5], 1.0)));
    assert!(!crosses_itself(&with([1.0, 0.4, 0.3], 0.5)));
    assert!(!crosses_itself(&skewed(&torus(1.0, 0.5, 8))));
}
