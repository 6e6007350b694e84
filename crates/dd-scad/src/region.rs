//! Shapes in the plane. Their booleans are resolved, since in 2D that is cheap and cannot fail.

use dd_mesh::io::Cause;
use i_overlay::{
    core::{fill_rule::FillRule, overlay_rule::OverlayRule},
    float::{simplify::SimplifyShape, single::SingleFloatOverlay},
};
use nalgebra::{Matrix3, Point2};
use spade::{DelaunayTriangulation, Triangulation};

use crate::fault::{Fault, Result};

/// Coordinates beyond this would overflow in the geometric predicates.
pub(crate) const LARGEST: f64 = 1e30;

/// The corners of a closed polygon.
pub(crate) type Loop = Vec<[f64; 2]>;

/// Connected pieces that do not overlap. Each is an anticlockwise loop, then its clockwise holes.
#[derive(Clone, Default)]
pub(crate) struct Region(Vec<Vec<Loop>>);

impl Region {
    /// Inside one anticlockwise loop that does not cross itself.
    pub(crate) fn simple(corners: Loop) -> Result<Self> {
        check_range(corners.as_flattened())?;
        Ok(Self(vec![vec![corners]]))
    }

    /// The points that an odd number of these loops surround.
    pub(crate) fn even_odd(loops: &[Loop]) -> Result<Self> {
        loops.iter().try_for_each(|corners| check_range(corners.as_flattened()))?;
        Ok(Self(loops.simplify_shape_as::<i64>(FillRule::EvenOdd)))
    }

    pub(crate) fn union(mut regions: Vec<Self>) -> Self {
        if regions.len() == 1 {
            return regions.remove(0);
        }
        Self::non_zero(&regions.into_iter().flat_map(Self::into_loops).collect::<Vec<_>>())
    }

    /// The points that these loops wind around.
    pub(crate) fn non_zero(loops: &[Loop]) -> Self {
        Self(loops.simplify_shape_as::<i64>(FillRule::NonZero))
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self(self.0.overlay_as::<i64>(&other.0, OverlayRule::Intersect, FillRule::NonZero))
    }

    pub(crate) fn difference(self, other: Self) -> Self {
        Self(self.0.overlay_as::<i64>(&other.0, OverlayRule::Difference, FillRule::NonZero))
    }

    /// The convex hull of some regions.
    pub(crate) fn hull(regions: &[Self]) -> Result<Self> {
        let points = regions.iter().flat_map(Self::corners).map(spade_point).collect();
        let delaunay = DelaunayTriangulation::<spade::Point2<f64>>::bulk_load(points)
            .map_err(|_| Cause::NonFinite)?;
        Self::even_odd(&[delaunay
            .convex_hull()
            .map(|side| side.from().position().into())
            .collect()])
    }

    /// The image under an affine map, which is empty if the map flattens it.
    pub(crate) fn transformed(self, map: &Matrix3<f64>) -> Result<Self> {
        let mut image =
            self.with_corners(|corner| map.transform_point(&Point2::from(corner)).into());
        image.corners().try_for_each(|corner| check_range(&corner))?;
        match map.determinant() {
            0.0 => image.0.clear(),
            ..0.0 => image.0.iter_mut().flatten().for_each(|corners| corners.reverse()),
            _ => {}
        }
        Ok(image)
    }

    pub(crate) fn with_corners(mut self, moved: impl Fn([f64; 2]) -> [f64; 2]) -> Self {
        self.0.iter_mut().flatten().flatten().for_each(|corner| *corner = moved(*corner));
        self
    }

    pub(crate) fn pieces(&self) -> &[Vec<Loop>] {
        &self.0
    }

    pub(crate) fn corners(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0.iter().flatten().flatten().copied()
    }

    pub(crate) fn into_loops(self) -> Vec<Loop> {
        self.0.concat()
    }
}

pub(crate) fn check_range<'a>(coordinates: impl IntoIterator<Item = &'a f64>) -> Result<()> {
    match coordinates.into_iter().all(|x| x.abs() <= LARGEST) {
        true => Ok(()),
        false => Err(Fault::malformed(format!("a coordinate is beyond the limit of {LARGEST:e}"))),
    }
}

pub(crate) fn spade_point(point: [f64; 2]) -> spade::Point2<f64> {
    spade::mitigate_underflow(point.into())
}
