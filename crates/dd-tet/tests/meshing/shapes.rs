//! Outward surfaces to mesh.

use std::f64::consts::{PI, TAU};

use dd_mesh::{Point, Surface, Vector, point};
use nalgebra::Isometry3;

/// Joins a closed sequence of closed rings. Rings may shrink to a point.
pub(crate) fn loft(rings: &[Vec<Point>]) -> Surface {
    let (count, length) = (rings.len(), rings[0].len());
    let at = |i: usize, j: usize| i % count * length + j % length;
    let cells = (0..count).flat_map(|i| (0..length).map(move |j| (i, j)));
    let triangles = cells.flat_map(|(i, j)| {
        [[at(i, j), at(i, j + 1), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i + 1, j)]]
    });
    Surface::new("shape", rings.concat(), triangles.collect()).unwrap()
}

pub(crate) fn circle(radius: f64, z: f64, sides: usize) -> Vec<Point> {
    let angles = (0..sides).map(|side| TAU * side as f64 / sides as f64);
    angles.map(|angle| point([radius * angle.cos(), radius * angle.sin(), z])).collect()
}

/// The area of `circle(1, ..)`.
pub(crate) fn polygon_area(sides: usize) -> f64 {
    sides as f64 / 2.0 * (TAU / sides as f64).sin()
}

/// Turns a counter-clockwise polygon of radii and heights about the z axis.
pub(crate) fn revolved(profile: &[[f64; 2]], sides: usize) -> Surface {
    loft(&profile.iter().map(|&[radius, z]| circle(radius, z, sides)).collect::<Vec<_>>())
}

pub(crate) fn cylinder(radius: f64, height: f64, sides: usize) -> Surface {
    prism(&circle(radius, 0.0, sides), height)
}

pub(crate) fn torus(major: f64, minor: f64, sides: usize) -> Surface {
    let profile: Vec<_> = circle(minor, 0.0, sides).iter().map(|p| [major + p.x, p.y]).collect();
    revolved(&profile, 2 * sides)
}

pub(crate) fn sphere(radius: f64, rings: usize) -> Surface {
    let angles = (1..rings).map(|ring| PI * ring as f64 / rings as f64);
    let mut profile = vec![[0.0, -radius]];
    profile.extend(angles.map(|angle| [radius * angle.sin(), -radius * angle.cos()]));
    profile.push([0.0, radius]);
    let whole = revolved(&profile, 2 * rings);
    // The last band of the loft is the axis.
    with_triangles(&whole, whole.triangles()[..4 * rings * rings].to_vec())
}

/// Extrudes a polygon that its first corner sees all of. The ends are fans of thin triangles.
pub(crate) fn prism(base: &[Point], height: f64) -> Surface {
    let n = base.len();
    let top = base.iter().map(|corner| corner + Vector::z() * height);
    let walls =
        (0..n).flat_map(|i| [[i, (i + 1) % n, (i + 1) % n + n], [i, (i + 1) % n + n, i + n]]);
    let ends = (2..n).flat_map(|i| [[0, i, i - 1], [n, n + i - 1, n + i]]);
    Surface::new("shape", base.iter().copied().chain(top).collect(), walls.chain(ends).collect())
        .unwrap()
}

pub(crate) fn block([x, y, z]: [f64; 3]) -> Surface {
    prism(&[[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]].map(point), z)
}

pub(crate) fn cube(name: &str, corner: [f64; 3], side: f64) -> Surface {
    let cube = mapped(&block([side; 3]), |p| p + Vector::from(corner));
    Surface::new(name, cube.vertices().to_vec(), cube.triangles().to_vec()).unwrap()
}

pub(crate) fn tetrahedron(corners: [[f64; 3]; 4]) -> Surface {
    let triangles = vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
    Surface::new("shape", corners.map(point).to_vec(), triangles).unwrap()
}

pub(crate) fn mapped(surface: &Surface, map: impl Fn(&Point) -> Point) -> Surface {
    let vertices = surface.vertices().iter().map(map).collect();
    Surface::new(surface.name(), vertices, surface.triangles().to_vec()).unwrap()
}

pub(crate) fn with_triangles(surface: &Surface, triangles: Vec<[usize; 3]>) -> Surface {
    Surface::new(surface.name(), surface.vertices().to_vec(), triangles).unwrap()
}

pub(crate) fn inverted(surface: &Surface) -> Surface {
    with_triangles(surface, surface.triangles().iter().map(|&[a, b, c]| [a, c, b]).collect())
}

/// Both sets of triangles as one surface.
pub(crate) fn merged(first: &Surface, second: &Surface) -> Surface {
    let shifted = second.triangles().iter().map(|t| t.map(|v| v + first.vertices().len()));
    let triangles = first.triangles().iter().copied().chain(shifted).collect();
    Surface::new(first.name(), [first.vertices(), second.vertices()].concat(), triangles).unwrap()
}

/// A pose that lines nothing up with the axes.
pub(crate) fn skew() -> Isometry3<f64> {
    Isometry3::new(Vector::new(1.0, -2.0, 3.0), Vector::new(0.3, 0.7, 1.1))
}

pub(crate) fn skewed(surface: &Surface) -> Surface {
    mapped(surface, |p| skew() * p)
}
