//! Joins vertices that only rounding keeps apart, and drops repeated triangles.

use dd_mesh::{Components, Point, Vector};

use super::{Shell, edges::Edges};
use crate::frame::grid_key;

/// Vertices of open edges that are this close, as a share of the diagonal, are one vertex.
pub(super) const SEAM: f64 = 1e-6;

/// The shell with coincident vertices and open seams joined, less the triangles that this shuts.
pub(super) fn welded(mut shell: Shell) -> Shell {
    let points = shell.points_in(shell.frame());
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_cached_key(|&vertex| grid_key(&points[vertex]));
    let coincident =
        order.windows(2).map(|w| (w[0], w[1])).filter(|&(a, b)| points[a] == points[b]);
    join(&mut shell, coincident);
    let open = Edges::new(&shell.triangles).open().flatten().collect();
    join(&mut shell, close_pairs(&points, open));
    shell
}

/// The shell with all close vertices joined, which makes one face of the two sides of a foil.
pub(super) fn flattened(mut shell: Shell) -> Shell {
    let points = shell.points_in(shell.frame());
    join(&mut shell, close_pairs(&points, (0..points.len()).collect()));
    shell
}

/// The pairs of these vertices that are close, found by a sweep along a skew direction.
fn close_pairs(points: &[Point], mut vertices: Vec<usize>) -> Vec<(usize, usize)> {
    let direction = Vector::new(1.0, 2f64.sqrt(), 5f64.ln()).normalize();
    let height = |vertex: usize| direction.dot(&points[vertex].coords);
    vertices.sort_unstable_by(|&a, &b| height(a).total_cmp(&height(b)).then(a.cmp(&b)));
    vertices.dedup();
    let mut pairs = Vec::new();
    for (position, &a) in vertices.iter().enumerate() {
        let level = vertices[position + 1..].iter().take_while(|&&b| height(b) - height(a) <= SEAM);
        pairs.extend(level.filter(|&&b| (points[a] - points[b]).norm() <= SEAM).map(|&b| (a, b)));
    }
    pairs
}

fn join(shell: &mut Shell, pairs: impl IntoIterator<Item = (usize, usize)>) {
    let groups = Components::new(shell.points.len(), pairs);
    let mut leaders = vec![None; groups.count()];
    let mut leader = |vertex: usize| *leaders[groups.labels()[vertex]].get_or_insert(vertex);
    let renumbered = shell.triangles.iter().map(|triangle| triangle.map(&mut leader));
    (shell.triangles, shell.sources) = (renumbered.zip(shell.sources.iter().copied()))
        .filter(|([a, b, c], _)| a != b && b != c && c != a)
        .unzip();
}

/// The shell with each set of corners at most once, and the walls and fins that it has lost.
///
/// Two triangles on the same corners are either one face saved twice, or a wall or fin with the
/// same thing on both sides. The reading that leaves fewer open edges is the right one.
pub(super) fn without_repeats(shell: &Shell) -> (Shell, Shell) {
    let key = |&index: &usize| {
        let mut corners = shell.triangles[index];
        corners.sort_unstable();
        corners
    };
    let all = 0..shell.triangles.len();
    let mut order: Vec<usize> = all.clone().collect();
    order.sort_by_cached_key(key);
    let mut copies = vec![0; all.len()];
    order.chunk_by(|a, b| key(a) == key(b)).for_each(|same| copies[same[0]] = same.len());
    let keep =
        |wanted: fn(usize) -> bool| shell.selection(all.clone().filter(|&t| wanted(copies[t])));
    let once = keep(|copies| copies > 0);
    if once.triangles.len() < all.len() {
        let cancelled = keep(|copies| copies % 2 == 1);
        let open = |shell: &Shell| Edges::new(&shell.triangles).open().count();
        if 2 * cancelled.triangles.len() > once.triangles.len() && open(&cancelled) < open(&once) {
            return (cancelled, keep(|copies| copies > 0 && copies % 2 == 0));
        }
    }
    (once, Shell::default())
}
