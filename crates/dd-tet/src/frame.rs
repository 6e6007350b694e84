use dd_mesh::{Bounds, Point};

/// The spacing of the grid that input points are rounded to, about 1e-9 of a part's diagonal.
pub(crate) const GRID: f64 = 1.0 / (1u64 << 30) as f64;

/// The coordinates in which a part is meshed: centred, with a diagonal of one.
///
/// Rounding to a grid makes them the same, bit for bit, in any units and at any position, so the
/// many ties in a regular shape always fall the same way.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    center: Point,
    pub(crate) scale: f64,
}

impl Frame {
    pub(crate) fn around(bounds: &Bounds) -> Self {
        let extents = bounds.extents();
        Self { center: bounds.center(), scale: extents.x.hypot(extents.y).hypot(extents.z) }
    }

    pub(crate) fn to_local(self, point: &Point) -> Point {
        on_grid(&self.to_unrounded(point))
    }

    pub(crate) fn to_unrounded(self, point: &Point) -> Point {
        ((point - self.center) / self.scale).into()
    }

    pub(crate) fn to_world(self, point: &Point) -> Point {
        self.center + point.coords * self.scale
    }

    /// A length in this frame, without the last bits, which depend on the units. Lengths far
    /// beyond the part's own all mean the same.
    pub(crate) fn local_length(self, length: f64) -> f64 {
        f64::from((length / self.scale).min(100.0) as f32)
    }
}

pub(crate) fn on_grid(point: &Point) -> Point {
    // Adding zero turns -0 into 0.
    point.map(|x| (x / GRID).round() * GRID + 0.0)
}

/// Equal for two points of the grid exactly when the points are.
pub(crate) fn grid_key(point: &Point) -> [i64; 3] {
    [0, 1, 2].map(|axis| (point[axis] / GRID) as i64)
}
