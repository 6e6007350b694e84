//! Finds shells that are another's back: the same surface, given again to be seen from behind.

use std::collections::HashMap;

use super::Shell;
use crate::{
    geometry::{longest_side, mean},
    index::TriangleIndex,
};

/// For each shell, the first earlier one that lies in the same place and that it `may_repeat`.
pub(super) fn originals(
    shells: &[Shell],
    may_repeat: impl Fn(usize, usize) -> bool,
) -> Vec<Option<usize>> {
    let mut with_points: HashMap<Vec<[u64; 3]>, Vec<usize>> = HashMap::new();
    let original = |(index, shell): (usize, &Shell)| {
        // Adding zero turns -0 into 0.
        let mut key: Vec<_> =
            shell.points.iter().map(|p| [p.x, p.y, p.z].map(|x| (x + 0.0).to_bits())).collect();
        key.sort_unstable();
        key.dedup();
        let earlier = with_points.entry(key).or_default();
        let is_original = |&e: &usize| may_repeat(e, index) && coincide(&shells[e], shell);
        let original = earlier.iter().copied().find(is_original);
        earlier.extend(original.is_none().then_some(index));
        original
    };
    shells.iter().enumerate().map(original).collect()
}

/// The back may have its quadrilaterals cut along the other diagonal.
fn coincide(front: &Shell, back: &Shell) -> bool {
    let frame = front.frame();
    let index = TriangleIndex::new(front.triangles_in(frame));
    let mut triangles = back.triangles_in(frame).into_iter();
    triangles.all(|triangle| index.is_within(&mean(triangle), 0.1 * longest_side(&triangle)))
}
