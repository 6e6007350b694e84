//! Opening a gap where a surface rests on itself, which the mesher would otherwise fill.

use dd_mesh::{Point, Surface, Vector};
use rayon::prelude::*;

use crate::{
    frame::Frame,
    geometry::{Triangle, mean, normal},
    index::{Meets, TriangleIndex},
};

/// Faces rest on each other if the cosine between their normals is below this.
const OPPOSED: f64 = -0.5;

/// A ray starts this share of the diagonal before its triangle, to meet one that coincides with it.
const HAIR: f64 = 1e-5;

/// The surface with its vertices moved back wherever two of its faces touch, so that they are `gap`
/// apart. Faces that have sunk into each other by up to `depth` count as touching.
///
/// Two legs of one shell that touch are then meshed as two legs, and not as one block.
#[must_use]
pub fn with_contacts_opened(surface: &Surface, gap: f64, depth: f64) -> Surface {
    let frame = Frame::around(&surface.bounds());
    let (gap, depth, is_inward) =
        (frame.local_length(gap), frame.local_length(depth), surface.signed_volume() < 0.0);
    let outward = |&[a, b, c]: &[usize; 3]| {
        if is_inward { [a, c, b] } else { [a, b, c] }
            .map(|v| frame.to_unrounded(&surface.vertices()[v]))
    };
    let index = TriangleIndex::new(surface.triangles().iter().map(outward).collect());
    let retreat = |triangle: &Triangle| {
        let (facing, middle) = (normal(triangle).try_normalize(0.0)?, mean(*triangle));
        let probes = triangle.iter().map(|corner| middle.lerp(corner, 0.8)).chain([middle]);
        let sunk = probes
            .filter_map(|at| sinkage(&index, &at, &facing))
            .filter(|s| (-gap..depth).contains(s));
        Some(facing * -(sunk.reduce(f64::max)? + gap) / 2.0)
    };
    let retreats: Vec<Option<Vector>> = index.triangles().par_iter().map(retreat).collect();

    let mut shifts = vec![Vector::zeros(); surface.vertices().len()];
    for (corners, retreat) in surface.triangles().iter().zip(retreats) {
        for (&vertex, retreat) in corners.iter().zip(retreat.iter().cycle()) {
            if retreat.norm() > shifts[vertex].norm() {
                shifts[vertex] = *retreat;
            }
        }
    }
    let moved =
        surface.vertices().iter().zip(shifts).map(|(vertex, shift)| vertex + shift * frame.scale);
    Surface::new(surface.name(), moved.collect(), surface.triangles().to_vec())
        .unwrap_or_else(|_| surface.clone())
}

/// How far a point of a face is past the face that it meets: below zero if there is room between.
fn sinkage(index: &TriangleIndex, point: &Point, facing: &Vector) -> Option<f64> {
    let opposes = |&(other, _): &(&Triangle, f64)| normal(other).normalize().dot(facing) < OPPOSED;
    let entering = index.first_hit(&(point - facing * HAIR), facing, Meets::Front, HAIR / 10.0);
    let leaving = index.cast(point, facing, Meets::Back, HAIR);
    if leaving < entering.map_or(f64::INFINITY, |(_, distance)| distance) {
        // The point is inside more of the solid, whose near side is behind it.
        Some(index.first_hit(point, &-facing, Meets::Back, HAIR / 10.0).filter(opposes)?.1)
    } else {
        Some(HAIR - entering.filter(opposes)?.1)
    }
}
