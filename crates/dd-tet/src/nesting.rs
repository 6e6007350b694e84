//! Which shells are parts, and which are cavities in them.

use std::cell::OnceCell;

use crate::{frame::Frame, index::TriangleIndex, repair::Shell};

/// How far a cavity may seem to stick out of its part, as a share of the part's diagonal.
const ROUNDING: f64 = 1e-6;

/// For each shell, the shell that it is a cavity in, if it is one.
pub(crate) fn hosts(shells: &[Shell]) -> Vec<Option<usize>> {
    let mut hosts = vec![None; shells.len()];
    if shells.iter().all(|shell| shell.inward == shells[0].inward) {
        return hosts;
    }
    // From the largest down, so that a container is settled before what it contains.
    let mut order: Vec<usize> = (0..shells.len()).collect();
    order.sort_by(|&a, &b| shells[b].bounds.diagonal().total_cmp(&shells[a].bounds.diagonal()));
    let containers: Vec<Container> = shells.iter().map(Container::new).collect();
    let innermost = |place: usize| {
        let shell = &shells[order[place]];
        order[..place].iter().rev().copied().find(|&other| containers[other].holds(shell))
    };
    let parents: Vec<Option<usize>> = (0..order.len()).map(innermost).collect();

    let inverted_file =
        order.iter().zip(&parents).all(|(&shell, parent)| parent.is_some() || shells[shell].inward);
    let is_hollow = |shell: usize| shells[shell].inward != inverted_file;
    for (place, &shell) in order.iter().enumerate().filter(|&(_, &shell)| is_hollow(shell)) {
        hosts[shell] = parents[place].filter(|&parent| !is_hollow(parent));
    }
    hosts
}

struct Container<'a> {
    shell: &'a Shell<'a>,
    frame: Frame,
    index: OnceCell<TriangleIndex>,
}

impl<'a> Container<'a> {
    fn new(shell: &'a Shell) -> Self {
        Self { shell, frame: Frame::around(&shell.bounds), index: OnceCell::new() }
    }

    /// Whether the other shell is inside this one, which it may touch but not coincide with.
    fn holds(&self, other: &Shell) -> bool {
        let room = self.shell.bounds.grown(ROUNDING * self.frame.scale);
        if !(room.contains(&other.bounds.min) && room.contains(&other.bounds.max)) {
            return false;
        }
        let index = self.index.get_or_init(|| {
            let local = self.shell.corners().map(|t| t.map(|p| self.frame.to_local(&p)));
            TriangleIndex::new(local.collect())
        });
        let mut clear = (other.corners().flatten().map(|corner| self.frame.to_local(&corner)))
            .filter(|corner| !index.is_within(corner, ROUNDING))
            .peekable();
        clear.peek().is_some() && clear.all(|corner| index.winding_number(&corner) != 0)
    }
}
