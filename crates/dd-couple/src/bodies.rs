//! What is connected to what, once the parts are coupled.

use std::sync::Arc;

use dd_locate::BoxTree;
use dd_mesh::{Components, Mesh};

use crate::{
    Coupling, Domain, Stencil,
    couple::Joints,
    exact,
    layout::{Layout, Pieces},
};

/// The vertices that carry unknowns, in connected pieces that are numbered part after part.
#[derive(Debug)]
pub(crate) struct Material {
    pieces: Vec<Arc<Pieces>>,
    /// Each part's first piece, and then the number of pieces.
    piece_starts: Vec<usize>,
    vertex_starts: Vec<usize>,
}

impl Material {
    pub(crate) fn new(layout: &Layout) -> Self {
        let pieces = layout.map_parts(|part| {
            let original = layout.originals[part];
            if layout.region.is_union() {
                return layout.parts[original].shape.pieces.clone();
            }
            let shares = exact::shares(layout, original).means();
            Arc::new(Pieces::new(layout.mesh(part), |element| shares[element] > 0.0))
        });
        let mut piece_starts = vec![0];
        for (part, pieces) in pieces.iter().enumerate() {
            piece_starts.push(piece_starts[part] + pieces.sizes.len());
        }
        let vertex_starts = (0..pieces.len()).map(|part| layout.model.vertex_range(part).start);
        Self { piece_starts, vertex_starts: vertex_starts.collect(), pieces }
    }

    /// Whether a vertex, in its part's numbering, carries an unknown.
    pub(crate) fn has(&self, part: usize, vertex: usize) -> bool {
        self.pieces[part].of_vertex[vertex].is_some()
    }

    /// Whether all vertices of a stencil in this part carry unknowns.
    pub(crate) fn supports(&self, part: usize, stencil: &Stencil) -> bool {
        stencil.terms().all(|(vertex, _)| self.has(part, vertex - self.vertex_starts[part]))
    }

    /// The piece of a vertex in the model's numbering.
    fn piece(&self, vertex: usize) -> Option<usize> {
        let part = self.vertex_starts.partition_point(|&start| start <= vertex) - 1;
        self.piece_in(part, vertex - self.vertex_starts[part])
    }

    fn piece_in(&self, part: usize, vertex: usize) -> Option<usize> {
        Some(self.piece_starts[part] + self.pieces[part].of_vertex[vertex]? as usize)
    }

    /// The body of each piece.
    pub(crate) fn bodies(
        &self,
        layout: &Layout,
        joints: &Joints,
        coupling: Coupling,
    ) -> Components {
        let ties = joints.ties.iter().map(|tie| [tie.vertex, tie.target.main_vertex()]);
        let springs = joints.springs.iter().map(|spring| spring.ends.map(|end| end.main_vertex()));
        let joined = ties.chain(springs).map(|ends| ends.map(|vertex| self.piece(vertex)));

        let parts = if coupling == Coupling::Nitsche { 0..layout.parts.len() } else { 0..0 };
        let interfacing =
            parts.flat_map(|part| exact::interfacing_elements(layout, part)).map(|ends| {
                ends.map(|(part, element)| {
                    self.piece_in(part, layout.mesh(part).element(element)[0])
                })
            });
        let links = joined.chain(interfacing).filter_map(|[a, b]| a.zip(b));
        Components::new(self.piece_starts[self.pieces.len()], links)
    }
}

/// The shortest way from one body to any other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The width. A contact distance of this much closes the gap.
    pub distance: f64,
    /// The body's part at the gap.
    pub part: usize,
    /// The part across it.
    pub other_part: usize,
}

impl Domain {
    /// The number of bodies: sets of vertices that are connected within parts or by the coupling.
    pub fn body_count(&self) -> usize {
        self.bodies().count()
    }

    /// The body of each vertex, or `None` where it carries no unknown: no element uses it, or CSG
    /// removed it. Bodies are numbered in the order of their first vertices.
    pub fn vertex_bodies(&self) -> Vec<Option<usize>> {
        let (material, labels) = (self.material(), self.bodies().labels());
        let vertices = self.model().meshes().enumerate().flat_map(|(part, mesh)| {
            (0..mesh.vertex_count()).map(move |vertex| material.piece_in(part, vertex))
        });
        vertices.map(|piece| Some(labels[piece?])).collect()
    }

    /// The parts in each body, in order. CSG can spread one part over several bodies.
    pub fn body_parts(&self) -> Vec<Vec<usize>> {
        let mut bodies = vec![Vec::new(); self.body_count()];
        self.pieces().for_each(|(body, part, _)| bodies[body].push(part));
        bodies.iter_mut().for_each(Vec::dedup);
        bodies
    }

    /// The body with the most material, counting overlaps once for each part. The rest are loose.
    pub fn main_body(&self) -> usize {
        let mut measures = nalgebra::DVector::zeros(self.body_count());
        for (body, part, vertices) in self.pieces() {
            let mesh = self.model().mesh(part);
            measures[body] += mesh.measure() * vertices as f64 / mesh.vertex_count() as f64;
        }
        // The margin keeps rounding from choosing between equal bodies.
        let largest: f64 = measures.max();
        measures.iter().position(|&measure| measure >= largest * (1.0 - 1e-9)).unwrap_or(0)
    }

    /// For each body, its gap to the nearest other. `None` if there is none, or CSG shapes them.
    pub fn gaps(&self) -> Vec<Option<Gap>> {
        let (layout, bodies) = (self.layout(), self.body_parts());
        if bodies.len() == 1 || !layout.region.is_union() {
            return vec![None; bodies.len()];
        }
        let tree = BoxTree::new(self.model().meshes().map(Mesh::bounds));
        let gap = |parts: &Vec<usize>| {
            parts.iter().fold(None, |best: Option<Gap>, &part| {
                let across = |other_part, reach| {
                    parts.binary_search(&other_part).err()?;
                    let other = layout.locator(other_part);
                    let distance = layout.locator(part).closest_approach(other, reach)?.distance;
                    Some((distance, Gap { distance, part, other_part }))
                };
                let limit = best.map_or(f64::INFINITY, |gap| gap.distance);
                tree.nearest(&layout.mesh(part).bounds(), limit, across)
                    .map(|(_, gap)| gap)
                    .or(best)
            })
        };
        bodies.iter().map(gap).collect()
    }

    /// The body, the part and the number of vertices of each piece.
    fn pieces(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let pieces = self.material().pieces.iter().enumerate();
        let sizes = pieces.flat_map(|(part, pieces)| pieces.sizes.iter().map(move |&n| (part, n)));
        self.bodies().labels().iter().zip(sizes).map(|(&body, (part, size))| (body, part, size))
    }
}
