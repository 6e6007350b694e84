//! Chooses the edits that rid the mesh of bad elements.

use super::{
    cavity::Effort,
    quality::{cost, cost_at, is_frail},
    tets::{EDGES, Tets},
};
use crate::geometry::closest_share;

/// Elements with a worse angle than this, in degrees, are flipped and smoothed in the first rounds.
const FAIR: [f64; 2] = [20.0, 12.0];

/// For elements with a worse angle than this, vertices are also added and removed.
const BAD: f64 = 9.0;

const ROUNDS: usize = 8;

const LIGHT: Effort = Effort { growth: 0, slack: 0.0 };
const HEAVY: Effort = Effort { growth: 5, slack: 0.5 };

impl Tets {
    /// Removes the vertices from this one on, wherever the mesh is better without them.
    pub(super) fn remove_vertices_from(&mut self, first: usize) {
        let mut left: Vec<usize> = (first..self.sites.len()).rev().collect();
        for effort in [LIGHT, LIGHT, HEAVY] {
            left.retain(|&vertex| {
                if self.check_budget().is_err() {
                    return false;
                }
                let star = self.star(vertex);
                let targets = self.vertices_of(&star, &[vertex]);
                !star.is_empty() && !self.try_collapse(vertex, &targets, effort)
            });
        }
    }

    /// Works on these tetrahedra, and on those that come of them.
    pub(super) fn improve(&mut self, mut pending: Vec<usize>) {
        self.centre_vertices_of(&pending);
        // A part too thin for its elements has no end of bad ones, so work on them is rationed.
        let mut ration = 5_000 + pending.len();
        for round in 0..ROUNDS {
            if pending.is_empty() {
                break;
            }
            let changed = self.mend(&pending, round, &mut ration);
            let is_changed = |vertex: &usize| changed.get(*vertex).is_none_or(|&changed| changed);
            pending =
                self.live().filter(|&t| self.tets[t].corners.iter().any(is_changed)).collect();
        }
    }

    /// What no edit could reach in a crossing has no volume to miss.
    pub(super) fn remove_flat(&mut self) {
        let flat: Vec<usize> = self.live().filter(|&tet| is_frail(&self.points(tet))).collect();
        self.remove(&flat);
    }

    /// One round over these tetrahedra. Returns the vertices around which to look again.
    fn mend(&mut self, tets: &[usize], round: usize, ration: &mut usize) -> Vec<bool> {
        let bad = cost_at(BAD);
        let limit = FAIR.get(round).map_or(bad, |&angle| cost_at(angle));
        let mut smoothed = vec![false; self.sites.len()];
        let mut changed = vec![false; self.sites.len()];
        for (tet, corners) in self.worst_first(tets, limit) {
            let is_worse = |tets: &Self, limit| {
                tets.tets[tet].corners == corners && cost(&tets.points(tet)) > limit
            };
            if *ration == 0 {
                break;
            }
            let mut done = is_worse(self, limit) && self.mend_lightly(tet, &mut smoothed);
            if is_worse(self, bad) {
                let mended = round > 0 && self.mend_heavily(tet);
                *ration = ration.saturating_sub(if mended || round == 0 { 1 } else { 8 });
                done |= mended;
            }
            corners.iter().for_each(|&vertex| changed[vertex] |= done || round == 0);
        }
        changed
    }

    fn worst_first(&self, tets: &[usize], limit: f64) -> Vec<(usize, [usize; 4])> {
        let costs = tets.iter().map(|&tet| (cost(&self.points(tet)), tet));
        let mut bad: Vec<(f64, usize)> = costs.filter(|&(cost, _)| cost > limit).collect();
        bad.sort_by(|a, b| b.0.total_cmp(&a.0));
        bad.into_iter().map(|(_, tet)| (tet, self.tets[tet].corners)).collect()
    }

    fn mend_lightly(&mut self, tet: usize, smoothed: &mut [bool]) -> bool {
        if self.try_flips(tet, LIGHT) {
            return true;
        }
        let mut moved = false;
        for vertex in self.tets[tet].corners {
            if smoothed.get_mut(vertex).is_none_or(|done| !std::mem::replace(done, true)) {
                moved |= self.smooth(vertex);
            }
        }
        moved
    }

    fn mend_heavily(&mut self, tet: usize) -> bool {
        let corners = self.tets[tet].corners;
        let mut edges = self.edges(tet);
        edges.sort_by(|&a, &b| self.length(a).total_cmp(&self.length(b)));
        let collapse = |tets: &mut Self, [a, b]: [usize; 2]| {
            tets.try_collapse(b, &[a], HEAVY) || tets.try_collapse(a, &[b], HEAVY)
        };
        let split = |tets: &mut Self, edge @ [a, b]: [usize; 2]| {
            // Across from the other two corners, which is where a sliver or a cap is thinnest.
            let others = corners.iter().filter(|corner| !edge.contains(corner));
            let feet =
                others.map(|&v| closest_share(&tets.point(a), &tets.point(b), &tets.point(v)));
            tets.try_split(tet, edge, (feet.sum::<f64>() / 2.0).clamp(0.25, 0.75), HEAVY)
        };
        self.try_flips(tet, HEAVY)
            || edges[..3].iter().any(|&edge| collapse(self, edge))
            || edges[2..].iter().rev().any(|&edge| split(self, edge))
    }

    fn try_flips(&mut self, tet: usize, effort: Effort) -> bool {
        self.edges(tet).into_iter().any(|edge| self.try_flip(tet, edge, effort))
            || (0..4).any(|opposite| self.try_flip_face((tet, opposite), effort))
    }

    fn edges(&self, tet: usize) -> [[usize; 2]; 6] {
        EDGES.map(|edge| edge.map(|corner| self.tets[tet].corners[corner]))
    }
}
