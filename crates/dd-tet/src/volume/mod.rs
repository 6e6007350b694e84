//! The tetrahedra while they are made and improved.

mod blocks;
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

pub(crate) use self::{quality::smallest_sine, tets::EDGES};

/// Tetrahedra that fill a skin, in the frame of its solid.
pub(crate) struct Filling {
    pub(crate) points: Vec<Point>,
    pub(crate) on_boundary: Vec<bool>,
    pub(crate) tets: Vec<[usize; 4]>,
}

/// The skin is too tangled to be followed with a bounded amount of work.
pub(crate) struct Stalled;

/// The tetrahedra that searches may visit until the mesh follows the skin: for each of its
/// vertices, and on top of that.
const VISITS_PER_VERTEX: usize = 3_000;
const SPARE_VISITS: usize = 5_000_000;

/// A solid is thin if its volume over its area is below this share of its diagonal.
const THIN: f64 = 0.003;

/// Before the mesh is divided into blocks, it is refined to this many times the edge length.
const COARSE: f64 = 2.2;

/// Fills a skin with tetrahedra whose edges grow inward to about `length`.
pub(crate) fn fill(solid: &Solid, mut skin: Skin, length: f64) -> Result<Filling, Stalled> {
    if skin.has_stalled() {
        return Err(Stalled);
    }
    let budget = VISITS_PER_VERTEX * skin.vertices().count() + SPARE_VISITS;
    let (mut tets, mut numbers) = Tets::delaunay(&skin, solid.noise, budget)?;
    let first_added = tets.sites.len();
    let missing = tets.conform(&mut skin, &mut numbers, solid)?;
    let surface = skin.triangles().map(|corners| tets.points_of(corners.map(|v| numbers[v])));
    let surface = TriangleIndex::new(surface.collect());
    // A lattice would make thin walls thicker, so they are better off with some left uncut.
    if tets.cut_along(&missing, skin.kerf()).is_err() && solid.volume > THIN * solid.area {
        return Err(Stalled);
    }
    tets.carve(&surface, &missing, skin.kerf(), solid);
    tets.remove_vertices_from(first_added);

    tets.refine(tets.live().collect(), COARSE, length);
    let to_be = |tet: &[Point; 4]| 1.0 + 8.0 * quality::volume(tet) / length.powi(3);
    let border = tets.in_blocks(to_be, |block| block.refine(block.live().collect(), 1.0, length));
    if !border.is_empty() {
        // What the blocks have left reaches beyond the tetrahedra that touch their borders.
        tets.refine(tets.live().collect(), 1.0, length);
    }
    let border = tets.in_blocks(|_| 1.0, |block| block.improve(block.live().collect()));
    tets.improve(border);
    tets.remove_flat();
    Ok(tets.finish())
}
