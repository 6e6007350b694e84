use std::path::{Path, PathBuf};

use dd_apps::Handle;
use dd_mesh::{Skeleton, io::Format};

use crate::{
    args::{self, Ball, Common},
    error::{Error, Result},
    job::Job,
    output::{Field, Outcome, Product, Rig},
    report::Stage,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Bbw {
    /// A point or ball handle; repeats
    #[arg(long, value_name = "X,Y,Z[,RADIUS]", value_parser = args::ball, allow_hyphen_values = true)]
    handle: Vec<Ball>,
    /// Bones and joints, numbered after the handles [default: those of a rigged glTF input]
    #[arg(long, value_name = "FILE.tgf")]
    skeleton: Option<PathBuf>,
    /// Do not scale the weights to sum to one
    #[arg(long)]
    raw: bool,
    #[command(flatten)]
    common: Common,
}

impl Bbw {
    pub(super) fn run(&self) -> Result<()> {
        let rigged_input = self.rigged_input()?;
        let skeleton = self.skeleton.as_deref().or(rigged_input).map(Skeleton::read).transpose()?;
        let mut handles: Vec<Handle> = self
            .handle
            .iter()
            .map(|&Ball { center, radius }| Handle::Ball { center, radius })
            .collect();
        handles.extend(skeleton.iter().flat_map(Handle::of_skeleton));

        let product = Product::Weights { skeleton: self.skeleton.as_deref() };
        let mut job = Job::open(&self.common, product)?;
        let problem = dd_apps::Bbw::for_handles(handles.clone())
            .with_normalization(!self.raw)
            .with_solver(job.fourth_order_solver());
        let weights = job.report.stage(Stage::Solve, |_| problem.solve(&job.space))?;

        job.report.warn(&weights.warnings);
        job.report.result("energies", weights.energies);
        job.report.result("residual", weights.residual);
        let rig = Rig {
            handles: handles.iter().map(Handle::ends).collect(),
            skeleton,
            rigged_input: rigged_input.map(Path::to_owned),
        };
        let fields = Field::numbered("weight", &weights.values).collect();
        job.finish(&Outcome {
            title: "Bounded biharmonic weights",
            fields,
            rig: Some(rig),
            ..Outcome::default()
        })
    }

    /// With no handles given, the input's own skeleton is used.
    fn rigged_input(&self) -> Result<Option<&Path>> {
        if !self.handle.is_empty() || self.skeleton.is_some() {
            return Ok(None);
        }
        match &self.common.inputs[..] {
            [input] if matches!(Format::from_path(input), Ok(Format::Glb | Format::Gltf)) => {
                Ok(Some(input))
            }
            _ => Err(Error::Usage(
                "bbw needs --handle, --skeleton, or one rigged glTF file as its input".into(),
            )),
        }
    }
}
