//! The layers that OpenSCAD's two extrusions take a region through.

use dd_mesh::{Point, Vector};

use crate::{
    facets::direction,
    fault::{Fault, Result},
    primitives::Recipe,
    region::Region,
    sweep::Layer,
};

/// Corners within this share of the radius are on the axis of a rotation, but for rounding.
const ON_AXIS: f64 = 1e-5;

impl Recipe<'_> {
    /// None if the height is not above zero.
    pub(crate) fn linear_layers(self, region: &Region) -> Result<Vec<Layer>> {
        let height = self.arguments.number("height")?.unwrap_or(100.0);
        let twist = self.arguments.number("twist")?.unwrap_or(0.0);
        let scale = self.arguments.sizes::<2>("scale")?.map(|factor| factor.max(0.0));
        if height <= 0.0 {
            return Ok(Vec::new());
        }
        let given = self.arguments.number("slices")?.filter(|&slices| slices >= 1.0);
        let slices = given.unwrap_or_else(|| self.slices(region, height, twist.abs(), scale));
        let layers = self.budget.take(slices.floor() + 1.0, region.corners().count())?;
        let [low, high] = self.span(height)?;
        let layer = |step: usize| {
            let along = step as f64 / (layers - 1) as f64;
            let [x, y] = scale.map(|factor| 1.0 - along + factor * along);
            let [cos, sin] = direction(-twist * along);
            Layer {
                origin: Point::new(0.0, 0.0, low * (1.0 - along) + high * along),
                axes: [Vector::new(x * cos, y * sin, 0.0), Vector::new(-x * sin, y * cos, 0.0)],
            }
        };
        Ok((0..layers).map(layer).collect())
    }

    /// Enough that no corner travels further in one slice than the resolution allows.
    fn slices(&self, region: &Region, height: f64, twist: f64, [sx, sy]: [f64; 2]) -> f64 {
        let furthest = |[fx, fy]: [f64; 2]| {
            region.corners().map(|[x, y]| (fx * x).hypot(fy * y)).fold(0.0, f64::max)
        };
        if twist > 0.0 {
            let taper = if sx == sy { sx.min(sx.recip()) } else { 1.0 };
            let around = spiral_length(furthest([1.0; 2]), taper, twist.to_radians());
            self.resolution.twisted_slices(twist, around.hypot(height)).max(1.0)
        } else if sx != sy {
            self.resolution.skewed_slices(furthest([sx - 1.0, sy - 1.0]).hypot(height)).max(1.0)
        } else {
            1.0
        }
    }

    /// None if the angle is zero.
    pub(crate) fn rotary_layers(self, region: &Region) -> Result<Vec<Layer>> {
        let angle = self.arguments.number("angle")?.filter(|&a| a > -360.0 && a <= 360.0);
        let angle = angle.unwrap_or(360.0);
        let is_whole = angle == 360.0;
        let start = self.arguments.number("start")?.unwrap_or(if is_whole { 180.0 } else { 0.0 });
        let reach = |sign: f64| region.corners().map(|[x, _]| sign * x).fold(0.0, f64::max);
        let (near, far) = (reach(1.0).min(reach(-1.0)), reach(1.0).max(reach(-1.0)));
        if near > 0.0 {
            return Err(Fault::malformed("the outline of `rotate_extrude` crosses its axis"));
        } else if angle == 0.0 {
            return Ok(Vec::new());
        }
        let steps = (self.resolution.sides(far) * angle.abs() / 360.0).ceil();
        let layers = self.budget.take(steps + 1.0, region.corners().count())?;
        let layer = |step: usize| {
            let step = if is_whole { step % (layers - 1) } else { step };
            let [cos, sin] = direction(start + angle * step as f64 / steps);
            Layer { origin: Point::origin(), axes: [Vector::new(cos, sin, 0.0), Vector::z()] }
        };
        Ok((0..layers).map(layer).collect())
    }
}

/// The region with the corners that are nearly on the y axis moved onto it, so that turning it
/// leaves no needle of a hole.
pub(crate) fn snapped_to_axis(region: Region) -> Region {
    let radius = region.corners().map(|[x, _]| x.abs()).fold(0.0, f64::max);
    region.with_corners(|[x, y]| [if x.abs() <= ON_AXIS * radius { 0.0 } else { x }, y])
}

/// The length of an Archimedean spiral that turns by `angle` while its radius shrinks by `taper`.
fn spiral_length(radius: f64, taper: f64, angle: f64) -> f64 {
    if taper == 1.0 {
        return radius * angle;
    }
    let end = angle / (1.0 - taper);
    let from_centre = |t: f64| (t * t.hypot(1.0) + t.asinh()) / 2.0;
    radius / end * (from_centre(end) - from_centre(end * taper))
}
