//! What CSG changes for the mesher. A cutter needs only its shape, but what it leaves of a part may
//! be far thinner than either of them.

use dd_mesh::{Bounds, Dimension, Mesh, Point, Vector};
use rayon::prelude::*;

use crate::{
    geometry::{cone_volume, normal, spread},
    index::Meets,
    solid::Solid,
};

/// The tetrahedra of a cone all meet at its apex, so finding a point among more would be slow.
const MOST_CONE_TRIANGLES: usize = 6_000;

/// The number of places on a part, spread evenly by area, at which the depth to a cut is measured.
const SOUNDINGS: usize = 128;

/// A breadth is narrowed to no less than this share of what it was.
const NARROWEST: f64 = 0.02;

/// One tetrahedron from the middle of a cutter to each of its triangles, if all can be seen from
/// there. That is exact, and takes no time.
pub(crate) fn cone(solid: &Solid) -> Option<Mesh> {
    if !solid.is_cutter || solid.crosses_itself || solid.triangles.len() > MOST_CONE_TRIANGLES {
        return None;
    }
    let triangles = solid.index.triangles();
    let moment = |t: &[Point; 3]| (t[0].coords + t[1].coords + t[2].coords) * cone_volume(t) / 4.0;
    let middle = Point::from(triangles.iter().map(moment).sum::<Vector>() / solid.volume);
    let faces_away =
        |t: &[Point; 3]| normal(t).dot(&(t[0] - middle)) > solid.noise * normal(t).norm();
    triangles.iter().all(faces_away).then_some(())?;

    let apex = solid.world_points.len();
    let vertices = solid.world_points.iter().copied().chain([solid.frame.to_world(&middle)]);
    let corners = solid.triangles.iter().flat_map(|&[a, b, c]| [apex, a, b, c]);
    Mesh::new(Dimension::Three, vertices.collect(), corners.collect()).ok()
}

/// Lowers the breadth of each part that is cut, and of its cutters, to that of what may be left.
/// Both sides of a thin wall are then followed as closely as the wall needs.
pub(crate) fn narrow_breadths(solids: &mut [Solid]) {
    let boxes: Vec<Bounds> =
        solids.iter().map(|solid| Bounds::around(&solid.world_points)).collect();
    let (cutters, carriers): (Vec<usize>, Vec<usize>) =
        (0..solids.len()).partition(|&part| solids[part].is_cutter);
    let of_carrier = |&part: &usize| {
        let mut near = cutters.clone();
        near.retain(|&cutter| boxes[cutter].intersects(&boxes[part]));
        let breadth =
            breadth_left(&solids[part], near.first().map(|_| near.iter().map(|&c| &solids[c]))?);
        near.push(part);
        Some((near, breadth))
    };
    for (parts, breadth) in carriers.par_iter().filter_map(of_carrier).collect::<Vec<_>>() {
        for part in parts {
            let solid = &mut solids[part];
            solid.breadth = solid.breadth.min(solid.frame.local_length(breadth));
        }
    }
}

/// In the units of the file. A plate's volume over its area is half its thickness, and the lower
/// quartile of the soundings stands for the thickness, since some are taken where nothing is left.
fn breadth_left<'a>(solid: &Solid, cutters: impl Iterator<Item = &'a Solid> + Clone) -> f64 {
    let triangles = solid.index.triangles();
    let depth = |(triangle, point): (usize, Point)| {
        let (from, inward) =
            (solid.frame.to_world(&point), -normal(&triangles[triangle]).normalize());
        let to_cut = |cutter: &Solid| {
            let (from, flush) = (cutter.frame.to_local(&from), 10.0 * cutter.noise);
            cutter.index.cast(&from, &inward, Meets::Either, flush) * cutter.frame.scale
        };
        cutters.clone().map(to_cut).fold(f64::INFINITY, f64::min)
    };
    let mut depths: Vec<f64> = spread(triangles, SOUNDINGS).into_iter().map(depth).collect();
    depths.sort_by(f64::total_cmp);
    let own = solid.breadth * solid.frame.scale;
    depths.get(depths.len() / 4).map_or(own, |depth| (depth / 2.0).max(NARROWEST * own).min(own))
}
