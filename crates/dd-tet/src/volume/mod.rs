//! The tetrahedra while they are made and improved.

mod carve;
mod cavity;
mod conform;
mod cut;
mod delaunay;
mod improve;
mod quality;
mod refine;
mod slide;
mod tets;

use dd_mesh::Point;

use self::tets::Tets;
use crate::{index::TriangleIndex, skin::Skin, solid::Solid};

pub(crate) use quality::smallest_sine;

/// Tetrahedra that fill a skin, in the frame of its solid.
pub(crate) struct Filling {
    pub(crate) points: Vec<Point>,
    pub(crate) on_boundary: Vec<bool>,
    pub(crate) tets: Vec<[usize; 4]>,
}

/// Fills a skin with tetrahedra whose edges grow inward to about `length`.
pub(crate) fn fill(solid: &Solid, mut skin: Skin, length: f64) -> Filling {
    let (mut tets, mut numbers) = Tets::delaunay(&skin, solid.noise);
    let first_added = tets.sites.len();
    let missing = tets.conform(&mut skin, &mut numbers, solid);
    let surface = skin.triangles().map(|corners| tets.points_of(corners.map(|v| numbers[v])));
    let surface = TriangleIndex::new(surface.collect());
    tets.cut_along(&missing, skin.kerf());
    tets.carve(&surface, &missing, skin.kerf(), solid);
    tets.remove_vertices_from(first_added);
    tets.refine(length);
    tets.improve();
    tets.finish()
}
