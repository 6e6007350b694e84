//! What hides a point from view: the shells that it lies on or in.

use dd_mesh::{Bounds, Point};
use smallvec::SmallVec;

use super::Shell;
use crate::{frame::Frame, geometry::distance_to_triangle, index::TriangleIndex};

/// Many shells in the frame of the model.
pub(super) struct Cover {
    pub(super) index: TriangleIndex,
    /// The shell of each triangle, and whether it is a cap.
    owners: Vec<(usize, bool)>,
}

/// How much of a shell counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Absent,
    /// Its own triangles, but not its caps or what they enclose.
    Surface,
    Solid,
}

impl Cover {
    pub(super) fn new<'a>(shells: impl IntoIterator<Item = &'a Shell>, model: Frame) -> Self {
        let (mut triangles, mut owners) = (Vec::new(), Vec::new());
        for (owner, shell) in shells.into_iter().enumerate() {
            triangles.extend(shell.triangles_in(model));
            owners.extend(shell.sources.iter().map(|source| (owner, source.is_none())));
        }
        Self { index: TriangleIndex::new(triangles), owners }
    }

    pub(super) fn owner(&self, triangle: usize) -> usize {
        self.owners[triangle].0
    }

    /// Whether the point is in a solid, or within `reach` of anything that counts.
    pub(super) fn hides(&self, point: &Point, reach: f64, role: impl Fn(usize) -> Role) -> bool {
        let is_near = |triangle: usize| {
            let (owner, is_cap) = self.owners[triangle];
            (role(owner) == Role::Solid || (role(owner) == Role::Surface && !is_cap))
                && distance_to_triangle(&self.index.triangles()[triangle], point) <= reach
        };
        if self.index.near(&Bounds::from(*point).grown(reach)).any(is_near) {
            return true;
        }
        let crossings = self.index.crossings(point).map(|(t, sign)| (self.owner(t), sign));
        let mut crossings: SmallVec<[_; 16]> =
            crossings.filter(|&(owner, _)| role(owner) == Role::Solid).collect();
        crossings.sort_unstable();
        let mut by_shell = crossings.chunk_by(|a, b| a.0 == b.0);
        by_shell.any(|same| same.iter().map(|&(_, sign)| sign).sum::<i32>() != 0)
    }
}
