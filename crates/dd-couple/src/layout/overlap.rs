//! Which vertices of one part lie in or on another.
//!
//! A vertex on the other part's surface says nothing about cover by itself: the two parts may be
//! flush there, abut, or cross. So the corners around it are judged by points a little way off.

use std::sync::OnceLock;

use dd_locate::{Approach, BoxTree, Location, Locator};
use dd_mesh::{Bounds, Facet, Point, Simplex, Vector};
use rayon::prelude::*;

use super::shape::Shape;

/// How far from a corner towards the centroid it is judged, unless the contact distance needs more.
const NUDGE: f64 = 0.01;

/// How one part lies in another.
#[derive(Debug)]
pub(crate) struct Overlap {
    /// Surfaces of the two parts within this distance touch.
    pub(crate) contact: f64,
    /// The same with the widest slack of both, which bounds all searches.
    pub(crate) reach: f64,
    /// The vertices in or on the other part, in order.
    pub(crate) hits: Vec<Hit>,
    /// Where the two boundaries meet. Only needed when no vertex couples the parts.
    pub(crate) crossings: OnceLock<Vec<Approach>>,
}

#[derive(Debug)]
pub(crate) struct Hit {
    pub(crate) vertex: usize,
    pub(crate) location: Location,
    /// `None` if the vertex is well inside the other part.
    pub(crate) touch: Option<Box<Touch>>,
}

/// The surroundings of a vertex on the other part's surface.
#[derive(Debug)]
pub(crate) struct Touch {
    /// The elements whose corner at this vertex is in the other part.
    pub(crate) covered_elements: Vec<usize>,
    /// For each boundary facet at this vertex, in order, where the other part is.
    pub(crate) facets: Vec<Sides>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sides {
    pub(crate) inside: bool,
    pub(crate) outside: bool,
}

impl Overlap {
    pub(crate) fn hit(&self, vertex: usize) -> Option<&Hit> {
        let index = self.hits.binary_search_by_key(&vertex, |hit| hit.vertex).ok()?;
        Some(&self.hits[index])
    }
}

/// How `own` lies in each of the `others`, which come with their contact distances.
pub(super) fn find_overlaps(own: &Shape, others: &[(&Shape, f64)]) -> Vec<Overlap> {
    if others.is_empty() {
        return Vec::new();
    }
    let reach = |other: &Shape, contact: f64| contact + own.widest_slack + other.widest_slack;
    let reaches = others
        .iter()
        .map(|&(other, contact)| other.locator.mesh().bounds().grown(reach(other, contact)));
    let tree = BoxTree::new(reaches);
    let mut candidates = vec![Vec::new(); others.len()];
    for (vertex, &point) in own.locator.mesh().vertices().iter().enumerate() {
        tree.intersecting(point.into()).for_each(|slot| candidates[slot].push(vertex));
    }

    let overlap = |(&(other, contact), vertices): (&(&Shape, f64), Vec<usize>)| {
        let vertices = vertices.into_par_iter().with_min_len(256);
        let hits = vertices.filter_map(|vertex| find_hit(own, vertex, other, contact)).collect();
        Overlap { contact, reach: reach(other, contact), hits, crossings: OnceLock::new() }
    };
    others.par_iter().zip(candidates).map(overlap).collect()
}

fn find_hit(own: &Shape, vertex: usize, shape: &Shape, usual: f64) -> Option<Hit> {
    let (point, other) = (own.locator.mesh().vertices()[vertex], &shape.locator);
    let widest = if own.on_boundary[vertex] { own.slack(vertex) + shape.widest_slack } else { 0.0 };
    let location = other.locate_within(&point, usual + widest)?;
    let theirs = if own.on_boundary[vertex] { shape.slack_at(&location) } else { 0.0 };
    let contact = usual + own.slack(vertex) + theirs;
    if location.distance > contact {
        return None;
    }
    let host = other.mesh().simplex(location.element);
    let mut heights = location.weights.iter().zip(host.gradients()).take(host.corners().len());
    let clear_of_facets = heights.all(|(weight, gradient)| *weight > contact * gradient.norm());
    let touches = !clear_of_facets && other.is_near_boundary(&point, contact);
    let touch = touches.then(|| Box::new(survey(own, vertex, other, usual, theirs)));
    Some(Hit { vertex, location, touch })
}

/// `slack` is that of the other part at the vertex.
fn survey(shape: &Shape, vertex: usize, other: &Locator, contact: f64, slack: f64) -> Touch {
    let (own, mesh) = (&shape.locator, shape.locator.mesh());
    let point = mesh.vertices()[vertex];
    let mut elements: Vec<usize> = own.elements_near(point.into()).collect();
    elements.retain(|&element| mesh.element(element).contains(&vertex));
    elements.sort_unstable();

    let nudged = |simplex: Simplex, contact: f64| {
        let steepest = simplex.gradients().iter().map(Vector::norm_squared).fold(0.0, f64::max);
        let along = (16.0 * contact * steepest.sqrt()).clamp(NUDGE, 1.0);
        point + (simplex.centroid() - point) * along
    };
    let in_elements: Vec<Point> = elements
        .iter()
        .map(|&e| nudged(mesh.simplex(e), contact + slack + shape.slack(vertex)))
        .collect();
    let beside = |facet: Facet| {
        let contact = contact + slack + shape.slack_of(facet);
        let (base, step) =
            (nudged(mesh.facet_simplex(facet), contact), mesh.facet_normal(facet) * 1.5 * contact);
        [base - step, base + step]
    };
    let beside_facets: Vec<[Point; 2]> = (elements.iter())
        .flat_map(|&element| mesh.boundary_facets_of(element))
        .filter(|&facet| mesh.element(facet.element)[facet.opposite] != vertex)
        .map(beside)
        .collect();

    let probes = Bounds::around(in_elements.iter().chain(beside_facets.as_flattened()));
    let nearby = Nearby::new(other, probes);
    let covered =
        elements.into_iter().zip(&in_elements).filter(|(_, probe)| nearby.contains(probe));
    let sides = |[inner, outer]: &[Point; 2]| Sides {
        inside: nearby.contains(inner),
        outside: nearby.contains(outer),
    };
    Touch {
        covered_elements: covered.map(|(element, _)| element).collect(),
        facets: beside_facets.iter().map(sides).collect(),
    }
}

/// The elements in a small box, ready for many point tests: each one's first corner and gradients.
struct Nearby(Vec<(Point, [Vector; 4])>);

impl Nearby {
    fn new(locator: &Locator, region: Bounds) -> Self {
        let elements = locator.elements_near(region.grown(locator.tolerance()));
        let simplices = elements.map(|element| locator.mesh().simplex(element));
        Self(simplices.map(|simplex| (simplex.corners()[0], simplex.gradients())).collect())
    }

    fn contains(&self, point: &Point) -> bool {
        // Enough that a point on a facet between two elements is in one of them.
        const SLACK: f64 = 1e-9;
        self.0.iter().any(|(origin, gradients)| {
            let [a, b, c, d] = gradients.map(|gradient| gradient.dot(&(point - origin)));
            (a + 1.0).min(b).min(c).min(d) >= -SLACK
        })
    }
}
