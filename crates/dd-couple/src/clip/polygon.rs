use dd_mesh::{Point, Simplex};
use smallvec::SmallVec;

use super::{Plane, crossing};

/// A convex polygon, a segment or a point.
#[derive(Clone, Debug)]
pub(crate) struct Polygon {
    /// In order around the edge. None if nothing is left.
    corners: SmallVec<[Point; 6]>,
    /// The number of corners of the simplices that fill it.
    simplex_corners: usize,
}

impl Polygon {
    /// The polygon of a simplex with at most three corners.
    #[inline]
    pub(crate) fn new(simplex: &Simplex) -> Self {
        let corners = SmallVec::from_slice(simplex.corners());
        Self { simplex_corners: corners.len(), corners }
    }

    #[inline]
    pub(crate) fn corners(&self) -> &[Point] {
        &self.corners
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// What is left where the affine function `height` is positive.
    #[inline]
    pub(crate) fn clipped(&self, height: impl Fn(&Point) -> f64) -> Self {
        let mut corners = SmallVec::new();
        let closing = self.corners.last().filter(|_| self.simplex_corners == 3);
        let mut previous = closing.map(|last| (last, height(last)));
        for corner in &self.corners {
            let current = (corner, height(corner));
            if let Some(before) = previous.filter(|before| (before.1 > 0.0) != (current.1 > 0.0)) {
                corners.push(crossing(before, current));
            }
            if current.1 > 0.0 {
                corners.push(*corner);
            }
            previous = Some(current);
        }
        Self { corners, simplex_corners: self.simplex_corners }
    }

    /// What is above all of the planes, or `None` unless it reaches `margin` above each.
    pub(crate) fn above(
        mut self,
        planes: impl IntoIterator<Item = Plane>,
        margin: f64,
    ) -> Option<Self> {
        for plane in planes {
            let (low, high) = plane.span(&self.corners);
            if high <= margin {
                return None;
            }
            if low < 0.0 {
                self = self.clipped(|point| plane.height(point));
            }
        }
        Some(self)
    }

    /// Visits simplices that fill the polygon, as indices into its corners.
    #[inline]
    pub(crate) fn for_each_simplex(&self, mut visit: impl FnMut(&[usize])) {
        match self.simplex_corners {
            3 => (2..self.corners.len()).for_each(|last| visit(&[0, last - 1, last])),
            count if count == self.corners.len() => visit(&[0, 1][..count]),
            _ => {}
        }
    }
}
