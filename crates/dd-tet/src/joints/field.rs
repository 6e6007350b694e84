//! What other parts ask of the edge lengths of one: short at its narrow joints, and in the thin walls
//! that cutters leave of it.

use std::sync::Arc;

use dd_mesh::{Point, Vector};

use crate::{
    geometry::Triangle,
    index::{Meets, TriangleIndex},
};

/// How fast the length grows with the distance from a joint.
const GRADING: f64 = 0.45;

/// Edges on a wall that a cutter leaves may be this many times as long as it is thick. An element
/// that holds a bend of the wall cuts the corner, so that is far less than for a meshed wall.
const PER_WALL: f64 = 1.6;

/// For the sake of such a wall, edges shrink to no less than this share of their usual length.
const FINEST_ON_WALL: f64 = 0.45;

/// In the frame of a solid.
#[derive(Clone, Default)]
pub(crate) struct SizeField {
    /// Points with the edge length wanted at each.
    seeds: Vec<(Point, f64)>,
    cutters: Option<Arc<TriangleIndex>>,
}

impl SizeField {
    /// Leaves out each seed that the earlier ones nearly serve.
    pub(crate) fn new(seeds: Vec<(Point, f64)>, cutters: Vec<Triangle>) -> Self {
        let cutters = (!cutters.is_empty()).then(|| Arc::new(TriangleIndex::new(cutters)));
        let mut field = Self { seeds: Vec::new(), cutters };
        for (point, size) in seeds {
            if field.at(&point) > 1.4 * size {
                field.seeds.push((point, size));
            }
        }
        field
    }

    /// The length at a point of the surface, where it would otherwise be `length`.
    pub(crate) fn on_wall(
        &self,
        point: &Point,
        inward: impl FnOnce() -> Vector,
        length: f64,
    ) -> f64 {
        let Some(cutters) = &self.cutters else { return length };
        let thickness = cutters.cast(point, &inward(), Meets::Front, 1e-6);
        (PER_WALL * thickness).clamp(FINEST_ON_WALL * length, length)
    }

    /// The length that the joints ask for. Infinite if there are no seeds.
    pub(crate) fn at(&self, point: &Point) -> f64 {
        let from = |(seed, size): &(Point, f64)| size + GRADING * (seed - point).norm();
        self.seeds.iter().map(from).fold(f64::INFINITY, f64::min)
    }
}
