use dd_apps::{Continuity, Support};

use super::conditions::ConditionArgs;
use crate::{
    args::{Common, choice},
    error::Result,
    formula::Formula,
    job::Job,
    output::{Field, Outcome, Product},
    report::Stage,
};

const SUPPORTS: &[(&str, Support)] = &[("clamped", Support::Clamped), ("simple", Support::Simple)];

const CONTINUITIES: &[(&str, Continuity)] = &[
    ("laplacian", Continuity::ValueAndLaplacian),
    ("value", Continuity::Value),
    ("slope", Continuity::ValueAndSlope),
];

#[derive(Debug, clap::Args)]
pub(crate) struct Biharmonic {
    /// The right-hand side: a formula in x, y and z, or @NAME for point data
    #[arg(long, value_name = "F", default_value = "0", allow_hyphen_values = true)]
    rhs: Formula,
    #[command(flatten)]
    conditions: ConditionArgs,
    /// Where the boundary has a value: clamped (to the slope of F, or --flux) or simple (Δu = 0)
    #[arg(long, default_value = "clamped", value_parser = choice(SUPPORTS))]
    support: Support,
    /// What ties share besides the value: laplacian; or, to see them fail, slope or value (nothing) [default: laplacian]
    #[arg(long, value_parser = choice(CONTINUITIES))]
    continuity: Option<Continuity>,
    #[command(flatten)]
    common: Common,
}

impl Biharmonic {
    pub(super) fn run(&self) -> Result<()> {
        let mut job = Job::open_for_ties(
            &self.common,
            Product::Fields,
            self.continuity.map(|_| "--continuity"),
        )?;
        let model = job.space.model();
        let problem = dd_apps::Biharmonic::new()
            .with_conditions(self.conditions.on(model)?)
            .with_support(self.support)
            .with_continuity(self.continuity.unwrap_or_default())
            .with_solver(job.fourth_order_solver());
        let rhs = self.rhs.field(model)?;
        let bending = job.report.stage(Stage::Solve, |_| problem.solve(&job.space, rhs))?;

        job.report.warn(&bending.warnings);
        job.report.result("energy", bending.energy);
        job.report.result("residual", bending.residual);
        let fields = vec![Field::new("u", &bending.values)];
        job.finish(&Outcome { title: "Bi-Laplace", fields, ..Outcome::default() })
    }
}
