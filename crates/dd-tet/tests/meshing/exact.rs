//! Flat faces, sharp edges, thin walls and narrow gaps are kept to rounding.

use dd_mesh::{Components, Mesh, Surface, point};
use dd_tet::{measure, mesh_surface};

use crate::{across, assert_close, coarse, shapes::*, share_below};

#[track_caller]
fn assert_exact(surface: &Surface, edges: f64, volume: f64) -> Mesh {
    let surface = skewed(surface);
    let mesh = mesh_surface(&surface, &across(&surface, edges)).unwrap();
    assert_close(mesh.measure(), volume, 1e-9);
    assert!(measure::distances(&mesh, [&surface]).two_sided() < 1e-9);
    assert!(share_below(&mesh, 5.0) < 0.01);
    let links = mesh.elements().flat_map(|e| [(e[0], e[1]), (e[0], e[2]), (e[0], e[3])]);
    assert_eq!(Components::new(mesh.vertex_count(), links).count(), 1);
    mesh
}

#[test]
fn a_box_keeps_its_corners_and_gains_interior_vertices() {
    let surface = block([1.0, 2.0, 3.0]);
    let mesh = assert_exact(&surface, 20.0, 6.0);
    assert!(skewed(&surface).vertices().iter().all(|corner| mesh.vertices().contains(corner)));
    let interior = mesh.boundary_vertices().iter().filter(|on_boundary| !**on_boundary).count();
    assert!(4 * interior > mesh.vertex_count());
    assert_eq!(share_below(&mesh, 9.0), 0.0);
}

#[test]
fn a_bracket_keeps_its_inner_edge() {
    let base = [[0., 0.], [2., 0.], [2., 0.3], [0.3, 0.3], [0.3, 2.], [0., 2.]].map(point);
    assert_exact(&prism(&base, 1.0), 12.0, 1.11);
}

#[test]
fn a_drilled_plate_keeps_the_facets_of_its_hole() {
    let square = |z| -> Vec<_> {
        let push_out = |p: &dd_mesh::Point| p.xy().coords / p.xy().coords.amax();
        circle(1.0, z, 48).iter().map(push_out).map(|p| point([p.x, p.y, z])).collect()
    };
    let plate = loft(&[circle(0.1, 0.0, 48), square(0.0), square(0.2), circle(0.1, 0.2, 48)]);
    assert_exact(&plate, 12.0, 0.2 * (4.0 - 0.01 * polygon_area(48)));
}

#[test]
fn a_thin_plate_survives() {
    assert_exact(&block([1.0, 1.0, 0.005]), 10.0, 0.005);
}

#[test]
fn a_long_strut_stays_in_one_piece() {
    assert_exact(&block([1.0, 1e-3, 1e-3]), 30.0, 1e-6);
}

#[test]
fn a_narrow_slit_stays_open() {
    let (low, high) = (0.5, 0.5001);
    let profile =
        [[1., 0.], [2., 0.], [2., low], [1.2, low], [1.2, high], [2., high], [2., 1.], [1., 1.]];
    let ring = skewed(&revolved(&profile, 8));
    let mesh = coarse(&ring);
    assert_close(mesh.measure(), polygon_area(8) * (3.0 - 2.56 * (high - low)), 1e-7);
    assert!(measure::distances(&mesh, [&ring]).two_sided() < 1e-5);
}

#[test]
fn a_fine_sphere_is_coarsened_within_the_envelope_onto_its_surface() {
    let ball = sphere(1.0, 80);
    let mesh = coarse(&ball);
    assert!(3 * mesh.boundary_facets().len() < ball.triangles().len());
    assert_close(mesh.measure(), ball.signed_volume(), 0.005);
    assert!(measure::distances(&mesh, [&ball]).two_sided() < 0.002 * ball.bounds().diagonal());
    let boundary = mesh.vertices().iter().zip(mesh.boundary_vertices()).filter(|(_, on)| *on);
    // No point of the faceted sphere is deeper than this.
    assert!(boundary.into_iter().all(|(vertex, _)| 1.0 - vertex.coords.norm() < 4e-4));
}
