use dd_mesh::Mesh;
use rayon::prelude::*;

/// For each element, its smallest angle between two facets, in radians: the dihedral angle of a
/// tetrahedron, or the corner angle of a triangle. A segment gives zero.
pub fn smallest_angles(mesh: &Mesh) -> Vec<f64> {
    let corners = mesh.dimension().corners();
    let smallest = |element| {
        let inward = mesh.simplex(element).gradients().map(|gradient| gradient.normalize());
        let pairs = (0..corners).flat_map(|i| (0..i).map(move |j| (inward[i], inward[j])));
        let sharpest = pairs.min_by(|(a, b), (c, d)| a.dot(b).total_cmp(&c.dot(d)));
        sharpest.map_or(0.0, |(a, b)| a.cross(&b).norm().atan2(-a.dot(&b)))
    };
    (0..mesh.element_count()).into_par_iter().with_min_len(4096).map(smallest).collect()
}
