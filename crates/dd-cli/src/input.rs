//! From the files on the command line to one model.

use std::path::{Path, PathBuf};

use dd_couple::{Csg, DomainOptions};
use dd_fem::Quadrature;
use dd_mesh::{
    Model, Part, Surface,
    io::{self, Format, Geometry},
};
use dd_tet::{MeshOptions, Meshed, Repair, Sheets, Size, Warning};
use serde_json::{Value, json};

use crate::{
    args::Common,
    designs::Designs,
    error::{Error, Result},
    limits,
    report::{Report, Stage},
    surface_data::SurfaceData,
};

pub(crate) struct Input {
    pub(crate) model: Model,
    /// The defaults, with the rounding that the files show and the region that they or `--csg` give.
    pub(crate) options: DomainOptions,
    pub(crate) surfaces: Surfaces,
    /// The one that was asked for, or else the one that the files call for.
    pub(crate) quadrature: Option<Quadrature>,
    /// Files that were read besides the inputs, and that only reading has brought to light.
    pub(crate) imports: Vec<PathBuf>,
    /// Whether the parts are meant to fall into several bodies, which are then not joined.
    pub(crate) is_articulated: bool,
}

/// The surfaces that were meshed, and what came of them.
#[derive(Default)]
pub(crate) struct Surfaces {
    /// Each with the index of the part that holds all of it, if one does.
    pub(crate) given: Vec<(Surface, Option<usize>)>,
    /// The number of parts before theirs, which came as volume meshes.
    pub(crate) parts_before: usize,
    /// The last repair at each vertex of each of their parts. Empty unless it was asked for.
    pub(crate) repairs: Vec<Vec<Option<Repair>>>,
}

