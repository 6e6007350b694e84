//! Closest points of simplices.

use dd_mesh::{Barycentric, Facet, Point, Simplex};

/// The distance from a point to a simplex, and the weights of the closest point on it.
pub fn closest_on_simplex(simplex: &Simplex, point: &Point) -> (f64, Barycentric) {
    let weights = simplex.barycentric(point);
    // The closest point is the projection, or else on a facet that separates the two.
    (0..simplex.corners().len())
        .filter(|&corner| weights[corner] < 0.0)
        .map(|corner| {
            let (distance, on_facet) = closest_on_simplex(&simplex.facet(corner), point);
            (distance, Facet { element: 0, opposite: corner }.widen(on_facet))
        })
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_else(|| ((simplex.point_at(&weights) - point).norm(), weights))
}

/// A quick test that only passes if two facets are more than `reach` apart: that one is wholly to
/// one side of the other's plane.
pub(crate) fn are_apart(first: &Simplex, second: &Simplex, reach: f64) -> bool {
    [(first, second), (second, first)].into_iter().any(|(base, other)| {
        let &[a, b, c] = base.corners() else { return false };
        let normal = (b - a).cross(&(c - a)).normalize();
        let heights = || other.corners().iter().map(|corner| normal.dot(&(corner - a)));
        heights().all(|height| height > reach) || heights().all(|height| height < -reach)
    })
}

/// The distance between two points, segments or triangles, with the weights of a closest pair.
///
/// Of pairs that are equally close to within `rounding`, the first found is kept, so that the
/// choice does not change when both simplices are moved.
pub(crate) fn between(simplices: &[Simplex; 2], rounding: f64) -> (f64, [Barycentric; 2]) {
    let corners = (0..2).flat_map(|side| {
        (0..simplices[side].corners().len()).map(move |corner| (side, on_edge(corner, corner, 0.0)))
    });
    let on_edges = (0..2).flat_map(|side| {
        edge_candidates(&simplices[side], &simplices[1 - side]).map(move |weights| (side, weights))
    });
    let (mut least, mut pair) = (f64::INFINITY, [[0.0; 4]; 2]);
    for (side, weights) in corners.chain(on_edges) {
        let point = simplices[side].point_at(&weights);
        let (distance, across) = closest_on_simplex(&simplices[1 - side], &point);
        if distance < least - rounding {
            (pair[side], pair[1 - side]) = (weights, across);
        }
        least = least.min(distance);
    }
    (least, pair)
}

/// Where the edges of `own` pass the edges of `other` or pierce its plane.
fn edge_candidates(own: &Simplex, other: &Simplex) -> impl Iterator<Item = Barycentric> {
    const PARALLEL: f64 = 1e-9;
    edges(own).flat_map(move |(from, to)| {
        let (start, direction) = (own.corners()[from], own.corners()[to] - own.corners()[from]);
        let (targets, heading) = (other.corners(), direction.normalize());
        let passing = edges(other).map(move |(a, b)| {
            let edge = (targets[b] - targets[a]).normalize();
            (targets[a], edge.cross(&heading.cross(&edge)))
        });
        let piercing = match *targets {
            [a, b, c] => Some((a, (b - a).cross(&(c - a)).normalize())),
            _ => None,
        };
        (passing.chain(piercing))
            .filter(move |(_, normal)| normal.dot(&heading).abs() > PARALLEL)
            .map(move |(origin, normal)| normal.dot(&(origin - start)) / normal.dot(&direction))
            .filter(|along| (0.0..=1.0).contains(along))
            .map(move |along| on_edge(from, to, along))
    })
}

fn on_edge(from: usize, to: usize, along: f64) -> Barycentric {
    let mut weights = [0.0; 4];
    weights[from] += 1.0 - along;
    weights[to] += along;
    weights
}

fn edges(simplex: &Simplex) -> impl Iterator<Item = (usize, usize)> + use<> {
    (0..simplex.corners().len()).flat_map(|to| (0..to).map(move |from| (from, to)))
}
