//! Judging the load on bodies that no fixed value holds.

use dd_fem::Space;
use dd_solve::FloatingBody;

use crate::{
    Warning,
    error::{AppError, Result},
    solution::part_name,
};

/// Sampling a balanced load on a coarse mesh can leave this much of it over. More is refused.
const TOLERATED: f64 = 0.05;
/// Less than this is not worth a warning.
const NOTABLE: f64 = 1e-3;

pub(crate) fn check_balance(space: &Space, floating: &[FloatingBody]) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    for body in floating {
        let imbalance = body.net_load.abs() / body.absolute_load;
        let part = || part_name(space, body.unknown);
        if imbalance > TOLERATED {
            return Err(AppError::NoEquilibrium { part: part(), imbalance });
        }
        if imbalance > NOTABLE {
            warnings.push(Warning::Rebalanced { part: part(), imbalance });
        }
    }
    Ok(warnings)
}