/// The volume meshes in the order given, then the parts of all surface files, which are meshed
/// together so that `--tets` is shared among them.
pub(crate) fn load(common: &Common, shows_repairs: bool, report: &mut Report) -> Result<Input> {
    let meshing = mesh_options(common)?;
    let (mut models, mut surfaces, mut surface_files) = (Vec::new(), Vec::new(), Vec::new());
    let (elements, mut options) = (common.tets.map(usize::from), DomainOptions::default());
    let mut data = SurfaceData::default();
    if let Some(example) = common.example {
        models.push(report.stage(Stage::Mesh, |_| example.model(common.edge_length, elements))?);
    }
    let mut designs = Designs::default();
    for path in &common.inputs {
        let (geometry, warnings) = if matches!(Format::from_path(path), Ok(Format::OpenScad)) {
            designs.read(path, &meshing, &mut options, report)?
        } else {
            let contents = report.stage(Stage::Read, |_| io::read(path))?;
            options = match &contents.geometry {
                Geometry::Model(model) => options.with_rounding_of(model.vertices()),
                Geometry::Surfaces(shells) => {
                    data.add(surfaces.len(), shells, &contents.surface_data);
                    options.with_rounding_of(shells.iter().flat_map(Surface::vertices))
                }
            };
            (contents.geometry, contents.warnings)
        };
        report.warn(warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        match geometry {
            Geometry::Model(model) => models.push(model),
            Geometry::Surfaces(shells) => {
                surfaces.extend(shells);
                surface_files.push(path.clone());
            }
        }
    }
    let part_names = models.iter().flat_map(Model::parts).map(Part::name);
    let names: Vec<&str> = part_names.chain(surfaces.iter().map(Surface::name)).collect();
    designs.check_names(&names)?;

    let parts_before = models.iter().map(|model| model.parts().len()).sum();
    let (mut parts, mut repairs) = (Vec::new(), Vec::new());
    if !surfaces.is_empty() {
        // An expression that does not parse is reported once the parts and their names are known.
        let csg = designs.region(common.csg.as_ref().and_then(|text| text.parse().ok()), &names);
        let is_cutter = |name: &str| csg.as_ref().is_some_and(|csg| csg.only_removes(name));
        let meshed = mesh(&surfaces, is_cutter, (&meshing, &surface_files), report)?;
        let sole_parts = meshed.mending.sole_parts().iter();
        parts.extend(sole_parts.map(|part| part.map(|part| parts_before + part)));
        if shows_repairs {
            repairs = meshed.mending.at_vertices(&meshed.model);
        }
        models.push(report.stage(Stage::Mesh, |_| data.carried(&surfaces, meshed))?);
    } else if common.example.is_none() && designs.is_empty() && meshing != usual_mesh_options() {
        report.warn(["the input is meshed already, so the meshing options have no effect"]);
    }

    let model = match <[Model; 1]>::try_from(models) {
        Ok([only]) => only,
        Err(models) => Model::concatenate(models)
            .map_err(|source| Error::Combining { files: listed(&common.inputs), source })?,
    };
    limits::check_coupling(model.element_count())?;
    let asked = common.csg.as_deref().map(|text| Csg::parse_for(text, &model)).transpose()?;
    options.csg = designs.region(asked, &model.parts().iter().map(Part::name).collect::<Vec<_>>());
    let given = surfaces.into_iter().zip(parts).collect();
    // A design's volume should not depend on whether its tree happens to have a cut.
    let quadrature = common.quadrature.or((!designs.is_empty()).then_some(Quadrature::Exact));
    Ok(Input {
        model,
        options,
        surfaces: Surfaces { given, parts_before, repairs },
        quadrature,
        imports: designs.imports,
        is_articulated: false,
    })
}

/// Meshes surfaces that came from these files, and reports what was mended.
pub(crate) fn mesh(
    surfaces: &[Surface],
    is_cutter: impl Fn(&str) -> bool + Sync,
    (options, files): (&MeshOptions, &[PathBuf]),
    report: &mut Report,
) -> Result<Meshed> {
    limits::check_surfaces(surfaces)?;
    let meshed = report.stage(Stage::Mesh, |progress| {
        dd_tet::mesh_surfaces_with_cutters(surfaces, is_cutter, options, |at| {
            progress.count(at.done, at.parts)
        })
    });
    let meshed = meshed.map_err(|source| Error::Meshing { files: listed(files), source })?;
    report_meshing(&meshed, report);
    Ok(meshed)
}

fn usual_mesh_options() -> MeshOptions {
    MeshOptions::default().with_sheets(Sheets::Thicken)
}

pub(crate) fn mesh_options(common: &Common) -> Result<MeshOptions> {
    if common.sheets == Some(Sheets::Skip) && common.thickness.is_some() {
        return Err(Error::Usage("--thickness has no effect with --sheets skip".into()));
    }
    let elements = common.tets.map(|count| Size::Elements(count.get()));
    let mut options = usual_mesh_options();
    options.size = elements.or(common.edge_length.map(Size::EdgeLength)).unwrap_or_default();
    options.envelope = common.envelope.unwrap_or(options.envelope);
    options.sheets = common.sheets.unwrap_or(options.sheets);
    options.thickness = common.thickness;
    common.tets.map_or(Ok(()), |count| limits::check_meshing(count.get()))?;
    Ok(options)
}

/// One line for each kind of repair, in place of one for each surface.
fn report_meshing(meshed: &Meshed, report: &mut Report) {
    let tallies = meshed.mending.tallies();
    report.warn(tallies);
    let is_tallied =
        |w: &&Warning| matches!(w, Warning::Sheet { .. } | Warning::HolesClosed { .. });
    report.warn(meshed.warnings.iter().filter(|warning| !is_tallied(warning)));
    let entries = tallies.iter().map(|tally| {
        json!({ "repair": tally.repair.name(), "surfaces": tally.surfaces, "share": tally.share })
    });
    report.detail("repairs", entries.collect::<Value>());
}

fn listed(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| Path::display(path).to_string()).collect::<Vec<_>>().join(", ")
}
