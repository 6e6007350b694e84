use std::process::ExitCode;

use dd_apps::AppError;
use dd_couple::CoupleError;
use dd_fem::FemError;
use dd_mesh::{
    MeshError, SkeletonError,
    io::{Cause, FileError},
};
use dd_solve::SolveError;
use dd_tet::TetError;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}")]
    Usage(String),
    #[error(
        "the input has no point data named '{name}' on every part; the first part has: [{known}]"
    )]
    NoPointData { name: String, known: String },
    #[error("{files}: {source}")]
    Meshing { files: String, source: TetError },
    #[error("{files}: {source}")]
    Combining { files: String, source: MeshError },
    #[error("this size needs about {:.1e} elements, more than the limit of {}", *.0 as f64, dd_tet::MAX_ELEMENTS)]
    TooManyElements(usize),
    #[error("there is not enough memory: {count} {what} would take about {} MiB", bytes >> 20)]
    OutOfMemory { count: usize, what: &'static str, bytes: usize },
    #[error("the probe at ({}, {}, {}) is outside the shape", .0.x, .0.y, .0.z)]
    ProbeOutside(dd_mesh::Point),
    #[error("cannot write to standard output: {0}")]
    Stdout(std::io::Error),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Picture(#[from] crate::picture::PictureError),
    #[error(transparent)]
    Mesh(#[from] MeshError),
    #[error(transparent)]
    Skeleton(#[from] SkeletonError),
    #[error(transparent)]
    Couple(#[from] CoupleError),
    #[error(transparent)]
    Fem(#[from] FemError),
    #[error(transparent)]
    App(#[from] AppError),
}

impl Error {
    pub(crate) fn exit_code(&self) -> ExitCode {
        match self {
            Self::Usage(_) | Self::Fem(_) | Self::Couple(CoupleError::CsgSyntax { .. }) => {
                ExitCode::from(2)
            }
            _ => ExitCode::FAILURE,
        }
    }

    /// What to try, in terms of the command line.
    pub(crate) fn hint(&self) -> Option<&'static str> {
        Some(match self {
            Self::App(AppError::NoEquilibrium { .. }) => {
                "give values with --boundary or --fix; if the part should be joined to others, \
                 `ddom info` shows the --join that joins it"
            }
            Self::App(AppError::NothingSelected { kind: "flux", .. }) => {
                "a flux acts only where no value is given: use --fix for some of the boundary, not --boundary"
            }
            Self::App(AppError::NothingSelected { .. }) => {
                "`ddom info` shows the bounds of the shape; allow for rounding, as in 'x<1e-6:0'"
            }
            Self::App(AppError::Outside { .. }) | Self::ProbeOutside(_) => {
                "`ddom info` shows the bounds of the shape"
            }
            Self::App(
                AppError::CrowdedHandle { .. }
                | AppError::ScaleTooSmall { .. }
                | AppError::GhostModes { .. },
            ) => "mesh more finely, with --tets or --edge-length",
            Self::App(AppError::Solve(SolveError::NullSpaceTooDense)) => "try --solver kkt",
            Self::App(AppError::Solve(SolveError::NotConverged { .. })) => "try another --solver",
            Self::Couple(CoupleError::UnknownPart { .. } | CoupleError::EmptyRegion) => {
                "`ddom info` lists the parts and their bounds, if it is run without the cuts"
            }
            Self::Meshing { source: TetError::SurfaceLost { .. }, .. } => {
                "look for a vertex that has strayed; a larger --tets may reach what is thin, and \
                 --sheets skip leaves out what encloses nothing"
            }
            Self::Meshing { source: TetError::NoSolid { sheets }, .. } if !sheets.is_empty() => {
                "--sheets thicken makes a thin solid of any sheet that has an area"
            }
            Self::File(error) if matches!(error.cause(), Cause::ProgramMissing { .. }) => {
                "install OpenSCAD, or set OPENSCAD to its path; or render the design to 3MF or STL"
            }
            Self::Fem(FemError::NeedsExactQuadrature) => "leave out --quadrature",
            _ => return None,
        })
    }
}
