//! Predicts whether multigrid or a factor is cheaper, without ordering the matrix.

use crate::sparse::Csr;

/// Below this size a factor is always quick.
const SMALL: usize = 30_000;

/// Whether multigrid should beat a factor over this many solves.
///
/// The widest level of a breadth-first search stands in for the largest separator, whose dense
/// factor dominates the cost on a bulky solid.
pub(crate) fn is_cheaper(matrix: &Csr, solves: usize) -> bool {
    if matrix.nrows() < SMALL {
        return false;
    }
    let factor: f64 = widths(matrix).iter().map(|&width| (width as f64).powi(3)).sum();
    factor > 1e5 * (0.3 + solves as f64) * matrix.nnz() as f64
}

/// The widest level in each connected component.
fn widths(matrix: &Csr) -> Vec<usize> {
    let mut seen = vec![false; matrix.nrows()];
    let mut widths = Vec::new();
    for start in 0..matrix.nrows() {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        let (mut level, mut widest) = (vec![start], 0);
        while !level.is_empty() {
            widest = widest.max(level.len());
            let neighbours = level.iter().flat_map(|&i| matrix.pattern().lane(i));
            level =
                neighbours.copied().filter(|&j| !std::mem::replace(&mut seen[j], true)).collect();
        }
        widths.push(widest);
    }
    widths
}
