use dd_mesh::Point;

use crate::{
    args::{self, Common},
    error::Result,
    output::{Field, Outcome, Product},
    report::Stage,
    session::Session,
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
        let mut session = Session::open(&self.common, Product::Fields)?;
        let problem = dd_apps::Msbk::around(self.source).with_solver(session.fourth_order_solver());
        let kernels =
            session.report.stage(Stage::Solve, |_| problem.solve(&session.space, &self.scale))?;

        session.report.warn(&kernels.warnings);
        session.report.detail("energy", kernels.energies[0]);
        session.report.result("energies", kernels.energies);
        session.report.result("residual", kernels.residual);
        let numbered = Field::numbered("kernel", &kernels.values).zip(&self.scale);
        let mut fields: Vec<Field> =
            numbered.map(|(field, scale)| field.with_caption(format!("scale {scale}"))).collect();
        if let [only] = &mut fields[..] {
            only.name = "kernel".into();
        }
        session.finish(&Outcome {
            title: "Pre-biharmonic kernel",
            fields,
            markers: vec![self.source],
            ..Outcome::default()
        })
    }
}
