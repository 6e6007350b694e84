use dd_mesh::{Components, Point, Vector};

use super::Edges;
use crate::frame::grid_key;

/// Vertices of open edges that are this close, as a share of the diagonal, are one vertex.
const SEAM: f64 = 1e-6;

/// The triangles with coincident vertices and open seams joined, less those that this shuts.
pub(super) fn welded(points: &[Point], triangles: &[[usize; 3]]) -> Vec<[usize; 3]> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_cached_key(|&vertex| grid_key(&points[vertex]));
    let coincident =
        order.windows(2).map(|w| (w[0], w[1])).filter(|&(a, b)| points[a] == points[b]);
    let triangles = joined(points.len(), triangles, coincident);
    joined(points.len(), &triangles, seams(points, &triangles))
}

/// The pairs of close vertices on open edges, found by a sweep along a skew direction.
fn seams(points: &[Point], triangles: &[[usize; 3]]) -> Vec<(usize, usize)> {
    let direction = Vector::new(1.0, 2f64.sqrt(), 5f64.ln()).normalize();
    let height = |vertex: usize| direction.dot(&points[vertex].coords);
    let mut open: Vec<usize> = Edges::new(triangles).open().flatten().collect();
    open.sort_unstable_by(|&a, &b| height(a).total_cmp(&height(b)).then(a.cmp(&b)));
    open.dedup();
    let mut pairs = Vec::new();
    for (position, &a) in open.iter().enumerate() {
        let level = open[position + 1..].iter().take_while(|&&b| height(b) - height(a) <= SEAM);
        pairs.extend(level.filter(|&&b| (points[a] - points[b]).norm() <= SEAM).map(|&b| (a, b)));
    }
    pairs
}

fn joined(
    vertex_count: usize,
    triangles: &[[usize; 3]],
    pairs: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<[usize; 3]> {
    let groups = Components::new(vertex_count, pairs);
    let mut leaders = vec![usize::MAX; groups.count()];
    let mut leader = |vertex: usize| {
        let leader = &mut leaders[groups.labels()[vertex]];
        if *leader == usize::MAX {
            *leader = vertex;
        }
        *leader
    };
    let renumbered = triangles.iter().map(|triangle| triangle.map(&mut leader));
    renumbered.filter(|[a, b, c]| a != b && b != c && c != a).collect()
}

/// The triangles with each set of corners at most once.
///
/// Two on the same corners are either one face saved twice, or a wall or fin with the same thing
/// on both sides. The reading that leaves fewer open edges is the right one.
pub(super) fn without_repeats(triangles: Vec<[usize; 3]>) -> Vec<[usize; 3]> {
    let key = |&index: &usize| {
        let mut corners = triangles[index];
        corners.sort_unstable();
        corners
    };
    let mut order: Vec<usize> = (0..triangles.len()).collect();
    order.sort_by_cached_key(key);
    let mut copies = vec![0; triangles.len()];
    order.chunk_by(|a, b| key(a) == key(b)).for_each(|same| copies[same[0]] = same.len());
    if !copies.contains(&0) {
        return triangles;
    }
    let keep = |wanted: fn(usize) -> bool| -> Vec<[usize; 3]> {
        triangles.iter().zip(&copies).filter(|(_, n)| wanted(**n)).map(|(t, _)| *t).collect()
    };
    let (once, cancelled) = (keep(|copies| copies > 0), keep(|copies| copies % 2 == 1));
    let open = |triangles: &[[usize; 3]]| Edges::new(triangles).open().count();
    if 2 * cancelled.len() > once.len() && open(&cancelled) < open(&once) {
        cancelled
    } else {
        once
    }
}
