use dd_apps::Conditions;
use dd_mesh::Model;

use crate::{
    args::{self, Fix},
    error::Result,
    formula::Formula,
};

/// Values and fluxes. Boundary that gets neither is insulated.
#[derive(Debug, clap::Args)]
pub(super) struct ConditionArgs {
    /// The value on all of the outer boundary
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    boundary: Option<Formula>,
    /// The value wherever a condition holds, such as 'x<0:1'; repeats
    #[arg(long, value_name = "CONDITION:F", value_parser = args::fix, allow_hyphen_values = true)]
    fix: Vec<Fix>,
    /// The outward derivative on the outer boundary; may use the normal nx, ny, nz
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    flux: Option<Formula>,
}

impl ConditionArgs {
    pub(super) fn on(&self, model: &Model) -> Result<Conditions> {
        let mut conditions = match &self.boundary {
            Some(value) => Conditions::boundary_value(value.field(model)?),
            None => Conditions::insulated(),
        };
        for Fix { condition, value } in &self.fix {
            conditions = conditions.with_fixed(condition.selection(model)?, value.field(model)?);
        }
        if let Some(flux) = &self.flux {
            conditions = conditions.with_flux(flux.flux(model)?);
        }
        Ok(conditions)
    }
}
