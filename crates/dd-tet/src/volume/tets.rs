//! Tetrahedra that know their neighbours.

use dd_mesh::Point;
use smallvec::SmallVec;

use super::Filling;
use crate::{
    geometry::{orientation, undirected},
    skin::Site,
};

/// No neighbour, or no element.
pub(super) const NONE: usize = usize::MAX;

pub(super) type List = SmallVec<[usize; 32]>;

/// The face of a tetrahedron that is opposite one of its corners.
pub(super) type Face = (usize, usize);

/// The corners of each face, facing outward.
const FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

/// The corners of each edge.
pub(super) const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

#[derive(Clone, Copy)]
pub(super) struct Tet {
    /// In positive order.
    pub(super) corners: [usize; 4],
    /// The one across from each corner.
    pub(super) neighbours: [usize; 4],
}

const UNUSED: Tet = Tet { corners: [NONE; 4], neighbours: [NONE; 4] };

#[derive(Default)]
pub(super) struct Tets {
    pub(super) sites: Vec<Site>,
    pub(super) tets: Vec<Tet>,
    /// Distances below this are rounding in the file, not shape.
    pub(super) noise: f64,
    /// The tetrahedra made since this was last cleared, if they are being recorded.
    pub(super) created: Option<Vec<usize>>,
    /// For each vertex, a tetrahedron that it was last known to be in.
    homes: Vec<usize>,
    free: Vec<usize>,
    marks: Vec<u64>,
    stamp: u64,
}

impl Tets {
    /// One positive tetrahedron.
    pub(super) fn new(corners: [Site; 4], noise: f64) -> Self {
        let mut tets = Self { noise, ..Self::default() };
        let corners = corners.map(|site| tets.add_site(site));
        tets.add(Tet { corners, ..UNUSED });
        tets
    }

    pub(super) fn add_site(&mut self, site: Site) -> usize {
        self.sites.push(site);
        self.homes.push(NONE);
        self.sites.len() - 1
    }

    #[inline]
    pub(super) fn point(&self, vertex: usize) -> Point {
        self.sites[vertex].point
    }

    #[inline]
    pub(super) fn points_of<const N: usize>(&self, vertices: [usize; N]) -> [Point; N] {
        // A plain loop, as `map` is not inlined here, at a cost of a tenth of the run time.
        let mut points = [Point::origin(); N];
        for (point, vertex) in points.iter_mut().zip(vertices) {
            *point = self.point(vertex);
        }
        points
    }

    #[inline]
    pub(super) fn points(&self, tet: usize) -> [Point; 4] {
        self.points_of(self.tets[tet].corners)
    }

    pub(super) fn length(&self, [a, b]: [usize; 2]) -> f64 {
        (self.point(a) - self.point(b)).norm()
    }

    /// The tetrahedron that joins a face to a point: positive if that is on the face's inner side.
    #[inline]
    pub(super) fn cone(&self, (tet, opposite): Face, apex: &Point) -> [Point; 4] {
        let mut points = self.points(tet);
        points[opposite] = *apex;
        points
    }

    #[inline]
    pub(super) fn face_corners(&self, (tet, opposite): Face) -> [usize; 3] {
        FACES[opposite].map(|corner| self.tets[tet].corners[corner])
    }

    #[inline]
    pub(super) fn across(&self, (tet, opposite): Face) -> usize {
        self.tets[tet].neighbours[opposite]
    }

    pub(super) fn is_live(&self, tet: usize) -> bool {
        self.tets[tet].corners[0] != NONE
    }

    pub(super) fn live(&self) -> impl Iterator<Item = usize> {
        (0..self.tets.len()).filter(|&tet| self.is_live(tet))
    }

    /// Marks just these tetrahedra.
    pub(super) fn mark_only(&mut self, tets: &[usize]) {
        self.stamp += 1;
        tets.iter().for_each(|&tet| self.marks[tet] = self.stamp);
    }

    #[inline]
    pub(super) fn is_marked(&self, tet: usize) -> bool {
        tet != NONE && self.marks[tet] == self.stamp
    }

    /// Marks and lists the tetrahedra that are reached from `seeds` through passable faces.
    pub(super) fn flood(
        &mut self,
        seeds: &[usize],
        mut passable: impl FnMut(&Self, Face) -> bool,
    ) -> List {
        self.mark_only(seeds);
        let (mut reached, mut next) = (List::from_slice(seeds), 0);
        while let Some(&tet) = reached.get(next) {
            for (opposite, other) in self.tets[tet].neighbours.into_iter().enumerate() {
                if other != NONE && !self.is_marked(other) && passable(self, (tet, opposite)) {
                    self.marks[other] = self.stamp;
                    reached.push(other);
                }
            }
            next += 1;
        }
        reached
    }

    /// The tetrahedra around a vertex or an edge of this one.
    pub(super) fn around(&mut self, tet: usize, vertices: &[usize]) -> List {
        self.flood(&[tet], |tets, (tet, k)| !vertices.contains(&tets.tets[tet].corners[k]))
    }

    /// The tetrahedra around a vertex: none if it is no longer in use.
    pub(super) fn star(&mut self, vertex: usize) -> List {
        match self.tets.get(self.homes[vertex]) {
            Some(home) if home.corners.contains(&vertex) => {
                self.around(self.homes[vertex], &[vertex])
            }
            _ => List::new(),
        }
    }

