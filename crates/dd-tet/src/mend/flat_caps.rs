//! Caps for rims that lie in a plane, where one rim inside another leaves a hole in the cap.

use std::collections::HashMap;

use dd_mesh::{Bounds, Point, Vector};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::geometry::normal;

/// A rim this close to a plane lies in it, as a share of the shell's diagonal.
const FLATNESS: f64 = 2e-5;

/// Only this many of the largest rims are asked whether another lies within them.
const MOST_HOSTS: usize = 256;

/// Rims in one plane.
struct Plane {
    origin: Point,
    normal: Vector,
    bounds: Bounds,
    rims: Vec<Vec<usize>>,
}

/// The caps of the flat rims, and the rims that are left.
pub(super) fn flat_caps(
    points: &[Point],
    mut rims: Vec<Vec<usize>>,
) -> (Vec<Vec<[usize; 3]>>, Vec<Vec<usize>>) {
    let facing = |rim: &[usize]| -> Vector {
        rim.windows(2).map(|pair| normal(&[rim[0], pair[0], pair[1]].map(|v| points[v]))).sum()
    };
    rims.sort_by_cached_key(|rim| std::cmp::Reverse(facing(rim).norm().to_bits()));
    let (mut planes, mut left) = (Vec::<Plane>::new(), Vec::new());
    for rim in rims {
        let corners = || rim.iter().map(|&vertex| &points[vertex]);
        let holds = |plane: &Plane| {
            corners().all(|corner| {
                plane.bounds.contains(corner)
                    && plane.normal.dot(&(corner - plane.origin)).abs() <= FLATNESS
            })
        };
        let own = facing(&rim).try_normalize(1e-14).map(|normal| Plane {
            origin: points[rim[0]],
            normal,
            bounds: Bounds::around(corners()).grown(FLATNESS),
            rims: Vec::new(),
        });
        match (planes.iter().take(MOST_HOSTS).position(holds), own.filter(holds)) {
            (Some(host), Some(_)) => planes[host].rims.push(rim),
            (None, Some(own)) => planes.push(Plane { rims: vec![rim], ..own }),
            (_, None) => left.push(rim),
        }
    }
    let mut caps = Vec::new();
    for plane in planes {
        match plane.cap(points) {
            Some(cap) => caps.push(cap),
            None => left.extend(plane.rims),
        }
    }
    (caps, left)
}

impl Plane {
    /// Each triangle of a constrained Delaunay triangulation, as often as the rims wind around
    /// it. `None` if they cross or overlap.
    fn cap(&self, points: &[Point]) -> Option<Vec<[usize; 3]>> {
        let across = self.normal.cross(&Vector::ith(self.normal.iamin(), 1.0)).normalize();
        let axes = [across, self.normal.cross(&across)];
        let mut cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let (mut vertices, mut handles) = (Vec::new(), HashMap::new());
        for &vertex in self.rims.iter().flatten() {
            let [x, y] = axes.map(|axis| axis.dot(&(points[vertex] - self.origin)));
            let handle = cdt.insert(spade::mitigate_underflow(Point2::new(x, y))).ok()?;
            vertices.resize(cdt.num_vertices(), vertex);
            if vertices[handle.index()] != vertex {
                return None;
            }
            handles.insert(vertex, handle);
        }
        // By how much the winding number is greater on the left of an edge.
        let mut steps = HashMap::new();
        for rim in &self.rims {
            for (from, to) in rim.iter().zip(rim.iter().cycle().skip(1)) {
                let [edge] = cdt.try_add_constraint(handles[from], handles[to])[..] else {
                    return None;
                };
                *steps.entry(edge).or_insert(0) += 1;
                *steps.entry(edge.rev()).or_insert(0) -= 1;
            }
        }

        let (mut cap, mut seen) = (Vec::new(), vec![false; cdt.num_all_faces()]);
        let hull = cdt.directed_edges().filter(|edge| edge.face().is_outer());
        let mut pending: Vec<_> = hull.map(|edge| (edge.rev(), 0_i32)).collect();
        while let Some((edge, on_right)) = pending.pop() {
            let Some(face) = edge.face().as_inner() else { continue };
            if !std::mem::replace(&mut seen[face.index()], true) {
                let winding = on_right + steps.get(&edge.fix()).unwrap_or(&0);
                let [a, b, c] = face.vertices().map(|corner| vertices[corner.index()]);
                let triangle = if winding > 0 { [a, b, c] } else { [a, c, b] };
                cap.extend((0..winding.abs()).map(|_| triangle));
                pending.extend(face.adjacent_edges().map(|side| (side.rev(), winding)));
            }
        }
        (!cap.is_empty()).then_some(cap)
    }
}
