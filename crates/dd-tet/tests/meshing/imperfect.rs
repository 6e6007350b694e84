//! Surfaces as exporters and modellers leave them.

use dd_mesh::{Point, Surface, Vector, point};
use dd_tet::{Warning, measure};

use crate::{assert_close, coarse, coarse_model, shapes::*, share_below};

fn unit_cube() -> Surface {
    skewed(&cube("cube", [0.0; 3], 1.0))
}

#[track_caller]
fn assert_mended(surface: Surface, tolerance: f64) {
    let meshed = coarse_model(&[surface]);
    assert_eq!(meshed.warnings, []);
    assert_close(meshed.model.summed_measure(), 1.0, tolerance);
}

#[test]
fn triangles_may_face_either_way() {
    let mut triangles = unit_cube().triangles().to_vec();
    triangles.iter_mut().step_by(2).for_each(|triangle| triangle.swap(0, 1));
    assert_mended(with_triangles(&unit_cube(), triangles), 1e-12);
}

#[test]
fn triangles_may_repeat_or_be_flat() {
    let cube = unit_cube();
    let extra = [cube.triangles()[0], inverted(&cube).triangles()[5], [0, 0, 1]];
    assert_mended(with_triangles(&cube, [cube.triangles(), &extra].concat()), 1e-12);
    assert_mended(merged(&cube, &inverted(&cube)), 1e-12);
}

#[test]
fn seams_may_be_open() {
    let cube = unit_cube();
    let corners = cube.triangles().as_flattened().iter().enumerate();
    let apart = corners.map(|(k, &v)| cube.vertices()[v] + Vector::x() * 1e-8 * k as f64).collect();
    let triangles = (0..12).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect();
    assert_mended(Surface::new("soup", apart, triangles).unwrap(), 1e-6);
}

#[test]
fn a_vertex_may_lie_on_its_neighbours_edge() {
    let cube = unit_cube();
    let (mut vertices, mut triangles) = (cube.vertices().to_vec(), cube.triangles().to_vec());
    let [a, b, c] = triangles.swap_remove(0);
    vertices.push(vertices[a].lerp(&vertices[b], 0.3));
    triangles.extend([[a, 8, c], [8, b, c]]);
    assert_mended(Surface::new("cracked", vertices, triangles).unwrap(), 1e-12);
}

#[test]
fn a_hole_is_closed_with_a_warning() {
    let meshed =
        coarse_model(&[with_triangles(&unit_cube(), unit_cube().triangles()[2..].to_vec())]);
    assert_eq!(meshed.warnings, [Warning::HolesClosed { surface: "cube".into(), holes: 1 }]);
    assert_close(meshed.model.summed_measure(), 1.0, 1e-12);
}

#[test]
fn a_surface_that_crosses_itself_gives_the_union() {
    for (corner, volume) in
        [([0.5, 0.4, 0.3], 1.79), ([0.5, 0.4, 0.0], 1.7), ([1.0, 0.4, 0.3], 2.0)]
    {
        let both = skewed(&merged(&cube("both", [0.0; 3], 1.0), &cube("", corner, 1.0)));
        let mesh = coarse(&both);
        assert_close(mesh.measure(), volume, 1e-4);
        assert!(share_below(&mesh, 5.0) < 0.01);
    }
}

#[test]
fn crossing_spheres_lose_their_lens() {
    let ball = sphere(1.0, 20);
    let both = merged(&ball, &mapped(&ball, |p| skew().rotation * p + Vector::x()));
    assert!(measure::crosses_itself(&both));
    // Unit balls whose centres are 1 apart share 5/16 of each.
    assert_close(coarse(&both).measure(), ball.signed_volume() * 27.0 / 16.0, 0.005);
}

#[test]
fn single_precision_coordinates_keep_flat_faces_flat_to_their_rounding() {
    let rounded = mapped(&skewed(&cylinder(1.0, 2.0, 40)), |p| p.map(|x| f64::from(x as f32)));
    let mesh = coarse(&rounded);
    assert_close(mesh.measure(), 2.0 * polygon_area(40), 1e-6);
    assert_eq!(share_below(&mesh, 5.0), 0.0);
}

#[test]
fn a_stray_unused_vertex_changes_nothing() {
    let cube = unit_cube();
    let vertices: Vec<Point> = [cube.vertices(), &[point([1e300, 0.0, 0.0])]].concat();
    let stray = Surface::new("cube", vertices, cube.triangles().to_vec()).unwrap();
    assert_eq!(coarse(&stray), coarse(&cube));
}
