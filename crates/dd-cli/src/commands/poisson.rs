use super::conditions::ConditionArgs;
use crate::{
    args::Common,
    error::Result,
    formula::Formula,
    job::Job,
    output::{Field, Outcome, Product},
    report::Stage,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Poisson {
    /// The right-hand side: a formula in x, y and z, or @NAME for point data
    #[arg(long, value_name = "F", default_value = "0", allow_hyphen_values = true)]
    rhs: Formula,
    #[command(flatten)]
    conditions: ConditionArgs,
    #[command(flatten)]
    common: Common,
}

impl Poisson {
    pub(super) fn run(&self) -> Result<()> {
        let mut job = Job::open(&self.common, Product::Fields)?;
        let model = job.space.model();
        let problem = dd_apps::Poisson::new()
            .with_conditions(self.conditions.on(model)?)
            .with_solver(job.solver());
        let rhs = self.rhs.field(model)?;
        let solution = job.report.stage(Stage::Solve, |_| problem.solve(&job.space, rhs))?;

        job.report.warn(&solution.warnings);
        job.report.result("residual", solution.residual);
        let fields = vec![Field::new("u", &solution.values)];
        job.finish(&Outcome { title: "Poisson", fields, ..Outcome::default() })
    }
}
