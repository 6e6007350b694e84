use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
};

use dd_mesh::{Point, Vector};

use super::Edges;
use crate::geometry::normal;

/// For each hole, the triangles that close it.
pub(super) fn lids(points: &[Point], triangles: &[[usize; 3]]) -> Vec<Vec<[usize; 3]>> {
    rims(triangles).iter().map(|rim| lid(points, rim)).collect()
}

/// The simple loops that the surface lacks to pass every edge equally often both ways.
fn rims(triangles: &[[usize; 3]]) -> Vec<Vec<usize>> {
    let mut onward: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for sides in Edges::new(triangles).iter() {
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

/// Clips ears from a loop: convex before reflex, and those with short new sides first.
fn lid(points: &[Point], rim: &[usize]) -> Vec<[usize; 3]> {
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
    let mut lid = Vec::new();
    while lid.len() + 2 < count
        && let Some(Reverse((.., ear @ [before, tip, after]))) = queue.pop()
    {
        if ears[tip].take_if(|current| *current == ear).is_none() {
            continue;
        }
        lid.push(ear.map(|place| rim[place]));
        for (neighbour, slot, other) in [(before, 2, after), (after, 0, before)] {
            if let Some(ear) = &mut ears[neighbour] {
                ear[slot] = other;
                queue.push(ranked(*ear));
            }
        }
    }
    lid
}
