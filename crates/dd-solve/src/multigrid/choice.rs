//! Predicts whether multigrid or a factor is cheaper.

use crate::graph::Levels;
use crate::sparse::Csr;

/// The time that multigrid takes for each entry of the matrix, to set up and for each solve, in
/// multiplications of a factorisation.
const SETUP: f64 = 1500.0;
const SOLVE: f64 = 2500.0;
/// Below this many entries, ordering the matrix is a cheap way to learn the cost of its factor.
const WORTH_A_GUESS: usize = 4_000_000;
/// A guess must exceed the cost of multigrid this many times to be believed.
const GUESS_MARGIN: f64 = 5.0;

/// Whether multigrid beats a factorisation of `work` multiplications over this many solves.
pub(crate) fn is_cheaper(matrix: &Csr, solves: usize, work: f64) -> bool {
    // A factor is exact, so it keeps any problem on which it is quick.
    work > 2e9 && work > (SETUP + SOLVE * solves as f64) * matrix.nnz() as f64
}

/// Whether that is plain without ordering the matrix. The widest level of a breadth-first search
/// stands in for the largest separator, whose dense factor dominates the cost on a bulky solid.
pub(crate) fn is_plainly_cheaper(matrix: &Csr, solves: usize) -> bool {
    if matrix.nnz() < WORTH_A_GUESS {
        return false;
    }
    let components = Levels::new(matrix).components;
    let widths =
        components.iter().filter_map(|levels| levels.iter().map(|level| level.len()).max());
    let guess: f64 = widths.map(|width| (width as f64).powi(3)).sum();
    is_cheaper(matrix, solves, guess / GUESS_MARGIN)
}
