use std::fmt;

use dd_mesh::{Bounds, Point};
use parry3d_f64::{
    bounding_volume::Aabb,
    math::Vector,
    partitioning::{Bvh, BvhBuildStrategy, BvhNode},
};

/// A bounding-volume hierarchy over a list of boxes, which it names by their indices.
#[derive(Clone)]
pub struct BoxTree(Bvh);

impl BoxTree {
    /// Builds the hierarchy. The boxes must be finite.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let leaves: Vec<Aabb> = boxes.into_iter().map(|bounds| leaf(&bounds)).collect();
        Self(Bvh::from_leaves(BvhBuildStrategy::Binned, &leaves))
    }

    /// The boxes that share a point with `region`.
    #[inline]
    pub fn intersecting(&self, region: Bounds) -> impl Iterator<Item = usize> {
        let meets = move |node: &BvhNode| {
            let (min, max) = (node.mins(), node.maxs());
            // Without short cuts this is one branch instead of six unpredictable ones.
            (min.x <= region.max.x)
                & (min.y <= region.max.y)
                & (min.z <= region.max.z)
                & (max.x >= region.min.x)
                & (max.y >= region.min.y)
                & (max.z >= region.min.z)
        };
        self.0.leaves(meets).map(|index| index as usize)
    }

    /// The boxes that pass a test, which any box around them must pass too.
    #[inline]
    pub(crate) fn passing(&self, test: impl Fn(Bounds) -> bool) -> impl Iterator<Item = usize> {
        self.0.leaves(move |node| test(bounds_of(node))).map(|index| index as usize)
    }

    /// The box whose contents are nearest to `region`, if nearer than `limit`.
    ///
    /// `measure` gets a box and the distance to beat. It returns the distance from `region` to
    /// the box's contents, with anything else that the caller wants back.
    pub fn nearest<T>(
        &self,
        region: &Bounds,
        limit: f64,
        measure: impl Fn(usize, f64) -> Option<(f64, T)>,
    ) -> Option<(f64, T)> {
        let lower_bound = |node: &BvhNode, _| bounds_of(node).distance(region);
        let limit = limit.min(f64::MAX);
        let best =
            self.0.find_best(limit, lower_bound, |index, best| measure(index as usize, best));
        best.map(|(_, found)| found)
    }
}

impl fmt::Debug for BoxTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BoxTree").field("boxes", &self.0.leaf_count()).finish()
    }
}

/// parry ranks splits by volume, so a 1D or 2D box is given depth along the axes it leaves unused.
fn leaf(bounds: &Bounds) -> Aabb {
    let [mut min, mut max] = [bounds.min, bounds.max].map(|p| Vector::new(p.x, p.y, p.z));
    let depth = bounds.extents().max();
    if min.z == 0.0 && max.z == 0.0 {
        (min.z, max.z) = (-depth * f64::EPSILON, depth * f64::EPSILON);
        if min.y == 0.0 && max.y == 0.0 {
            (min.y, max.y) = (min.z, max.z);
        }
    }
    Aabb::new(min, max)
}

#[inline]
fn bounds_of(node: &BvhNode) -> Bounds {
    let [min, max] = [node.mins(), node.maxs()].map(|p| Point::new(p.x, p.y, p.z));
    Bounds { min, max }
}
