//! Sorting the triangles of a file into shells, one for each part.
//!
//! Welding by position alone would fuse parts that touch, and trusting the indices would leave
//! seams open. So each side of a triangle is paired with one other side, by the best evidence there
//! is: shared indices, then being the only two in one place, then the order of the file, and last
//! the angles between the triangles. A shell is what these pairs join.

mod growth;
mod sides;
mod sites;

use std::collections::HashMap;

use self::sides::Sides;
use crate::{Components, Point};

/// The triangles around one part, with its seams welded.
pub(super) struct Shell {
    /// The index that each vertex had in the input, in rising order.
    pub(super) vertices: Vec<usize>,
    pub(super) triangles: Vec<[usize; 3]>,
    /// The index that each triangle had in the input.
    pub(super) sources: Vec<usize>,
    /// The last of those that has a side with no neighbour, if the shell is open.
    pub(super) last_open: Option<usize>,
}

/// The shells in the order of their first triangles. Triangles with two corners in one place are
/// dropped, and so are stray copies of a shell's triangles.
pub(super) fn shells(
    vertices: &[Point],
    triangles: &[[usize; 3]],
    groups: &[Option<u32>],
) -> Vec<Shell> {
    let mut sides = Sides::new(vertices, triangles, groups);
    let junctions =
        sides.pair_plain_edges(|sides, a, b| sides.place_of(a / 3) != sides.place_of(b / 3));
    let pieces = growth::grow(&mut sides, junctions);
    join_open_pieces(&sides, pieces).into_iter().map(|members| shell(&sides, members)).collect()
}

/// Closes the seams within each group of a plane mesh. A seam gets the lowest of its vertices.
pub(super) fn weld_plane(vertices: &[Point], triangles: &mut [[usize; 3]], groups: &[Option<u32>]) {
    let mut sides = Sides::new(vertices, triangles, groups);
    let may_join =
        |sides: &Sides, a: usize, b: usize| groups[a / 3] == groups[b / 3] && !sides.is_fold(a, b);
    let junctions = sides.pair_plain_edges(may_join);
    // Where parts overlap, each is most likely listed in one piece.
    for junction in junctions {
        let mut rest = &junction[..];
        while let &[a, b, ..] = rest {
            let joins = may_join(&sides, a, b);
            if joins {
                sides.pair(a, b);
            }
            rest = &rest[1 + usize::from(joins)..];
        }
    }
    let same = Components::new(vertices.len(), sides.matched_vertices());
    let mut lowest = vec![0; same.count()];
    same.labels().iter().enumerate().rev().for_each(|(vertex, &label)| lowest[label] = vertex);
    triangles
        .as_flattened_mut()
        .iter_mut()
        .for_each(|vertex| *vertex = lowest[same.labels()[*vertex]]);
}

/// Joins pieces whose open rims share a point, as the faces of a solid do that were each
/// triangulated alone. Closed pieces stay as they are.
fn join_open_pieces(sides: &Sides, pieces: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let rim = |piece: &[usize]| -> Vec<usize> {
        piece
            .iter()
            .flat_map(|&triangle| sides.open_sides(triangle))
            .flat_map(|side| sides.sites(side))
            .collect()
    };
    if pieces.iter().all(|piece| rim(piece).is_empty()) {
        return pieces;
    }
    let (mut first_at_place, mut first_at_site) = (HashMap::new(), HashMap::new());
    let (mut links, mut is_stray) = (Vec::new(), vec![false; pieces.len()]);
    for (index, piece) in pieces.iter().enumerate() {
        let first =
            |&triangle: &usize| *first_at_place.entry(sides.place_of(triangle)).or_insert(index);
        let originals: Vec<usize> = piece.iter().map(first).collect();
        let rim = rim(piece);
        if originals.contains(&index) {
            links.extend(
                rim.into_iter().map(|site| (index, *first_at_site.entry(site).or_insert(index))),
            );
        } else {
            is_stray[index] = !rim.is_empty() && piece.len() < pieces[originals[0]].len();
        }
    }
    let components = Components::new(pieces.len(), links);
    let mut joined = vec![Vec::new(); components.count()];
    for (index, piece) in pieces.into_iter().enumerate().filter(|&(index, _)| !is_stray[index]) {
        joined[components.labels()[index]].extend(piece);
    }
    joined.retain(|members| !members.is_empty());
    joined
}

fn shell(sides: &Sides, mut sources: Vec<usize>) -> Shell {
    sources.sort_unstable();
    let own_sides = || sources.iter().flat_map(|triangle| 3 * triangle..3 * triangle + 3);
    // A shell that its indices already close keeps its vertices, even two in one place.
    let has_seams = own_sides().any(|side| !sides.is_joined_by_index(side));
    let key = |vertex: usize| if has_seams { sides.site(vertex) } else { vertex };

    let mut used: Vec<usize> = own_sides().map(|side| sides.vertices(side)[0]).collect();
    used.sort_unstable();
    used.dedup();
    let (mut local, mut vertices) = (HashMap::new(), Vec::new());
    for vertex in used {
        local.entry(key(vertex)).or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() - 1
        });
    }
    let triangles =
        sources.iter().map(|&t| sides.triangles[t].map(|vertex| local[&key(vertex)])).collect();
    let last_open = sources.iter().copied().rfind(|&t| sides.open_sides(t).next().is_some());
    Shell { vertices, triangles, sources, last_open }
}
