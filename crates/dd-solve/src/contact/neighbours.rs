//! What a violation is compared with to count as a peak.
//!
//! Only the few strongest couplings count. Ties give a vertex hundreds of weak ones, among which
//! there would be too few peaks in each round.

use crate::saddle::Saddle;

/// Fewer give more peaks, and so fewer rounds but a larger dense program.
const COUNT: usize = 8;

/// For each bounded unknown, its nearest others. It stands in itself for any that it lacks.
#[derive(Debug)]
pub(crate) struct Neighbours(Vec<[u32; COUNT]>);

impl Neighbours {
    /// The neighbours among the first `size` unknowns.
    pub(crate) fn new(saddle: &Saddle, size: usize) -> Self {
        // On one thread: a worker that waited here could steal a solve that waits for this.
        Self(
            (0..size)
                .map(|unknown| {
                    let mut all: Vec<_> =
                        saddle.neighbours(unknown).filter(|&(other, _)| other < size).collect();
                    all.sort_by(|a, b| b.1.total_cmp(&a.1));
                    std::array::from_fn(|rank| {
                        all.get(rank).map_or(unknown, |entry| entry.0) as u32
                    })
                })
                .collect(),
        )
    }

    /// Whether no neighbour is deeper. Of equals, the last counts.
    pub(super) fn is_peak(&self, unknown: usize, depths: &[f64]) -> bool {
        let mut others = self.0[unknown].iter().map(|&other| other as usize);
        others.all(|other| (depths[other], other) <= (depths[unknown], unknown))
    }
}
