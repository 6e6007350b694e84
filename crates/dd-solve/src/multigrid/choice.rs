//! Predicts whether multigrid or a factor is cheaper, without ordering the matrix.

use crate::graph;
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
    let factor: f64 = graph::level_sizes(matrix)
        .iter()
        .filter_map(|levels| levels.iter().max())
        .map(|&width| (width as f64).powi(3))
        .sum();
    factor > 1e5 * (0.3 + solves as f64) * matrix.nnz() as f64
}
