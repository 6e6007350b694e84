//! Finds the places where two rims run side by side.

use dd_mesh::{Bounds, Components, Point, Vector};
use rayon::prelude::*;

use super::edges::Edges;
use crate::{
    geometry::{area, closest_on_segment, closest_share, normal, size_of},
    index::TriangleIndex,
};

/// The two sides of a crack are parallel to within this cosine.
const PARALLEL: f64 = 0.8;

/// Faces that leave their rims in the same direction, to within this cosine, are the two sides of
/// a thin plate or a narrow tube. Sewing those would squeeze the volume out of it.
const SAME_WAY: f64 = 0.85;

/// Two faces that each follow a curved edge with chords of their own leave a crack of up to this
/// share of a chord, and up to [`CHORD_REACH`] times as wide as any other may be.
const PER_CHORD: f64 = 0.15;
const CHORD_REACH: f64 = 4.0;

/// The share of a rim's length that must have another rim beside it, for a wide gap to be a crack.
const MATCHED: f64 = 0.8;

/// The number of times that rims which have lost their partners are looked for.
const MOST_PASSES: usize = 8;

/// A vertex of one rim that is across a crack from an edge of another.
#[derive(Clone, Copy)]
pub(super) struct Stitch {
    pub(super) vertex: usize,
    pub(super) edge: [usize; 2],
    /// How far along the edge the vertex is, from 0 to 1.
    pub(super) share: f64,
    pub(super) gap: f64,
    /// The length of the shorter of the two edges.
    pub(super) length: f64,
    /// The size of the smaller of the two pieces.
    pub(super) size: f64,
}

/// An edge with a single triangle.
struct RimEdge {
    vertices: [usize; 2],
    ends: [Point; 2],
    triangle: usize,
    /// The unit direction from the edge into its triangle, or zero if that is flat.
    wing: Vector,
    /// The size of the piece that it is on.
    size: f64,
}

/// Two rim edges that run side by side.
struct Pair {
    edges: [usize; 2],
    /// The length of the stretch on the first.
    stretch: f64,
    reach: f64,
}

/// Which gaps count as cracks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cracks {
    /// All that are in reach.
    Narrow,
    /// Only those between rims that are matched all the way round. The rims of separate parts that
    /// reach into each other, such as a door and its frame, come this close here and there.
    Wide,
}

/// All the stitches across gaps of up to `reach(size)`, the narrowest first, between triangles
/// that `may_join`.
pub(super) fn stitches(
    points: &[Point],
    triangles: &[[usize; 3]],
    cracks: Cracks,
    may_join: impl Fn(usize, usize) -> bool + Sync,
    reach: impl Fn(f64) -> f64 + Sync,
) -> Vec<Stitch> {
    let rim = rim(points, triangles);
    let index = TriangleIndex::new(rim.iter().map(|e| [e.ends[0], e.ends[1], e.ends[1]]).collect());
    let widening = if cracks == Cracks::Wide { CHORD_REACH } else { 1.0 };
    let pairs_from = |(first, own): (usize, &RimEdge)| {
        let near = index.near(&Bounds::around(&own.ends).grown(widening * reach(own.size)));
        let pair = |second: usize| {
            let other =
                Some(&rim[second]).filter(|other| may_join(own.triangle, other.triangle))?;
            // Between faces in one plane, a gap as wide as that between chords is a slit.
            let is_corner = own.wing.dot(&other.wing) > -SAME_WAY;
            let chord = if is_corner { PER_CHORD * own.length().min(other.length()) } else { 0.0 };
            let usual = reach(own.size.min(other.size));
            let reach = chord.clamp(usual, widening * usual);
            Some(Pair { edges: [first, second], stretch: own.stretch_beside(other, reach)?, reach })
        };
        near.filter_map(pair).collect::<Vec<_>>()
    };
    let mut pairs: Vec<Pair> = rim.par_iter().enumerate().flat_map_iter(pairs_from).collect();
    if cracks == Cracks::Wide {
        keep_whole_rims(&mut pairs, &rim, points.len());
    }

    let mut all = Vec::new();
    for Pair { edges, reach, .. } in pairs {
        let [own, other] = edges.map(|edge| &rim[edge]);
        let (length, size) = (own.length().min(other.length()), own.size.min(other.size));
        let [start, end] = other.ends;
        for (vertex, point) in own.vertices.into_iter().zip(own.ends) {
            let share = closest_share(&start, &end, &point);
            let gap = (start.lerp(&end, share) - point).norm();
            if gap <= reach && !other.vertices.contains(&vertex) {
                all.push(Stitch { vertex, edge: other.vertices, share, gap, length, size });
            }
        }
    }
    all.sort_by_key(|stitch| (stitch.gap.to_bits(), stitch.vertex, stitch.edge));
    all
}

