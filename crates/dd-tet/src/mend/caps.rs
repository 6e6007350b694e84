//! Closes the holes of a shell with caps, which have only its own vertices as corners.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap, HashMap},
};

use dd_mesh::{Point, Vector};

use super::{Shell, edges::Edges, flat_caps::flat_caps};
use crate::geometry::{area, longest_side, normal, undirected};

/// The search for the least cap takes the cube of the rim's length, so a rim is first cut to this.
const LONGEST_SEARCHED: usize = 60;

/// A triangle that lies back on the shell leaves no volume there, and counts this many times.
const FOLD_COST: f64 = 100.0;

/// A hole with less than this share of the shell's area is a crack, and is not counted.
const CRACK_AREA: f64 = 1e-6;

/// Caps count as flat if their outlines, seen face on, have this share of their area.
const FLAT: f64 = 0.998;

/// The holes that a shell had.
#[derive(Clone, Copy)]
pub(super) struct Holes {
    pub(super) count: usize,
    /// Whether the rim of each lies about in a plane.
    pub(super) are_flat: bool,
}

/// Adds caps until the shell passes every edge equally often both ways, so that it winds a whole
/// number of times around every point.
pub(super) fn cap(shell: &mut Shell) -> Holes {
    let edges = Edges::new(&shell.triangles);
    let rims = rims(&edges);
    if rims.is_empty() {
        return Holes { count: 0, are_flat: true };
    }
    let points = shell.points_in(shell.frame());
    let corners = |triangle: &[usize; 3]| triangle.map(|vertex| points[vertex]);
    let area_of = |all: &[[usize; 3]]| all.iter().map(|t| area(&corners(t))).sum::<f64>();
    let facings: HashMap<[usize; 2], Vector> = (edges.rim())
        .map(|side| (side.edge, normal(&corners(&shell.triangles[side.triangle]))))
        .collect();

    let (mut caps, bent) = flat_caps(&points, rims);
    caps.extend(bent.into_iter().map(|rim| {
        let (mut cap, rest) = clip_ears(&points, &rim);
        cap.extend(least_cap(&points, &rest, &facings));
        cap
    }));
    let least = CRACK_AREA * area_of(&shell.triangles);
    let count = caps.iter().filter(|cap| area_of(cap) > least).count();
    let outline =
        |cap: &[[usize; 3]]| cap.iter().map(|t| normal(&corners(t))).sum::<Vector>().norm() / 2.0;
    let are_flat = caps.iter().map(|cap| outline(cap) - FLAT * area_of(cap)).sum::<f64>() >= 0.0;
    shell.triangles.extend(caps.into_iter().flatten());
    shell.sources.resize(shell.triangles.len(), None);
    Holes { count, are_flat }
}

/// The simple loops that the surface lacks to pass every edge equally often both ways.
fn rims(edges: &Edges) -> Vec<Vec<usize>> {
    let mut onward: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for sides in edges.iter() {
        let [low, high] = sides[0].edge;
        let up = sides.iter().filter(|side| side.ascends).count();
        let down = sides.len() - up;
        let (from, to) = if up > down { (high, low) } else { (low, high) };
        (0..up.abs_diff(down)).for_each(|_| onward.entry(from).or_default().push(to));
    }

    let mut rims = Vec::new();
    for start in onward.keys().copied().collect::<Vec<_>>() {
        let (mut path, mut places) = (vec![start], BTreeMap::from([(start, 0)]));
        while let Some(next) = path.last().and_then(|last| onward.get_mut(last)?.pop()) {
            if let Some(&place) = places.get(&next) {
                let rim = path.split_off(place);
                rim.iter().for_each(|vertex| _ = places.remove(vertex));
                rims.push(rim);
            }
            places.insert(next, path.len());
            path.push(next);
        }
    }
    rims
}

/// Shortens a long loop by clipping ears: convex before reflex, and those with short new sides
/// first. Returns the ears and the loop that is left.
fn clip_ears(points: &[Point], rim: &[usize]) -> (Vec<[usize; 3]>, Vec<usize>) {
    let count = rim.len();
    let corners = |ear: [usize; 3]| ear.map(|place| points[rim[place]]);
    let facing: Vector = (2..count).map(|place| normal(&corners([0, place - 1, place]))).sum();
    let ranked = |ear: [usize; 3]| {
        let [a, b, c] = corners(ear);
        Reverse((normal(&[a, b, c]).dot(&facing) <= 0.0, (c - a).norm().to_bits(), ear))
    };

    let mut ears: Vec<Option<[usize; 3]>> =
        (0..count).map(|tip| Some([(tip + count - 1) % count, tip, (tip + 1) % count])).collect();
    let mut queue: BinaryHeap<_> = ears.iter().flatten().copied().map(ranked).collect();
    let mut clipped = Vec::new();
    while clipped.len() + LONGEST_SEARCHED < count
        && let Some(Reverse((.., ear @ [before, tip, after]))) = queue.pop()
    {
        if ears[tip].take_if(|current| *current == ear).is_none() {
            continue;
        }
        clipped.push(ear.map(|place| rim[place]));
        for (neighbour, slot, other) in [(before, 2, after), (after, 0, before)] {
            if let Some(ear) = &mut ears[neighbour] {
                ear[slot] = other;
                queue.push(ranked(*ear));
            }
        }
    }
    (clipped, ears.iter().flatten().map(|&[_, tip, _]| rim[tip]).collect())
}

/// The cap of least area, by dynamic programming over the chords of the loop (Barequet and
/// Sharir). `facings` has the normal of the shell at each edge of its rim.
fn least_cap(
    points: &[Point],
    rim: &[usize],
    facings: &HashMap<[usize; 2], Vector>,
) -> Vec<[usize; 3]> {
    let count = rim.len();
    let facing_after = |place: usize| {
        facings.get(&undirected([rim[place], rim[(place + 1) % count]]))?.try_normalize(0.0)
    };
    let facing_after: Vec<Option<Vector>> = (0..count).map(facing_after).collect();
    let cost = |places @ [i, j, k]: [usize; 3]| {
        let triangle = places.map(|place| points[rim[place]]);
        let normal = normal(&triangle);
        let size = normal.norm();
        let folds = [[i, j], [j, k], [k, i]].into_iter().any(|[from, to]| {
            (from + 1) % count == to
                && facing_after[from].is_some_and(|facing| facing.dot(&normal) < -0.99 * size)
        });
        // Among caps of one area, the last term picks that with the shortest chords.
        size * if folds { FOLD_COST } else { 1.0 } + 1e-4 * longest_side(&triangle).powi(2)
    };

    // For the chord from place i to place k, the least cost and the tip of the triangle on it.
    let mut best = vec![vec![(0.0, 0); count]; count];
    for span in 2..count {
        for (i, k) in (0..count - span).map(|i| (i, i + span)) {
            let options = (i + 1..k).map(|j| (best[i][j].0 + best[j][k].0 + cost([i, j, k]), j));
            best[i][k] = options.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        }
    }
    let (mut cap, mut chords) = (Vec::new(), vec![(0, count - 1)]);
    while let Some((i, k)) = chords.pop() {
        if k > i + 1 {
            let j = best[i][k].1;
            cap.push([rim[i], rim[j], rim[k]]);
            chords.extend([(i, j), (j, k)]);
        }
    }
    cap
}
