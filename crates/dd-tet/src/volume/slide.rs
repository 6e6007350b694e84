//! Moves a vertex to lower the cost around it, without changing the shape.

use dd_mesh::{Point, Vector};
use smallvec::SmallVec;

use super::{
    quality::cost,
    tets::{Face, NONE, Tets, faces_of},
};
use crate::geometry::{Triangle, in_plane, mean, normal};

/// The directions in which a vertex can move while it stays on the boundary faces around it.
pub(super) struct Freedom {
    directions: SmallVec<[Vector; 3]>,
    walls: SmallVec<[Triangle; 8]>,
}

impl Freedom {
    pub(super) fn new(walls: impl Iterator<Item = Triangle>) -> Self {
        let walls: SmallVec<[Triangle; 8]> = walls.collect();
        let Some(first) = walls.first() else {
            return Self { directions: [Vector::x(), Vector::y(), Vector::z()].into(), walls };
        };
        let facing = normal(first).normalize();
        let hinges = || walls.iter().map(|wall| normal(wall).normalize().cross(&facing));
        let hinge = hinges().fold(Vector::zeros(), |a, b| if b.norm() > a.norm() { b } else { a });
        let directions = match hinge.try_normalize(1e-3) {
            None => {
                let along = (first[1] - first[0]).normalize();
                SmallVec::from_slice(&[along, along.cross(&facing)])
            }
            Some(along) if hinges().all(|other| other.cross(&along).norm() < 1e-3) => {
                SmallVec::from_slice(&[along])
            }
            Some(_) => SmallVec::new(),
        };
        Self { directions, walls }
    }

    fn project(&self, step: &Vector) -> Vector {
        self.directions.iter().map(|direction| direction * direction.dot(step)).sum()
    }
}

impl Tets {
    /// The boundary faces of these tetrahedra that hold all of these vertices.
    pub(super) fn walls(
        &self,
        tets: &[usize],
        vertices: &[usize],
    ) -> impl Iterator<Item = [usize; 3]> {
        faces_of(tets)
            .filter(|&(tet, k)| {
                self.across((tet, k)) == NONE && !vertices.contains(&self.tets[tet].corners[k])
            })
            .map(|face| self.face_corners(face))
    }

    /// Centres a vertex if that helps, and then takes up to `steps` steps downhill.
    pub(super) fn smooth(&mut self, vertex: usize, steps: usize) -> bool {
        if self.sites[vertex].pinned {
            return false;
        }
        let star = self.star(vertex);
        let freedom = Freedom::new(self.walls(&star, &[vertex]).map(|wall| self.points_of(wall)));
        if star.is_empty() || freedom.directions.is_empty() {
            return false;
        }
        let bases: Vec<Face> =
            faces_of(&star).filter(|&(t, k)| self.tets[t].corners[k] == vertex).collect();
        let before = self.cones_cost(&bases, &self.point(vertex), f64::INFINITY);
        let (point, after) = self.best_apex(&bases, (self.point(vertex), before), &freedom, steps);
        self.sites[vertex].point = point;
        after < 0.9 * before
    }

    /// The cost of the cones from a point to these faces, or anything above `limit` if it is.
    pub(super) fn cones_cost(&self, bases: &[Face], apex: &Point, limit: f64) -> f64 {
        let mut sum = 0.0;
        for &base in bases {
            sum += cost(&self.cone(base, apex));
            if sum > limit {
                break;
            }
        }
        sum
    }

    /// A place for the apex of these cones that is no worse than `best`, with its cost.
    pub(super) fn best_apex(
        &self,
        bases: &[Face],
        mut best: (Point, f64),
        freedom: &Freedom,
        steps: usize,
    ) -> (Point, f64) {
        let try_step = |best: &mut (Point, f64), step: Vector| {
            let point = best.0 + step;
            if !freedom.walls.iter().all(|wall| in_plane(wall, &point, 0.5 * self.noise)) {
                return false;
            }
            let cost = self.cones_cost(bases, &point, best.1);
            (cost < best.1).then(|| *best = (point, cost)).is_some()
        };
        let rim = || bases.iter().flat_map(|&base| self.points_of(self.face_corners(base)));
        let to_center = freedom.project(&(mean(rim()) - best.0));
        _ = try_step(&mut best, to_center) || try_step(&mut best, 0.4 * to_center);

        if steps == 0 {
            return best;
        }
        let mut reach =
            0.3 * rim().map(|p| (p - best.0).norm()).sum::<f64>() / (3 * bases.len()) as f64;
        for _ in 0..steps {
            let Some(downhill) = self.downhill(bases, best, freedom, 1e-6 * reach) else { break };
            let mut shorter = std::iter::successors(Some(reach), |reach| Some(0.4 * reach)).take(5);
            let Some(taken) = shorter.find(|&length| try_step(&mut best, downhill * length)) else {
                break;
            };
            reach = taken;
        }
        best
    }

    fn downhill(
        &self,
        bases: &[Face],
        (point, cost): (Point, f64),
        freedom: &Freedom,
        step: f64,
    ) -> Option<Vector> {
        let fall = |direction: &Vector| {
            direction
                * (1.0 - self.cones_cost(bases, &(point + direction * step), f64::INFINITY) / cost)
        };
        let downhill: Vector = freedom.directions.iter().map(fall).sum();
        downhill.try_normalize(0.0).filter(|unit| unit.x.is_finite())
    }
}
