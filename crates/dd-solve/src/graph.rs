//! Cheap measures of a matrix's graph.

use crate::sparse::Csr;

/// For each connected component, the size of each level of a breadth-first search.
pub(crate) fn level_sizes(matrix: &Csr) -> Vec<Vec<usize>> {
    let mut seen = vec![false; matrix.nrows()];
    let mut is_new = |node: usize| !std::mem::replace(&mut seen[node], true);
    let mut components = Vec::new();
    for start in 0..matrix.nrows() {
        if !is_new(start) {
            continue;
        }
        let (mut level, mut sizes) = (vec![start], Vec::new());
        while !level.is_empty() {
            sizes.push(level.len());
            let neighbours = level.iter().flat_map(|&i| matrix.pattern().lane(i));
            level = neighbours.copied().filter(|&j| is_new(j)).collect();
        }
        components.push(sizes);
    }
    components
}
