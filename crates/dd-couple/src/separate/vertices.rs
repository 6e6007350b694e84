//! Doubling the vertices around which the material falls apart.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use dd_mesh::{Components, Facet, Mesh, Vector};

use super::Extension;
use crate::{BoundaryPiece, exact, layout::Layout};

/// The normals of the two sides of a cut have a cosine below this, even where it bends.
const OPPOSED: f64 = 0.3;

/// The mesh with one vertex for each connected side of a vertex that serves two facing walls.
pub(super) fn doubled(layout: &Layout, part: usize, walls: &[BoundaryPiece]) -> Option<Extension> {
    let mesh = layout.mesh(part);
    let suspects = between_walls(mesh, walls);
    suspects.first()?;
    let shares = exact::shares(layout, part).means();
    let is_near = |&element: &usize| {
        shares[element] > 0.0 && mesh.element(element).iter().any(|v| suspects.contains(v))
    };
    let near: Vec<usize> = (0..mesh.element_count()).filter(is_near).collect();

    // Corners are numbered as in the mesh's flat list, and joined across facets that material crosses.
    let width = mesh.dimension().corners();
    let mut first_sides: HashMap<Vec<usize>, Vec<usize>> = HashMap::new();
    let mut links = Vec::new();
    for facet in exact::facets_with_material(layout, part, &near) {
        let (vertices, corners) = sorted_corners(mesh, facet);
        links.extend(
            first_sides
                .entry(vertices)
                .or_insert_with(|| corners.clone())
                .iter()
                .copied()
                .zip(corners),
        );
    }
    let sides = Components::new(mesh.element_count() * width, links);

    let mut extension =
        Extension { corners: mesh.elements().flatten().copied().collect(), added: Vec::new() };
    let mut copies: BTreeMap<usize, BTreeMap<usize, usize>> = BTreeMap::new();
    for corner in near.iter().flat_map(|element| element * width..(element + 1) * width) {
        let vertex = extension.corners[corner];
        if suspects.contains(&vertex) {
            let known =
                copies.entry(vertex).or_insert_with(|| [(sides.labels()[corner], vertex)].into());
            extension.corners[corner] = *known.entry(sides.labels()[corner]).or_insert_with(|| {
                extension.added.push((vertex, vertex, 0.0));
                mesh.vertex_count() + extension.added.len() - 1
            });
        }
    }
    (!extension.added.is_empty()).then_some(extension)
}

/// The vertices whose elements hold walls that could be the two sides of a cut.
fn between_walls(mesh: &Mesh, walls: &[BoundaryPiece]) -> BTreeSet<usize> {
    let mut seen: HashMap<usize, Vec<Vector>> = HashMap::new();
    let mut suspects = BTreeSet::new();
    for wall in walls {
        for &vertex in mesh.element(wall.element) {
            let normals = seen.entry(vertex).or_default();
            if normals.iter().any(|normal| normal.dot(&wall.normal) < OPPOSED) {
                suspects.insert(vertex);
            }
            // One wall for each direction keeps the lists short under a finely meshed cutter.
            if normals.iter().all(|normal| normal.dot(&wall.normal) < 0.95) {
                normals.push(wall.normal);
            }
        }
    }
    suspects
}

/// A facet's vertices in order, and the places of those corners in the mesh's flat list.
fn sorted_corners(mesh: &Mesh, facet: Facet) -> (Vec<usize>, Vec<usize>) {
    let element = mesh.element(facet.element);
    let corners = (0..element.len()).filter(|&corner| corner != facet.opposite);
    let mut pairs: Vec<_> =
        corners.map(|corner| (element[corner], facet.element * element.len() + corner)).collect();
    pairs.sort_unstable();
    pairs.into_iter().unzip()
}
