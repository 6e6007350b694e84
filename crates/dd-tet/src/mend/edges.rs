//! Which triangles meet at each edge.

use dd_mesh::{Components, Point};

use crate::geometry::{normal, sides, undirected};

/// One side of one triangle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Side {
    /// The lower vertex, then the higher.
    pub(super) edge: [usize; 2],
    pub(super) triangle: usize,
    /// Whether the triangle runs from the lower vertex to the higher.
    pub(super) ascends: bool,
}

impl Side {
    /// The ends in the direction of the triangle.
    pub(super) fn directed(&self) -> [usize; 2] {
        let [low, high] = self.edge;
        if self.ascends { [low, high] } else { [high, low] }
    }
}

/// The sides of all triangles, gathered by edge.
pub(super) struct Edges(Vec<Side>);

impl Edges {
    pub(super) fn new(triangles: &[[usize; 3]]) -> Self {
        let of = |(triangle, &corners)| {
            sides(corners).map(|[a, b]| Side { edge: undirected([a, b]), triangle, ascends: a < b })
        };
        let mut all: Vec<Side> = triangles.iter().enumerate().flat_map(of).collect();
        all.sort_unstable();
        Self(all)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.0.chunk_by(|a, b| a.edge == b.edge)
    }

    /// The sides on one edge.
    pub(super) fn on(&self, edge: [usize; 2]) -> &[Side] {
        let rest = &self.0[self.0.partition_point(|side| side.edge < undirected(edge))..];
        &rest[..rest.iter().take_while(|side| side.edge == undirected(edge)).count()]
    }

    /// The edges with an odd number of triangles.
    pub(super) fn open(&self) -> impl Iterator<Item = [usize; 2]> {
        self.iter().filter(|sides| sides.len() % 2 == 1).map(|sides| sides[0].edge)
    }

    /// The sides that are alone on their edges.
    pub(super) fn rim(&self) -> impl Iterator<Item = Side> {
        self.iter().filter(|sides| sides.len() == 1).map(|sides| sides[0])
    }

    /// The sets of triangles that hang together by edges that `join`.
    pub(super) fn components(&self, join: impl Fn(&[Side]) -> bool) -> Components {
        let pairs = self.iter().filter(|sides| join(sides)).flat_map(|sides| sides.windows(2));
        Components::new(self.0.len() / 3, pairs.map(|pair| (pair[0].triangle, pair[1].triangle)))
    }
}

/// Whether just two triangles meet, facing alike, at a turn whose cosine is at least this.
pub(super) fn is_plain(
    sides: &[Side],
    points: &[Point],
    triangles: &[[usize; 3]],
    least_cosine: f64,
) -> bool {
    let [first, second] = sides else { return false };
    let [a, b] = [first, second].map(|side| normal(&triangles[side.triangle].map(|v| points[v])));
    first.ascends != second.ascends && a.dot(&b) >= least_cosine * a.norm() * b.norm()
}
