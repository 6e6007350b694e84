//! Dividing the edges that span a cut, so that no element has material on both sides of it.

use std::collections::BTreeMap;

use dd_mesh::{Mesh, Point, Simplex, Vector};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Extension, FACING, parting::parting_plane};
use crate::{BoundaryPiece, clip::Polygon};

/// Barycentric weights below this put a point on an edge.
const ON_EDGE: f64 = 1e-7;

/// A plane that meets an edge within this share of it from an end passes through that end.
const AT_END: f64 = 1e-3;

/// Each pass halves the number of cuts through an edge, but makes new edges. The last few passes
/// change little and cost little.
const PASSES: usize = 24;

/// No further pass is begun once a mesh has this many times its elements, and that many besides.
const GROWTH: (usize, usize) = (4, 100_000);

type Edge = [usize; 2];

/// The new vertex on each edge that is divided, and its place along the edge.
type Middles = BTreeMap<Edge, (usize, f64)>;

/// An element or a piece of one.
struct Element {
    corners: SmallVec<[usize; 4]>,
    /// The walls of cuts within it, each with its normal.
    walls: Vec<(Polygon, Vector)>,
    /// Whether its edges are still to be looked at.
    is_new: bool,
}

/// The mesh with a vertex in each gap that an edge spans, and whether that was carried to the end.
/// `None` if no edge spans any.
pub(super) fn divided(mesh: &Mesh, walls: &[BoundaryPiece]) -> Option<(Extension, bool)> {
    let whole =
        |corners: &[usize]| Element { corners: corners.into(), walls: Vec::new(), is_new: true };
    let mut elements: Vec<Element> = mesh.elements().map(whole).collect();
    for wall in walls.iter().filter(|wall| wall.facet.is_none()) {
        elements[wall.element].walls.push((Polygon::new(&wall.simplex), wall.normal));
    }
    let mut division = Division { vertices: mesh.vertices().to_vec(), added: Vec::new() };
    let mut is_done = false;
    for _ in 0..PASSES {
        if elements.len() > GROWTH.0 * mesh.element_count() + GROWTH.1 {
            break;
        }
        let middles = division.add_middles(&elements);
        is_done = middles.is_empty();
        if is_done {
            break;
        }
        for element in std::mem::take(&mut elements) {
            division.bisect(Element { is_new: false, ..element }, &middles, &mut elements);
        }
    }
    division.added.first()?;
    let corners = elements.into_iter().flat_map(|element| element.corners).collect();
    Some((Extension { corners, added: division.added }, is_done))
}

fn edges(corners: &[usize]) -> impl Iterator<Item = Edge> {
    corners.iter().flat_map(|&a| corners.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
}

struct Division {
    vertices: Vec<Point>,
    added: Vec<(usize, usize, f64)>,
}

impl Division {
    /// Adds a vertex in the middle gap of each new edge that spans any.
    fn add_middles(&mut self, elements: &[Element]) -> Middles {
        let mut middles = BTreeMap::new();
        for ([from, to], mut crossings) in self.crossings(elements) {
            crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
            let direction = self.vertices[to] - self.vertices[from];
            let is_gap = |pair: &&[(f64, Vector)]| {
                let [(start, leaving), (end, entering)] = [pair[0], pair[1]];
                end - start > ON_EDGE
                    && leaving.dot(&direction) > 0.0
                    && entering.dot(&direction) < 0.0
                    && leaving.dot(&entering) < FACING
            };
            let gaps: Vec<_> = crossings.windows(2).filter(is_gap).collect();
            if let Some(gap) = gaps.get(gaps.len() / 2) {
                self.add_middle([from, to], f64::midpoint(gap[0].0, gap[1].0), &mut middles);
            }
        }

        // Where a cut bends, its inner corner can reach into an element past all of its edges.
        let is_whole =
            |element: &&Element| edges(&element.corners).all(|e| !middles.contains_key(&e));
        let whole = elements.par_iter().filter(|element| element.is_new).filter(is_whole);
        let parted: Vec<_> = whole.filter_map(|e| Some((e, parting_plane(&e.walls)?))).collect();
        for (element, plane) in parted {
            for edge in edges(&element.corners) {
                let [from, to] = edge.map(|vertex| plane.height(&self.vertices[vertex]));
                let along = from / (from - to);
                if along > AT_END && along < 1.0 - AT_END && !middles.contains_key(&edge) {
                    self.add_middle(edge, along, &mut middles);
                }
            }
        }
        middles
    }

    fn add_middle(&mut self, edge @ [from, to]: Edge, along: f64, middles: &mut Middles) {
        middles.insert(edge, (self.vertices.len(), along));
        self.vertices.push(self.vertices[from] + (self.vertices[to] - self.vertices[from]) * along);
        self.added.push((from, to, along));
    }

    /// Where walls cross each edge of the new elements between its ends, with their normals.
    fn crossings(&self, elements: &[Element]) -> BTreeMap<Edge, Vec<(f64, Vector)>> {
        let mut crossings: BTreeMap<Edge, Vec<_>> = BTreeMap::new();
        for element in elements.iter().filter(|element| element.is_new) {
            let weights_of = self.weights_in(element);
            for (wall, normal) in &element.walls {
                for weights in wall.corners().iter().map(&weights_of) {
                    let mut ends =
                        element.corners.iter().zip(weights).filter(|(_, w)| w.abs() > ON_EDGE);
                    if let (Some((&a, _)), Some((&b, along)), None) =
                        (ends.next(), ends.next(), ends.next())
                        && (0.0..1.0).contains(&along)
                    {
                        let (edge, along) =
                            if a < b { ([a, b], along) } else { ([b, a], 1.0 - along) };
                        crossings.entry(edge).or_default().push((along, *normal));
                    }
                }
            }
        }
        crossings
    }

    /// Every element takes its edges in the same order, so that neighbours divide their facet alike.
    fn bisect(&self, element: Element, middles: &Middles, pieces: &mut Vec<Element>) {
        let corners = &element.corners;
        let places = (0..corners.len()).flat_map(|a| (0..corners.len()).map(move |b| [a, b]));
        let divided = places.filter_map(|[a, b]| {
            let (edge, &middle) = middles.get_key_value(&[corners[a], corners[b]])?;
            Some((edge, [a, b], middle))
        });
        let Some((_, [from, to], (middle, along))) = divided.min_by_key(|found| found.0) else {
            return pieces.push(element);
        };
        let weights_of = self.weights_in(&element);
        for (replaced, side) in [(from, 1.0), (to, -1.0)] {
            // Zero on the plane through the middle and the other corners.
            let height = |point: &Point| {
                let weights = weights_of(point);
                side * (weights[to] * (1.0 - along) - weights[from] * along)
            };
            let walls = element.walls.iter().map(|(wall, normal)| (wall.clipped(height), *normal));
            let walls = walls.filter(|(wall, _)| !wall.is_empty()).collect();
            let mut half = Element { corners: corners.clone(), walls, is_new: true };
            half.corners[replaced] = middle;
            self.bisect(half, middles, pieces);
        }
    }

    /// The barycentric weights of any point.
    fn weights_in(&self, element: &Element) -> impl Fn(&Point) -> [f64; 4] + use<> {
        let simplex = Simplex::new(element.corners.iter().map(|&vertex| self.vertices[vertex]));
        let (origin, gradients) = (simplex.corners()[0], simplex.gradients());
        move |point| {
            let mut weights = gradients.map(|gradient| gradient.dot(&(point - origin)));
            weights[0] += 1.0;
            weights
        }
    }
}
