//! Keeping one tie for each vertex.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Candidate;
use crate::Thinning;

pub(super) fn thin(
    mut candidates: Vec<Candidate>,
    thinning: Thinning,
    vertex_count: usize,
) -> Vec<Candidate> {
    candidates.sort_by_key(|candidate| (candidate.tie.vertex, candidate.parts[1]));
    let choices = candidates.chunk_by(|a, b| a.tie.vertex == b.tie.vertex);
    match thinning {
        Thinning::None | Thinning::Average => candidates,
        Thinning::First => choices.map(|choices| choices[0]).collect(),
        Thinning::Random { seed } => {
            let mut random = Pcg64Mcg::seed_from_u64(seed);
            choices.map(|choices| choices[random.random_range(0..choices.len())]).collect()
        }
        Thinning::LeastSaturated => {
            let mut uses = vec![0_u32; vertex_count];
            candidates.iter().flat_map(vertices).for_each(|vertex| uses[vertex] += 1);
            let score = |candidate: &Candidate| {
                let total: u32 = vertices(candidate).map(|vertex| uses[vertex]).sum();
                f64::from(total) / vertices(candidate).count() as f64
            };
            let least = |choices: &[Candidate]| {
                choices.iter().min_by(|a, b| score(a).total_cmp(&score(b))).copied()
            };
            choices.filter_map(least).collect()
        }
    }
}

fn vertices(candidate: &Candidate) -> impl Iterator<Item = usize> + use<> {
    candidate.tie.target.terms().map(|(vertex, _)| vertex).chain([candidate.tie.vertex])
}
