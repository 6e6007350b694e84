//! Point location, closest points and nearest vertices in simplicial meshes.
