//! Convex polyhedra in which three edges meet at every corner.
//!
//! Clipping keeps that property whatever the signs at the corners are, so noise in the signs of a
//! degenerate cut cannot break the structure (Sugihara 1994; Powell and Abel 2015).

use dd_mesh::Point;
use smallvec::{SmallVec, smallvec};

use super::crossing;

#[derive(Clone, Debug)]
pub(crate) struct Polyhedron {
    corners: Vec<Point>,
    /// Corner `c` owns the half-edges `3c..3c + 3`, in turning order. This is each one's other half.
    twins: Vec<u32>,
}

impl Polyhedron {
    pub(crate) fn tetrahedron(corners: [Point; 4]) -> Self {
        // The corners' neighbours, in turning order, are 1 2 3, 0 3 2, 3 0 1 and 2 1 0.
        Self { corners: corners.to_vec(), twins: vec![3, 7, 11, 0, 10, 8, 9, 1, 5, 6, 4, 2] }
    }

    pub(crate) fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// What is left where the affine function `height` is positive.
    pub(crate) fn clipped(&self, height: impl Fn(&Point) -> f64) -> Self {
        let heights: SmallVec<[f64; 32]> = self.corners.iter().map(height).collect();
        let kept = || (0..heights.len()).filter(|&corner| heights[corner] > 0.0);
        let mut corners = Vec::with_capacity(self.corners.len() + 4);
        let mut renumbered: SmallVec<[u32; 32]> = smallvec![0; heights.len()];
        for corner in kept() {
            renumbered[corner] = corners.len() as u32;
            corners.push(self.corners[corner]);
        }

        // A severed edge ends at a new corner, whose first half-edge leads back along it.
        let first_new = corners.len();
        let mut twins = Vec::with_capacity(3 * corners.capacity());
        twins.resize(3 * first_new, 0);
        for (edge, old) in kept().flat_map(|corner| 3 * corner..3 * corner + 3).enumerate() {
            let (from, to) = (old / 3, self.twins[old] as usize / 3);
            if heights[to] > 0.0 {
                twins[edge] = 3 * renumbered[to] + self.twins[old] % 3;
            } else {
                twins[edge] = twins.len() as u32;
                twins.extend([edge as u32, 0, 0]);
                let end = |corner: usize| (&self.corners[corner], heights[corner]);
                corners.push(crossing(end(from), end(to)));
            }
        }

        // Following a severed face from one new corner leads to the next; an edge closes it.
        for start in (3 * first_new..twins.len()).step_by(3) {
            let mut arrival = twins[start] as usize;
            while arrival < 3 * first_new {
                arrival = twins[turn(arrival)] as usize;
            }
            (twins[arrival + 1], twins[start + 2]) = (start as u32 + 2, arrival as u32 + 1);
        }
        Self { corners, twins }
    }

    /// Visits tetrahedra that fill the polyhedron: cones from its first corner.
    pub(crate) fn for_each_simplex(&self, mut visit: impl FnMut(&[usize])) {
        let mut seen: SmallVec<[bool; 96]> = smallvec![false; self.twins.len()];
        for start in 0..self.twins.len() {
            let (mut edge, mut previous) = (start, start / 3);
            while !std::mem::replace(&mut seen[edge], true) {
                // Faces at the first corner come first, and their cones are flat.
                if start >= 3 && previous != start / 3 {
                    visit(&[0, start / 3, previous, edge / 3]);
                }
                previous = edge / 3;
                edge = turn(self.twins[edge] as usize);
            }
        }
    }
}

/// The next half-edge of the same corner.
#[inline]
fn turn(edge: usize) -> usize {
    edge - edge % 3 + (edge + 1) % 3
}
