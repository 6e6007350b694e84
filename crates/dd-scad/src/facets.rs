//! How finely OpenSCAD divides what is round.

use std::f64::consts::TAU;

use crate::{arguments::Arguments, fault::Result};

/// OpenSCAD raises `$fa` and `$fs` to this.
const FINEST: f64 = 0.01;

/// OpenSCAD makes a triangle of any circle with a smaller radius.
const SMALLEST_RADIUS: f64 = 1.0 / (1 << 20) as f64;

/// The special variables `$fn`, `$fa` and `$fs`. Counts stay real numbers until they have been
/// checked against the limit.
#[derive(Clone, Copy)]
pub(crate) struct Resolution {
    /// The sides of a circle. Zero leaves them to the other two.
    count: f64,
    /// In degrees.
    angle: f64,
    length: f64,
}

impl Resolution {
    pub(crate) const DEFAULT: Self = Self { count: 0.0, angle: 12.0, length: 2.0 };

    pub(crate) fn updated(self, arguments: &Arguments) -> Result<Self> {
        Ok(Self {
            count: arguments.number("$fn")?.unwrap_or(self.count),
            angle: arguments.number("$fa")?.unwrap_or(self.angle).max(FINEST),
            length: arguments.number("$fs")?.unwrap_or(self.length).max(FINEST),
        })
    }

    /// The sides of a circle.
    pub(crate) fn sides(self, radius: f64) -> f64 {
        if radius < SMALLEST_RADIUS {
            3.0
        } else if self.count > 0.0 {
            self.count.floor().max(3.0)
        } else {
            (360.0 / self.angle).min(TAU * radius / self.length).max(5.0).ceil()
        }
    }

    /// The slices of an extrusion that turns by `degrees`, and whose corners travel up to `length`.
    pub(crate) fn twisted_slices(self, degrees: f64, length: f64) -> f64 {
        let slices = if self.count > 0.0 {
            degrees / 360.0 * self.count
        } else {
            (degrees / self.angle).min(length / self.length)
        };
        slices.max(degrees / 120.0).ceil()
    }

    /// The same for one that does not turn, but is scaled by different factors along the two axes.
    pub(crate) fn skewed_slices(self, length: f64) -> f64 {
        if self.count > 0.0 { self.count.floor() } else { (length / self.length).ceil() }
    }
}

/// The cosine and sine of an angle in degrees, exact at the right angles.
pub(crate) fn direction(degrees: f64) -> [f64; 2] {
    let quarters = (degrees / 90.0).round();
    let (sin, cos) = (degrees - 90.0 * quarters).to_radians().sin_cos();
    [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][quarters.rem_euclid(4.0) as usize]
}

/// A regular polygon, anticlockwise from the x axis.
pub(crate) fn circle(radius: f64, sides: usize) -> Vec<[f64; 2]> {
    (0..sides).map(|k| direction(360.0 * k as f64 / sides as f64).map(|x| radius * x)).collect()
}
