//! Evidence that a program has no solution.

use super::{Point, Problem};
use crate::dense;

/// The radius, in sizes of the start, that must be proved empty to stop early; and the radius that
/// is enough to explain a failure to converge.
pub(super) const SURE: f64 = 1e8;
pub(super) const LIKELY: f64 = 1e3;

/// The relative size of a force or a violation along a ray that counts as none.
const RAY_ROUNDING: f64 = 1e-11;

impl Problem<'_> {
    /// Farkas: the multipliers combine the constraints into `vᵀ y ≤ c`. If `c` is negative and `v`
    /// small enough, no point within the radius can meet that.
    pub(super) fn proves_infeasible(&self, point: &Point, radius: f64) -> bool {
        let mut normal = vec![0.0; point.values.len()];
        let mut terms = self.saddle.add_row_forces(&point.values, self.rhs, &mut normal);
        self.inequalities.add_transposed(&point.multipliers, &mut normal);
        terms.extend(dense::times(&self.inequalities.limits, &point.multipliers));

        let total_size = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>();
        let limit = terms.iter().sum::<f64>() + 1e-10 * total_size(&terms);
        radius > 0.0 && limit < -radius * total_size(&normal)
    }

    /// Whether the objective falls along a step for ever, with no curvature and no row in the way.
    pub(super) fn proves_unbounded(&self, step: &[f64]) -> bool {
        if self.damping.is_empty() {
            return false;
        }
        let mut ray = step.to_vec();
        ray[self.saddle.core_size()..].fill(0.0);
        let allowance = RAY_ROUNDING * self.size(&ray);
        let descent = dense::dot(self.rhs, &ray);
        let mut rows = self.inequalities.apply(&ray).into_iter().zip(self.inequalities.lengths());
        descent > 1e-6 * self.size(&ray) * self.size(self.rhs)
            && rows.all(|(value, length)| value <= 1e3 * allowance * length)
            && dense::largest(self.saddle.apply(self.diagonal, &ray).0) <= allowance
    }
}
