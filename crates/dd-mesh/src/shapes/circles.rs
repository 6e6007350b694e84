use std::{f64::consts::TAU, ops::Range};

use super::{require, require_room, steps};
use crate::{Dimension, Mesh, MeshError, Point, Vector, point};

/// A disk of nearly equilateral triangles.
pub fn disk(center: [f64; 2], radius: f64, edge_length: f64) -> Result<Mesh, MeshError> {
    rings(point(center), 0.0..radius, edge_length)
}

/// The ring between two radii, of nearly equilateral triangles.
pub fn annulus(center: [f64; 2], radii: Range<f64>, edge_length: f64) -> Result<Mesh, MeshError> {
    require(radii.start > 0.0, "radii must be positive and increasing")?;
    rings(point(center), radii, edge_length)
}

fn rings(center: Point, radii: Range<f64>, edge_length: f64) -> Result<Mesh, MeshError> {
    let width = radii.end - radii.start;
    let layers = steps(width, edge_length * 0.75_f64.sqrt())?;
    // Chords must be short enough that a ring's polygon stays clear of the ring inside it.
    let spacing = width / layers as f64;
    let chord = edge_length.min(2.0 * (spacing * radii.start.max(spacing / 4.0)).sqrt());
    require_room(TAU * (radii.start + radii.end) / chord * layers as f64)?;

    let (mut vertices, mut corners) = (Vec::new(), Vec::new());
    let mut inner = 0..0;
    for layer in 0..=layers {
        let radius = radii.start + width * (layer as f64 / layers as f64);
        let count = if radius == 0.0 { 1 } else { steps(TAU * radius, chord)?.max(6) };
        let outer = vertices.len()..vertices.len() + count;
        vertices.extend((0..count).map(|k| {
            let (sin, cos) = (TAU * k as f64 / count as f64).sin_cos();
            center + Vector::new(cos, sin, 0.0) * radius
        }));
        if layer > 0 {
            stitch(&inner, &outer, &mut corners);
        }
        inner = outer;
    }
    Mesh::new(Dimension::Two, vertices, corners)
}

/// Fills the band between two rings, always taking next the edge whose middle comes first.
fn stitch(inner: &Range<usize>, outer: &Range<usize>, corners: &mut Vec<usize>) {
    let on = |ring: &Range<usize>, k: usize| ring.start + k % ring.len();
    let inner_edges = if inner.len() == 1 { 0 } else { inner.len() };
    let (mut i, mut o) = (0, 0);
    while i < inner_edges || o < outer.len() {
        corners.extend([on(inner, i), on(outer, o)]);
        if i < inner_edges && (2 * i + 1) * outer.len() < (2 * o + 1) * inner.len() {
            i += 1;
            corners.push(on(inner, i));
        } else {
            o += 1;
            corners.push(on(outer, o));
        }
    }
}
