//! Edge lengths that are short at some points, and grow with the distance from them.

use dd_mesh::Point;

/// How fast the length grows with distance.
const GRADING: f64 = 0.45;

/// Points with the edge length wanted at each, in the frame of a solid.
#[derive(Clone, Default)]
pub(crate) struct SizeField(Vec<(Point, f64)>);

impl SizeField {
    /// Leaves out each seed that the earlier ones nearly serve.
    pub(crate) fn new(seeds: impl IntoIterator<Item = (Point, f64)>) -> Self {
        let mut field = Self::default();
        for (point, size) in seeds {
            if field.at(&point) > 1.4 * size {
                field.0.push((point, size));
            }
        }
        field
    }

    /// Infinite if there are no seeds.
    pub(crate) fn at(&self, point: &Point) -> f64 {
        let from = |(seed, size): &(Point, f64)| size + GRADING * (seed - point).norm();
        self.0.iter().map(from).fold(f64::INFINITY, f64::min)
    }
}
