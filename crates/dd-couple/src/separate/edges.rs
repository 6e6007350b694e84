//! Dividing the edges that span a cut, so that no element has material on both sides of it.

use std::collections::BTreeMap;

use dd_mesh::{Mesh, Point, Simplex, Vector};
use smallvec::SmallVec;

use super::{Extension, FACING};
use crate::{BoundaryPiece, clip::Polygon};

/// Barycentric weights below this put a point on an edge.
const ON_EDGE: f64 = 1e-7;

/// Each pass halves the number of cuts through an edge.
const PASSES: usize = 5;

type Edge = [usize; 2];

/// An element or a piece of one.
struct Element {
    corners: SmallVec<[usize; 4]>,
    /// The walls of cuts within it, each with its normal.
    walls: Vec<(Polygon, Vector)>,
    /// Whether its edges are still to be looked at.
    is_new: bool,
}

/// The mesh with a vertex in each gap that an edge spans. `None` if no edge spans any.
pub(super) fn divided(mesh: &Mesh, walls: &[BoundaryPiece]) -> Option<Extension> {
    let whole =
        |corners: &[usize]| Element { corners: corners.into(), walls: Vec::new(), is_new: true };
    let mut elements: Vec<Element> = mesh.elements().map(whole).collect();
    for wall in walls.iter().filter(|wall| wall.facet.is_none()) {
        elements[wall.element].walls.push((Polygon::new(&wall.simplex), wall.normal));
    }
    let mut division = Division { vertices: mesh.vertices().to_vec(), added: Vec::new() };
    for _ in 0..PASSES {
        let middles = division.add_middles(&elements);
        if middles.is_empty() {
            break;
        }
        for element in std::mem::take(&mut elements) {
            division.bisect(Element { is_new: false, ..element }, &middles, &mut elements);
        }
    }
    division.added.first()?;
    let corners = elements.into_iter().flat_map(|element| element.corners).collect();
    Some(Extension { corners, added: division.added })
}

struct Division {
    vertices: Vec<Point>,
    added: Vec<(usize, usize, f64)>,
}

impl Division {
    /// Adds a vertex in the middle gap of each new edge that spans any. Returns each with its
    /// place along its edge.
    fn add_middles(&mut self, elements: &[Element]) -> BTreeMap<Edge, (usize, f64)> {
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
                let along = f64::midpoint(gap[0].0, gap[1].0);
                middles.insert([from, to], (self.vertices.len(), along));
                self.vertices.push(self.vertices[from] + direction * along);
                self.added.push((from, to, along));
            }
        }
        middles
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
    fn bisect(
        &self,
        element: Element,
        middles: &BTreeMap<Edge, (usize, f64)>,
        pieces: &mut Vec<Element>,
    ) {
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
