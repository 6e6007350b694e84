//! Turns triangles as a file gave them into a closed, consistently oriented shell.
//!
//! Only indices change, so every corner of the result is a vertex of the input.

mod holes;
mod orient;
mod weld;

use dd_mesh::{Bounds, Point, Surface};

use crate::{
    frame::Frame,
    geometry::{Triangle, area, cone_volume, sides, undirected},
};

/// A surface whose holes have more than this share of its own area is a sheet. A box without its
/// lid has 0.2, and a hemisphere 0.5.
const MOST_OPEN: f64 = 0.4;

/// A surface whose volume over its area is below this share of its diagonal is a sheet.
const LEAST_DEPTH: f64 = 1e-7;

/// A surface on which every edge is passed as often in one direction as in the other, so that it
/// winds a whole number of times around every point. It may still cross itself.
pub(crate) struct Shell<'a> {
    pub(crate) surface: &'a Surface,
    pub(crate) bounds: Bounds,
    pub(crate) triangles: Vec<[usize; 3]>,
    /// Whether most of it faced inward in the file.
    pub(crate) inward: bool,
    /// The number of holes that were closed, not counting cracks without area.
    pub(crate) holes: usize,
}

impl<'a> Shell<'a> {
    /// The shell, facing outward, or `None` for a sheet.
    pub(crate) fn new(surface: &'a Surface) -> Option<Self> {
        let bounds = surface.bounds();
        let frame = Frame::around(&bounds);
        if !frame.scale.is_normal() {
            return None;
        }
        let points: Vec<Point> = surface.vertices().iter().map(|p| frame.to_local(p)).collect();
        let corners = |triangle: &[usize; 3]| triangle.map(|vertex| points[vertex]);
        let area_of = |all: &[[usize; 3]]| all.iter().map(|t| area(&corners(t))).sum::<f64>();

        let mut triangles = weld::without_repeats(weld::welded(&points, surface.triangles()));
        orient::orient(&points, &mut triangles);
        let own_area = area_of(&triangles);
        let lids = holes::lids(&points, &triangles);
        let lid_areas: Vec<f64> = lids.iter().map(|lid| area_of(lid)).collect();
        triangles.extend(lids.into_iter().flatten());

        let volume: f64 = triangles.iter().map(|t| cone_volume(&corners(t))).sum();
        if lid_areas.iter().sum::<f64>() > MOST_OPEN * own_area
            || volume.abs() <= LEAST_DEPTH * own_area
        {
            return None;
        }
        let inward = volume < 0.0;
        if inward {
            triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        let holes = lid_areas.iter().filter(|&&area| area > 1e-6 * own_area).count();
        Some(Self { surface, bounds, triangles, inward, holes })
    }

    /// The triangles in the coordinates of the file.
    pub(crate) fn corners(&self) -> impl Iterator<Item = Triangle> {
        self.triangles.iter().map(|t| t.map(|vertex| self.surface.vertices()[vertex]))
    }
}

/// One side of one triangle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    edge: [usize; 2],
    triangle: usize,
    /// Whether the triangle runs from the lower vertex to the higher.
    ascends: bool,
}

/// The sides of all triangles, gathered by edge.
struct Edges(Vec<Side>);

impl Edges {
    fn new(triangles: &[[usize; 3]]) -> Self {
        let of = |(triangle, &corners)| {
            sides(corners).map(|[a, b]| Side { edge: undirected([a, b]), triangle, ascends: a < b })
        };
        let mut all: Vec<Side> = triangles.iter().enumerate().flat_map(of).collect();
        all.sort_unstable();
        Self(all)
    }

    fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.0.chunk_by(|a, b| a.edge == b.edge)
    }

    /// The edges with an odd number of triangles.
    fn open(&self) -> impl Iterator<Item = [usize; 2]> {
        self.iter().filter(|sides| sides.len() % 2 == 1).map(|sides| sides[0].edge)
    }
}
