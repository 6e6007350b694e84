//! Exact coverage of elements and facets, by clipping them one at a time.

mod cells;
mod clipped;
mod interface;
mod moments;
mod outer;
mod overlay;
mod patches;
mod shares;

use std::sync::OnceLock;

pub use clipped::Clipped;
pub use interface::InterfacePiece;
pub(crate) use interface::{interfacing_elements, interfacing_parts};
pub use outer::BoundaryPiece;
pub(crate) use outer::{closest_on_boundary, outer_boundary};
pub(crate) use shares::{facets_with_material, shares, well_filled_neighbour};

use crate::Shares;

/// The costly results for one part. They stay valid while it and its neighbours are unchanged.
#[derive(Debug, Default)]
pub(crate) struct ExactCache {
    shares: OnceLock<Shares>,
    interface: OnceLock<Vec<Vec<interface::Stored>>>,
}

/// `OnceLock::get_or_init` for work that runs in parallel. That would deadlock if a waiting thread
/// picked up a job that asks for the same value; here the value is at worst computed twice.
fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value)
    })
}
