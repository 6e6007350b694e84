use std::num::NonZeroUsize;

use dd_apps::Eigenmodes;
use dd_solve::EigenOptions;

use super::conditions::ConditionArgs;
use crate::{
    args::Common,
    error::Result,
    job::Job,
    output::{Field, Outcome, Product},
    report::{Stage, number},
};

#[derive(Debug, clap::Args)]
pub(crate) struct Eigen {
    /// The number of modes, those of eigenvalue zero included
    #[arg(long, value_name = "K", default_value = "10")]
    count: NonZeroUsize,
    #[command(flatten)]
    conditions: ConditionArgs,
    #[command(flatten)]
    common: Common,
}

impl Eigen {
    pub(super) fn run(&self) -> Result<()> {
        let mut job = Job::open(&self.common, Product::Fields)?;
        let problem = Eigenmodes::new()
            .with_conditions(self.conditions.on(job.space.model())?)
            .with_solver(EigenOptions::default().with_route(self.common.solver));
        let found =
            job.report.stage(Stage::Solve, |_| problem.solve(&job.space, self.count.get()))?;

        job.report.result("eigenvalues", found.eigenvalues.as_slice());
        job.report.result("residual", found.residual);
        let modes = Field::numbered("mode", &found.modes).zip(&found.eigenvalues);
        let fields = modes
            .map(|(mode, &value)| mode.with_caption(format!("λ = {}", number(value))))
            .collect();
        job.finish(&Outcome { title: "Eigenmodes", fields, ..Outcome::default() })
    }
}
