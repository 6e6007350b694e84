//! Finding the facets that belong to one element only.

use std::cmp::Ordering;

use crate::{Barycentric, Dimension, MeshError};

/// One side of an element: an end point in 1D, an edge in 2D, a triangle in 3D.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Facet {
    /// The element.
    pub element: usize,
    /// The corner of the element that the facet leaves out.
    pub opposite: usize,
}

impl Facet {
    /// Weights on the facet's corners, as weights on the corners of its element.
    #[inline]
    pub fn widen(self, weights: Barycentric) -> Barycentric {
        std::array::from_fn(|corner| match corner.cmp(&self.opposite) {
            Ordering::Less => weights[corner],
            Ordering::Equal => 0.0,
            Ordering::Greater => weights[corner - 1],
        })
    }
}

/// A facet, filed under its lowest vertex. Equal facets sort next to each other.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    other_vertices: u64,
    /// Which side of the facet the element is on.
    side: bool,
    element: u32,
    opposite: u8,
}

/// For each positively oriented element, a bit for each corner that faces a boundary facet.
pub(crate) fn boundary_masks(
    dimension: Dimension,
    vertex_count: usize,
    corners: &[usize],
) -> Result<Vec<u8>, MeshError> {
    match dimension {
        Dimension::One => match_facets::<2>(vertex_count, corners.as_chunks().0),
        Dimension::Two => match_facets::<3>(vertex_count, corners.as_chunks().0),
        Dimension::Three => match_facets::<4>(vertex_count, corners.as_chunks().0),
    }
}

fn match_facets<const C: usize>(
    vertex_count: usize,
    elements: &[[usize; C]],
) -> Result<Vec<u8>, MeshError> {
    let mut ends = vec![0; vertex_count + 1];
    for_each_facet(elements, |lowest, _| ends[lowest + 1] += 1);
    for vertex in 0..vertex_count {
        ends[vertex + 1] += ends[vertex];
    }
    let mut entries = vec![Entry::default(); elements.len() * C];
    for_each_facet(elements, |lowest, entry| {
        entries[ends[lowest]] = entry;
        ends[lowest] += 1;
    });

    let mut masks = vec![0; elements.len()];
    let mut start = 0;
    for &end in &ends[..vertex_count] {
        let bucket = &mut entries[start..end];
        start = end;
        bucket.sort_unstable_by_key(|entry| entry.other_vertices);
        for shared in bucket.chunk_by_mut(|a, b| a.other_vertices == b.other_vertices) {
            match shared {
                [alone] => masks[alone.element as usize] |= 1 << alone.opposite,
                [a, b] if a.side != b.side => {}
                _ => return Err(folded(shared)),
            }
        }
    }
    Ok(masks)
}

#[inline]
fn for_each_facet<const C: usize>(elements: &[[usize; C]], mut visit: impl FnMut(usize, Entry)) {
    for (element, vertices) in elements.iter().enumerate() {
        let (mut sorted, mut corner_at, mut inversions) = ([0; C], [0; C], 0);
        for (corner, &vertex) in vertices.iter().enumerate() {
            let rank = vertices.iter().filter(|&&other| other < vertex).count();
            inversions += vertices[..corner].iter().filter(|&&other| other > vertex).count();
            (sorted[rank], corner_at[rank]) = (vertex, corner as u8);
        }
        for (rank, &opposite) in corner_at.iter().enumerate() {
            let vertex = |k: usize| sorted[k + usize::from(k >= rank)];
            let entry = Entry {
                other_vertices: (1..C - 1).fold(0, |key, k| key << 32 | vertex(k) as u64),
                side: (inversions + rank) % 2 == 1,
                element: element as u32,
                opposite,
            };
            visit(vertex(0), entry);
        }
    }
}

/// Names two of the elements on one side of a facet.
fn folded(shared: &mut [Entry]) -> MeshError {
    shared.sort_unstable();
    let first = usize::from(shared[0].side != shared[1].side);
    MeshError::FoldedElements {
        first: shared[first].element as usize,
        second: shared[first + 1].element as usize,
    }
}
