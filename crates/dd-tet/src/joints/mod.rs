//! Finds the joints from the input surfaces, so that narrow ones get several elements across.
//!
//! All that passes between two parts passes their joint, and most of the resistance is close to it.

mod field;
mod survey;

use dd_mesh::{Bounds, Point};
use rayon::prelude::*;

pub(crate) use self::field::SizeField;
use self::survey::survey;
use crate::{
    copies::{Motion, Placement},
    index::TriangleIndex,
    solid::Solid,
};

/// The number of places at which surfaces are asked whether they are in another part: on one side
/// of one joint at most and at least, and in the whole model. A model with more neighbours than
/// that allows has too many joints for any one to matter much.
const MOST_SAMPLES: usize = 1_500;
const LEAST_SAMPLES: usize = 100;
const ALL_SAMPLES: usize = 16_000;

/// The number of edges that are wanted across a joint.
const ACROSS: f64 = 2.0;

/// A joint is refined only if that takes edges below this share of a part's usual length, and to no
/// less than the second.
const WORTHWHILE: f64 = 0.5;
const FINEST: f64 = 0.05;

/// Where two solids meet, in the coordinates of the file.
pub(crate) struct Joint {
    parts: [usize; 2],
    /// Points on both surfaces, or as close to that as was looked.
    points: Vec<Point>,
    /// The area that those stand for.
    area: f64,
    extent: f64,
    width: f64,
}

impl Joint {
    /// About how many vertices it takes at this edge length.
    fn vertices(&self, size: f64) -> f64 {
        1.0 + self.extent / size + self.area / (size * size)
    }
}

/// The joints between the solids that `count`.
pub(crate) fn joints(solids: &[Solid], counts: impl Fn(usize) -> bool) -> Vec<Joint> {
    let boxes: Vec<Bounds> = solids
        .iter()
        .map(|s| Bounds::around(&s.world_points).grown(1e-3 * s.frame.scale))
        .collect();
    // A box is indexed as the diagonal that spans it.
    let index = TriangleIndex::new(boxes.iter().map(|b| [b.min, b.max, b.max]).collect());
    let near = |a: usize| index.near(&boxes[a]).filter(move |&b| a < b).map(move |b| [a, b]);
    let pairs =
        (0..solids.len()).flat_map(near).filter(|pair| pair.iter().all(|&part| counts(part)));
    let most_pairs = ALL_SAMPLES / LEAST_SAMPLES;
    let mut pairs: Vec<[usize; 2]> = pairs.take(most_pairs + 1).collect();
    if pairs.len() > most_pairs {
        return Vec::new();
    }
    pairs.sort_unstable();
    let samples = (ALL_SAMPLES / pairs.len().max(1)).min(MOST_SAMPLES);
    pairs.into_par_iter().filter_map(|parts| joint(solids, parts, samples)).collect()
}

fn joint(solids: &[Solid], parts: [usize; 2], samples: usize) -> Option<Joint> {
    let [a, b] = parts.map(|part| &solids[part]);
    // The smaller surface has its samples closer together.
    let is_smaller = a.area.sqrt() * a.frame.scale <= 1.001 * b.area.sqrt() * b.frame.scale;
    let (own, other) = if is_smaller { (a, b) } else { (b, a) };
    let found = survey(own, other, samples);
    let extent =
        Bounds::around(found.points.first().map(|_| &found.points)?).diagonal() + found.spacing;
    let thickness = 4.0 * own.volume.abs() / own.area * own.frame.scale;
    let width = ((found.touching + found.buried) / extent).min(thickness);
    Some(Joint {
        parts,
        points: found.points,
        area: found.touching.min(extent * width),
        extent,
        width,
    })
}

/// For each solid, the points of its joints that need shorter edges than `lengths` gives it, with
/// those lengths. The joints get about `vertices` vertices between them.
pub(crate) fn seeds(joints: &[Joint], lengths: &[f64], vertices: f64) -> Vec<Vec<(Point, f64)>> {
    let size = |joint: &Joint, coarsening: f64| {
        let longest = lengths[joint.parts[0]].max(lengths[joint.parts[1]]);
        let size = (joint.width / ACROSS).max(FINEST * longest) * coarsening;
        (size < WORTHWHILE * longest).then_some(size)
    };
    let cost = |coarsening: f64| -> f64 {
        joints.iter().filter_map(|joint| Some(joint.vertices(size(joint, coarsening)?))).sum()
    };
    let mut coarsening = 1.0;
    while cost(coarsening) > vertices {
        coarsening *= 1.2;
    }
    let mut seeds = vec![Vec::new(); lengths.len()];
    for (joint, size) in joints.iter().filter_map(|joint| Some((joint, size(joint, coarsening)?))) {
        for part in joint.parts.into_iter().filter(|&part| size < lengths[part]) {
            seeds[part].extend(joint.points.iter().map(|&point| (point, size)));
        }
    }
    seeds
}

/// The field of each original has what is asked of all its copies, since they share one mesh.
pub(crate) fn size_fields(
    solids: &[Solid],
    placements: &[Placement],
    seeds: Vec<Vec<(Point, f64)>>,
) -> Vec<SizeField> {
    let cutters: Vec<(&Solid, Bounds)> = solids
        .iter()
        .filter(|solid| solid.is_cutter)
        .map(|s| (s, Bounds::around(&s.world_points)))
        .collect();
    let mut gathered = vec![(Vec::new(), Vec::new()); solids.len()];
    for ((solid, Placement { original, motion }), seeds) in solids.iter().zip(placements).zip(seeds)
    {
        let (frame, (all_seeds, cuts)) = (solids[*original].frame, &mut gathered[*original]);
        let place =
            |point| motion.as_ref().map_or_else(|| frame.to_local(&point), |m| m.undo(&point));
        all_seeds.extend(seeds.into_iter().map(|(at, size)| (place(at), frame.local_length(size))));
        let bounds = Bounds::around(&solid.world_points);
        let is_mirrored = motion.as_ref().is_some_and(Motion::is_mirrored);
        for (cutter, _) in
            cutters.iter().filter(|(_, other)| !solid.is_cutter && other.intersects(&bounds))
        {
            let ordered = cutter
                .triangles
                .iter()
                .map(|&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] });
            cuts.extend(
                ordered.map(|corners| corners.map(|vertex| place(cutter.world_points[vertex]))),
            );
        }
    }
    gathered.into_iter().map(|(seeds, cuts)| SizeField::new(seeds, cuts)).collect()
}
