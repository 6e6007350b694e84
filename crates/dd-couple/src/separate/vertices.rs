//! Doubling the vertices around which the material falls apart.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use dd_mesh::{Components, Facet, Mesh};

use super::{Extension, FACING};
use crate::{BoundaryPiece, clip::Plane, exact, layout::Layout};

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

/// The vertices whose elements hold two walls that face each other across removed material.
fn between_walls(mesh: &Mesh, walls: &[BoundaryPiece]) -> BTreeSet<usize> {
    let mut seen: HashMap<usize, Vec<Plane>> = HashMap::new();
    let mut suspects = BTreeSet::new();
    for piece in walls {
        let wall = Plane { origin: piece.simplex.centroid(), normal: piece.normal };
        for &vertex in mesh.element(piece.element) {
            let others = seen.entry(vertex).or_default();
            if others.iter().any(|other| {
                other.normal.dot(&wall.normal) < FACING && other.height(&wall.origin) > 0.0
            }) {
                suspects.insert(vertex);
            }
            // One wall for each direction keeps the lists short under a finely meshed cutter.
            if others.iter().all(|other| other.normal.dot(&wall.normal) < 0.95) {
                others.push(wall);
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
