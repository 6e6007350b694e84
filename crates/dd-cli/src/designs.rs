//! OpenSCAD files among the inputs, and the region that their trees give.

use std::path::{Path, PathBuf};

use dd_couple::{Csg, DomainOptions};
use dd_mesh::{
    Model, Part,
    io::{Geometry, Warning},
};
use dd_tet::MeshOptions;

use crate::{
    error::{Error, Result},
    report::{Report, Stage},
};

#[derive(Default)]
pub(crate) struct Designs {
    count: usize,
    /// The other files that they read.
    pub(crate) imports: Vec<PathBuf>,
    /// The designs that are more than a union.
    trees: Vec<Tree>,
}

struct Tree {
    path: PathBuf,
    name: String,
    csg: Csg,
    parts: usize,
}

impl Designs {
    /// The surfaces of a solid design, or the mesh of a flat one.
    pub(crate) fn read(
        &mut self,
        path: &Path,
        meshing: &MeshOptions,
        options: &mut DomainOptions,
        report: &mut Report,
    ) -> Result<(Geometry, Vec<Warning>)> {
        let design = report.stage(Stage::Read, |_| dd_scad::read(path))?;
        self.count += 1;
        self.imports.extend(design.imports);
        options.rounding = options.rounding.max(design.rounding);
        let geometry = match design.geometry {
            dd_scad::Geometry::Solids { surfaces, csg } => {
                let (path, name, parts) = (path.to_owned(), design.name, surfaces.len());
                self.trees.extend(csg.map(|csg| Tree { path, name, csg, parts }));
                Geometry::Surfaces(surfaces)
            }
            dd_scad::Geometry::Outline(loops) => {
                let mesh = report.stage(Stage::Mesh, |_| dd_tet::mesh_outline(&loops, meshing));
                let files = path.display().to_string();
                let mesh = mesh.map_err(|source| Error::Meshing { files, source })?;
                Geometry::Model(Model::new(vec![Part::new(design.name, mesh)])?)
            }
        };
        Ok((geometry, design.warnings))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// A tree knows its parts by their names, so no other input may use those.
    pub(crate) fn check_names(&self, names: &[&str]) -> Result<()> {
        let is_shared = |tree: &&Tree| {
            let is_own = |name: &&&str| **name == tree.name || tree.csg.mentions(name);
            names.iter().filter(is_own).count() > tree.parts
        };
        self.trees.iter().find(is_shared).map_or(Ok(()), |tree| {
            let path = tree.path.display();
            Err(Error::Usage(format!(
                "another input has parts named like those of {path}: rename it"
            )))
        })
    }

    /// The expression that was asked for, in which a design's name stands for its tree. By default
    /// it is the union of the trees and of all other parts. `None` if nothing is cut.
    pub(crate) fn region(&self, asked: Option<Csg>, names: &[&str]) -> Option<Csg> {
        if let Some(asked) = asked {
            return Some(self.trees.iter().fold(asked, |csg, t| csg.substituted(&t.name, &t.csg)));
        }
        let trees = || self.trees.iter().map(|tree| &tree.csg);
        trees().next()?;
        let others = names.iter().filter(|name| !trees().any(|tree| tree.mentions(name)));
        Some(Csg::Union(trees().cloned().chain(others.map(|&name| Csg::part(name))).collect()))
    }
}
