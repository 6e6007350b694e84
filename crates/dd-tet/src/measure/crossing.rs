use dd_mesh::{Bounds, Point, Surface};
use rayon::prelude::*;

use crate::{
    frame::Frame,
    geometry::{Triangle, in_plane, orientation, sides},
    index::TriangleIndex,
};

/// An edge must pass this far through a triangle to cross it, as a share of the diagonal.
const DEPTH: f64 = 1e-7;

/// Whether an edge of the surface passes through one of its triangles.
///
/// An edge that ends on a triangle or lies in it, to within 1e-7 of the surface's diagonal, does
/// not pass through. One that passes through the triangle's rim does.
pub fn crosses_itself(surface: &Surface) -> bool {
    let frame = Frame::around(&surface.bounds());
    let local = |t: &[usize; 3]| t.map(|vertex| frame.to_local(&surface.vertices()[vertex]));
    frame.scale.is_normal()
        && has_crossing(&TriangleIndex::new(surface.triangles().iter().map(local).collect()))
}

/// The same for triangles in a frame.
pub(crate) fn has_crossing(index: &TriangleIndex) -> bool {
    index.triangles().par_iter().with_min_len(256).any(|t| piercing(index, t).next().is_some())
}

/// About how many pairs of triangles cross, from a sample of them.
pub(crate) fn crossing_count(index: &TriangleIndex) -> usize {
    let stride = index.triangles().len().div_ceil(200).max(1);
    index.triangles().iter().step_by(stride).map(|t| piercing(index, t).count()).sum::<usize>()
        * stride
}

/// The triangles that have an edge through this one.
fn piercing<'a>(index: &'a TriangleIndex, triangle: &'a Triangle) -> impl Iterator<Item = usize> {
    let pierces =
        |&near: &usize| sides(index.triangles()[near]).iter().any(|e| pierces(e, triangle));
    index.near(&Bounds::around(triangle)).filter(pierces)
}

fn pierces(edge @ &[start, end]: &[Point; 2], triangle @ &[a, b, c]: &Triangle) -> bool {
    if edge.iter().any(|point| in_plane(triangle, point, DEPTH))
        || orientation(&[a, b, c, start]) * orientation(&[a, b, c, end]) > 0.0
    {
        return false;
    }
    let turns = sides(*triangle).map(|[from, to]| orientation(&[start, end, from, to]));
    turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0)
}
