//! Keeps the tetrahedra that are inside.

use dd_mesh::Components;
use rayon::prelude::*;

use super::{
    quality::{is_film, volume},
    tets::{NONE, Tets, faces_of},
};
use crate::{geometry::mean, index::TriangleIndex, solid::Solid};

/// A loose piece with less than this share of the volume is a crumb that a crossing left behind.
const CRUMB: f64 = 1e-4;

impl Tets {
    /// `cut` has the triangles of the surface that the mesh follows only to within `kerf`.
    pub(super) fn carve(
        &mut self,
        surface: &TriangleIndex,
        cut: &[[usize; 3]],
        kerf: f64,
        solid: &Solid,
    ) {
        let cut = TriangleIndex::new(cut.iter().map(|&corners| self.points_of(corners)).collect());
        let is_inside = |tet: usize| {
            let center = mean(self.points(tet));
            // The first four vertices are those around everything.
            self.tets[tet].corners.iter().all(|&vertex| vertex >= 4)
                && solid.fills(surface.winding_number(&center))
                && !(cut.is_within(&center, kerf) && self.lies_in(tet, surface, kerf))
                && !(is_film(&self.points(tet), self.noise)
                    && self.lies_in(tet, surface, self.noise))
        };
        let all = (0..self.tets.len()).into_par_iter().with_min_len(1024);
        let outside: Vec<usize> = all.filter(|&tet| self.is_live(tet) && !is_inside(tet)).collect();
        self.remove(&outside);
        self.remove(&self.crumbs());
        self.pin_pinches();
    }

    /// Four points of a flat face make a tetrahedron without volume, which is on neither side.
    /// If rounding kept one such and dropped the one under it, that would leave a crevice.
    fn lies_in(&self, tet: usize, surface: &TriangleIndex, kerf: f64) -> bool {
        let mut centers = (0..4).map(|k| mean(self.points_of(self.face_corners((tet, k)))));
        centers.all(|center| surface.is_within(&center, kerf))
    }

    fn crumbs(&self) -> Vec<usize> {
        let live: Vec<usize> = self.live().collect();
        let links = faces_of(&live).map(|face| (face.0, self.across(face)));
        let pieces = Components::new(self.tets.len(), links.filter(|link| link.1 != NONE));
        let mut volumes = vec![0.0; pieces.count()];
        live.iter().for_each(|&tet| volumes[pieces.labels()[tet]] += volume(&self.points(tet)));
        let least = CRUMB * volumes.iter().sum::<f64>();
        live.into_iter().filter(|&tet| volumes[pieces.labels()[tet]] < least).collect()
    }

    /// Pins the vertices where the solid touches itself, since a walk around one sees only a part
    /// of what would have to move with it.
    fn pin_pinches(&mut self) {
        let mut counts = vec![0; self.sites.len()];
        self.live().flat_map(|tet| self.tets[tet].corners).for_each(|vertex| counts[vertex] += 1);
        for (vertex, count) in counts.into_iter().enumerate() {
            if self.star(vertex).len() != count {
                self.sites[vertex].pinned = true;
            }
        }
    }
}
