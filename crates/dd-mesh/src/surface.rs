use crate::{Bounds, Dimension, MeshError, Part, Point, io::polygon, mesh::check_references};

/// The triangles around one part, as a file gave them.
///
/// Nothing is promised beyond finite vertices and valid indices: the triangles may cross, repeat,
/// be flat, face either way or leave holes. `dd-tet` turns a surface into a [`Mesh`](crate::Mesh).
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    name: String,
    vertices: Vec<Point>,
    triangles: Vec<[usize; 3]>,
}

impl Surface {
    /// A surface from its vertices and the vertex indices of its triangles.
    ///
    /// # Errors
    /// If there are no triangles, a coordinate is not finite, or an index is out of range.
    pub fn new(
        name: impl Into<String>,
        vertices: Vec<Point>,
        triangles: Vec<[usize; 3]>,
    ) -> Result<Self, MeshError> {
        if triangles.is_empty() {
            return Err(MeshError::Empty);
        }
        check_references(&vertices, triangles.as_flattened(), 3)?;
        Ok(Self { name: name.into(), vertices, triangles })
    }

    /// A surface from faces with any number of corners, convex or not. A face with fewer than three
    /// has no area, and is left out.
    ///
    /// # Errors
    /// As [`Surface::new`].
    pub fn from_polygons(
        name: impl Into<String>,
        vertices: Vec<Point>,
        polygons: &[impl AsRef<[usize]>],
    ) -> Result<Self, MeshError> {
        let (mut corners, vertex_count) = (Vec::new(), vertices.len());
        for (element, face) in polygons.iter().map(AsRef::as_ref).enumerate() {
            if let Some(&vertex) = face.iter().find(|&&vertex| vertex >= vertex_count) {
                return Err(MeshError::IndexOutOfRange { element, vertex, vertex_count });
            } else if face.len() >= 3 {
                polygon::triangulate(face, &vertices, &mut corners);
            }
        }
        Self::new(name, vertices, corners.as_chunks().0.to_vec())
    }

    /// The outward triangles around a part, or `None` unless it is 3D.
    pub fn around(part: &Part) -> Option<Self> {
        let mesh = Some(part.mesh()).filter(|mesh| mesh.dimension() == Dimension::Three)?;
        let (mut vertices, mut numbers) = (Vec::new(), vec![None; mesh.vertex_count()]);
        let mut number = |vertex: usize| {
            *numbers[vertex].get_or_insert_with(|| {
                vertices.push(mesh.vertices()[vertex]);
                vertices.len() - 1
            })
        };
        let facets = mesh.boundary_facets().iter();
        let triangles =
            facets.map(|&facet| mesh.outward_triangle(facet).map(&mut number)).collect();
        Some(Self { name: part.name().to_owned(), vertices, triangles })
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The position of each vertex.
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    /// The vertices of each triangle.
    pub fn triangles(&self) -> &[[usize; 3]] {
        &self.triangles
    }

    /// The smallest box around the triangles.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.triangles.as_flattened().iter().map(|&vertex| &self.vertices[vertex]))
    }

    /// The volume enclosed by a closed surface, negative if its triangles face inward.
    pub fn signed_volume(&self) -> f64 {
        let origin = self.bounds().center();
        let cone = |triangle: &[usize; 3]| {
            let [a, b, c] = triangle.map(|vertex| self.vertices[vertex] - origin);
            a.cross(&b).dot(&c) / 6.0
        };
        self.triangles.iter().map(cone).sum()
    }
}
