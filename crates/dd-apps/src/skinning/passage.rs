//! Which parts the bones run through, and which parts they thereby join.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::{bones::Bone, skin::Skin};

const SAMPLES: usize = 40;

/// A part reaches past a joint if it holds the sample that is this many steps from it.
const PAST: usize = 2;

/// A part belongs to a bone that has this share of its length in it. With less, the bone only
/// starts there, as an arm's does in the chest.
const LEAST_SHARE: f64 = 0.2;

/// The bone at the end of a chain is not that of a part that is this many times as large as another
/// which holds most of it.
const HOST: f64 = 50.0;

#[derive(Debug)]
pub(super) struct Passages {
    /// For each part, the handles that it belongs to.
    pub(super) handles: Vec<BTreeSet<usize>>,
    /// The pairs of parts, both ways round, between which a bone of them both passes, or which
    /// overlap round a joint.
    links: BTreeSet<[usize; 2]>,
}

impl Passages {
    pub(super) fn new(bones: &[Bone], skin: &Skin) -> Self {
        let routes: Vec<_> = bones.par_iter().map(|bone| route(bone, skin)).collect();
        let mut handles = vec![BTreeSet::new(); skin.model.parts().len()];
        for (bone, route) in bones.iter().zip(&routes) {
            let mut counts = BTreeMap::new();
            route.iter().flatten().for_each(|&part| *counts.entry(part).or_insert(0) += 1);
            let most = counts.values().copied().max().unwrap_or(0);
            let enough = most.min((LEAST_SHARE * SAMPLES as f64) as usize);
            // An eye's bone is in the head too, but is there for the eye alone.
            let measure = |part: usize| skin.model.mesh(part).measure();
            let holders = counts.iter().filter(|&(_, &count)| bone.is_last && 2 * count > SAMPLES);
            let smallest = holders.map(|(&part, _)| measure(part)).fold(f64::INFINITY, f64::min);
            let parts = counts
                .into_iter()
                .filter(|&(part, count)| count >= enough && measure(part) <= HOST * smallest);
            parts.for_each(|(part, _)| _ = handles[part].insert(bone.handle));
        }

        // A bone may also thread many small parts, such as the rings of a spine.
        let is_bare: Vec<bool> = handles.iter().map(BTreeSet::is_empty).collect();
        for (bone, route) in bones.iter().zip(&routes) {
            for parts in route.iter().filter(|parts| parts.iter().all(|&part| is_bare[part])) {
                parts.iter().for_each(|&part| _ = handles[part].insert(bone.handle));
            }
        }

        let mut links = BTreeSet::new();
        for (bone, route) in bones.iter().zip(&routes) {
            for step in route.windows(2) {
                let own =
                    || step.iter().flatten().filter(|&&part| handles[part].contains(&bone.handle));
                links.extend(own().flat_map(|&a| own().map(move |&b| [a, b])));
            }
        }
        // Two parts that both reach past a joint, each from its own side, bend there as one.
        let each = || bones.iter().zip(&routes);
        for ((upper, above), (lower, below)) in each().flat_map(|a| each().map(move |b| (a, b))) {
            if upper.ends[1] == lower.ends[0] && upper.handle != lower.handle {
                let across =
                    above[SAMPLES - 1 - PAST].iter().filter(|part| below[PAST].contains(part));
                let of = |bone: &Bone| {
                    across
                        .clone()
                        .copied()
                        .filter(|&part| handles[part].contains(&bone.handle))
                        .collect::<Vec<_>>()
                };
                for (a, b) in
                    of(upper).into_iter().flat_map(|a| of(lower).into_iter().map(move |b| (a, b)))
                {
                    links.extend([[a, b], [b, a]]);
                }
            }
        }
        Self { handles, links }
    }

    /// Whether two parts of the skin bend as one where they meet. Those with no bone do so among
    /// themselves.
    pub(super) fn joins(&self, pair: [usize; 2]) -> bool {
        self.links.contains(&pair) || pair.iter().all(|&part| self.handles[part].is_empty())
    }
}

/// At each step along a bone, the parts that it is in, or else the nearest.
fn route(bone: &Bone, skin: &Skin) -> Vec<Vec<usize>> {
    let parts = |point| {
        let mut around = skin.around(&point);
        if around.is_empty() {
            around.extend(skin.closest(&point, |_| true));
        }
        around.into_iter().map(|(part, _)| part).collect()
    };
    bone.samples(SAMPLES).map(parts).collect()
}
