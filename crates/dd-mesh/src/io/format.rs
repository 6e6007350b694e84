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
    /// OpenSCAD's tree, `.csg`, or its source, `.scad`. The crate `dd-scad` reads them.
    OpenScad,
    /// The 3D Manufacturing Format, `.3mf`.
    ThreeMf,
}

const EXTENSIONS: [(&str, Format); 21] = [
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
    ("3mf", Format::ThreeMf),
    ("csg", Format::OpenScad),
    ("scad", Format::OpenScad),
    ("csv", Format::Csv),
    ("npy", Format::Npy),
    ("mtx", Format::MatrixMarket),
    ("tgf", Format::Tgf),
];

const FROM_CAD: &str = "export it from your CAD program or FreeCAD as 3MF or STL, with the bodies \
    kept apart, or mesh it with `gmsh -3 FILE -o parts.msh`";
const FROM_SCENE: &str = "export it as glTF 2 (.glb), which keeps names and skins, from the program \
    that made it, or convert it with `assimp export FILE parts.glb`";

/// Formats that users often have and that are not read: extensions, name and advice.
const TO_CONVERT: [(&[&str], &str, &str); 3] = [
    (&["step", "stp"], "STEP", FROM_CAD),
    (&["fbx"], "FBX", FROM_SCENE),
    (&["dae"], "COLLADA", FROM_SCENE),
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

    /// As [`Self::from_path`], with advice on the formats that must be converted first.
    pub(super) fn of_input(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let matches =
            |names: &[&str]| names.iter().any(|name| extension.eq_ignore_ascii_case(name));
        match TO_CONVERT.into_iter().find(|(names, ..)| matches(names)) {
            Some((_, format, advice)) => {
                Err(FileError::new(path, Cause::NeedsConversion { format, advice }))
            }
            None => Self::from_path(path),
        }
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
            Self::ThreeMf => ("3mf", cfg!(feature = "3mf")),
            Self::Csv | Self::Npy | Self::MatrixMarket | Self::Tgf | Self::OpenScad => {
                return Ok(());
            }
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
