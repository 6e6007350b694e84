//! Where the surface of one solid meets another, by halving the triangles that come close.

use std::collections::BinaryHeap;

use dd_mesh::{Bounds, Point};

use crate::{
    geometry::{Triangle, area, longest_side, mean},
    solid::Solid,
};

/// Surfaces this close touch, as a share of the diagonal of the one that is surveyed.
const TOUCHING: f64 = 1e-4;

/// What was found, in the coordinates of the file.
#[derive(Default)]
pub(super) struct Survey {
    /// The middles of the pieces that are at the other surface.
    pub(super) points: Vec<Point>,
    /// The size of those pieces.
    pub(super) spacing: f64,
    /// The area of those of them that are on or in the other solid.
    pub(super) touching: f64,
    /// The area that is deeper inside.
    pub(super) buried: f64,
}

pub(super) fn survey(own: &Solid, other: &Solid, samples: usize) -> Survey {
    let scale = own.frame.scale;
    let in_other = |point: &Point| other.frame.to_local(&own.frame.to_world(point));
    let corners = Bounds::around(&other.world_points);
    let around =
        Bounds::around(&[corners.min, corners.max].map(|p| own.frame.to_local(&p))).grown(TOUCHING);
    let mut near: Vec<usize> = own.index.near(&around).collect();
    near.sort_unstable();
    let mut survey = Survey::default();
    // So many triangles are a broad joint, or a fine surface that needs no smaller elements.
    if near.len() > 2 * samples {
        return survey;
    }

    // The pieces that the other surface may pass through, with their distances from it.
    let (mut open, mut queue) = (Vec::<(Triangle, f64)>::new(), BinaryHeap::new());
    let mut pending: Vec<Triangle> = near.into_iter().map(|t| own.index.triangles()[t]).collect();
    let is_inside =
        |piece: &Triangle| other.fills(other.index.winding_number(&in_other(&mean(*piece))));
    let mut asked = 0;
    loop {
        for piece in pending.drain(..).filter(|piece| Bounds::around(piece).intersects(&around)) {
            let middle = in_other(&mean(piece));
            let distance =
                (other.index.closest(&middle).1 - middle).norm() * other.frame.scale / scale;
            if distance <= 0.6 * longest_side(&piece) {
                // In single precision, so that ties fall the same way in any units.
                queue.push(((longest_side(&piece) as f32).to_bits(), open.len()));
                open.push((piece, distance));
            } else if is_inside(&piece) {
                survey.buried += area(&piece) * scale * scale;
            }
            asked += 1;
        }
        let Some((_, largest)) = (asked < samples).then(|| queue.pop()).flatten() else { break };
        pending.extend(halves(open[largest].0));
    }

    for (piece, distance) in queue.into_sorted_vec().into_iter().map(|(_, piece)| open[piece]) {
        if distance <= TOUCHING || is_inside(&piece) {
            survey.touching += area(&piece) * scale * scale;
        }
        if distance <= 0.3 * longest_side(&piece) {
            survey.points.push(own.frame.to_world(&mean(piece)));
            survey.spacing = longest_side(&piece) * scale;
        }
    }
    survey
}

/// The two triangles on either side of the middle of the longest side.
fn halves(mut triangle: Triangle) -> [Triangle; 2] {
    for _ in 0..2 {
        if (triangle[1] - triangle[0]).norm() < longest_side(&triangle) {
            triangle.rotate_left(1);
        }
    }
    let [a, b, tip] = triangle;
    [[a, mean([a, b]), tip], [mean([a, b]), b, tip]]
}
