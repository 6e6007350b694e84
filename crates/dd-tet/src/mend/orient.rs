//! Makes neighbouring triangles face the same way.

use dd_mesh::Components;

use super::{Shell, edges::Edges};
use crate::geometry::area;

/// Turns triangles to agree with their neighbours, the way that most of the area already faces.
pub(super) fn orient(shell: &mut Shell) {
    let (points, triangles) = (shell.points_in(shell.frame()), &mut shell.triangles);
    // Item 2t is the front of triangle t and item 2t + 1 its back, so each component is one side
    // of a connected patch.
    let edges = Edges::new(triangles);
    let links = edges.iter().filter(|sides| sides.len() == 2).flat_map(|sides| {
        let (first, second) = (2 * sides[0].triangle, 2 * sides[1].triangle);
        let disagree = usize::from(sides[0].ascends == sides[1].ascends);
        [(first, second + disagree), (first + 1, second + 1 - disagree)]
    });
    let faces = Components::new(2 * triangles.len(), links);

    let mut front_area = vec![0.0; faces.count()];
    for (triangle, labels) in triangles.iter().zip(faces.labels().chunks(2)) {
        front_area[labels[0]] += area(&triangle.map(|vertex| points[vertex]));
    }
    for (triangle, labels) in triangles.iter_mut().zip(faces.labels().chunks(2)) {
        if (front_area[labels[0]], labels[1]) < (front_area[labels[1]], labels[0]) {
            triangle.swap(1, 2);
        }
    }
}
