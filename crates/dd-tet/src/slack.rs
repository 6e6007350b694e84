//! How far the boundary of a mesh may be from the curved surface that its input stands for.
//!
//! Two faces that were made to fit miss each other by the sag of their facets, and again by what
//! remeshing has moved them. A flat face has neither, so a clearance over it is real.

use std::collections::HashMap;

use dd_mesh::Mesh;
use rayon::prelude::*;

use crate::{
    geometry::{normal, sides, undirected},
    solid::Solid,
};

/// Triangles are facets of one curved face if the surface turns between them by an angle in this
/// range. The upper end takes in a circle of ten sides.
const TURNS: std::ops::Range<f64> = 2e-3..37f64.to_radians();

/// A triangle that is this many times as wide as its neighbour is a flat face beside a fillet.
const WIDER: f64 = 4.0;

/// The slack is this many times what is measured at the middles of the facets.
const MARGIN: f64 = 1.5;

/// For each vertex of a mesh of the solid, in the units of the file.
pub(crate) fn slack(solid: &Solid, mesh: &Mesh) -> Vec<f64> {
    let sags = sags(solid);
    let of_facet = |&facet| {
        let middle = solid.frame.to_unrounded(&mesh.facet_simplex(facet).centroid());
        let (triangle, closest) = solid.index.closest(&middle);
        let moved = Some((closest - middle).norm()).filter(|&moved| moved > 2.0 * solid.noise);
        MARGIN * (sags[triangle] + moved.unwrap_or(0.0)) * solid.frame.scale
    };
    let facets: Vec<f64> =
        mesh.boundary_facets().par_iter().with_min_len(512).map(of_facet).collect();
    let mut slack = vec![0.0_f64; mesh.vertex_count()];
    for (&facet, own) in mesh.boundary_facets().iter().zip(facets) {
        mesh.facet_vertices(facet).for_each(|vertex| slack[vertex] = slack[vertex].max(own));
    }
    slack
}

/// How far each triangle is from a smooth surface through its corners. A chord of length `w` that
/// turns by `θ` from the next sags by `wθ/8`.
fn sags(solid: &Solid) -> Vec<f64> {
    let triangles = solid.index.triangles();
    let (mut sags, mut waiting) = (vec![0.0; triangles.len()], HashMap::new());
    for (own, &corners) in solid.triangles.iter().enumerate() {
        for edge @ [a, b] in sides(corners).map(undirected) {
            let Some(other) = waiting.insert(edge, own) else { continue };
            let normals = [own, other].map(|triangle| normal(&triangles[triangle]));
            let turn = normals[0].angle(&normals[1]);
            let length = (solid.points[a] - solid.points[b]).norm();
            let widths = normals.map(|normal| normal.norm() / length);
            let narrower = widths[0].min(widths[1]);
            for (triangle, width) in [own, other].into_iter().zip(widths) {
                if TURNS.contains(&turn) && width < WIDER * narrower {
                    sags[triangle] += narrower * turn / 8.0;
                }
            }
        }
    }
    sags
}
