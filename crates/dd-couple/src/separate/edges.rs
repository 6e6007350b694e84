//! Dividing the edges that span a cut, so that no element has material on both sides of it.

use std::collections::BTreeMap;

use dd_mesh::{Mesh, Vector};

use super::{Extension, FACING};
use crate::BoundaryPiece;

/// Barycentric weights below this put a point on an edge.
const ON_EDGE: f64 = 1e-7;

type Edge = [usize; 2];

/// The mesh with a vertex in the middle gap of each edge that spans any.
pub(super) fn divided(mesh: &Mesh, walls: &[BoundaryPiece]) -> Option<Extension> {
    let mut added = Vec::new();
    let mut middles: BTreeMap<Edge, usize> = BTreeMap::new();
    for ([from, to], mut crossings) in crossings(mesh, walls) {
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let direction = mesh.vertices()[to] - mesh.vertices()[from];
        let is_gap = |pair: &&[(f64, Vector)]| {
            let [(start, leaving), (end, entering)] = [pair[0], pair[1]];
            end - start > ON_EDGE
                && leaving.dot(&direction) > 0.0
                && entering.dot(&direction) < 0.0
                && leaving.dot(&entering) < FACING
        };
        let gaps: Vec<_> = crossings.windows(2).filter(is_gap).collect();
        if let Some(gap) = gaps.get(gaps.len() / 2) {
            middles.insert([from, to], mesh.vertex_count() + added.len());
            added.push((from, to, f64::midpoint(gap[0].0, gap[1].0)));
        }
    }
    added.first()?;
    let mut corners = Vec::new();
    mesh.elements().for_each(|element| bisect(element, &middles, &mut corners));
    Some(Extension { corners, added })
}

/// Where walls cross each edge between its ends, with their normals.
fn crossings(mesh: &Mesh, walls: &[BoundaryPiece]) -> BTreeMap<Edge, Vec<(f64, Vector)>> {
    let mut crossings: BTreeMap<Edge, Vec<_>> = BTreeMap::new();
    for wall in walls.iter().filter(|wall| wall.facet.is_none()) {
        let simplex = mesh.simplex(wall.element);
        for weights in wall.simplex.corners().iter().map(|corner| simplex.barycentric(corner)) {
            let mut ends =
                mesh.element(wall.element).iter().zip(weights).filter(|(_, w)| w.abs() > ON_EDGE);
            if let (Some((&a, _)), Some((&b, along)), None) =
                (ends.next(), ends.next(), ends.next())
            {
                let (edge, along) = if a < b { ([a, b], along) } else { ([b, a], 1.0 - along) };
                crossings
                    .entry(edge)
                    .or_default()
                    .extend((0.0..1.0).contains(&along).then_some((along, wall.normal)));
            }
        }
    }
    crossings
}

/// Every element takes its edges in the same order, so that neighbours divide their facet alike.
fn bisect(element: &[usize], middles: &BTreeMap<Edge, usize>, corners: &mut Vec<usize>) {
    let edges =
        element.iter().flat_map(|&a| element.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    let Some((edge, &middle)) = edges.filter_map(|edge| middles.get_key_value(&edge)).min() else {
        return corners.extend(element);
    };
    for end in edge {
        let half: Vec<usize> =
            element.iter().map(|vertex| if vertex == end { middle } else { *vertex }).collect();
        bisect(&half, middles, corners);
    }
}
