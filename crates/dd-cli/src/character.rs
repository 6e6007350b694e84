//! From a rigged file to its meshed skin and props, with bones laid through them.

use dd_apps::{Binding, Skinning};
use dd_couple::{Csg, DomainOptions};
use dd_mesh::{Bounds, Model, Point, Surface, io::Character};
use dd_tet::{MeshOptions, Sheets, Size};

use crate::{
    args::Common,
    error::{Error, Result},
    input::{self, Input, Surfaces},
    report::{Report, Stage},
};

/// Weights are smooth, and are only read at the file's own vertices, so a skin needs neither as
/// many elements nor as close an envelope as other problems do.
const SKIN_SIZE: Size = Size::Roughly(12_000);
const SKIN_ENVELOPE: f64 = 0.005;

/// Limbs of one shell are parted by the first of these shares of the diagonal where they touch, or
/// have sunk into each other by up to the second.
const LIMBS_APART: [f64; 2] = [0.002, 0.02];

/// Props are only drawn.
const PROP_SIZE: Size = Size::Roughly(4_000);

/// The options of `bbw` that say what is bound to what.
#[derive(Debug, clap::Args)]
pub(crate) struct Choices {
    /// Give weights to these joints of a rigged input too; * stands for any text; repeats
    #[arg(long, value_name = "JOINTS", value_delimiter = ',')]
    pub(crate) include: Vec<String>,
    /// Give no weights to these joints, unless they are included; repeats
    #[arg(long, value_name = "JOINTS", value_delimiter = ',')]
    pub(crate) exclude: Vec<String>,
    /// Bind each of these parts whole to one joint; repeats
    #[arg(long, value_name = "PARTS", value_delimiter = ',')]
    pub(crate) rigid: Vec<String>,
}

/// A character that is ready for its weights.
pub(crate) struct Bound {
    pub(crate) binding: Binding,
    /// The character's vertices, each with its part if it has just one.
    pub(crate) vertices: Vec<(Point, Option<usize>)>,
}

pub(crate) fn load(
    character: &Character,
    common: &Common,
    choices: &Choices,
    report: &mut Report,
) -> Result<(Input, Bound)> {
    let mut skinning = choices.of_joints(character)?;
    let mut meshing = input::mesh_options(common)?;
    if meshing.size == Size::Automatic {
        meshing.size = SKIN_SIZE;
    }
    meshing.envelope = common.envelope.unwrap_or(SKIN_ENVELOPE);
    let bounds = character.skin.iter().fold(Bounds::EMPTY, |all, shell| all.union(&shell.bounds()));
    let [gap, depth] = LIMBS_APART.map(|share| share * bounds.diagonal());
    let opened = |shell| dd_tet::with_contacts_opened(shell, gap, depth);
    let shells: Vec<Surface> =
        report.stage(Stage::Mesh, |_| character.skin.iter().map(opened).collect());
    let skin = input::mesh(&shells, |_| false, (&meshing, &common.inputs), report)?;
    let parts = skin.mending.sole_parts();
    let vertices = character.vertices.iter().map(|&(at, owner)| {
        owner.map_or((at, None), |[shell, vertex]| (shells[shell].vertices()[vertex], parts[shell]))
    });
    let mut given: Vec<_> = character.skin.iter().cloned().zip(parts.iter().copied()).collect();

    let mut model = skin.model;
    match report.stage(Stage::Mesh, |_| mesh_props(character)).transpose() {
        Ok(None) => {}
        Ok(Some(props)) => {
            let first = model.parts().len();
            for ((surface, _), part) in character.props.iter().zip(&props.part_of_surface) {
                given.push((surface.clone(), part.map(|part| first + part)));
            }
            // A surface that went into several parts names only the first, and the others come next.
            let mut joint = character.props[0].1;
            for part in 0..props.model.parts().len() {
                let namesake = props.part_of_surface.iter().position(|&own| own == Some(part));
                joint = namesake.map_or(joint, |surface| character.props[surface].1);
                skinning = skinning.with_prop(first + part, joint);
            }
            model = Model::concatenate([model, props.model])?;
        }
        Err(error) => report.warn([format!("the props are kept, but cannot be drawn: {error}")]),
    }
    skinning = choices.rigid_parts(&model)?.into_iter().fold(skinning, Skinning::with_rigid_part);
    let binding = report.stage(Stage::Couple, |_| skinning.bind(&model))?;

    let rounded = DomainOptions::default()
        .with_rounding_of(character.skin.iter().flat_map(Surface::vertices));
    let (options, surfaces) =
        (binding.separating(rounded), Surfaces { given, ..Surfaces::default() });
    let input = Input {
        model,
        options,
        surfaces,
        quadrature: common.quadrature,
        imports: Vec::new(),
        is_articulated: true,
    };
    Ok((input, Bound { binding, vertices: vertices.collect() }))
}

fn mesh_props(
    character: &Character,
) -> Option<std::result::Result<dd_tet::Meshed, dd_tet::TetError>> {
    let surfaces: Vec<Surface> =
        character.props.iter().map(|(surface, _)| surface.clone()).collect();
    let options = MeshOptions::default().with_size(PROP_SIZE).with_envelope(SKIN_ENVELOPE);
    surfaces
        .first()
        .map(|_| dd_tet::mesh_surfaces(&surfaces, &options.with_sheets(Sheets::Thicken)))
}

impl Choices {
    /// Parts are named as in `--csg`.
    pub(crate) fn rigid_parts(&self, model: &Model) -> Result<Vec<usize>> {
        let names: Vec<&str> = model.parts().iter().map(|part| part.name()).collect();
        let is_named =
            |given: &str, name: &str| Csg::part(given).mentions(name) || matches(given, name);
        select(("--rigid", "part"), &self.rigid, &names, is_named)
    }

    fn of_joints(&self, character: &Character) -> Result<Skinning> {
        let names: Vec<&str> = character.joints.iter().map(|joint| &*joint.name).collect();
        let mut skinning = Skinning::new(character.joints.clone());
        for (option, patterns, deforms) in
            [("--exclude", &self.exclude, false), ("--include", &self.include, true)]
        {
            let joints = select((option, "joint"), patterns, &names, matches)?;
            skinning =
                joints.into_iter().fold(skinning, |all, joint| all.with_joint(joint, deforms));
        }
        Ok(skinning)
    }
}

/// The places of the names that any pattern picks. Each pattern must pick one.
fn select(
    (option, kind): (&str, &str),
    patterns: &[String],
    names: &[&str],
    picks: impl Fn(&str, &str) -> bool,
) -> Result<Vec<usize>> {
    if let Some(idle) =
        patterns.iter().find(|pattern| !names.iter().any(|name| picks(pattern, name)))
    {
        let known = names.join(", ");
        return Err(Error::Usage(format!("{option} '{idle}' names no {kind}; there are: {known}")));
    }
    Ok((0..names.len())
        .filter(|&k| patterns.iter().any(|pattern| picks(pattern, names[k])))
        .collect())
}

/// `*` in the pattern stands for any text.
fn matches(pattern: &str, name: &str) -> bool {
    let Some((head, tail)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = tail.rsplit_once('*').unwrap_or(("", tail));
    let between = name.strip_prefix(head).and_then(|rest| rest.strip_suffix(last));
    between
        .and_then(|rest| {
            middle.split('*').try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))
        })
        .is_some()
}
