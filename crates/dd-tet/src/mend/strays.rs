//! Refuses a surface with a vertex so far off that the rest of it is lost in rounding.

use dd_mesh::Surface;

use crate::{TetError, frame::Frame, geometry::longest_side};

/// The least length of a typical triangle, as a share of the diagonal of its surface.
const LEAST_LENGTH: f64 = 2e-6;

pub(crate) fn check_for_strays(surface: &Surface) -> Result<(), TetError> {
    let (frame, vertices) = (Frame::around(&surface.bounds()), surface.vertices());
    let length = |t: &[usize; 3]| {
        longest_side(&t.map(|v| ((vertices[v] - vertices[t[0]]) / frame.scale).into()))
    };
    let mut triangles: Vec<(f64, &[usize; 3])> = surface
        .triangles()
        .iter()
        .map(|t| (length(t), t))
        .filter(|&(length, _)| length > 0.0)
        .collect();
    let middle = triangles.len() / 2;
    if triangles.is_empty() {
        return Ok(());
    }
    let &mut (length, typical) =
        triangles.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0)).1;
    let distance = |vertex: &&usize| (vertices[**vertex] - vertices[typical[0]]).amax();
    match surface
        .triangles()
        .as_flattened()
        .iter()
        .max_by(|a, b| distance(a).total_cmp(&distance(b)))
    {
        Some(&far) if length < LEAST_LENGTH => {
            Err(TetError::StrayVertex { surface: surface.name().to_owned(), at: vertices[far] })
        }
        _ => Ok(()),
    }
}
