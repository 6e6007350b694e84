//! Dividing a convex piece until no surface passes through any of its cells.

use dd_mesh::{Bounds, Point, Vector};

use super::{Convex, Plane, Polygon};

/// Above this many cutters, a cell is first halved, which keeps the work near linear.
const CROWDED: usize = 24;

/// A bit of surface inside a cell, with the plane that it lies in.
#[derive(Clone, Debug)]
pub(crate) struct Cutter {
    pub(crate) plane: Plane,
    pub(crate) extent: Polygon,
    /// Which surface it is a bit of.
    pub(crate) surface: usize,
}

/// A surface that a cell lies against, and whether the cell is above its plane.
pub(crate) type Side = Option<(usize, bool)>;

/// Visits convex cells that fill `whole`, none of which a cutter enters by more than `margin`.
pub(crate) fn partition(
    whole: Convex,
    cutters: Vec<Cutter>,
    margin: f64,
    mut visit: impl FnMut(&Convex, Side),
) {
    let mut pending = vec![(whole, cutters, None)];
    while let Some((cell, mut cutters, side)) = pending.pop() {
        let Some((plane, surface)) = next_plane(&cell, &mut cutters, margin) else {
            visit(&cell, side);
            continue;
        };
        let sides = [plane, Plane { normal: -plane.normal, ..plane }];
        let mut within = [Vec::new(), Vec::new()];
        for cutter in cutters {
            let (low, high) = plane.span(cutter.extent.corners());
            match (high > margin, low < -margin) {
                (true, true) => (0..2).for_each(|side| {
                    let extent = cutter.extent.clipped(|point| sides[side].height(point));
                    within[side].push(Cutter { extent, ..cutter });
                }),
                (true, false) => within[0].push(cutter),
                (false, true) => within[1].push(cutter),
                (false, false) => {}
            }
        }
        for (index, cutters) in within.into_iter().enumerate() {
            let half = cell.clipped(|point| sides[index].height(point));
            pending.push((half, cutters, surface.map(|surface| (surface, index == 0))));
        }
    }
}

/// A plane that divides the cell, and the surface of the cutter that is used up for it, if any.
fn next_plane(
    cell: &Convex,
    cutters: &mut Vec<Cutter>,
    margin: f64,
) -> Option<(Plane, Option<usize>)> {
    let divides = |plane: &Plane| plane.separates(cell.corners(), margin);
    if let Some(plane) = halving_plane(cutters).filter(divides) {
        return Some((plane, None));
    }
    // Neighbouring cutters are listed together, so the middle one tends to divide them evenly.
    let take_middle = || (!cutters.is_empty()).then(|| cutters.remove(cutters.len() / 2));
    let cutter = std::iter::from_fn(take_middle).find(|cutter| divides(&cutter.plane))?;
    Some((cutter.plane, Some(cutter.surface)))
}

/// An axis plane that leaves at most three quarters of a crowd of cutters on either side.
fn halving_plane(cutters: &[Cutter]) -> Option<Plane> {
    if cutters.len() <= CROWDED {
        return None;
    }
    let mut centers: Vec<Point> =
        cutters.iter().map(|cutter| Bounds::around(cutter.extent.corners()).center()).collect();
    let axis = Bounds::around(&centers).extents().imax();
    let (_, &mut origin, _) =
        centers.select_nth_unstable_by(cutters.len() / 2, |a, b| a[axis].total_cmp(&b[axis]));
    let plane = Plane { origin, normal: Vector::ith(axis, 1.0) };

    let (mut below, mut above) = (0, 0);
    for (low, high) in cutters.iter().map(|cutter| plane.span(cutter.extent.corners())) {
        below += usize::from(low < 0.0);
        above += usize::from(high > 0.0);
    }
    (4 * below.max(above) <= 3 * cutters.len()).then_some(plane)
}
