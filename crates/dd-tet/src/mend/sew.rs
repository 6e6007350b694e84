//! Sews cracks and T-junctions, within shells and between them.
//!
//! A cap would close a crack too, but with slivers that face every way, and each of those would
//! cost the mesher a crease and many small elements.

use dd_mesh::{Point, Vector};

use super::{
    Shell,
    cracks::{Cracks, Stitch, stitches},
    edges::Edges,
    weld::SEAM,
};
use crate::{
    frame::{Frame, on_grid},
    geometry::{Triangle, normal, replaced, step_to_planes, width},
};

/// The narrowest cracks are sewn first, so that a rim has found its own other side before any
/// other is in reach. These are the widths, as shares of the widest. The last comes again, since
/// pieces that have grown together reach further.
const ROUNDS: [(f64, Cracks); 6] = {
    use Cracks::{Narrow, Wide};
    [(0.001, Narrow), (0.01, Narrow), (0.2, Narrow), (0.4, Wide), (1.0, Wide), (1.0, Wide)]
};

/// How wide a crack may be.
#[derive(Clone, Copy)]
pub(super) struct Width {
    /// As a share of the diagonal of the model.
    pub(super) of_model: f64,
    /// As a share of the size of the smaller piece beside it.
    pub(super) of_piece: f64,
}

impl Width {
    fn beside(self, piece: f64) -> f64 {
        self.of_model.min(self.of_piece * piece)
    }
}

/// An edge beside a crack that was wider than rounding.
pub(super) struct Seam {
    pub(super) surface: usize,
    pub(super) ends: [Point; 2],
}

/// Closes the cracks of a shell, whose pieces need not face the same way, between surfaces that
/// `may_join`.
pub(super) fn sew(
    shell: &mut Shell,
    model: Frame,
    widest: Width,
    may_join: impl Fn(usize, usize) -> bool + Sync,
) -> Vec<Seam> {
    let rim: Vec<_> = Edges::new(&shell.triangles).rim().collect();
    let ends = |edge: [usize; 2]| edge.map(|vertex| shell.points[vertex]);
    let seams: Vec<_> = rim.iter().map(|side| ends(side.edge)).collect();

    let mut sewing = Sewing::new(shell, model);
    for (share, cracks) in ROUNDS {
        let find = |sewing: &Sewing| {
            let sources = &sewing.shell.sources;
            let may_join =
                |a: usize, b: usize| sources[a].zip(sources[b]).is_none_or(|(a, b)| may_join(a, b));
            stitches(&sewing.points, &sewing.shell.triangles, cracks, may_join, |size| {
                share * widest.beside(size)
            })
        };
        let mut found = find(&sewing);
        // Each join brings more in reach, and none of those is to become a tiny edge.
        while sewing.join_vertices(&found, widest) {
            found = find(&sewing);
        }
        sewing.split_edges(found);
    }
    let Sewing { is_sewn, .. } = sewing;
    let sewn = rim.iter().zip(seams).filter(|(side, _)| side.edge.iter().any(|&v| is_sewn[v]));
    sewn.filter_map(|(side, ends)| Some(Seam { surface: shell.sources[side.triangle]?, ends }))
        .collect()
}

struct Sewing<'a> {
    shell: &'a mut Shell,
    model: Frame,
    /// The shell's points in the frame of the model.
    points: Vec<Point>,
    /// The triangles around each vertex.
    fans: Vec<Vec<usize>>,
    /// The vertex that each has been joined to, or itself.
    successors: Vec<usize>,
    is_sewn: Vec<bool>,
}

impl<'a> Sewing<'a> {
    fn new(shell: &'a mut Shell, model: Frame) -> Self {
        let points = shell.points_in(model);
        let mut fans = vec![Vec::new(); points.len()];
        for (triangle, corners) in shell.triangles.iter().enumerate() {
            corners.iter().for_each(|&vertex| fans[vertex].push(triangle));
        }
        let (successors, is_sewn) = ((0..points.len()).collect(), vec![false; points.len()]);
        Self { shell, model, points, fans, successors, is_sewn }
    }

    /// Joins each vertex to the end of the edge across from it, if that is near. Returns whether
    /// any was joined.
    fn join_vertices(&mut self, stitches: &[Stitch], widest: Width) -> bool {
        let pair = |stitch: &Stitch| {
            let end = stitch.edge[usize::from(stitch.share > 0.5)];
            let distance = (self.points[end] - self.points[stitch.vertex]).norm();
            // A vertex right on the edge is a T-junction, unless it is all but at the end. Beside a crack it
            // may slide along, which saves a tiny edge.
            let rounding = SEAM * stitch.size;
            let slide = (0.2 * stitch.length).min(widest.beside(stitch.size));
            let reach = if stitch.gap > rounding {
                slide.max(1.5 * stitch.gap)
            } else {
                rounding.max(1e-3 * stitch.length)
            };
            (distance <= reach).then_some((distance.to_bits(), stitch.vertex, end, rounding))
        };
        let mut pairs: Vec<_> = stitches.iter().filter_map(pair).collect();
        pairs.sort_by_key(|&(distance, ..)| distance);
        let join = |&(_, a, b, rounding): &_| self.join(self.current(a), self.current(b), rounding);
        pairs.iter().map(join).filter(|&joined| joined).count() > 0
    }

