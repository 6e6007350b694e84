//! Flips, collapses and insertions, all as one edit: empty a cavity and fill it from an apex.

use dd_mesh::Point;
use smallvec::SmallVec;

use super::{
    quality::cost,
    slide::Freedom,
    tets::{Face, List, NONE, Tets},
};
use crate::{
    geometry::{distance_to_triangle, mean, replaced},
    skin::Site,
};

/// An edit must bring the cost below this share of what it was.
const GAIN: f64 = 0.95;

/// Stands in for the infinite cost of a flat element, so that having fewer of them is a gain.
const FLAT: f64 = 1e60;

/// Tetrahedra to be removed, and the faces to be joined to the apex in their place.
#[derive(Clone)]
struct Cavity {
    tets: List,
    bases: Vec<Face>,
    /// The cost of the cone on each base.
    costs: Vec<f64>,
    old_cost: f64,
    /// The vertex at the apex, or `NONE` for a new one.
    apex: usize,
    point: Point,
}

impl Cavity {
    fn ratio(&self) -> f64 {
        self.costs.iter().sum::<f64>() / self.old_cost
    }
}

impl Tets {
    /// Removes an edge by joining what surrounds it to one of the vertices there.
    pub(super) fn try_flip(&mut self, tet: usize, edge: [usize; 2], effort: Effort) -> bool {
        let ring = self.around(tet, &edge);
        let walls: SmallVec<[_; 2]> = self.walls(&ring, &edge).collect();
        let apexes = match walls[..] {
            _ if ring.len() > 9 => return false,
            [] => self.vertices_of(&ring, &edge),
            [first, second] => {
                let tips =
                    [first, second].map(|wall| wall.iter().sum::<usize>() - edge[0] - edge[1]);
                if !self.can_flip_boundary(&ring, edge, tips, effort) {
                    return false;
                }
                List::from_slice(&tips)
            }
            _ => return false,
        };
        let plan = |apex| self.plan(&ring, &edge, apex, self.point(apex), effort.growth);
        let plans: Vec<Cavity> = apexes.into_iter().map(plan).collect();
        let done = self.apply_best(plans).is_some();
        if done && !walls.is_empty() {
            self.spend_slack(&walls);
        }
        done
    }

    fn can_flip_boundary(
        &mut self,
        ring: &[usize],
        [a, b]: [usize; 2],
        [c, d]: [usize; 2],
        effort: Effort,
    ) -> bool {
        let [pa, pb, pc, pd] = self.points_of([a, b, c, d]);
        let across = (pb - pa).cross(&(pd - pc));
        let stays = across.dot(&(pc - pa)).abs() <= self.allowance(&[a, b], effort) * across.norm();
        let is_convex = (pd - pc).cross(&(pa - pc)).dot(&(pd - pc).cross(&(pb - pc))) < 0.0;
        if !(stays && is_convex) {
            return false;
        }
        // Peeling off a lone tetrahedron bares an edge that is there. Otherwise the edge is new.
        let other = self.ring([c, d]);
        if ring.len() == 1 {
            self.walls(&other, &[c, d]).next().is_none()
        } else {
            other.is_empty()
        }
    }

    /// Removes a face by joining its two sides' far corners.
    pub(super) fn try_flip_face(&mut self, face @ (tet, k): Face, effort: Effort) -> bool {
        let (apex, other) = (self.tets[tet].corners[k], self.across(face));
        if other == NONE {
            return false;
        }
        let plan = self.plan(&[tet, other], &[], apex, self.point(apex), effort.growth);
        self.apply_best([plan]).is_some()
    }

    /// Removes a vertex by moving it onto the best of these neighbours.
    pub(super) fn try_collapse(&mut self, gone: usize, targets: &[usize], effort: Effort) -> bool {
        if self.sites[gone].pinned {
            return false;
        }
        let star = self.star(gone);
        let walls: Vec<[usize; 3]> = self.walls(&star, &[gone]).collect();
        let mut plans = Vec::new();
        for &kept in targets {
            if walls.is_empty() || self.keeps_boundary(&walls, gone, kept, effort) {
                let plan = self.plan(&star, &[gone], kept, self.point(kept), effort.growth);
                if plan.ratio() < GAIN
                    && (walls.is_empty() || self.keeps_topology(&star, &walls, gone, kept))
                {
                    plans.push(plan);
                }
            }
        }
        let done = self.apply_best(plans).is_some();
        if done {
            self.spend_slack(&walls);
        }
        done
    }

    fn keeps_boundary(
        &self,
        walls: &[[usize; 3]],
        gone: usize,
        kept: usize,
        effort: Effort,
    ) -> bool {
        let allowance = self.allowance(&[gone], effort);
        let left = || walls.iter().filter(|wall| !wall.contains(&kept));
        let stays = |&other: &usize| {
            let middle = mean(self.points_of([gone, other]));
            let mut new = left().map(|&wall| self.points_of(replaced(wall, gone, kept)));
            new.any(|wall| distance_to_triangle(&wall, &middle) <= allowance)
        };
        left().count() + 2 == walls.len() && stays(&gone) && walls.iter().flatten().all(stays)
    }

