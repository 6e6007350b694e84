//! The shapes of the studies, each as one mesh and as overlapping parts.

use dd_apps::prelude::*;
use dd_mesh::MeshError;
use nalgebra::Isometry3;

type Meshes = Vec<Result<Mesh, MeshError>>;

/// A shape, at any edge length.
#[derive(Clone, Copy)]
pub(super) struct Geometry {
    pub(super) whole: fn(f64) -> Result<Mesh, MeshError>,
    pub(super) parts: fn(f64) -> Meshes,
    /// An expression in `part_0`, `part_1`, …, if the shape is not their union.
    pub(super) csg: Option<&'static str>,
}

impl Geometry {
    pub(super) const fn union(
        whole: fn(f64) -> Result<Mesh, MeshError>,
        parts: fn(f64) -> Meshes,
    ) -> Self {
        Self { whole, parts, csg: None }
    }

    pub(super) const fn cut(self, csg: &'static str) -> Self {
        Self { csg: Some(csg), ..self }
    }
}

pub(super) const INTERVAL: Geometry = Geometry::union(
    |h| interval(0.0, 1.0, h),
    |h| vec![interval(0.0, 0.66, h), interval(0.31, 1.0, 0.97 * h)],
);

pub(super) const ANNULI: Geometry = Geometry::union(
    |h| shapes::annulus([0.0; 2], 1.0..2.0, h),
    |h| {
        vec![
            shapes::annulus([0.0; 2], 1.0..1.8, h),
            turned(shapes::annulus([0.0; 2], 1.2..2.0, 0.97 * h)),
        ]
    },
);

/// Three rings and a disk, with up to four parts over one point.
pub(super) const MANY_ANNULI: Geometry = Geometry::union(ANNULI.whole, |h| {
    vec![
        shapes::annulus([0.0; 2], 1.0..1.61, h),
        turned(shapes::annulus([0.0; 2], 1.23..1.82, 0.97 * h)),
        shapes::annulus([0.0; 2], 1.44..2.0, 1.02 * h),
        shapes::disk([1.5, 0.1], 0.4, h),
    ]
});

pub(super) const SHELLS: Geometry = Geometry::union(
    |h| shapes::shell([0.0; 3], 1.0..2.0, h),
    |h| vec![shapes::shell([0.0; 3], 1.0..1.8, h), turned(shapes::shell([0.0; 3], 1.2..2.0, h))],
);

pub(super) const MANY_SHELLS: Geometry = Geometry::union(SHELLS.whole, |h| {
    vec![
        shapes::shell([0.0; 3], 1.0..1.65, h),
        turned(shapes::shell([0.0; 3], 1.35..2.0, h)),
        shapes::ball([1.5, 0.1, 0.0], 0.4, h),
    ]
});

pub(super) const BALL: Geometry = Geometry::union(
    |h| shapes::ball([0.0; 3], 1.0, h),
    |h| vec![shapes::ball([0.0; 3], 0.75, h), turned(shapes::shell([0.0; 3], 0.55..1.0, 0.9 * h))],
);

pub(super) fn cells(length: f64, h: f64) -> usize {
    (length / h).round().max(1.0) as usize
}

pub(super) fn interval(start: f64, end: f64, h: f64) -> Result<Mesh, MeshError> {
    shapes::interval(start, end, cells(end - start, h))
}

pub(super) fn rectangle(min: [f64; 2], max: [f64; 2], h: f64) -> Result<Mesh, MeshError> {
    shapes::rectangle(min, max, [0, 1].map(|axis| cells(max[axis] - min[axis], h)))
}

/// A round shape, turned about the origin so that its vertices line up with no other's.
pub(super) fn turned(mesh: Result<Mesh, MeshError>) -> Result<Mesh, MeshError> {
    let mesh = mesh?;
    let tilt = if mesh.dimension().axes() == 3 { 0.4 } else { 0.0 };
    mesh.moved(&Isometry3::rotation(Vector::new(tilt, tilt / 2.0, 0.3)))
}

/// The mesh with each inner vertex moved by up to a tenth of the lowest element at it.
pub(super) fn shaken(mesh: &Mesh) -> Result<Mesh, MeshError> {
    let mut reach = vec![f64::INFINITY; mesh.vertex_count()];
    for (element, corners) in mesh.elements().enumerate() {
        let height =
            1.0 / mesh.simplex(element).gradients().iter().map(Vector::norm).fold(0.0, f64::max);
        corners.iter().for_each(|&vertex| reach[vertex] = reach[vertex].min(height / 10.0));
    }
    let mut vertices = mesh.boundary_vertices().into_iter().zip(reach).zip(0_u32..);
    mesh.mapped(|&position| {
        let Some(((false, reach @ ..f64::INFINITY), index)) = vertices.next() else {
            return position;
        };
        // The fractional part of a fast-changing function is as good as random here.
        let noise = |axis: usize| {
            (f64::from(index) * [12.9898, 78.233, 37.719][axis]).sin() * 43758.5453 % 1.0
        };
        position
            + Vector::from_fn(|axis, _| {
                if axis < mesh.dimension().axes() { noise(axis) * reach } else { 0.0 }
            })
    })
}
