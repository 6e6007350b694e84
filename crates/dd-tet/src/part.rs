//! One solid, from its skin to a mesh that has been checked against it.

use dd_mesh::{Dimension, Mesh, MeshError, Point};

use crate::{
    TetError,
    measure::distance,
    skin::Skin,
    solid::{Solid, VOLUME_PER_ENVELOPE},
    volume::{self, Filling, smallest_sine},
};

/// Each further attempt at a part takes these shares of the edge length and of the tolerance.
const RETRIES: [(f64, f64); 2] = [(0.93, 0.4), (0.7, 0.1)];

/// The distance between the samples that check a part, as a share of its diagonal.
const SPACING: f64 = 0.02;

/// A mesh, and how far it is from its solid.
pub(crate) struct Attempt {
    pub(crate) mesh: Mesh,
    /// As a share of the volume.
    pub(crate) volume_error: f64,
    /// As a share of the diagonal, and no less than half the envelope.
    pub(crate) distance: f64,
}

impl Attempt {
    /// Above one if the mesh is outside the envelope.
    pub(crate) fn excess(&self, envelope: f64) -> f64 {
        self.distance.max(self.volume_error / VOLUME_PER_ENVELOPE) / envelope
    }
}

/// A solid, ready to be meshed at any size.
pub(crate) struct Mesher<'a> {
    pub(crate) solid: &'a Solid,
    skin: Skin<'a>,
    envelope: f64,
}

impl<'a> Mesher<'a> {
    pub(crate) fn new(solid: &'a Solid, envelope: f64) -> Self {
        Self { solid, skin: Skin::new(solid, solid.tolerance(envelope)), envelope }
    }

    /// The first attempt that is within the envelope, or else the closest.
    pub(crate) fn mesh(&self, length: f64) -> Result<Attempt, TetError> {
        let length = self.solid.frame.local_length(length);
        let excess = |attempt: &Result<Attempt, _>| {
            attempt.as_ref().map_or(f64::INFINITY, |attempt| attempt.excess(self.envelope))
        };
        let mut best = self.attempt(self.skin.clone(), length);
        for (shorter, tighter) in RETRIES {
            if excess(&best) <= 1.0 {
                break;
            }
            let skin = Skin::new(self.solid, tighter * self.solid.tolerance(self.envelope));
            let next = self.attempt(skin, shorter * length);
            let is_stuck = best.is_ok() && excess(&next) > 0.8 * excess(&best);
            if excess(&next) < excess(&best) {
                best = next;
            }
            if is_stuck {
                break;
            }
        }
        best.map_err(|cause| TetError::Failed { part: self.solid.name.clone(), cause })
    }

    fn attempt(&self, mut skin: Skin, length: f64) -> Result<Attempt, MeshError> {
        skin.remesh(length);
        let filling = volume::fill(self.solid, skin, length);
        let vertices = self.in_world(&filling);
        let mesh = Mesh::new(Dimension::Three, vertices, filling.tets.into_flattened())?;
        Ok(Attempt { volume_error: self.volume_error(&mesh), distance: self.distance(&mesh), mesh })
    }

    /// The vertices in the coordinates of the file, with those of the boundary on its surface
    /// wherever that spoils no element.
    fn in_world(&self, filling: &Filling) -> Vec<Point> {
        let plain: Vec<Point> =
            filling.points.iter().map(|p| self.solid.frame.to_world(p)).collect();
        let mut vertices = plain.clone();
        for vertex in (0..plain.len()).filter(|&vertex| filling.on_boundary[vertex]) {
            vertices[vertex] = self.solid.closest_in_world(&filling.points[vertex]);
        }
        let quality = |vertices: &[Point], tet: [usize; 4]| {
            let shrunk =
                |v: usize| ((vertices[v] - vertices[tet[0]]) / self.solid.frame.scale).into();
            smallest_sine(&tet.map(shrunk))
        };
        let mut settled = false;
        while !std::mem::replace(&mut settled, true) {
            for &tet in &filling.tets {
                let shift = |vertex: &usize| (vertices[*vertex] - plain[*vertex]).norm();
                let furthest = tet.into_iter().max_by(|a, b| shift(a).total_cmp(&shift(b)));
                if let Some(vertex) = furthest.filter(|vertex| shift(vertex) > 0.0)
                    && quality(&vertices, tet) < 0.7 * quality(&plain, tet)
                {
                    vertices[vertex] = plain[vertex];
                    settled = false;
                }
            }
        }
        vertices
    }

    /// A surface that crosses itself has no volume to compare with. The distance vouches for it.
    fn volume_error(&self, mesh: &Mesh) -> f64 {
        let error =
            (mesh.measure() / self.solid.frame.scale.powi(3) / self.solid.volume - 1.0).abs();
        if self.solid.crosses_itself { 0.0 } else { error }
    }

    /// The two-sided distance, leaving out surface with the same thing on both of its sides.
    fn distance(&self, mesh: &Mesh) -> f64 {
        let Solid { index: surface, frame, .. } = self.solid;
        let boundary = distance::boundary(mesh, |point| frame.to_local(point));
        let is_exposed = |sample: &Point| {
            let [front, back] = self.solid.windings_beside(sample, self.solid.noise);
            self.solid.fills(front) != self.solid.fills(back)
        };
        let outward =
            distance::farthest(&boundary, surface, SPACING, self.envelope / 2.0, |_| true);
        distance::farthest(surface, &boundary, SPACING, outward, is_exposed)
    }
}