/// Drops the pairs of each connected rim that is not [`MATCHED`], until all that are left are.
fn keep_whole_rims(pairs: &mut Vec<Pair>, rim: &[RimEdge], vertex_count: usize) {
    let loops = Components::new(vertex_count, rim.iter().map(|e| (e.vertices[0], e.vertices[1])));
    let loop_of = |edge: usize| loops.labels()[rim[edge].vertices[0]];
    for _ in 0..MOST_PASSES {
        let mut stretches = vec![0.0; rim.len()];
        pairs.iter().for_each(|pair| stretches[pair.edges[0]] += pair.stretch);
        let mut surplus = vec![0.0; loops.count()];
        for (edge, stretch) in stretches.into_iter().enumerate() {
            surplus[loop_of(edge)] +=
                rim[edge].length().min(stretch) - MATCHED * rim[edge].length();
        }
        let before = pairs.len();
        pairs.retain(|pair| pair.edges.iter().all(|&edge| surplus[loop_of(edge)] >= 0.0));
        if pairs.len() == before {
            break;
        }
    }
}

fn rim(points: &[Point], triangles: &[[usize; 3]]) -> Vec<RimEdge> {
    let links = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (a, c)]);
    let pieces = Components::new(points.len(), links);
    let mut boxes = vec![Bounds::EMPTY; pieces.count()];
    for (&piece, &point) in pieces.labels().iter().zip(points) {
        boxes[piece] = boxes[piece].union(&point.into());
    }
    let mut areas = vec![0.0; pieces.count()];
    triangles.iter().for_each(|t| areas[pieces.labels()[t[0]]] += area(&t.map(|v| points[v])));
    let edges = Edges::new(triangles);
    let rim = edges.rim().map(|side| {
        let (vertices, triangle) = (side.directed(), side.triangle);
        let ends = vertices.map(|vertex| points[vertex]);
        let facing = normal(&triangles[triangle].map(|vertex| points[vertex]));
        let wing = facing.cross(&(ends[1] - ends[0])).try_normalize(0.0).unwrap_or_default();
        let piece = pieces.labels()[vertices[0]];
        let size = size_of(boxes[piece].diagonal(), areas[piece]);
        RimEdge { vertices, ends, triangle, wing, size }
    });
    rim.collect()
}

impl RimEdge {
    fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }

    /// The length along which the two are within `reach`, unless they only pass or end there.
    fn stretch_beside(&self, other: &Self, reach: f64) -> Option<f64> {
        let ([a, b], [c, d]) = (self.ends, other.ends);
        if self.triangle == other.triangle
            || self.wing.dot(&other.wing) > SAME_WAY
            || (b - a).dot(&(d - c)).abs() <= PARALLEL * self.length() * other.length()
        {
            return None;
        }
        let [from, to] = [c, d].map(|end| closest_on_segment(&a, &b, &end));
        let middle = from.lerp(&to, 0.5);
        let stretch = (to - from).norm();
        let is_beside = stretch > 0.1 * self.length().min(other.length())
            && (closest_on_segment(&c, &d, &middle) - middle).norm() <= reach;
        is_beside.then_some(stretch)
    }
}
