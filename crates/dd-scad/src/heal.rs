//! Closing the hairline gaps that rounding leaves between flat shapes which were meant to touch.

use dd_locate::BoxTree;
use dd_mesh::{Bounds, Point, point};

use crate::region::{Loop, Region};

/// Corners within `reach` of each other become one, and a side is bent through the corners within
/// `reach` of it. The two sides of a gap or a sliver then coincide, and cancel.
pub(crate) fn healed(region: &Region, reach: f64) -> Region {
    let given: Vec<Point> = region.corners().map(point).collect();
    let tree = BoxTree::new(given.iter().map(|&corner| corner.into()));
    // A corner moves only to one that stays, so that a fine curve does not collapse along itself.
    let mut targets: Vec<usize> = Vec::new();
    for (index, &corner) in given.iter().enumerate() {
        let near = tree.intersecting(Bounds::from(corner).grown(reach));
        targets.push(
            near.filter(|&other| other < index && targets[other] == other).min().unwrap_or(index),
        );
    }

    let side = |[from, to]: [usize; 2]| {
        let (start, way) = (given[from], given[to] - given[from]);
        let near = tree.intersecting(Bounds::around([&given[from], &given[to]]).grown(reach));
        let between = near.filter(|&k| targets[k] == k && k != from && k != to).filter_map(|k| {
            let along = (given[k] - start).dot(&way) / way.norm_squared();
            let is_on =
                along > 0.0 && along < 1.0 && (start + way * along - given[k]).norm() <= reach;
            is_on.then_some((along, k))
        });
        let mut stops: Vec<(f64, usize)> = between.chain([(0.0, from)]).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops.into_iter().map(|(_, k)| [given[k].x, given[k].y])
    };
    let mut rest = &targets[..];
    let bent = |corners: &Loop| {
        let own = rest.split_off(..corners.len()).unwrap_or_default();
        own.iter()
            .zip(own.iter().cycle().skip(1))
            .flat_map(|(&from, &to)| side([from, to]))
            .collect()
    };
    Region::non_zero(&region.pieces().iter().flatten().map(bent).collect::<Vec<Loop>>())
}
