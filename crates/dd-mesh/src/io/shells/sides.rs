//! The sides of triangles and their pairing. Side `3t + k` starts at corner `k` of triangle `t`.

use std::f64::consts::TAU;

use super::sites::sites;
use crate::{Point, Vector};

/// Triangles that meet at less than this angle, in radians, lie on top of each other.
pub(super) const SAME_ANGLE: f64 = 1e-4;

pub(super) struct Sides<'a> {
    pub(super) points: &'a [Point],
    pub(super) triangles: &'a [[usize; 3]],
    pub(super) groups: &'a [Option<u32>],
    sites: Vec<usize>,
    pub(super) partners: Vec<Option<usize>>,
}

impl<'a> Sides<'a> {
    pub(super) fn new(
        points: &'a [Point],
        triangles: &'a [[usize; 3]],
        groups: &'a [Option<u32>],
    ) -> Self {
        let (sites, partners) = (sites(points, triangles), vec![None; 3 * triangles.len()]);
        Self { points, triangles, groups, sites, partners }
    }

    pub(super) fn site(&self, vertex: usize) -> usize {
        self.sites[vertex]
    }

    pub(super) fn vertices(&self, side: usize) -> [usize; 2] {
        [side, side + 1].map(|corner| self.triangles[side / 3][corner % 3])
    }

    pub(super) fn sites(&self, side: usize) -> [usize; 2] {
        self.vertices(side).map(|vertex| self.sites[vertex])
    }

    /// The same for all triangles that coincide.
    pub(super) fn place_of(&self, triangle: usize) -> [usize; 3] {
        sorted(self.triangles[triangle].map(|vertex| self.sites[vertex]))
    }

    pub(super) fn is_collapsed(&self, triangle: usize) -> bool {
        let [a, b, c] = self.place_of(triangle);
        a == b || b == c
    }

    pub(super) fn open_sides(&self, triangle: usize) -> impl Iterator<Item = usize> {
        (3 * triangle..3 * triangle + 3).filter(|&side| self.partners[side].is_none())
    }

    pub(super) fn is_joined_by_index(&self, side: usize) -> bool {
        self.partners[side]
            .is_some_and(|other| sorted(self.vertices(other)) == sorted(self.vertices(side)))
    }

    pub(super) fn pair(&mut self, a: usize, b: usize) {
        (self.partners[a], self.partners[b]) = (Some(b), Some(a));
    }

    /// Pairs the sides that are the only two with their vertices, or else the only two in their
    /// place if they `may_join`. Returns the *junctions*: the lists of more than two in one place.
    pub(super) fn pair_plain_edges(
        &mut self,
        may_join: impl Fn(&Self, usize, usize) -> bool,
    ) -> Vec<Vec<usize>> {
        for edge in self.unpaired_by(Self::vertices).chunk_by(|a, b| a.0 == b.0) {
            if let &[(_, a), (_, b)] = edge {
                self.pair(a, b);
            }
        }
        let mut junctions = Vec::new();
        for edge in self.unpaired_by(Self::sites).chunk_by(|a, b| a.0 == b.0) {
            match *edge {
                [(_, a), (_, b)] if may_join(self, a, b) => self.pair(a, b),
                [_, _, _, ..] => junctions.push(edge.iter().map(|&(_, side)| side).collect()),
                _ => {}
            }
        }
        junctions
    }

    fn unpaired_by(&self, ends: fn(&Self, usize) -> [usize; 2]) -> Vec<([usize; 2], usize)> {
        let triangles = (0..self.triangles.len()).filter(|&triangle| !self.is_collapsed(triangle));
        let sides = triangles.flat_map(|triangle| self.open_sides(triangle));
        let mut keyed: Vec<_> = sides.map(|side| (sorted(ends(self, side)), side)).collect();
        keyed.sort_unstable();
        keyed
    }

    /// The pairs of vertices that paired sides bring together.
    pub(super) fn matched_vertices(&self) -> impl Iterator<Item = (usize, usize)> {
        let pairs =
            self.partners.iter().enumerate().filter_map(|(side, &other)| Some((side, other?)));
        pairs.map(|(side, other)| {
            let end = usize::from(self.sites(side)[0] != self.sites(other)[0]);
            (self.vertices(side)[0], self.vertices(other)[end])
        })
    }

    /// The angle about their common edge from one triangle, through the space behind it, to
    /// another. It is a full turn if they lie on top of each other.
    pub(super) fn inner_angle(&self, side: usize, other: usize) -> f64 {
        let [from, to] = self.vertices(side).map(|vertex| self.points[vertex]);
        let along = (to - from).normalize();
        let wing = |side: usize| -> Vector {
            let offset = self.points[self.triangles[side / 3][(side + 2) % 3]] - from;
            offset - along * along.dot(&offset)
        };
        let (own, theirs) = (wing(side), wing(other));
        let angle = own.cross(&along).dot(&theirs).atan2(own.dot(&theirs));
        if angle.abs() > SAME_ANGLE { angle.rem_euclid(TAU) } else { TAU }
    }

    pub(super) fn is_fold(&self, side: usize, other: usize) -> bool {
        self.inner_angle(side, other) == TAU
    }
}

fn sorted<const N: usize>(mut indices: [usize; N]) -> [usize; N] {
    indices.sort_unstable();
    indices
}
