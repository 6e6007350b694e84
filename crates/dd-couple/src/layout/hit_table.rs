use super::{Hit, Layout};

/// A part's hits in all of its neighbours, by vertex.
pub(crate) struct HitTable<'a> {
    starts: Vec<u32>,
    /// Each hit with the part that it is in.
    entries: Vec<(usize, &'a Hit)>,
}

impl<'a> HitTable<'a> {
    pub(crate) fn new(layout: &'a Layout, part: usize) -> Self {
        let mut entries: Vec<(usize, &Hit)> = (layout.neighbours(part).iter())
            .flat_map(|neighbour| neighbour.overlap.hits.iter().map(|hit| (neighbour.part, hit)))
            .collect();
        entries.sort_by_key(|(_, hit)| hit.vertex);

        let mut starts = Vec::with_capacity(layout.mesh(part).vertex_count() + 1);
        for ((_, hit), index) in entries.iter().zip(0..) {
            starts.resize(hit.vertex + 1, index);
        }
        starts.resize(layout.mesh(part).vertex_count() + 1, entries.len() as u32);
        Self { starts, entries }
    }

    /// The hits of one vertex, in the order of the parts.
    #[inline]
    pub(crate) fn at(&self, vertex: usize) -> &[(usize, &'a Hit)] {
        &self.entries[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// The hits of each vertex that has any.
    pub(crate) fn by_vertex(&self) -> impl Iterator<Item = (usize, &[(usize, &'a Hit)])> {
        self.entries.chunk_by(|a, b| a.1.vertex == b.1.vertex).map(|hits| (hits[0].1.vertex, hits))
    }
}
