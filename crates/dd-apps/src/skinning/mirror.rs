//! Giving a symmetric character symmetric weights, though its tetrahedra are not symmetric.

use dd_locate::BoxTree;
use dd_mesh::{Bounds, Point, Vector};
use nalgebra::{DMatrix, RowDVector};

use super::bones::Bone;

/// Vertices match within this share of the skin's diagonal, and the ends of bones within that.
const SAME_VERTEX: f64 = 1e-4;
const SAME_BONE: f64 = 1e-2;

/// Weights that differ by more than this from their mirror image belong to different things.
const ALIKE: f64 = 0.4;

/// The weight of a handle with no mirror image counts as a difference of this many times its size.
const ONE_SIDED: f64 = 20.0;

/// A plane is judged on about this many vertices.
const WITNESSES: usize = 200;

/// Averages each vertex's weights with those of its mirror image, if most vertices have one. Vertices that are `rigid` stay as they are.
pub(super) fn symmetrise(
    weights: &mut DMatrix<f64>,
    points: &[Point],
    rigid: &[bool],
    bones: &[Bone],
    size: f64,
) {
    let tree = BoxTree::new(points.iter().map(|&point| point.into()));
    let partners = |mirror: &Mirror, vertex: usize| {
        tree.intersecting(Bounds::from(mirror.image(&points[vertex])).grown(SAME_VERTEX * size))
    };
    let witnesses = || (0..points.len()).step_by(points.len().div_ceil(WITNESSES).max(1));
    let judged = candidates(bones, size).filter_map(|mirror| {
        let matched = witnesses().filter(|&v| partners(&mirror, v).next().is_some()).count();
        (2 * matched > witnesses().count()).then_some(())?;
        let images = mirror.handles(bones, weights.ncols(), size);
        Some((images.iter().flatten().count(), matched, mirror, images))
    });
    let Some((_, _, mirror, images)) =
        judged.max_by_key(|&(handles, vertices, ..)| (handles, vertices))
    else {
        return;
    };

    let given = weights.clone();
    let mirrored = |vertex: usize| {
        RowDVector::from_fn(images.len(), |_, handle| {
            images[handle].map_or(0.0, |h| given[(vertex, h)])
        })
    };
    let unmatched = |vertex: usize| -> f64 {
        (0..images.len()).filter(|&h| images[h].is_none()).map(|h| given[(vertex, h)]).sum()
    };
    for vertex in (0..points.len()).filter(|&vertex| !rigid[vertex]) {
        // Where limbs touch, several vertices are in one place, and the right one is the most alike.
        let others = partners(&mirror, vertex).filter(|&other| !rigid[other]);
        let difference = |other: usize| {
            let one_sided = unmatched(vertex).max(unmatched(other)) * ONE_SIDED;
            (mirrored(other) - given.row(vertex)).amax().max(one_sided)
        };
        if let Some(other) = others.min_by(|&a, &b| difference(a).total_cmp(&difference(b))) {
            // A sudden end to the averaging would be a crease.
            let trust = (2.0 - 2.0 * difference(other) / ALIKE).clamp(0.0, 1.0);
            let sum = mirrored(other) * trust + given.row(vertex);
            weights.set_row(vertex, &(&sum / sum.sum()));
        }
    }
}

#[derive(Clone, Copy)]
struct Mirror {
    origin: Point,
    normal: Vector,
}

/// The planes between the starts of two bones of one length, and the axis planes through the first.
fn candidates(bones: &[Bone], size: f64) -> impl Iterator<Item = Mirror> {
    let pairs = bones.iter().enumerate().flat_map(|(k, a)| bones[..k].iter().map(move |b| (a, b)));
    let between = pairs.filter(move |(a, b)| (a.length() - b.length()).abs() < SAME_BONE * size);
    let between = between.filter_map(move |(a, b)| {
        let normal = (a.ends[0] - b.ends[0]).try_normalize(SAME_BONE * size)?;
        let mirror = Mirror { origin: nalgebra::center(&a.ends[0], &b.ends[0]), normal };
        ((mirror.image(&a.ends[1]) - b.ends[1]).norm() < SAME_BONE * size).then_some(mirror)
    });
    let through = |bone: &Bone| {
        [0, 1, 2].map(|k| Mirror { origin: bone.ends[0], normal: Vector::ith(k, 1.0) })
    };
    bones.first().into_iter().flat_map(through).chain(between)
}

impl Mirror {
    fn image(&self, point: &Point) -> Point {
        point - self.normal * (2.0 * self.normal.dot(&(point - self.origin)))
    }

    /// For each handle, the one whose bones are the mirror image of its own.
    fn handles(&self, bones: &[Bone], count: usize, size: f64) -> Vec<Option<usize>> {
        let mut images = vec![None; count];
        for bone in bones {
            let [from, to] = bone.ends.map(|end| self.image(&end));
            // The far end of a chain's last bone comes from the mesh, and only breaks ties.
            let same_start =
                bones.iter().filter(|other| (other.ends[0] - from).norm() < 0.1 * SAME_BONE * size);
            let miss = |other: &Bone| (other.ends[1] - to).norm();
            images[bone.handle] =
                same_start.min_by(|a, b| miss(a).total_cmp(&miss(b))).map(|b| b.handle);
        }
        images
    }
}
