//! Cheap measures of a matrix's graph.

use std::ops::Range;

use crate::sparse::Csr;

/// A breadth-first search through every connected component.
pub(crate) struct Levels {
    /// The unknowns, as they were reached.
    pub(crate) order: Vec<usize>,
    /// For each component, where each of its levels is in that order.
    pub(crate) components: Vec<Vec<Range<usize>>>,
}

impl Levels {
    pub(crate) fn new(matrix: &Csr) -> Self {
        let mut seen = vec![false; matrix.nrows()];
        let mut is_new = |node: usize| !std::mem::replace(&mut seen[node], true);
        let (mut order, mut components) = (Vec::with_capacity(matrix.nrows()), Vec::new());
        for start in 0..matrix.nrows() {
            if !is_new(start) {
                continue;
            }
            let (mut level, mut levels) = (order.len()..order.len() + 1, Vec::new());
            order.push(start);
            while !level.is_empty() {
                for at in level.clone() {
                    let neighbours = matrix.pattern().lane(order[at]);
                    order.extend(neighbours.iter().copied().filter(|&j| is_new(j)));
                }
                let next = level.end..order.len();
                levels.push(std::mem::replace(&mut level, next));
            }
            components.push(levels);
        }
        Self { order, components }
    }

    /// The narrowest level near the middle of the order. It separates what is before and after it.
    pub(crate) fn waist(&self) -> Option<Range<usize>> {
        let middle = self.order.len() * 2 / 5..self.order.len() * 3 / 5;
        let central =
            self.components.iter().flatten().filter(|level| middle.contains(&level.start));
        central.min_by_key(|level| level.len()).cloned()
    }
}
