//! How long the edges of the skin should be, and how far it may move, from place to place.

use std::{cmp::Reverse, collections::BinaryHeap};

use dd_mesh::Vector;

use super::Skin;
use crate::geometry::{normal, width};

/// Edges may be this many times as long as the solid under them is thick.
const PER_THICKNESS: f64 = 5.0;

/// Edges may be this many times as long as a triangle that cannot be widened is wide.
const PER_WIDTH: f64 = 6.0;

/// No edge is split for the sake of shape below this share of the wanted length.
const FINEST: f64 = 0.15;

/// How fast the size may grow with distance.
const GRADING: f64 = 0.6;

/// The surface may move by this share of the thickness of a wall or the width of a gap.
const PER_CLEARANCE: f64 = 0.05;

/// The edge length on a wall of this thickness, where it would otherwise be `length`.
pub(crate) fn size_for_thickness(thickness: f64, length: f64) -> f64 {
    (PER_THICKNESS * thickness).max(FINEST * length).min(length)
}

impl Skin<'_> {
    /// Measures the solid under a vertex and the gap over it.
    pub(super) fn sound(&mut self, vertex: usize) {
        let (point, noise) = (self.point(vertex), self.solid.noise);
        let facing: Vector =
            self.nodes[vertex].fan.iter().map(|&t| normal(&self.triangle(t))).sum();
        let [thickness, gap] = facing.try_normalize(0.0).map_or([f64::INFINITY; 2], |outward| {
            let cast =
                |direction, leaving| self.solid.index.cast(&point, &direction, leaving, noise);
            [cast(-outward, true), cast(outward, false)]
        });
        // Along a crossing both vanish, though there is neither a wall nor a gap to keep.
        let least =
            if self.solid.crosses_itself { noise.max(0.25 * self.tolerance) } else { noise };
        let node = &mut self.nodes[vertex];
        node.thickness = thickness;
        node.tolerance = self.tolerance.min(PER_CLEARANCE * thickness.min(gap)).max(least);
    }

    /// Sets the same size everywhere.
    pub(super) fn set_uniform_size(&mut self, length: f64) {
        self.nodes.iter_mut().for_each(|node| node.size = length);
    }

    /// Sets sizes up to `length` that suit thin walls and narrow triangles, and vary gradually.
    pub(super) fn set_graded_sizes(&mut self, length: f64) {
        let mut queue = BinaryHeap::new();
        for vertex in 0..self.nodes.len() {
            let node = &self.nodes[vertex];
            let widths =
                node.fan.iter().map(|&triangle| PER_WIDTH * width(&self.triangle(triangle)));
            let size = widths.fold(size_for_thickness(node.thickness, length), f64::min);
            self.nodes[vertex].size = size.max(FINEST * length);
            if size < length {
                queue.push(Reverse((self.nodes[vertex].size.to_bits(), vertex)));
            }
        }
        while let Some(Reverse((bits, vertex))) = queue.pop() {
            if bits != self.nodes[vertex].size.to_bits() {
                continue;
            }
            for other in self.neighbours(vertex) {
                let size = self.nodes[vertex].size + GRADING * self.length([vertex, other]);
                if size < self.nodes[other].size {
                    self.nodes[other].size = size;
                    queue.push(Reverse((size.to_bits(), other)));
                }
            }
        }
    }

    /// The length of an edge over the length wanted there.
    pub(super) fn relative_length(&self, [a, b]: [usize; 2]) -> f64 {
        2.0 * self.length([a, b]) / (self.nodes[a].size + self.nodes[b].size)
    }

    /// A mean of the edges at a vertex that leans toward the short ones.
    pub(super) fn spacing(&self, vertex: usize) -> f64 {
        let neighbours = self.neighbours(vertex);
        let roots = neighbours.iter().map(|&other| self.length([vertex, other]).sqrt());
        (roots.sum::<f64>() / neighbours.len() as f64).powi(2)
    }
}
