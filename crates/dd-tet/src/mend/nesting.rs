//! Which shells are parts, and which are cavities in them.

use std::cell::OnceCell;

use dd_mesh::Bounds;

use super::Shell;
use crate::{frame::Frame, geometry::mean, index::TriangleIndex};

/// How far a cavity may seem to stick out of its part, as a share of the part's diagonal.
const ROUNDING: f64 = 1e-6;

/// For each shell, the shell that it is a cavity in, if it is one. The shells are closed, and
/// `inward` tells which of them faced inward in the file.
pub(super) fn hosts(shells: &[Shell], inward: &[bool]) -> Vec<Option<usize>> {
    let mut hosts = vec![None; shells.len()];
    if inward.iter().all(|&one| one == inward[0]) {
        return hosts;
    }
    // From the largest down, so that a container is settled before what it contains.
    let mut order: Vec<usize> = (0..shells.len()).collect();
    let containers: Vec<Container> = shells.iter().map(Container::new).collect();
    order.sort_by(|&a, &b| containers[b].frame.scale.total_cmp(&containers[a].frame.scale));
    let innermost = |place: usize| {
        let shell = &containers[order[place]];
        order[..place].iter().rev().copied().find(|&other| containers[other].holds(shell))
    };
    let parents: Vec<Option<usize>> = (0..order.len()).map(innermost).collect();

    let inverted_file =
        order.iter().zip(&parents).all(|(&shell, parent)| parent.is_some() || inward[shell]);
    let is_hollow = |shell: usize| inward[shell] != inverted_file;
    for (place, &shell) in order.iter().enumerate().filter(|&(_, &shell)| is_hollow(shell)) {
        hosts[shell] = parents[place].filter(|&parent| !is_hollow(parent));
    }
    hosts
}

struct Container<'a> {
    shell: &'a Shell,
    bounds: Bounds,
    frame: Frame,
    index: OnceCell<TriangleIndex>,
}

impl<'a> Container<'a> {
    fn new(shell: &'a Shell) -> Self {
        Self { shell, bounds: shell.bounds(), frame: shell.frame(), index: OnceCell::new() }
    }

    /// Whether the other shell is inside this one, which it may touch but not coincide with.
    fn holds(&self, other: &Self) -> bool {
        let room = self.bounds.grown(ROUNDING * self.frame.scale);
        if !(room.contains(&other.bounds.min) && room.contains(&other.bounds.max)) {
            return false;
        }
        let index =
            self.index.get_or_init(|| TriangleIndex::new(self.shell.triangles_in(self.frame)));
        // The corners of a bore can all lie in the ends of its tube, but its faces do not.
        let triangles = other.shell.triangles_in(self.frame);
        let mut clear = (triangles.iter().flat_map(|&t @ [a, b, c]| [a, b, c, mean(t)]))
            .filter(|point| !index.is_within(point, ROUNDING))
            .peekable();
        clear.peek().is_some() && clear.all(|point| index.winding_number(&point) != 0)
    }
}
