//! Exact predicates, and small constructions on triangles.

use dd_mesh::{Point, Vector};
use nalgebra::Matrix3;
use robust::{Coord, Coord3D};

/// The corners of a triangle.
pub(crate) type Triangle = [Point; 3];

fn coord(point: &Point) -> Coord3D<f64> {
    Coord3D { x: point.x, y: point.y, z: point.z }
}

/// Has exactly the sign of the tetrahedron's volume.
#[inline]
pub(crate) fn orientation([a, b, c, d]: &[Point; 4]) -> f64 {
    robust::orient3d(coord(b), coord(a), coord(c), coord(d))
}

/// Has exactly the sign of the triangle's area as seen down an axis.
#[inline]
pub(crate) fn orientation_along(axis: usize, triangle: &Triangle) -> f64 {
    let [a, b, c] = triangle.map(|p| Coord { x: p[(axis + 1) % 3], y: p[(axis + 2) % 3] });
    robust::orient2d(a, b, c)
}

/// Whether a point is strictly inside the sphere through a positive tetrahedron.
#[inline]
pub(crate) fn in_sphere([a, b, c, d]: &[Point; 4], point: &Point) -> bool {
    robust::insphere(coord(b), coord(a), coord(c), coord(d), coord(point)) > 0.0
}

/// The normal whose length is twice the area.
#[inline]
pub(crate) fn normal([a, b, c]: &Triangle) -> Vector {
    (b - a).cross(&(c - a))
}

pub(crate) fn area(triangle: &Triangle) -> f64 {
    normal(triangle).norm() / 2.0
}

/// The signed volume of the cone from the origin to the triangle.
pub(crate) fn cone_volume(triangle: &Triangle) -> f64 {
    normal(triangle).dot(&triangle[0].coords) / 6.0
}

pub(crate) fn longest_side([a, b, c]: &Triangle) -> f64 {
    (b - a).norm_squared().max((c - b).norm_squared()).max((a - c).norm_squared()).sqrt()
}

/// The smallest height.
pub(crate) fn width(triangle: &Triangle) -> f64 {
    normal(triangle).norm() / longest_side(triangle).max(f64::MIN_POSITIVE)
}

/// The smallest height over the longest side: 0.87 if equilateral, 0 if flat.
pub(crate) fn shape(triangle: &Triangle) -> f64 {
    normal(triangle).norm() / longest_side(triangle).powi(2).max(f64::MIN_POSITIVE)
}

/// Whether the point is within `tolerance` of the triangle's plane.
pub(crate) fn in_plane(triangle: &Triangle, point: &Point, tolerance: f64) -> bool {
    let normal = normal(triangle);
    normal.dot(&(point - triangle[0])).abs() <= tolerance * normal.norm()
}

pub(crate) fn mean(points: impl IntoIterator<Item = Point>) -> Point {
    let add = |(sum, count): (Vector, f64), point: Point| (sum + point.coords, count + 1.0);
    let (sum, count) = points.into_iter().fold((Vector::zeros(), 0.0), add);
    (sum / count).into()
}

/// The three sides of a triangle, in its direction.
pub(crate) fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The same for both directions of an edge.
#[inline]
pub(crate) fn undirected([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// The indices with `to` in place of `from`.
pub(crate) fn replaced<const N: usize>(corners: [usize; N], from: usize, to: usize) -> [usize; N] {
    corners.map(|corner| if corner == from { to } else { corner })
}

/// How far along the segment its closest point to `point` is, from 0 to 1.
pub(crate) fn closest_share(start: &Point, end: &Point, point: &Point) -> f64 {
    let along = end - start;
    (along.dot(&(point - start)) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub(crate) fn closest_on_segment(start: &Point, end: &Point, point: &Point) -> Point {
    start + (end - start) * closest_share(start, end, point)
}

/// The closest point of a triangle, which may be flat.
pub(crate) fn closest_on_triangle(triangle: &Triangle, point: &Point) -> Point {
    let normal = normal(triangle);
    let mut best = (f64::INFINITY, *point);
    for [start, end] in sides(*triangle) {
        if (end - start).cross(&(point - start)).dot(&normal) <= 0.0 {
            let closest = closest_on_segment(&start, &end, point);
            let distance = (closest - point).norm_squared();
            if distance < best.0 {
                best = (distance, closest);
            }
        }
    }
    if best.0.is_finite() {
        return best.1;
    }
    point - normal * (normal.dot(&(point - triangle[0])) / normal.norm_squared())
}

pub(crate) fn distance_to_triangle(triangle: &Triangle, point: &Point) -> f64 {
    (closest_on_triangle(triangle, point) - point).norm()
}

/// The size of a shape: its diagonal, unless its area is too small to fill that, as when one vertex
/// has strayed far off or its pieces lie far apart.
pub(crate) fn size_of(diagonal: f64, area: f64) -> f64 {
    diagonal.min(2.0 * area.sqrt())
}

/// Whether the distance is at most `reach`. The plane alone rules out most triangles.
#[inline]
pub(crate) fn is_within_triangle(triangle: &Triangle, point: &Point, reach: f64) -> bool {
    let normal = normal(triangle);
    normal.dot(&(point - triangle[0])).powi(2) <= reach * reach * normal.norm_squared() + 1e-40
        && (closest_on_triangle(triangle, point) - point).norm_squared() <= reach * reach
}

/// The solid angle that a triangle fills as seen from a point, positive from behind (van Oosterom
/// and Strackee).
pub(crate) fn solid_angle(triangle: &Triangle, point: &Point) -> f64 {
    let [a, b, c] = triangle.map(|corner| corner - point);
    let [la, lb, lc] = [a.norm(), b.norm(), c.norm()];
    let below = la * lb * lc + a.dot(&b) * lc + b.dot(&c) * la + c.dot(&a) * lb;
    2.0 * a.cross(&b).dot(&c).atan2(below)
}

/// The `k`th point of a sequence that covers the unit square evenly, whose steps are the inverse
/// powers of the plastic number.
pub(crate) fn scattered(k: usize) -> [f64; 2] {
    [0.754_877_666_246_693, 0.569_840_290_998_053].map(|step| (0.3 + step * k as f64).fract())
}

/// This many points spread evenly by area, each with the index of its triangle.
pub(crate) fn spread(triangles: &[Triangle], count: usize) -> Vec<(usize, Point)> {
    let whole: f64 = triangles.iter().map(area).sum();
    let (mut points, mut passed) = (Vec::with_capacity(count), 0.0);
    for (index, triangle @ [a, b, c]) in triangles.iter().enumerate() {
        passed += area(triangle) / whole;
        while (points.len() as f64 + 0.5) < passed * count as f64 {
            let [u, v] = scattered(points.len());
            let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
            points.push((index, a + (b - a) * u + (c - a) * v));
        }
    }
    points
}

/// The shortest step that rises by the given height along each unit normal, or comes nearest to
/// that. Normals that differ by less than about 15° count as one, since their planes meet far away.
pub(crate) fn step_to_planes(rises: impl IntoIterator<Item = (Vector, f64)>) -> Vector {
    let (mut quadric, mut pull) = (Matrix3::zeros(), Vector::zeros());
    for (normal, height) in rises {
        quadric += normal * normal.transpose();
        pull += normal * height;
    }
    let eigen = quadric.symmetric_eigen();
    let axes = eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues);
    let firm = axes.filter(|&(_, &value)| value > 0.02 * eigen.eigenvalues.max());
    firm.map(|(axis, value)| axis * (axis.dot(&pull) / value)).sum()
}
