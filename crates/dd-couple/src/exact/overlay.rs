//! Dividing a patch among the elements of a part that lies around it.

use dd_locate::Locator;
use dd_mesh::{Bounds, Simplex};
use smallvec::SmallVec;

use crate::clip::{Plane, Polygon};

/// Facets within this many rounding distances of each other are taken to share a plane.
const COPLANAR: f64 = 100.0;

/// Visits the pieces of a patch of `facet`, each with the element of `other` that holds it.
/// Where the patch runs between two elements, it goes to the one above `plane`.
pub(super) fn overlay(
    patch: &Polygon,
    facet: &Simplex,
    plane: &Plane,
    other: &Locator,
    mut visit: impl FnMut(usize, &Polygon),
) {
    let margin = COPLANAR * other.tolerance();
    let walls: SmallVec<[Plane; 3]> = Plane::walls(facet).collect();
    for element in other.elements_near(Bounds::around(patch.corners()).grown(margin)) {
        let simplex = other.mesh().simplex(element);
        let (low, high) = plane.span(simplex.corners());
        let apart = low > margin
            || high < -margin
            || walls.iter().any(|wall| wall.span(simplex.corners()).1 <= 0.0);
        if !apart && let Some(piece) = within(patch, facet, plane, &simplex, margin) {
            visit(element, &piece);
        }
    }
}

fn within(
    patch: &Polygon,
    facet: &Simplex,
    plane: &Plane,
    element: &Simplex,
    margin: f64,
) -> Option<Polygon> {
    let mut walls = SmallVec::<[Plane; 4]>::new();
    for wall in Plane::walls(element) {
        // Judged on the whole facet, so that the elements on both sides of the wall judge alike.
        let (low, high) = wall.span(facet.corners());
        if -margin <= low && high <= margin {
            (wall.normal.dot(&plane.normal) > 0.0).then_some(())?;
        } else if high <= 0.0 {
            return None;
        } else if low < 0.0 {
            walls.push(wall);
        }
    }
    patch.clone().above(walls, 0.0)
}