    fn current(&self, mut vertex: usize) -> usize {
        while self.successors[vertex] != vertex {
            vertex = self.successors[vertex];
        }
        vertex
    }

    fn join(&mut self, kept: usize, gone: usize, rounding: f64) -> bool {
        if self.triangle_with([kept, gone]).is_some() {
            return false;
        }
        let around: Vec<_> = [kept, gone].iter().flat_map(|&v| self.corners_around(v)).collect();
        if !self.place(kept, self.points[gone], &around, rounding) {
            return false;
        }
        for triangle in std::mem::take(&mut self.fans[gone]) {
            self.shell.triangles[triangle] = replaced(self.shell.triangles[triangle], gone, kept);
            self.fans[kept].push(triangle);
        }
        (self.successors[gone], self.is_sewn[gone]) = (kept, self.is_sewn[kept]);
        true
    }

    /// Makes each vertex a corner in the nearest edge across from it.
    fn split_edges(&mut self, mut stitches: Vec<Stitch>) {
        let mut is_taken = vec![false; self.points.len()];
        stitches.retain(|stitch| {
            (stitch.share > 0.0 && stitch.share < 1.0)
                && !std::mem::replace(&mut is_taken[stitch.vertex], true)
        });
        stitches.sort_by_key(|stitch| (stitch.edge, stitch.share.to_bits()));
        for along in stitches.chunk_by(|a, b| a.edge == b.edge) {
            let [mut start, end] = along[0].edge;
            let [from, to] = along[0].edge.map(|vertex| self.points[vertex]);
            for stitch in along {
                let foot = from.lerp(&to, stitch.share);
                if self.split([start, end], stitch.vertex, foot, SEAM * stitch.size) {
                    start = stitch.vertex;
                }
            }
        }
    }

    fn split(&mut self, [a, b]: [usize; 2], vertex: usize, foot: Point, rounding: f64) -> bool {
        let Some(triangle) = self.triangle_with([a, b]) else { return false };
        let corners = self.shell.triangles[triangle];
        let halves = [b, a].map(|end| replaced(corners, end, vertex));
        let mut around: Vec<_> = self.corners_around(vertex).collect();
        around.extend(halves.map(|half| {
            let [_, next, last] = self.starting_at(half, vertex);
            [foot, next, last]
        }));
        if corners.contains(&vertex) || !self.place(vertex, foot, &around, rounding) {
            return false;
        }
        let added = self.shell.triangles.len();
        self.shell.triangles[triangle] = halves[0];
        self.shell.triangles.push(halves[1]);
        self.shell.sources.push(self.shell.sources[triangle]);
        self.fans[b].retain(|&other| other != triangle);
        self.fans[vertex].push(triangle);
        halves[1].iter().for_each(|&corner| self.fans[corner].push(added));
        true
    }

    /// Moves a vertex to where it can be the first corner of all these triangles, which have
    /// theirs at the vertex or at `across`. Where their planes meet is best, as flat faces then
    /// stay flat. Fails if a triangle would be turned over or squeezed flat.
    fn place(&mut self, vertex: usize, across: Point, around: &[Triangle], rounding: f64) -> bool {
        let (here, gap) = (self.points[vertex], (across - self.points[vertex]).norm());
        if gap <= rounding {
            return true;
        }
        let firm = || around.iter().filter(|triangle| width(triangle) > rounding);
        let middle = here.lerp(&across, 0.5);
        let rise = |triangle: &Triangle| -> (Vector, f64) {
            let facing = normal(triangle).normalize();
            (facing, facing.dot(&(triangle[0] - middle)))
        };
        let step = step_to_planes(firm().map(rise));
        let suits = |point: &Point| {
            firm().all(|old @ &[_, b, c]| {
                let (old, new) = (normal(old), normal(&[*point, b, c]));
                old.dot(&new) > (0.5 * new.norm()).max(0.1 * old.norm()) * old.norm()
            })
        };
        let on_planes = (step.norm() < 3.0 * gap).then_some(middle + step);
        let Some(point) = on_planes.into_iter().chain([here, across]).find(suits) else {
            return false;
        };
        if point != here {
            self.points[vertex] = on_grid(&point);
            self.shell.points[vertex] = self.model.to_world(&point);
        }
        self.is_sewn[vertex] = true;
        true
    }

    fn triangle_with(&self, [a, b]: [usize; 2]) -> Option<usize> {
        self.fans[a].iter().copied().find(|&triangle| self.shell.triangles[triangle].contains(&b))
    }

    /// The triangles around a vertex, each with that as its first corner.
    fn corners_around(&self, vertex: usize) -> impl Iterator<Item = Triangle> {
        self.fans[vertex].iter().map(move |&t| self.starting_at(self.shell.triangles[t], vertex))
    }

    fn starting_at(&self, mut corners: [usize; 3], first: usize) -> Triangle {
        let place = corners.iter().position(|&corner| corner == first).unwrap_or(0);
        corners.rotate_left(place);
        corners.map(|vertex| self.points[vertex])
    }
}
