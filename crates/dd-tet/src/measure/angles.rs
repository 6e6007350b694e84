use std::f64::consts::PI;

use dd_mesh::Mesh;

/// For each element, its smallest angle between two facets, in radians: the dihedral angle of a
/// tetrahedron, or the corner angle of a triangle. A segment gives zero.
pub fn smallest_angles(mesh: &Mesh) -> Vec<f64> {
    let corners = mesh.dimension().corners();
    let smallest = |element| {
        let inward = mesh.simplex(element).gradients().map(|gradient| gradient.normalize());
        let pairs = (0..corners).flat_map(|i| (0..i).map(move |j| (inward[i], inward[j])));
        pairs.map(|(a, b)| a.cross(&b).norm().atan2(-a.dot(&b))).fold(PI, f64::min)
    };
    (0..mesh.element_count()).map(smallest).collect()
}
