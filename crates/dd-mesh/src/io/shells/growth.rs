//! Deciding which triangles belong together where more than two meet at an edge.

use std::collections::HashMap;

use super::sides::{SAME_ANGLE, Sides};

/// How far to look, each way, in the list of sides at one junction.
const NEARBY: usize = 32;

/// Pairs the sides at junctions, and returns the triangles of each piece that the pairs join.
pub(super) fn grow(sides: &mut Sides, junctions: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let runs = closed_runs(sides, &junctions);
    let mut rivals = HashMap::new();
    for junction in &junctions {
        for within_run in junction.chunk_by(|a, b| runs[a / 3] == runs[b / 3]) {
            for (k, &side) in within_run.iter().enumerate() {
                let nearby = k.saturating_sub(NEARBY)..within_run.len().min(k + NEARBY);
                rivals.insert(side, &within_run[nearby]);
            }
        }
    }
    let count = sides.triangles.len();
    let mut growth = Growth { sides, rivals, seeds: vec![None; count] };
    (0..count).filter_map(|seed| growth.piece_from(seed)).collect()
}

/// Cuts the list of triangles wherever all before the cut close up among themselves, and gives the
/// run of each triangle. Nearly every program writes one part after another, so this tells apart
/// even parts whose triangles match.
fn closed_runs(sides: &Sides, junctions: &[Vec<usize>]) -> Vec<usize> {
    let mut last_needed: Vec<usize> = (0..sides.triangles.len()).collect();
    let mut need = |a: usize, b: usize| last_needed[a / 3] = last_needed[a / 3].max(b / 3);
    for (side, partner) in sides.partners.iter().enumerate() {
        need(side, partner.unwrap_or(side));
    }
    for junction in junctions {
        match junction.as_chunks() {
            (pairs, []) if pairs.iter().all(|&[a, b]| !sides.is_fold(a, b)) => {
                pairs.iter().for_each(|&[a, b]| need(a, b));
            }
            _ => need(junction[0], junction[junction.len() - 1]),
        }
    }
    let (mut run, mut end) = (0, 0);
    let label = |(triangle, needed): (usize, usize)| {
        run += usize::from(triangle > end);
        end = end.max(needed);
        run
    };
    last_needed.into_iter().enumerate().map(label).collect()
}

struct Growth<'a, 'b> {
    sides: &'a mut Sides<'b>,
    /// For a side at a junction, those that it might be paired with.
    rivals: HashMap<usize, &'a [usize]>,
    /// The first triangle of the piece that each triangle has joined.
    seeds: Vec<Option<usize>>,
}

impl Growth<'_, '_> {
    /// Makes every clear choice before any that is a toss-up, since most toss-ups then vanish.
    fn piece_from(&mut self, seed: usize) -> Option<Vec<usize>> {
        if self.seeds[seed].is_some() || self.sides.is_collapsed(seed) {
            return None;
        }
        let (mut members, mut examined) = (Vec::new(), 0);
        let mut toss_ups = Vec::new();
        self.claim(seed, seed, &mut members);
        loop {
            let (side, must_choose) = match members.get(examined / 3) {
                Some(triangle) => (3 * triangle + examined % 3, false),
                None if toss_ups.is_empty() => return Some(members),
                None => (toss_ups.pop()?, true),
            };
            examined += usize::from(!must_choose);
            match self.best_partner(side) {
                Some((other, is_clear)) if is_clear || must_choose => {
                    self.sides.pair(side, other);
                    self.claim(other / 3, seed, &mut members);
                }
                Some(_) => toss_ups.push(side),
                None => {}
            }
        }
    }

    /// Adds a triangle to a piece, with all that is paired to it already.
    fn claim(&mut self, triangle: usize, seed: usize, members: &mut Vec<usize>) {
        let mut pending = vec![triangle];
        while let Some(triangle) = pending.pop() {
            if self.seeds[triangle].replace(seed).is_none() {
                members.push(triangle);
                let partners = self.sides.partners[3 * triangle..][..3].iter().flatten();
                pending.extend(partners.map(|side| side / 3));
            }
        }
    }

    /// A side of the same piece if there is one, else the next around the inside of the solid; and
    /// whether all that are as good are copies of its triangle.
    fn best_partner(&self, side: usize) -> Option<(usize, bool)> {
        let (sides, seed) = (&self.sides, self.seeds[side / 3]);
        if sides.partners[side].is_some() {
            return None;
        }
        let is_free = |&other: &usize| {
            sides.partners[other].is_none()
                && sides.place_of(other / 3) != sides.place_of(side / 3)
                && [None, seed].contains(&self.seeds[other / 3])
        };
        let rank = |other: usize| {
            let is_stranger = self.seeds[other / 3] != seed;
            let faces_away = sides.sites(other) == sides.sites(side);
            let angle = (sides.inner_angle(side, other) / SAME_ANGLE).round() as u32;
            (is_stranger, sides.is_fold(side, other), faces_away, angle)
        };
        let mut free = self.rivals.get(&side)?.iter().copied().filter(is_free);
        let best = free.clone().min_by_key(|&other| {
            (rank(other), sides.groups[other / 3] != sides.groups[side / 3], other.abs_diff(side))
        })?;
        let differs = |other: usize| sides.place_of(other / 3) != sides.place_of(best / 3);
        Some((best, !free.any(|other| differs(other) && rank(other) == rank(best))))
    }
}
