use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use dd_apps::{Binding, Handle, Weights};
use dd_mesh::{
    Skeleton,
    io::{Character, Format},
};
use serde_json::{Value, json};

use crate::{
    args::{self, Ball, Common},
    character::{self, Bound, Choices},
    error::{Error, Result},
    input,
    job::Job,
    output::{Field, Outcome, Product, Rig, Wearer},
    report::{Report, Stage},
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
    choices: Choices,
    /// The most joints that move one vertex of a .glb output
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=32))]
    influences: u8,
    #[command(flatten)]
    common: Common,
}

impl Bbw {
    pub(super) fn run(&self) -> Result<()> {
        match self.rigged_input()? {
            Some(path) if self.common.csg.is_none() => self.of_character(path),
            rigged_input => self.of_handles(rigged_input),
        }
    }

    /// One weight for each joint.
    fn of_character(&self, path: &Path) -> Result<()> {
        let load = |report: &mut Report| {
            let character = report.stage(Stage::Read, |_| Character::read(path))?;
            report.warn(character.warnings.iter().map(|w| format!("{}: {w}", path.display())));
            let (input, bound) = character::load(&character, &self.common, &self.choices, report)?;
            Ok((input, (character, bound)))
        };
        let (mut job, (character, Bound { binding, vertices })) =
            Job::open_with(&self.common, Product::Weights { skeleton: None }, None, load)?;
        let (binding, solver) = (binding.with_normalization(!self.raw), job.fourth_order_solver());
        let weights = job.report.stage(Stage::Solve, |_| binding.solve(&job.space, &solver))?;

        describe_joints(&character, &binding, &mut job.report);
        let names = binding.joints().iter().map(|&joint| character.joints[joint].name.clone());
        let fields = Field::numbered("weight", &weights.values).zip(names);
        let fields = fields.map(|(field, name)| field.with_caption(name)).collect();
        let handles = binding.handle_ends();
        let wearer =
            Wearer::Character { character: character.into(), binding: binding.into(), vertices };
        Self::finish(
            job,
            fields,
            Rig { handles, weights, influences: self.influences.into(), wearer },
        )
    }

    /// One weight for each handle, bone and lone joint.
    fn of_handles(&self, rigged_input: Option<&Path>) -> Result<()> {
        let Choices { include, exclude, rigid } = &self.choices;
        let is_plain_skeleton = self.handle.is_empty() && self.common.csg.is_none();
        if !include.is_empty() || !exclude.is_empty() {
            return Err(usage(
                "--include and --exclude need a rigged input, and no --handle, --skeleton or --csg",
            ));
        } else if !rigid.is_empty() && !is_plain_skeleton {
            return Err(usage("--rigid cannot be used with --handle or --csg"));
        }
        let skeleton = self.skeleton.as_deref().or(rigged_input).map(Skeleton::read).transpose()?;
        let balls =
            self.handle.iter().map(|&Ball { center, radius }| Handle::Ball { center, radius });
        let handles: Vec<Handle> =
            balls.chain(skeleton.iter().flat_map(Handle::of_skeleton)).collect();

        // On a mesh of the user's own, bones hold its vertices outright, as other libraries' do.
        let load = |report: &mut Report| {
            let input = input::load(&self.common, false, report)?;
            let is_meshed_here = self.common.example.is_some() || !input.surfaces.given.is_empty();
            let is_whole = input.options.csg.is_none();
            if !is_whole && !rigid.is_empty() {
                return Err(usage("--rigid cannot be used with a design that has cuts"));
            }
            let blends = is_plain_skeleton && is_whole && (is_meshed_here || !rigid.is_empty());
            let rigid = self.choices.rigid_parts(&input.model)?;
            let bind = |skeleton| Binding::of_skeleton(&input.model, skeleton, &rigid);
            let binding = skeleton.as_ref().filter(|_| blends).map(bind).transpose()?;
            Ok((input, binding.map(|binding| binding.with_normalization(!self.raw))))
        };
        let product = Product::Weights { skeleton: self.skeleton.as_deref() };
        let (mut job, binding) = Job::open_with(&self.common, product, None, load)?;
        let solver = job.fourth_order_solver();
        let weights = job.report.stage(Stage::Solve, |_| match &binding {
            Some(binding) => binding.solve(&job.space, &solver),
            None => {
                let problem = dd_apps::Bbw::for_handles(handles.clone()).with_solver(solver);
                problem.with_normalization(!self.raw).solve(&job.space)
            }
        })?;

        let fields = Field::numbered("weight", &weights.values).collect();
        let wearer = match rigged_input {
            Some(path) => Wearer::Rigged(path.to_owned()),
            None => Wearer::Surfaces { skeleton, binding: binding.map(Box::new) },
        };
        let handles = handles.iter().map(Handle::ends).collect();
        Self::finish(
            job,
            fields,
            Rig { handles, weights, influences: self.influences.into(), wearer },
        )
    }

    fn finish(mut job: Job, fields: Vec<Field>, rig: Rig) -> Result<()> {
        let Weights { warnings, energies, residual, .. } = &rig.weights;
        job.report.warn(warnings);
        job.report.result("energies", energies.clone());
        job.report.result("residual", *residual);
        let title = "Bounded biharmonic weights";
        job.finish(&Outcome { title, fields, rig: Some(rig), ..Outcome::default() })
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
            _ => Err(usage("bbw needs --handle, --skeleton, or one rigged glTF file as its input")),
        }
    }
}

/// Says which joint each weight is for, and which joints were left out.
fn describe_joints(character: &Character, binding: &Binding, report: &mut Report) {
    let name = |joint: usize| character.joints[joint].name.as_str();
    let weighted: Vec<&str> = binding.joints().iter().map(|&joint| name(joint)).collect();
    report.line(format!("weights for: {}", weighted.join(", ")));
    report.detail("weight_joints", weighted);

    let mut by_reason: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for &(joint, reason) in binding.omissions() {
        by_reason.entry(reason).or_default().push(name(joint));
    }
    for (reason, names) in by_reason {
        report.line(format!("left out of the skin ({reason}): {}", names.join(", ")));
    }
    let entries = binding.omissions().iter();
    let entries =
        entries.map(|(joint, why)| json!({ "joint": name(*joint), "reason": why.to_string() }));
    report.detail("left_out", entries.collect::<Value>());
}

fn usage(text: &str) -> Error {
    Error::Usage(text.to_owned())
}
