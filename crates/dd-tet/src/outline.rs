//! Triangles inside 2D polygons, by spade's constrained Delaunay refinement.

use std::collections::HashSet;

use dd_mesh::{Bounds, Dimension, Mesh, Point, point};
use spade::{AngleLimit, Point2, RefinementParameters, Triangulation};

use crate::{
    MeshOptions, TetError,
    frame::Frame,
    geometry::{area, closest_share},
    sizing,
};

type Cdt = spade::ConstrainedDelaunayTriangulation<Point2<f64>>;

/// The number of elements that [`Size::Automatic`](crate::Size) gives a plain shape.
const AUTOMATIC: usize = 5_000;

/// Refinement leaves triangles with about this share of the largest area allowed.
const MEAN_AREA: f64 = 0.65;

/// Fills polygons with triangles whose angles are above 25° except at sharper corners.
///
/// Each loop lists the corners of a polygon in either direction, and may repeat the first at the
/// end. A point is inside if an odd number of loops surround it, so a loop in another is a hole.
/// Every corner becomes a vertex, and the area is exact.
///
/// ```
/// use dd_tet::{MeshOptions, mesh_outline};
///
/// let plate = [[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]];
/// let hole = [[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0]];
/// let mesh = mesh_outline(&[plate, hole], &MeshOptions::default())?;
/// assert!((mesh.measure() - 8.0).abs() < 1e-12);
/// # Ok::<(), dd_tet::TetError>(())
/// ```
///
/// # Errors
/// If an option is out of range, the size needs too many elements, a coordinate is not finite,
/// sides cross or overlap, or the loops enclose no area.
pub fn mesh_outline(
    loops: &[impl AsRef<[[f64; 2]]>],
    options: &MeshOptions,
) -> Result<Mesh, TetError> {
    options.check()?;
    let loops: Vec<Vec<Point>> =
        loops.iter().map(|corners| corners.as_ref().iter().copied().map(point).collect()).collect();
    let outline = Outline::new(&loops)?;
    let (area, scale) = (outline.area(), outline.frame.scale);
    if area <= 1e-8 {
        return Err(TetError::EmptyOutline);
    }
    let estimate = |length: f64| area / equilateral_area(length / scale);
    sizing::mesh_at(options.size, scale, AUTOMATIC, estimate, |length| {
        let mesh = outline.mesh(equilateral_area(outline.frame.local_length(length)), area)?;
        Ok((mesh.clone(), mesh.element_count()))
    })
}

fn equilateral_area(side: f64) -> f64 {
    3f64.sqrt() / 4.0 * side * side
}

struct Outline {
    frame: Frame,
    cdt: Cdt,
    /// The vertices of `cdt` in the coordinates given.
    corners: Vec<Point>,
}

impl Outline {
    fn new(loops: &[Vec<Point>]) -> Result<Self, TetError> {
        let invalid = |index, point, problem| TetError::InvalidLoop { index, point, problem };
        let not_finite = "has a coordinate that is not a finite number";
        for (index, corners) in loops.iter().enumerate() {
            if let Some(point) = corners.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
                return Err(invalid(index, point, not_finite));
            }
        }
        let frame = Frame::around(&Bounds::around(loops.iter().flatten()));
        if !frame.scale.is_normal() {
            return Err(TetError::EmptyOutline);
        }
        let (mut cdt, mut corners, mut handles) = (Cdt::new(), Vec::new(), Vec::new());
        for (index, points) in loops.iter().enumerate() {
            let mut insert = |(place, corner): (usize, &Point)| {
                let local = frame.to_local(corner);
                let handle = cdt.insert(Point2::new(local.x, local.y));
                corners.resize(cdt.num_vertices(), *corner);
                handle.map_err(|_| invalid(index, place, not_finite))
            };
            handles
                .push(points.iter().enumerate().map(&mut insert).collect::<Result<Vec<_>, _>>()?);
        }
        for (index, handles) in handles.iter().enumerate() {
            for (place, &from) in handles.iter().enumerate() {
                let (to, before) = (handles[(place + 1) % handles.len()], cdt.num_constraints());
                if from != to {
                    let pieces = cdt.try_add_constraint(from, to).len();
                    if pieces == 0 || cdt.num_constraints() != before + pieces {
                        return Err(invalid(index, place, "crosses or overlaps another side"));
                    }
                }
            }
        }
        Ok(Self { frame, cdt, corners })
    }

    fn area(&self) -> f64 {
        let mut cdt = self.cdt.clone();
        let inside = refine(&mut cdt, RefinementParameters::new().with_max_additional_vertices(0));
        let points = local_points(&cdt);
        inside.iter().map(|triangle| area(&triangle.map(|vertex| points[vertex]))).sum()
    }

    fn mesh(&self, element_area: f64, area: f64) -> Result<Mesh, TetError> {
        let mut cdt = self.cdt.clone();
        let ample = 10 * (area / element_area) as usize + 100 * self.corners.len() + 100_000;
        let parameters = RefinementParameters::new()
            .with_angle_limit(AngleLimit::from_deg(25.0))
            .with_max_allowed_area(element_area / MEAN_AREA)
            .with_min_required_area(1e-6 * element_area.min(area))
            .with_max_additional_vertices(ample);
        let triangles = refine(&mut cdt, parameters);
        let all = self.in_world(&cdt);

        let (mut vertices, mut numbers) = (Vec::new(), vec![None; all.len()]);
        let corners = triangles.into_iter().flatten().map(|vertex| {
            *numbers[vertex].get_or_insert_with(|| {
                vertices.push(all[vertex]);
                vertices.len() - 1
            })
        });
        let corners = corners.collect();
        Mesh::new(Dimension::Two, vertices, corners)
            .map_err(|cause| TetError::Failed { part: "outline".to_owned(), cause })
    }

    /// The vertices in the coordinates given, with those on a side exactly between its corners.
    fn in_world(&self, cdt: &Cdt) -> Vec<Point> {
        let local = local_points(cdt);
        let mut vertices = self.corners.clone();
        vertices.extend(local[vertices.len()..].iter().map(|point| self.frame.to_world(point)));
        for corner in cdt.vertices().take(self.corners.len()) {
            for mut edge in corner.out_edges().filter(|edge| edge.is_constraint_edge()) {
                let mut between = Vec::new();
                while edge.to().index() >= self.corners.len()
                    && let Some(onward) = (edge.to().out_edges())
                        .find(|onward| onward.is_constraint_edge() && *onward != edge.rev())
                {
                    between.push(edge.to().index());
                    edge = onward;
                }
                let (a, b) = (corner.index(), edge.to().index());
                for vertex in between {
                    let share = closest_share(&local[a], &local[b], &local[vertex]);
                    vertices[vertex] = vertices[a] + (vertices[b] - vertices[a]) * share;
                }
            }
        }
        vertices
    }
}

/// Refines the triangulation, and returns the triangles that are inside.
fn refine(cdt: &mut Cdt, parameters: RefinementParameters<f64>) -> Vec<[usize; 3]> {
    let outside: HashSet<_> =
        cdt.refine(parameters.exclude_outer_faces(true)).excluded_faces.into_iter().collect();
    let inside = cdt.inner_faces().filter(|face| !outside.contains(&face.fix()));
    inside.map(|face| face.vertices().map(|vertex| vertex.index())).collect()
}

fn local_points(cdt: &Cdt) -> Vec<Point> {
    cdt.vertices().map(|vertex| point([vertex.position().x, vertex.position().y])).collect()
}
