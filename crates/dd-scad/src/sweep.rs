//! The surface that an outline traces through a row of planes. Cubes, spheres, cylinders and both
//! extrusions are all made this way.

use dd_mesh::{Point, Vector, io::Cause};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::{
    fault::Result,
    region::{Loop, spade_point},
    solid::Triangle,
};

/// Diagonals whose lengths differ by less than this share of their sum count as equal.
const EQUAL: f64 = 1e-5;

/// Where an outline lies in space at one step of a sweep.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Layer {
    pub(crate) origin: Point,
    /// The images of the outline's two axes.
    pub(crate) axes: [Vector; 2],
}

impl Layer {
    /// Level at a height, and scaled evenly.
    pub(crate) fn level(height: f64, scale: f64) -> Self {
        let origin = Point::new(0.0, 0.0, height);
        Self { origin, axes: [Vector::x() * scale, Vector::y() * scale] }
    }

    fn place(&self, [x, y]: [f64; 2]) -> Point {
        self.origin + self.axes[0] * x + self.axes[1] * y
    }

    fn is_flattened(&self) -> bool {
        self.axes[0].cross(&self.axes[1]) == Vector::zeros()
    }
}

/// The triangles around a piece of a region that is swept through two or more layers. A sweep that
/// ends where it began has no caps.
pub(crate) fn sweep(piece: &[Loop], layers: &[Layer]) -> Result<Vec<Triangle>> {
    let mut triangles = Vec::new();
    for pair in layers.windows(2) {
        for (from, to) in piece.iter().flat_map(|corners| sides(corners)) {
            let [[a, b], [d, c]] =
                [pair[0], pair[1]].map(|layer| [from, to].map(|p| layer.place(p)));
            // A twisted side is cut along its shorter diagonal, as OpenSCAD does. Where the outline
            // shrinks to a line, that would leave fins.
            let (rising, falling) = ((c - a).norm(), (d - b).norm());
            let is_shorter = rising - falling <= EQUAL * (rising + falling);
            triangles.extend(match is_shorter != pair[1].is_flattened() {
                true => [[a, b, c], [a, c, d]],
                false => [[a, b, d], [b, c, d]],
            });
        }
    }
    let (first, last) = (layers[0], layers[layers.len() - 1]);
    if first != last {
        for [a, b, c] in cap(piece)? {
            triangles.extend([[a, c, b].map(|p| first.place(p)), [a, b, c].map(|p| last.place(p))]);
        }
    }
    Ok(triangles)
}

fn sides<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// Anticlockwise triangles that fill a piece and use all of its corners.
fn cap(piece: &[Loop]) -> Result<Vec<[[f64; 2]; 3]>> {
    let points = piece.iter().flatten().copied().map(spade_point).collect();
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load(points)
        .map_err(|_| Cause::NonFinite)?;
    let mut borders = Vec::new();
    for corners in piece {
        let vertices: Vec<_> = (corners.iter())
            .filter_map(|&corner| Some(mesh.locate_vertex(spade_point(corner))?.fix()))
            .collect();
        sides(&vertices).for_each(|(from, to)| borders.extend(mesh.try_add_constraint(from, to)));
    }

    // The piece is to the left of its loops, and reaches as far as the next.
    let mut is_inside = vec![false; mesh.num_all_faces()];
    let mut triangles = Vec::new();
    while let Some(edge) = borders.pop() {
        let Some(face) = mesh.directed_edge(edge).face().as_inner() else { continue };
        if !std::mem::replace(&mut is_inside[face.index()], true) {
            triangles.push(face.positions().map(Into::into));
            let open = face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
            borders.extend(open.map(|edge| edge.rev().fix()));
        }
    }
    Ok(triangles)
}
