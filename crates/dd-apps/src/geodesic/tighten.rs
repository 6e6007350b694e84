//! A bound that true distance obeys: it grows along a straight path by no more than the path's
//! length. Heat prefers wide routes to short ones, and on real shapes overshoots by several percent.

use std::{cmp::Reverse, collections::BinaryHeap};

use dd_fem::Space;
use dd_mesh::{Point, Simplex, Vector};
use nalgebra::DVector;
use nalgebra_sparse::{CooMatrix, CsrMatrix, pattern::SparsityPattern};

/// The straight paths between vertices.
#[derive(Debug)]
pub(super) struct Paths {
    space: Space,
    /// For each vertex, its part's elements around it.
    stars: SparsityPattern,
    /// For each vertex, the corners of other parts' elements that it lies in, and the reverse.
    crossings: SparsityPattern,
}

impl Paths {
    pub(super) fn new(space: &Space) -> Self {
        let (domain, model) = (space.domain(), space.model());
        let mut stars = CooMatrix::new(model.vertex_count(), model.element_count());
        for part in 0..model.parts().len() {
            let measures = &space.adjusted_measures()[model.element_range(part)];
            for element in (0..measures.len()).filter(|&element| measures[element] > 0.0) {
                model
                    .element_vertices(part, element)
                    .for_each(|vertex| stars.push(vertex, element, 0_u8));
            }
        }
        let mut crossings = CooMatrix::new(model.vertex_count(), model.vertex_count());
        for tie in domain.overlap_ties().iter().chain(domain.ties()) {
            for (corner, _) in tie.target.terms() {
                crossings.push(tie.vertex, corner, 0);
                crossings.push(corner, tie.vertex, 0);
            }
        }
        let [stars, crossings] =
            [stars, crossings].map(|pairs| CsrMatrix::from(&pairs).into_pattern_and_values().0);
        Self { space: space.clone(), stars, crossings }
    }

    /// Lowers the values as far as the bound demands, by fast marching from all vertices at once.
    pub(super) fn tighten(&self, distances: &mut DVector<f64>) {
        let model = self.space.model();
        let mut front = Front::new(model.vertices().copied().collect(), distances.as_mut_slice());
        while let Some(vertex) = front.settle_next() {
            self.crossings.lane(vertex).iter().for_each(|&other| front.offer(other, &[vertex]));
            let part = model.part_of_vertex(vertex);
            for &element in self.stars.lane(vertex) {
                front.cross(vertex, model.element_vertices(part, element));
            }
        }
    }
}

struct Front<'a> {
    positions: Vec<Point>,
    distances: &'a mut [f64],
    settled: Vec<bool>,
    /// Numbers that are not negative are ordered like their bits.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Front<'a> {
    fn new(positions: Vec<Point>, distances: &'a mut [f64]) -> Self {
        let reached = distances.iter().zip(0..).filter(|(distance, _)| distance.is_finite());
        let queue =
            reached.map(|(distance, vertex)| Reverse((distance.abs().to_bits(), vertex))).collect();
        Self { settled: vec![false; positions.len()], positions, distances, queue }
    }

    fn settle_next(&mut self) -> Option<usize> {
        let mut queued = std::iter::from_fn(|| self.queue.pop()).map(|Reverse((_, vertex))| vertex);
        queued.find(|&vertex| !std::mem::replace(&mut self.settled[vertex], true))
    }

    /// Offers the open corners of an element a path from each settled face at the newest vertex.
    fn cross(&mut self, newest: usize, corners: impl Iterator<Item = usize> + Clone) {
        let mut earlier =
            corners.clone().filter(|&corner| self.settled[corner] && corner != newest);
        let (first, second) = (earlier.next(), earlier.next());
        for target in corners {
            self.offer(target, &[newest]);
            [first, second]
                .into_iter()
                .flatten()
                .for_each(|other| self.offer(target, &[newest, other]));
            if let Some((a, b)) = first.zip(second) {
                self.offer(target, &[newest, a, b]);
            }
        }
    }

    fn offer(&mut self, target: usize, face: &[usize]) {
        if self.settled[target] {
            return;
        }
        if let Some(distance) = self.arrival(target, face).filter(|&d| d < self.distances[target]) {
            self.distances[target] = distance;
            self.queue.push(Reverse((distance.to_bits(), target)));
        }
    }

    /// When a plane front with the face's values reaches the target, if it comes through the face.
    fn arrival(&self, target: usize, face: &[usize]) -> Option<f64> {
        let (target, start) = (self.positions[target], self.distances[face[0]]);
        if let [only] = *face {
            return Some(start + (target - self.positions[only]).norm());
        }
        let simplex = Simplex::new(face.iter().map(|&vertex| self.positions[vertex]));
        let hats = face.iter().zip(simplex.gradients());
        let slope: Vector = hats.map(|(&vertex, hat)| hat * (self.distances[vertex] - start)).sum();
        let climb = Some(1.0 - slope.norm_squared()).filter(|&square| square > 0.0)?.sqrt();

        let foot = simplex.point_at(&simplex.barycentric(&target));
        let length = (target - foot).norm() / climb;
        let entry = foot - slope * length;
        let is_within = simplex.barycentric(&entry).iter().all(|&weight| weight >= 0.0);
        is_within.then(|| start + slope.dot(&(entry - simplex.corners()[0])) + length)
    }
}
