use dd_mesh::{Dimension, Mesh, Point, Surface};
use rayon::prelude::*;

use crate::{
    geometry::{Triangle, distance_to_triangle, longest_side, width},
    index::TriangleIndex,
};

/// The greatest distances between the boundary of a mesh and a surface, in their units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distances {
    /// From a point of the boundary to the surface.
    pub mesh_to_surface: f64,
    /// From a point of the surface to the boundary. This is large where a surface that crosses
    /// itself is buried in its own solid.
    pub surface_to_mesh: f64,
}

impl Distances {
    /// The larger of the two: the Hausdorff distance.
    pub fn two_sided(&self) -> f64 {
        self.mesh_to_surface.max(self.surface_to_mesh)
    }
}

/// How far the boundary of a tetrahedral mesh is from the surfaces around it and its cavities.
///
/// Each triangle is sampled at its corners, at the middles of its sides, and in rows 1/200 of the
/// mesh's diagonal apart, so the true distances can be a little larger. Both are infinite if the
/// mesh is not 3D or there are no surfaces.
pub fn distances<'a>(mesh: &Mesh, surfaces: impl IntoIterator<Item = &'a Surface>) -> Distances {
    let corners = |s: &'a Surface| s.triangles().iter().map(|t| t.map(|v| s.vertices()[v]));
    let triangles: Vec<Triangle> = surfaces.into_iter().flat_map(corners).collect();
    if mesh.dimension() != Dimension::Three || triangles.is_empty() {
        return Distances { mesh_to_surface: f64::INFINITY, surface_to_mesh: f64::INFINITY };
    }
    let (surface, boundary) = (TriangleIndex::new(triangles), boundary(mesh, |point| *point));
    let spacing = mesh.bounds().diagonal().max(surface_diagonal(&surface)) / 200.0;
    Distances {
        mesh_to_surface: farthest(&boundary, &surface, spacing, 0.0, |_| true),
        surface_to_mesh: farthest(&surface, &boundary, spacing, 0.0, |_| true),
    }
}

fn surface_diagonal(surface: &TriangleIndex) -> f64 {
    dd_mesh::Bounds::around(surface.triangles().as_flattened()).diagonal()
}

/// The boundary of a 3D mesh, with its corners sent through `map`.
pub(crate) fn boundary(mesh: &Mesh, map: impl Fn(&Point) -> Point) -> TriangleIndex {
    let triangle = |&facet| {
        let simplex = mesh.facet_simplex(facet);
        [0, 1, 2].map(|corner| map(&simplex.corners()[corner]))
    };
    TriangleIndex::new(mesh.boundary_facets().iter().map(triangle).collect())
}

/// The greatest distance to `target` among the samples of `source` that count, or `floor` if that
/// is greater. Only a sample that would raise the result is asked whether it counts.
pub(crate) fn farthest(
    source: &TriangleIndex,
    target: &TriangleIndex,
    spacing: f64,
    floor: f64,
    counts: impl Fn(&Point) -> bool + Sync,
) -> f64 {
    let among = |triangles: &[Triangle]| {
        let (mut farthest, mut latest) = (floor, 0);
        for sample in triangles.iter().flat_map(|triangle| samples(triangle, spacing)) {
            // The triangle that was close to the last sample usually shows that this is no record.
            if distance_to_triangle(&target.triangles()[latest], &sample) <= farthest {
                continue;
            }
            if let Some(close) = target.one_within(&sample, farthest) {
                latest = close;
            } else if counts(&sample) {
                farthest = (target.closest(&sample).1 - sample).norm();
            }
        }
        farthest
    };
    source.triangles().par_chunks(512).map(among).reduce(|| floor, f64::max)
}

/// Points in rows along the longest side, so that a thin triangle has few.
fn samples(triangle: &Triangle, spacing: f64) -> impl Iterator<Item = Point> {
    let mut corners = *triangle;
    for _ in 0..2 {
        if (corners[1] - corners[0]).norm() < longest_side(triangle) {
            corners.rotate_left(1);
        }
    }
    let steps = move |length: f64| {
        let count = 2 * ((length / spacing / 2.0).ceil() as usize).max(1);
        (0..=count).map(move |step| step as f64 / count as f64)
    };
    let [a, b, tip] = corners;
    steps(width(triangle)).flat_map(move |up| {
        let (start, end) = (a.lerp(&tip, up), b.lerp(&tip, up));
        steps((end - start).norm()).map(move |along| start.lerp(&end, along))
    })
}
