use std::fmt;

use dd_mesh::Point;
use kiddo::{ImmutableKdTree, SquaredEuclidean};

/// Finds which of a list of vertices are near a point.
///
/// ```
/// use dd_locate::VertexTree;
/// use dd_mesh::{point, shapes};
///
/// let bar = shapes::interval(0.0, 1.0, 10)?;
/// let tree = VertexTree::new(bar.vertices()).expect("a mesh has finite vertices");
/// assert_eq!(tree.nearest(&point([0.32])), Some(3));
/// # Ok::<(), dd_mesh::MeshError>(())
/// ```
pub struct VertexTree(ImmutableKdTree<f64, 3>);

impl VertexTree {
    /// Builds the tree, or returns `None` if there is no vertex or one is not finite.
    pub fn new<'a>(vertices: impl IntoIterator<Item = &'a Point>) -> Option<Self> {
        let points: Vec<[f64; 3]> = vertices.into_iter().map(finite).collect::<Option<_>>()?;
        if points.is_empty() {
            return None;
        }
        ImmutableKdTree::new_from_slice(&points).ok().map(Self)
    }

    /// The index of the vertex nearest to a point. `None` only if the point is not finite.
    pub fn nearest(&self, point: &Point) -> Option<usize> {
        let found = self.0.query(&finite(point)?).nearest_one::<SquaredEuclidean<f64>>().execute();
        Some(found.item as usize)
    }
}

impl fmt::Debug for VertexTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VertexTree").field("vertices", &self.0.size()).finish()
    }
}

fn finite(point: &Point) -> Option<[f64; 3]> {
    point.iter().all(|x| x.is_finite()).then(|| (*point).into())
}
