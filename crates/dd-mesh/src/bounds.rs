use crate::{Point, Vector};

/// An axis-aligned box, closed on every side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Point,
    /// The highest corner.
    pub max: Point,
}

impl Bounds {
    /// The box that contains nothing.
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The smallest box around the points.
    #[inline]
    pub fn around<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, &point| bounds.union(&point.into()))
    }

    /// The smallest box around both boxes.
    #[inline]
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self { min: lower(&self.min, &other.min), max: upper(&self.max, &other.max) }
    }

    /// The box that the two share, if they touch.
    #[inline]
    pub fn intersection(&self, other: &Self) -> Option<Self> {
        self.intersects(other)
            .then(|| Self { min: upper(&self.min, &other.min), max: lower(&self.max, &other.max) })
    }

    /// This box with every side moved outward by `margin`.
    #[inline]
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        let margin = Vector::repeat(margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// Whether the point is in or on the box.
    #[inline]
    pub fn contains(&self, point: &Point) -> bool {
        self.intersects(&(*point).into())
    }

    /// The shortest distance between the boxes, zero if they touch.
    #[inline]
    pub fn distance(&self, other: &Self) -> f64 {
        (self.min - other.max).sup(&(other.min - self.max)).sup(&Vector::zeros()).norm()
    }

    /// The middle of the box.
    #[inline]
    pub fn center(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// The length of each side.
    #[inline]
    pub fn extents(&self) -> Vector {
        self.max - self.min
    }

    /// The distance between opposite corners.
    #[inline]
    pub fn diagonal(&self) -> f64 {
        self.extents().norm()
    }
}

impl From<Point> for Bounds {
    #[inline]
    fn from(point: Point) -> Self {
        Self { min: point, max: point }
    }
}

// Plain comparisons compile to one instruction; `f64::min` also has to order NaN.
#[inline]
fn lower(a: &Point, b: &Point) -> Point {
    a.coords.zip_map(&b.coords, |a, b| if b < a { b } else { a }).into()
}

#[inline]
fn upper(a: &Point, b: &Point) -> Point {
    a.coords.zip_map(&b.coords, |a, b| if b > a { b } else { a }).into()
}
