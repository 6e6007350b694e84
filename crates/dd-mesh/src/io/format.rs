use std::{fmt, path::Path};

use super::{Cause, FileError, Result, error::fault};

/// A file format. Each is known in every build, but usable only with its Cargo feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// VTK's XML unstructured grid, `.vtu`.
    Vtu,
    /// Legacy VTK, `.vtk`.
    Vtk,
    /// A ParaView time series, `.pvd`.
    Pvd,
    /// Gmsh, `.msh`.
    Gmsh,
    /// Medit as text, `.mesh`.
    Medit,
    /// Binary Medit, `.meshb`.
    MeditBinary,
    /// TetGen's or Triangle's pair of `.node` and `.ele`.
    TetGen,
    /// Wavefront `.obj`.
    Obj,
    /// Stereolithography, `.stl`.
    Stl,
    /// Stanford `.ply`.
    Ply,
    /// Geomview `.off`.
    Off,
    /// glTF 2 as JSON, `.gltf`.
    Gltf,
    /// Binary glTF 2, `.glb`.
    Glb,
    /// A table of text, `.csv`.
    Csv,
    /// A NumPy array, `.npy`.
    Npy,
    /// A sparse matrix, `.mtx`.
    MatrixMarket,
    /// A skeleton in the trivial graph format, `.tgf`.
    Tgf,
}

const EXTENSIONS: [(&str, Format); 18] = [
    ("vtu", Format::Vtu),
    ("vtk", Format::Vtk),
    ("pvd", Format::Pvd),
    ("msh", Format::Gmsh),
    ("mesh", Format::Medit),
    ("meshb", Format::MeditBinary),
    ("node", Format::TetGen),
    ("ele", Format::TetGen),
    ("obj", Format::Obj),
    ("stl", Format::Stl),
    ("ply", Format::Ply),
    ("off", Format::Off),
    ("gltf", Format::Gltf),
    ("glb", Format::Glb),
    ("csv", Format::Csv),
    ("npy", Format::Npy),
    ("mtx", Format::MatrixMarket),
    ("tgf", Format::Tgf),
];

impl Format {
    /// The format that a path's extension names, in either case.
    ///
    /// # Errors
    /// If it names none.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let extension = path.as_ref().extension().unwrap_or_default();
        let known = EXTENSIONS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
        known.map(|&(_, format)| format).ok_or_else(|| FileError::new(path, Cause::UnknownFormat))
    }

    /// Whether a model and its fields can be written in this format.
    pub(super) fn holds_results(self) -> bool {
        matches!(self, Self::Vtu | Self::Gmsh | Self::Medit | Self::Ply | Self::Csv | Self::Npy)
    }

    pub(super) fn check_enabled(self) -> Result<()> {
        let (feature, enabled) = match self {
            Self::Vtu | Self::Vtk | Self::Pvd => ("vtk", cfg!(feature = "vtk")),
            Self::Gmsh => ("gmsh", cfg!(feature = "gmsh")),
            Self::Medit | Self::MeditBinary => ("medit", cfg!(feature = "medit")),
            Self::TetGen => ("tetgen", cfg!(feature = "tetgen")),
            Self::Obj | Self::Stl | Self::Ply | Self::Off => {
                ("surfaces", cfg!(feature = "surfaces"))
            }
            Self::Gltf | Self::Glb => ("gltf", cfg!(feature = "gltf")),
            Self::Csv | Self::Npy | Self::MatrixMarket | Self::Tgf => return Ok(()),
        };
        if enabled { Ok(()) } else { Err(fault(Cause::FeatureDisabled(feature))) }
    }

    /// The extensions of some formats, for a message.
    pub(super) fn list(include: fn(Self) -> bool) -> String {
        let chosen = EXTENSIONS.iter().filter(|&&(_, format)| include(format));
        chosen.map(|(name, _)| format!(".{name}")).collect::<Vec<_>>().join(" ")
    }
}

/// Shows the format's usual extension, with its dot.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = EXTENSIONS.iter().find(|(_, format)| format == self);
        write!(f, ".{}", entry.map_or("", |(name, _)| name))
    }
}
