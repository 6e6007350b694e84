use std::borrow::Cow;

use dd_couple::{Coupling, Domain, Shares};
use dd_mesh::Barycentric;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{FemError, rules};

const MOST_SAMPLES: usize = 100_000;

/// How to measure the share of an element that other parts cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quadrature {
    /// By the element's corners, as in the paper.
    Corners,
    /// By the smallest symmetric rule with at least this many points: up to 32 in 1D; 1, 3, 6 or
    /// 12 in 2D; 1, 4, 10 or 14 in 3D.
    Symmetric {
        /// The least number of points.
        points: usize,
    },
    /// By random points, the same in every run.
    MonteCarlo {
        /// The number of points in each element, up to 100,000.
        samples: usize,
        /// The seed of the points.
        seed: u64,
    },
    /// By clipping the element, exact to rounding.
    Exact,
}

impl Quadrature {
    /// The corners where they will do, and otherwise the exact quadrature.
    pub(crate) fn default_for(domain: &Domain) -> Self {
        let options = domain.options();
        let needs_exact = options.coupling == Coupling::Nitsche || options.csg.is_some();
        if needs_exact { Self::Exact } else { Self::Corners }
    }

    pub(crate) fn validate(self, domain: &Domain) -> Result<(), FemError> {
        if self != Self::Exact && Self::default_for(domain) == Self::Exact {
            return Err(FemError::NeedsExactQuadrature);
        }
        let (points, most) = match self {
            Self::Corners | Self::Exact => return Ok(()),
            Self::MonteCarlo { samples, .. } => (samples, MOST_SAMPLES),
            Self::Symmetric { points } => {
                (points, rules::symmetric(domain.model().dimension().corners(), usize::MAX).len())
            }
        };
        if (1..=most).contains(&points) {
            Ok(())
        } else {
            Err(FemError::PointCount { points, most })
        }
    }

    pub(crate) fn shares(self, domain: &Domain, part: usize) -> Cow<'_, Shares> {
        let corners = domain.model().dimension().corners();
        Cow::Owned(match self {
            Self::Exact => return Cow::Borrowed(domain.exact_shares(part)),
            Self::Corners => domain.corner_shares(part),
            Self::Symmetric { points } => {
                let rule = rules::symmetric(corners, points);
                domain.sampled_shares(part, |_| rule.iter().copied())
            }
            Self::MonteCarlo { samples, seed } => domain.sampled_shares(part, |element| {
                // A stream for each element, so that threads and other parts change nothing.
                let mut random = Pcg64Mcg::seed_from_u64(seed.rotate_left(32) ^ element as u64);
                (0..samples).map(move |_| (uniform(corners, &mut random), 1.0 / samples as f64))
            }),
        })
    }
}

/// A uniform point in a simplex: the gaps between sorted uniform numbers.
fn uniform(corners: usize, random: &mut impl Rng) -> Barycentric {
    let mut marks = [0.0, 1.0, 1.0, 1.0, 1.0];
    marks[1..corners].fill_with(|| random.random());
    marks.sort_by(f64::total_cmp);
    std::array::from_fn(|k| marks[k + 1] - marks[k])
}
