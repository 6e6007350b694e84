use dd_mesh::Point;

use crate::{
    args::{self, Common},
    error::Result,
    job::Job,
    output::{Field, Outcome, Product},
    report::Stage,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Msbk {
    /// Where the kernel is 1
    #[arg(long, value_name = "X,Y,Z", value_parser = args::point, allow_hyphen_values = true)]
    source: Point,
    /// The bound on the kernel's integral, as a share of the volume; repeats, or takes a list
    #[arg(
        long,
        value_name = "S",
        default_value = "0.1",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    scale: Vec<f64>,
    #[command(flatten)]
    common: Common,
}

impl Msbk {
    pub(super) fn run(&self) -> Result<()> {
        let mut job = Job::open(&self.common, Product::Fields)?;
        let problem = dd_apps::Msbk::around(self.source).with_solver(job.fourth_order_solver());
        let kernels = job.report.stage(Stage::Solve, |_| problem.solve(&job.space, &self.scale))?;

        job.report.warn(&kernels.warnings);
        job.report.detail("energy", kernels.energies[0]);
        job.report.result("energies", kernels.energies);
        job.report.result("residual", kernels.residual);
        let numbered = Field::numbered("kernel", &kernels.values).zip(&self.scale);
        let mut fields: Vec<Field> =
            numbered.map(|(field, scale)| field.with_caption(format!("scale {scale}"))).collect();
        if let [only] = &mut fields[..] {
            only.name = "kernel".into();
        }
        job.finish(&Outcome {
            title: "Pre-biharmonic kernel",
            fields,
            markers: vec![self.source],
            ..Outcome::default()
        })
    }
}