    /// The tetrahedra around an edge: none if there is no such edge.
    pub(super) fn ring(&mut self, [a, b]: [usize; 2]) -> List {
        let mut ring = self.star(a);
        ring.retain(|tet| self.tets[*tet].corners.contains(&b));
        ring
    }

    /// The other vertices of these tetrahedra, each once.
    pub(super) fn vertices_of(&self, tets: &[usize], except: &[usize]) -> List {
        let all = tets.iter().flat_map(|&tet| self.tets[tet].corners);
        let mut vertices: List = all.filter(|vertex| !except.contains(vertex)).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// Walks toward a point. Ends at the tetrahedron that holds it, unless the boundary is in the
    /// way. The order of the faces turns with each step, which breaks out of cycles.
    pub(super) fn locate(&self, mut tet: usize, point: &Point, most_steps: usize) -> Option<usize> {
        for step in 0..most_steps {
            let mut faces = (0..4).map(|k| (tet, (k + step) % 4));
            match faces.find(|&face| orientation(&self.cone(face, point)) < 0.0) {
                Some(face) if self.across(face) == NONE => return None,
                Some(face) => tet = self.across(face),
                None => return Some(tet),
            }
        }
        None
    }

    /// Puts the cones from `apex` to `bases`, which are faces of the old tetrahedra, in their
    /// place. This one change serves to insert, split, flip and collapse. Returns the last cone.
    pub(super) fn reconnect(&mut self, old: &[usize], bases: &[Face], apex: usize) -> usize {
        self.mark_only(old);
        // The faces through the apex that still need a partner, by their other two vertices.
        let mut loose: SmallVec<[([usize; 2], Face); 128]> = SmallVec::new();
        let far_edge = |corners: [usize; 3]| match corners {
            [a, b, c] | [c, a, b] | [b, c, a] if a == apex => Some(undirected([b, c])),
            _ => None,
        };
        for face in faces_of(old) {
            if let Some(edge) = far_edge(self.face_corners(face))
                && !self.is_marked(self.across(face))
                && let Some((outer, k)) = self.twin(face)
            {
                self.tets[outer].neighbours[k] = NONE;
                self.adopt(outer);
                loose.push((edge, (outer, k)));
            }
        }
        let mut cone = NONE;
        for &base @ (tet, opposite) in bases {
            let mut new = Tet { corners: self.tets[tet].corners, ..UNUSED };
            new.corners[opposite] = apex;
            cone = self.add(new);
            if let Some(outer) = self.twin(base) {
                self.join(outer, (cone, opposite));
            }
            let sides = (0..4).map(|k| (cone, k));
            loose.extend(sides.filter_map(|side| Some((far_edge(self.face_corners(side))?, side))));
        }
        loose.sort_unstable_by_key(|&([a, b], _)| (a as u64) << 32 | b as u64);
        for pair in loose.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 2) {
            self.join(pair[0].1, pair[1].1);
        }
        old.iter().for_each(|&tet| self.release(tet));
        cone
    }

    /// Removes tetrahedra, which makes their neighbours' faces boundary.
    pub(super) fn remove(&mut self, tets: &[usize]) {
        for &tet in tets {
            for opposite in 0..4 {
                if let Some((outer, k)) = self.twin((tet, opposite)) {
                    self.tets[outer].neighbours[k] = NONE;
                }
            }
            self.release(tet);
        }
        self.live().collect::<Vec<_>>().into_iter().for_each(|tet| self.adopt(tet));
    }

    /// The vertices in use, numbered in the order in which the tetrahedra meet them.
    pub(super) fn finish(self) -> Filling {
        let mut filling = Filling { points: Vec::new(), on_boundary: Vec::new(), tets: Vec::new() };
        let mut numbers = vec![NONE; self.sites.len()];
        for tet in self.live() {
            let corners = self.tets[tet].corners.map(|vertex| {
                if numbers[vertex] == NONE {
                    numbers[vertex] = filling.points.len();
                    filling.points.push(self.point(vertex));
                    filling.on_boundary.push(false);
                }
                numbers[vertex]
            });
            for k in (0..4).filter(|&k| self.across((tet, k)) == NONE) {
                FACES[k].iter().for_each(|&corner| filling.on_boundary[corners[corner]] = true);
            }
            filling.tets.push(corners);
        }
        filling
    }

    /// The same face as seen from the neighbour.
    fn twin(&self, face: Face) -> Option<Face> {
        let other = self.across(face);
        Some((other, self.tets.get(other)?.neighbours.iter().position(|&back| back == face.0)?))
    }

    fn join(&mut self, first: Face, second: Face) {
        self.tets[first.0].neighbours[first.1] = second.0;
        self.tets[second.0].neighbours[second.1] = first.0;
    }

    fn add(&mut self, new: Tet) -> usize {
        let tet = self.free.pop().unwrap_or_else(|| {
            self.tets.push(UNUSED);
            self.marks.push(0);
            self.tets.len() - 1
        });
        self.tets[tet] = new;
        self.adopt(tet);
        if let Some(created) = &mut self.created {
            created.push(tet);
        }
        tet
    }

    fn adopt(&mut self, tet: usize) {
        self.tets[tet].corners.into_iter().for_each(|vertex| self.homes[vertex] = tet);
    }

    fn release(&mut self, tet: usize) {
        self.tets[tet] = UNUSED;
        self.free.push(tet);
    }
}

/// The four faces of each of these tetrahedra.
pub(super) fn faces_of(tets: &[usize]) -> impl Iterator<Item = Face> {
    tets.iter().flat_map(|&tet| (0..4).map(move |opposite| (tet, opposite)))
}
