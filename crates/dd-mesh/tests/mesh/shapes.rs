use std::f64::consts::PI;

use dd_mesh::{Mesh, Simplex, Vector, point, shapes};
use proptest::prelude::*;

/// The measure by the divergence theorem, which is right only if the boundary is.
fn enclosed(mesh: &Mesh) -> f64 {
    let flux = |&facet| {
        let simplex = mesh.facet_simplex(facet);
        simplex.measure() * mesh.facet_normal(facet).dot(&simplex.centroid().coords)
    };
    mesh.boundary_facets().iter().map(flux).sum::<f64>() / mesh.dimension().axes() as f64
}

fn boundary_radii(mesh: &Mesh) -> impl Iterator<Item = f64> {
    let vertices = mesh.vertices().iter().zip(mesh.boundary_vertices());
    vertices.filter(|(_, on_boundary)| *on_boundary).map(|(vertex, _)| vertex.coords.norm())
}

#[test]
fn round_shapes_converge_to_their_measure_at_second_order() {
    type Generator = fn(f64) -> Mesh;
    let shapes: [(Generator, f64); 4] = [
        (|h| shapes::disk([0.0; 2], 1.0, h).unwrap(), PI),
        (|h| shapes::annulus([0.0; 2], 0.5..1.0, h).unwrap(), 0.75 * PI),
        (|h| shapes::ball([0.0; 3], 1.0, h).unwrap(), 4.0 / 3.0 * PI),
        (|h| shapes::shell([0.0; 3], 0.5..1.0, h).unwrap(), 3.5 / 3.0 * PI),
    ];
    for (index, (shape, exact)) in shapes.into_iter().enumerate() {
        let [coarse, fine] = [0.3, 0.15].map(|h| (shape(h).measure() - exact).abs() / exact);
        // The errors of an annulus's two polygons cancel.
        assert!(fine < 0.02 && (fine < coarse / 3.0 || fine < 1e-4), "{index}: {coarse} {fine}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn boxes_have_their_measure_and_boundary(
        size in prop::array::uniform3(0.1..10.0),
        cells in prop::array::uniform3(1_usize..5),
    ) {
        let ([x, y, z], [l, m, n]) = (size, cells);
        for (mesh, measure, facets) in [
            (shapes::interval(0.0, x, l)?, x, 2),
            (shapes::rectangle([0.0; 2], [x, y], [l, m])?, x * y, 2 * (l + m)),
            (shapes::cuboid([0.0; 3], size, cells)?, x * y * z, 4 * (l * m + m * n + n * l)),
        ] {
            prop_assert!((mesh.measure() / measure - 1.0).abs() < 1e-12);
            prop_assert!((enclosed(&mesh) / measure - 1.0).abs() < 1e-12);
            prop_assert_eq!(mesh.boundary_facets().len(), facets);
        }
    }

    #[test]
    fn round_shapes_are_bounded_by_their_radii_alone(inner in 0.02..0.99, h in 0.25..3.0) {
        for mesh in [
            shapes::disk([0.0; 2], 1.0, h)?,
            shapes::annulus([0.0; 2], inner..1.0, h)?,
            shapes::ball([0.0; 3], 1.0, h)?,
            shapes::shell([0.0; 3], inner..1.0, h)?,
        ] {
            prop_assert!((enclosed(&mesh) / mesh.measure() - 1.0).abs() < 1e-10);
            for radius in boundary_radii(&mesh) {
                prop_assert!((radius - 1.0).abs().min((radius - inner).abs()) < 1e-12);
            }
        }
    }

    #[test]
    fn gradients_differentiate_linear_functions(
        corners in prop::array::uniform4(prop::array::uniform3(-1.0..1.0)),
        count in 2_usize..=4,
        slope in prop::array::uniform3(-1.0..1.0),
    ) {
        let simplex = Simplex::new(corners[..count].iter().copied().map(point));
        prop_assume!(simplex.measure() > 1e-3);
        let (slope, corners) = (Vector::from(slope), simplex.corners());
        let terms = corners.iter().zip(simplex.gradients());
        let gradient: Vector = terms.map(|(corner, hat)| hat * slope.dot(&corner.coords)).sum();
        for corner in corners {
            prop_assert!((gradient - slope).dot(&(corner - corners[0])).abs() < 1e-10);
        }
    }
}
