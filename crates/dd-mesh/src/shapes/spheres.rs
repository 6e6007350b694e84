//! Balls and shells, by subdividing the twenty faces of an icosahedron.

use std::{collections::HashMap, ops::Range};

use super::{axis_orders, require, require_room, steps};
use crate::{Dimension, Mesh, MeshError, Point, Vector};

/// The arc between neighbouring corners of an icosahedron on the unit sphere, with the stretch
/// that projection adds inside its faces.
const EDGE_ARC: f64 = 1.2;

/// A ball of well-shaped tetrahedra.
pub fn ball(center: [f64; 3], radius: f64, edge_length: f64) -> Result<Mesh, MeshError> {
    let layers = steps(radius * EDGE_ARC, edge_length)?;
    require_room(20.0 * (layers as f64).powi(3))?;

    let mut builder = Builder::new(center);
    for face in builder.faces() {
        for_each_kuhn_simplex::<3>(layers, |[layer, i, j]| {
            builder.push_corner(
                face,
                [layer - i, i - j, j],
                layer,
                radius * layer as f64 / layers as f64,
            );
        });
    }
    builder.finish()
}

/// The spherical shell between two radii.
pub fn shell(center: [f64; 3], radii: Range<f64>, edge_length: f64) -> Result<Mesh, MeshError> {
    require(radii.start > 0.0, "radii must be positive and increasing")?;
    let width = radii.end - radii.start;
    let layers = steps(width, edge_length)?;
    let frequency = steps((radii.start + width / 2.0) * EDGE_ARC, edge_length)?;
    require_room(60.0 * (frequency as f64).powi(2) * layers as f64)?;

    let mut triangles = Vec::new();
    for_each_kuhn_simplex::<2>(frequency, |[i, j]| triangles.push([frequency - i, i - j, j]));
    let mut builder = Builder::new(center);
    for face in builder.faces() {
        for triangle in triangles.chunks_exact(3) {
            // Kuhn's order of corners agrees between neighbours, so their prisms split alike.
            for first in 0..3 * layers {
                for step in first..first + 4 {
                    let layer = step / 3;
                    let radius = radii.start + width * (layer as f64 / layers as f64);
                    builder.push_corner(face, triangle[step % 3], layer, radius);
                }
            }
        }
    }
    builder.finish()
}

/// Visits the corners of each simplex in the subdivision of `size ≥ p[0] ≥ p[1] ≥ … ≥ 0`.
fn for_each_kuhn_simplex<const D: usize>(size: usize, mut visit: impl FnMut([usize; D])) {
    for cell in 0..size.pow(D as u32) {
        let base: [usize; D] = std::array::from_fn(|k| cell / size.pow((D - 1 - k) as u32) % size);
        for order in axis_orders::<D>() {
            let corners = (0..=D).map(|walked| {
                let mut corner = base;
                order[..walked].iter().for_each(|&axis| corner[axis] += 1);
                corner
            });
            if corners.clone().all(|corner| corner.is_sorted_by(|a, b| a >= b)) {
                corners.for_each(&mut visit);
            }
        }
    }
}

/// Collects corners, sharing the vertices that neighbouring faces have in common.
struct Builder {
    center: Point,
    icosahedron: [Vector; 12],
    known: HashMap<(usize, [(usize, usize); 3]), usize>,
    vertices: Vec<Point>,
    corners: Vec<usize>,
}

impl Builder {
    fn new(center: [f64; 3]) -> Self {
        let golden = (1.0 + 5.0_f64.sqrt()) / 2.0;
        let sign = |bit: usize| if bit == 0 { 1.0 } else { -1.0 };
        let icosahedron = std::array::from_fn(|k| {
            let corner = [0.0, sign(k & 1), golden * sign(k & 2)];
            Vector::from_fn(|axis, _| corner[(axis + k / 4) % 3])
        });
        let (known, vertices, corners) = Default::default();
        Self { center: center.into(), icosahedron, known, vertices, corners }
    }

    /// The faces, each with its corners in increasing order.
    fn faces(&self) -> Vec<[usize; 3]> {
        let adjacent = |a: usize, b: usize| self.icosahedron[a].dot(&self.icosahedron[b]) > 0.0;
        (0..12)
            .flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])))
            .filter(|&[a, b, c]| adjacent(a, b) && adjacent(b, c) && adjacent(a, c))
            .collect()
    }

    fn push_corner(&mut self, face: [usize; 3], weights: [usize; 3], layer: usize, radius: f64) {
        let mut key =
            std::array::from_fn(|k| (weights[k], if weights[k] > 0 { face[k] } else { 0 }));
        key.sort_unstable();
        let vertex = *self.known.entry((layer, key)).or_insert_with(|| {
            let sum: Vector = (0..3).map(|k| self.icosahedron[face[k]] * weights[k] as f64).sum();
            self.vertices.push(self.center + sum.try_normalize(0.0).unwrap_or_default() * radius);
            self.vertices.len() - 1
        });
        self.corners.push(vertex);
    }

    fn finish(self) -> Result<Mesh, MeshError> {
        Mesh::new(Dimension::Three, self.vertices, self.corners)
    }
}
