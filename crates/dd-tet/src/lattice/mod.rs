//! The route that cannot stall: a graded lattice, cut where the winding number changes.
//!
//! It asks only which points are inside, so its work does not depend on how tangled the surface
//! is. In return it rounds off sharp edges, and thickens what is thinner than its finest cubes.

mod grid;
mod stuffing;

use dd_mesh::Point;

use self::grid::Grid;
use crate::solid::Solid;

/// Tetrahedra in the frame of a solid.
pub(crate) struct Lattice {
    pub(crate) points: Vec<Point>,
    pub(crate) tets: Vec<[usize; 4]>,
    /// The side of its finest cubes.
    pub(crate) resolution: f64,
}

pub(crate) fn fill(solid: &Solid, length: f64) -> Lattice {
    let is_inside = |point: &Point| solid.fills(solid.index.winding_number(point));
    let grid = Grid::new(&solid.index, is_inside, length);
    let (points, tets) = grid.tetrahedra();
    let (points, tets) =
        stuffing::inside(points, &tets, |at| is_inside(at) || grid.pads(&solid.index, at));
    Lattice { points, tets, resolution: grid.resolution() }
}
