//! Meshes of simple shapes, for examples, tests and convergence studies.
//!
//! Boxes take a number of cells along each axis. Round shapes take the length that their edges
//! should have, roughly, and put their boundary vertices on the exact circle or sphere.
//!
//! Every generator refuses sizes that are not positive, and meshes past
//! [`MAX_ELEMENTS`] before it allocates them.

mod boxes;
mod circles;
mod spheres;

pub use boxes::{cuboid, interval, rectangle};
pub use circles::{annulus, disk};
pub use spheres::{ball, shell};

use crate::{MAX_ELEMENTS, MeshError};

fn require(holds: bool, reason: &'static str) -> Result<(), MeshError> {
    if holds { Ok(()) } else { Err(MeshError::InvalidShape { reason }) }
}

fn require_room(elements: f64) -> Result<(), MeshError> {
    if elements <= MAX_ELEMENTS as f64 { Ok(()) } else { Err(MeshError::TooLarge) }
}

/// The number of steps of about `edge_length` that span `length`.
fn steps(length: f64, edge_length: f64) -> Result<usize, MeshError> {
    require(length > 0.0 && length.is_finite(), "radii must be positive and increasing")?;
    require(edge_length > 0.0, "the edge length must be positive")?;
    Ok(((length / edge_length).round() as usize).max(1))
}

/// The orders in which `D` axes can be walked: one for each simplex of a cube's Kuhn subdivision.
fn axis_orders<const D: usize>() -> impl Iterator<Item = [usize; D]> {
    [[0, 1, 2], [1, 0, 2], [0, 2, 1], [1, 2, 0], [2, 0, 1], [2, 1, 0]]
        .into_iter()
        .take((1..=D).product())
        .map(|order| std::array::from_fn(|k| order[k]))
}
