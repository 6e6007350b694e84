use std::num::NonZeroUsize;

use super::conditions::ConditionArgs;
use crate::{
    args::Common,
    error::Result,
    formula::Formula,
    job::Job,
    limits,
    output::{Field, Outcome, Product},
    report::Stage,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Heat {
    /// The temperature at the start: a formula in x, y and z, or @NAME for point data
    #[arg(long, value_name = "F", default_value = "0", allow_hyphen_values = true)]
    initial: Formula,
    /// How long heat flows, in all
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    time: f64,
    /// The number of implicit Euler steps
    #[arg(long, value_name = "N", default_value = "1", value_parser = limits::steps)]
    steps: NonZeroUsize,
    /// A source of heat
    #[arg(long, value_name = "F", default_value = "0", allow_hyphen_values = true)]
    rhs: Formula,
    #[command(flatten)]
    conditions: ConditionArgs,
    #[command(flatten)]
    common: Common,
}

impl Heat {
    pub(super) fn run(&self) -> Result<()> {
        let mut job = Job::open(&self.common, Product::Series)?;
        let (space, steps) = (&job.space, self.steps.get());
        let problem = dd_apps::Heat::for_time(self.time)
            .with_steps(steps)
            .with_source(self.rhs.field(space.model())?)
            .with_conditions(self.conditions.on(space.model())?)
            .with_solver(job.solver());
        let mut u = self.initial.field(space.model())?.interpolate(space)?;
        let (before, mut residual) = (u.dot(space.mass()), 0.0_f64);

        job.report.stage(Stage::Solve, |progress| -> Result<()> {
            let solver = problem.prepare(space)?;
            job.outputs.add_frame((0, steps), 0.0, &u)?;
            for step in 1..=steps {
                let next = solver.step(&u)?;
                (u, residual) = (next.values, residual.max(next.residual));
                job.outputs.add_frame((step, steps), self.time * step as f64 / steps as f64, &u)?;
                progress.count(step, steps);
            }
            Ok(())
        })?;

        job.report.result("initial_heat", before);
        job.report.result("final_heat", u.dot(space.mass()));
        job.report.result("residual", residual);
        job.finish(&Outcome {
            title: "Heat",
            fields: vec![Field::new("u", &u)],
            ..Outcome::default()
        })
    }
}
