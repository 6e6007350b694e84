use std::num::NonZeroUsize;

use dd_apps::Scheme;

use super::conditions::ConditionArgs;
use crate::{
    args::{Common, choice},
    error::Result,
    formula::Formula,
    job::Job,
    limits,
    output::{Field, Outcome, Product},
    report::Stage,
};

const SCHEMES: &[(&str, Scheme)] =
    &[("conserving", Scheme::Conserving), ("implicit", Scheme::Implicit)];

#[derive(Debug, clap::Args)]
pub(crate) struct Wave {
    /// The displacement at the start: a formula in x, y and z, or @NAME for point data
    #[arg(long, value_name = "F", default_value = "0", allow_hyphen_values = true)]
    initial: Formula,
    /// The velocity at the start
    #[arg(long, value_name = "F", default_value = "0", allow_hyphen_values = true)]
    velocity: Formula,
    /// How long the wave travels, in all
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    time: f64,
    /// The number of steps
    #[arg(long, value_name = "N", default_value = "100", value_parser = limits::steps)]
    steps: NonZeroUsize,
    /// The speed of the wave
    #[arg(long, value_name = "C", default_value = "1", allow_hyphen_values = true)]
    speed: f64,
    /// The rate at which velocity is damped
    #[arg(long, value_name = "RATE", default_value = "0", allow_hyphen_values = true)]
    damping: f64,
    /// conserving (keeps the energy) or implicit (the paper's step)
    #[arg(long, default_value = "conserving", value_parser = choice(SCHEMES))]
    scheme: Scheme,
    #[command(flatten)]
    conditions: ConditionArgs,
    #[command(flatten)]
    common: Common,
}

impl Wave {
    pub(super) fn run(&self) -> Result<()> {
        let mut job = Job::open(&self.common, Product::Series)?;
        let (model, steps) = (job.space.model(), self.steps.get());
        let problem = dd_apps::Wave::for_time(self.time)
            .with_steps(steps)
            .with_speed(self.speed)
            .with_damping(self.damping)
            .with_scheme(self.scheme)
            .with_conditions(self.conditions.on(model)?)
            .with_solver(job.solver());

        let (state, energies) = job.report.stage(Stage::Solve, |progress| -> Result<_> {
            let solver = problem.prepare(&job.space)?;
            let mut state =
                solver.start(self.initial.field(model)?, self.velocity.field(model)?)?;
            let before = solver.energy(&state)?;
            job.outputs.add_frame((0, steps), 0.0, &state.displacement)?;
            for step in 1..=steps {
                state = solver.step(&state)?;
                job.outputs.add_frame((step, steps), state.time, &state.displacement)?;
                progress.count(step, steps);
            }
            let after = solver.energy(&state)?;
            Ok((state, [before, after]))
        })?;

        job.report.result("initial_energy", energies[0]);
        job.report.result("final_energy", energies[1]);
        job.report.result("residual", state.residual);
        let fields = vec![Field::new("u", &state.displacement)];
        job.finish(&Outcome { title: "Wave", fields, ..Outcome::default() })
    }
}
