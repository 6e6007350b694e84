//! What is left of a system when some unknowns are known.
//!
//! It is cut from the scaled matrix, so its residuals are those of the whole system.

use std::sync::Arc;

use super::Saddle;
use crate::factor::{Analysis, Role};
use crate::sparse;

/// A smaller system, and its place in the whole.
pub(crate) struct Part {
    pub(crate) saddle: Saddle,
    pub(crate) rhs: Vec<f64>,
    /// The unknown of the whole behind each of its own, in increasing order.
    pub(crate) kept: Vec<usize>,
    /// The solution everywhere else, and zero on the part.
    pub(crate) outside: Vec<f64>,
}

impl Saddle {
    /// Leaves out the `known` unknowns, and the maximised ones that then stand alone in their
    /// equations. The system must have no multipliers.
    pub(crate) fn around(&self, known: &[Option<f64>], rhs: &[f64]) -> Part {
        let matrix = &self.matrix;
        let mut outside: Vec<f64> = known.iter().map(|value| value.unwrap_or(0.0)).collect();
        let left = sparse::per_row(rhs.len(), |i| rhs[i] - sparse::row_dot(matrix, i, &outside));
        let (mut kept, mut places) = (Vec::new(), vec![None; rhs.len()]);
        for i in (0..rhs.len()).filter(|&i| known[i].is_none()) {
            let is_alone = matrix.pattern().lane(i).iter().all(|&j| j == i || known[j].is_some());
            if self.signs[i] < 0.0 && is_alone {
                outside[i] = left[i] / sparse::entry(matrix, i, i);
            } else {
                places[i] = Some(kept.len());
                kept.push(i);
            }
        }

        let row =
            |&i: &usize| sparse::row(matrix, i).filter_map(|(j, value)| Some((places[j]?, value)));
        let matrix = sparse::from_rows(kept.len(), kept.iter().map(row));
        let role = |&i: &usize| match self.roles[i] {
            Role::Follows(leader) => places[leader].map_or(Role::Late, Role::Follows),
            role => role,
        };
        let roles: Vec<Role> = kept.iter().map(role).collect();
        let select = |all: &[f64]| kept.iter().map(|&i| all[i]).collect();
        let saddle = Self {
            analysis: Arc::new(Analysis::with_roles(&matrix, &roles)),
            matrix,
            core_size: kept.len(),
            scales: select(&self.scales),
            signs: select(&self.signs),
            augmentation: Vec::new(),
            roles,
        };
        Part { saddle, rhs: select(&left), kept, outside }
    }
}

impl Part {
    /// The solution of the whole, given that of the part.
    pub(crate) fn expand(&self, values: &[f64]) -> Vec<f64> {
        let mut whole = self.outside.clone();
        self.kept.iter().zip(values).for_each(|(&i, &value)| whole[i] = value);
        whole
    }
}
