//! How good a mesh is, and how closely it follows its surface.
//!
//! ```
//! use dd_mesh::shapes;
//! use dd_tet::measure::smallest_angles;
//!
//! let cube = shapes::cuboid([0.0; 3], [1.0; 3], [1; 3])?;
//! assert!(smallest_angles(&cube).iter().all(|angle| (angle.to_degrees() - 45.0).abs() < 1e-9));
//! # Ok::<(), dd_mesh::MeshError>(())
//! ```

mod angles;
pub(crate) mod crossing;
pub(crate) mod distance;

pub use angles::smallest_angles;
pub use crossing::crosses_itself;
pub use distance::{Distances, distances};
