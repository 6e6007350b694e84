//! Cutting a convex solid down to the place where it matters.
//!
//! People halve a part with a cube a hundred times its size, and dish it with a huge sphere. Left
//! whole, those would be meshed to tolerances that are coarse beside the part.

use dd_mesh::{Bounds, Point, Vector};

use crate::{
    fault::Result,
    solid::{Solid, Triangle, triangles_of},
};

/// A solid is cropped if that shrinks its diagonal to less than this share.
const WORTHWHILE: f64 = 0.6;

/// It keeps a margin of this share of the diagonal of what matters. The odd number keeps the new
/// faces away from those that a person placed.
const MARGIN: f64 = 0.0437;

/// A solid that is the same as this one within the window, or `None` if it does not reach into it.
pub(crate) fn cropped(solid: Solid, window: &Bounds) -> Result<Option<Solid>> {
    let bounds = solid.surface.bounds();
    let Some(needed) = bounds.intersection(window) else { return Ok(None) };
    let only_touches = needed.extents().min() == 0.0 && bounds.extents().min() > 0.0;
    if only_touches {
        return Ok(None);
    } else if !solid.is_convex || needed.diagonal() > WORTHWHILE * bounds.diagonal() {
        return Ok(Some(solid));
    }
    let kept = needed.grown(MARGIN * needed.diagonal());
    let mut triangles: Vec<Triangle> = triangles_of(&solid.surface).collect();
    for axis in 0..3 {
        triangles = clipped(triangles, axis, kept.max[axis], 1.0);
        triangles = clipped(triangles, axis, kept.min[axis], -1.0);
    }
    Ok(Solid::welded(triangles)?.map(Solid::convex))
}

/// Takes off what lies beyond a plane across an axis, on the side given, and closes the cut.
fn clipped(triangles: Vec<Triangle>, axis: usize, level: f64, side: f64) -> Vec<Triangle> {
    let height = |point: &Point| side * (point[axis] - level);
    // Always from the inner end, so that both triangles on an edge find the same point.
    let crossing = |inner: Point, outer: Point| {
        let mut point =
            inner + (outer - inner) * (height(&inner) / (height(&inner) - height(&outer)));
        point[axis] = level;
        point
    };
    let (mut kept, mut rim) = (Vec::new(), Vec::new());
    for mut triangle in triangles {
        let is_inner = triangle.map(|corner| height(&corner) <= 0.0);
        let Some(first) = (0..3).find(|&k| is_inner[k] && !is_inner[(k + 2) % 3]) else {
            kept.extend(is_inner[0].then_some(triangle));
            continue;
        };
        triangle.rotate_left(first);
        let [a, b, c] = triangle;
        let entry = crossing(a, c);
        let exit = if is_inner[(first + 1) % 3] { crossing(b, c) } else { crossing(a, b) };
        kept.extend(is_inner[(first + 1) % 3].then_some([a, b, exit]));
        kept.push([a, exit, entry]);
        rim.push([entry, exit]);
    }
    let mut middle: Point =
        (rim.iter().map(|[entry, _]| entry.coords).sum::<Vector>() / rim.len() as f64).into();
    middle[axis] = level;
    kept.extend(rim.into_iter().map(|[entry, exit]| [entry, exit, middle]));
    kept
}
