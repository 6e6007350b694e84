//! From the files on the command line to one model.

use std::path::{Path, PathBuf};

use dd_couple::DomainOptions;
use dd_mesh::{
    Model, Surface,
    io::{self, Geometry},
};
use dd_tet::{MeshOptions, Size};

use crate::{
    args::Common,
    error::{Error, Result},
    report::{Report, Stage},
};

pub(crate) struct Input {
    pub(crate) model: Model,
    /// The defaults, with the rounding that the files show.
    pub(crate) options: DomainOptions,
    /// The surfaces that were meshed, each with the index of its part.
    pub(crate) surfaces: Vec<(Surface, Option<usize>)>,
}

/// The volume meshes in the order given, then the parts of all surface files, which are meshed
/// together so that `--tets` is shared among them.
pub(crate) fn load(common: &Common, report: &mut Report) -> Result<Input> {
    let (mut models, mut surfaces, mut surface_files) = (Vec::new(), Vec::new(), Vec::new());
    let (elements, mut options) = (common.tets.map(usize::from), DomainOptions::default());
    if let Some(example) = common.example {
        models.push(report.stage(Stage::Mesh, |_| example.model(common.edge_length, elements))?);
    }
    for path in &common.inputs {
        let contents = report.stage(Stage::Read, |_| io::read(path))?;
        report
            .warn(contents.warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        match contents.geometry {
            Geometry::Model(model) => {
                options = options.with_rounding_of(model.vertices());
                models.push(model);
            }
            Geometry::Surfaces(shells) => {
                options = options.with_rounding_of(shells.iter().flat_map(Surface::vertices));
                surfaces.extend(shells);
                surface_files.push(path.clone());
            }
        }
    }

    let mut parts = Vec::new();
    if !surfaces.is_empty() {
        let options = mesh_options(common);
        let meshed = report.stage(Stage::Mesh, |progress| {
            dd_tet::mesh_surfaces_with_progress(&surfaces, &options, |at| {
                progress.count(at.done, at.parts)
            })
        });
        let meshed =
            meshed.map_err(|source| Error::Meshing { files: listed(&surface_files), source })?;
        report.warn(&meshed.warnings);
        let before: usize = models.iter().map(|model| model.parts().len()).sum();
        parts.extend(meshed.part_of_surface.iter().map(|part| part.map(|part| before + part)));
        models.push(meshed.model);
    } else if common.example.is_none() && mesh_options(common) != MeshOptions::default() {
        report.warn(["the input is meshed already, so the meshing options have no effect"]);
    }

    let model = match <[Model; 1]>::try_from(models) {
        Ok([only]) => only,
        Err(models) => Model::concatenate(models)
            .map_err(|source| Error::Combining { files: listed(&common.inputs), source })?,
    };
    Ok(Input { model, options, surfaces: surfaces.into_iter().zip(parts).collect() })
}

fn mesh_options(common: &Common) -> MeshOptions {
    let elements = common.tets.map(|count| Size::Elements(count.get()));
    let options = MeshOptions::default()
        .with_size(elements.or(common.edge_length.map(Size::EdgeLength)).unwrap_or_default());
    common.envelope.map_or(options, |envelope| options.with_envelope(envelope))
}

fn listed(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| Path::display(path).to_string()).collect::<Vec<_>>().join(", ")
}