    /// The link condition, inside and on the boundary: the two ends share no neighbours but those
    /// around the edge.
    fn keeps_topology(
        &mut self,
        star: &[usize],
        walls: &[[usize; 3]],
        gone: usize,
        kept: usize,
    ) -> bool {
        let edge = [gone, kept];
        let (other_star, ring) = (self.star(kept), self.ring(edge));
        let (theirs, around) =
            (self.vertices_of(&other_star, &edge), self.vertices_of(&ring, &edge));
        let ours = self.vertices_of(star, &edge);
        let their_walls: List = self.walls(&other_star, &[kept]).flatten().collect();
        let on_both_boundaries =
            |v: &&usize| their_walls.contains(v) && walls.as_flattened().contains(v);
        ours.iter().all(|vertex| !theirs.contains(vertex) || around.contains(vertex))
            && ours.iter().filter(on_both_boundaries).count() == 2
    }

    /// Replaces an edge by a new vertex near this share of its length.
    pub(super) fn try_split(
        &mut self,
        tet: usize,
        edge: [usize; 2],
        share: f64,
        effort: Effort,
    ) -> bool {
        let ring = self.around(tet, &edge);
        let freedom = Freedom::new(self.walls(&ring, &edge).map(|wall| self.points_of(wall)));
        let [a, b] = edge.map(|end| self.sites[end]);
        if a.pinned && b.pinned && self.ring(edge).len() != ring.len() {
            return false;
        }
        let mut plan = self.plan(&ring, &edge, NONE, a.point.lerp(&b.point, share), 0);
        for growth in [effort.growth, 0] {
            let start = (plan.point, plan.costs.iter().sum());
            (plan.point, _) = self.best_apex(&plan.bases, start, &freedom, 3);
            plan.costs =
                plan.bases.iter().map(|&base| cost(&self.cone(base, &plan.point))).collect();
            plan = self.grown(plan, growth);
        }
        let Some(vertex) = self.apply_best([plan]) else { return false };
        self.sites[vertex].slack = a.slack.min(b.slack);
        true
    }

    /// How far an edit at these vertices may move the boundary.
    fn allowance(&self, vertices: &[usize], effort: Effort) -> f64 {
        let slack = vertices.iter().map(|&v| self.sites[v].slack).fold(f64::INFINITY, f64::min);
        self.noise.max(effort.slack * slack)
    }

    /// Shrinks the slack around an edit, so that many edits in one place cannot add up.
    fn spend_slack(&mut self, walls: &[[usize; 3]]) {
        walls.iter().flatten().for_each(|&vertex| self.sites[vertex].slack *= 0.9);
    }

    /// The cavity of these tetrahedra. Boundary faces that hold all of `gone` go with it.
    fn plan(
        &mut self,
        tets: &[usize],
        gone: &[usize],
        apex: usize,
        point: Point,
        growth: usize,
    ) -> Cavity {
        let mut bases = self.hull(tets);
        bases.retain(|&face| {
            let corners = self.face_corners(face);
            !corners.contains(&apex)
                && (gone.is_empty() || !gone.iter().all(|v| corners.contains(v)))
        });
        let cavity = Cavity {
            tets: tets.into(),
            costs: bases.iter().map(|&base| cost(&self.cone(base, &point))).collect(),
            bases,
            old_cost: tets.iter().map(|&tet| cost(&self.points(tet)).min(FLAT)).sum(),
            apex,
            point,
        };
        self.grown(cavity, growth)
    }

    /// Takes in the tetrahedron behind the worst cone, step after step, and keeps the best stage.
    fn grown(&self, mut best: Cavity, steps: usize) -> Cavity {
        if steps == 0 {
            return best;
        }
        let mut cavity = best.clone();
        for _ in 0..steps {
            if !self.grow(&mut cavity) {
                break;
            }
            if cavity.ratio() < best.ratio() {
                best = cavity.clone();
            }
        }
        best
    }

    fn grow(&self, cavity: &mut Cavity) -> bool {
        let worst = cavity.bases.iter().zip(&cavity.costs).max_by(|a, b| a.1.total_cmp(b.1));
        let tet = worst.map_or(NONE, |(&base, _)| self.across(base));
        let is_open = |k: &usize| !cavity.tets.contains(&self.across((tet, *k)));
        if tet == NONE || self.tets[tet].corners.contains(&cavity.apex) {
            return false;
        }
        let open: SmallVec<[usize; 4]> = (0..4).filter(is_open).collect();
        // With three faces shut it would swallow a vertex.
        if open.len() < 2 {
            return false;
        }
        while let Some(shut) = cavity.bases.iter().position(|&base| self.across(base) == tet) {
            cavity.bases.swap_remove(shut);
            cavity.costs.swap_remove(shut);
        }
        for k in open {
            cavity.bases.push((tet, k));
            cavity.costs.push(cost(&self.cone((tet, k), &cavity.point)));
        }
        cavity.tets.push(tet);
        cavity.old_cost += cost(&self.points(tet)).min(FLAT);
        true
    }

    /// Carries out the plan that gains most, if any gains, and returns its apex.
    fn apply_best(&mut self, plans: impl IntoIterator<Item = Cavity>) -> Option<usize> {
        let gains = plans.into_iter().filter(|plan| plan.ratio() < GAIN);
        let Cavity { tets, bases, mut apex, point, .. } =
            gains.min_by(|a, b| a.ratio().total_cmp(&b.ratio()))?;
        if apex == NONE {
            let size = self.sites[self.tets[tets[0]].corners[0]].size;
            apex = self.add_site(Site { point, size, slack: 0.0, pinned: false });
        }
        self.reconnect(&tets, &bases, apex);
        Some(apex)
    }
}

/// How hard an edit tries.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// How many more tetrahedra a cavity may take in.
    pub(super) growth: usize,
    /// The share of the slack by which the boundary may move.
    pub(super) slack: f64,
}
