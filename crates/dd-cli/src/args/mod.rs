//! The command line. The doc comments here are the text of `--help`.

mod values;

use std::{num::NonZeroUsize, path::PathBuf};

use clap::{Args, Parser, Subcommand};
use dd_couple::{Coupling, Thinning};
use dd_fem::Quadrature;
use dd_mesh::{Point, Vector};
use dd_solve::Route;
use dd_tet::Sheets;

pub(crate) use values::{Ball, Fix, ball, choice, fix, point};

use crate::{commands, examples::Example};

/// Solve PDEs inside a shape made of overlapping parts, without computing their union.
#[derive(Debug, Parser)]
#[command(
    name = "ddom",
    version,
    after_help = "\
Example:
  ddom geodesic --example robot --source 0,0,2.6 -o robot.png

Exit status: 0 done, 1 bad input or no solution, 2 wrong usage."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// List the parts, the bodies that they form, and the gaps between those
    #[command(after_help = "Example:\n  ddom info --example robot -o parts.png")]
    Info(Common),
    /// Fill surfaces with tetrahedra, or convert a mesh to another format
    #[command(after_help = "Example:\n  ddom mesh --example robot --tets 20000 -o robot.msh")]
    Mesh(Common),
    /// Solve −Δu = F
    #[command(
        after_help = "Example:\n  ddom poisson --example annuli --rhs 1 --boundary 0 -o u.png"
    )]
    Poisson(commands::Poisson),
    /// Let heat flow
    #[command(
        after_help = "Example:\n  ddom heat --example balls --initial 'x>0' --time 0.1 --steps 10 -o u.vtu"
    )]
    Heat(commands::Heat),
    /// Let a wave travel
    #[command(
        after_help = "Example:\n  ddom wave --example annuli --initial 'exp(-20*((x-1.5)^2+y^2))' --time 3 -o wave.pvd"
    )]
    Wave(commands::Wave),
    /// Measure distance through the shape
    #[command(
        after_help = "Example:\n  ddom geodesic --example robot --source 0,0,2.6 -o distance.html"
    )]
    Geodesic(commands::Geodesic),
    /// Find the lowest eigenmodes of −Δ
    #[command(after_help = "Example:\n  ddom eigen --example boxes --count 6 --json")]
    Eigen(commands::Eigen),
    /// Solve Δ²u = F
    #[command(
        after_help = "Example:\n  ddom biharmonic --example annuli --rhs 1 --boundary 0 -o plate.png"
    )]
    Biharmonic(commands::Biharmonic),
    /// Compute bounded biharmonic weights for skinning
    #[command(
        after_help = "Example:\n  ddom bbw --example robot --tets 10000 --handle 0,0,1.3,0.2 --handle 1.2,-0.1,2.6 -o rigged.glb"
    )]
    Bbw(commands::Bbw),
    /// Compute multiscale pre-biharmonic kernels
    #[command(
        after_help = "Example:\n  ddom msbk --example annuli --source 1.5,0,0 --scale 0.02,0.1 -o kernels.png"
    )]
    Msbk(commands::Msbk),
}

/// The options of every command.
#[derive(Debug, Args)]
pub(crate) struct Common {
    /// Mesh, surface or OpenSCAD files, each with one part or many
    #[arg(value_name = "INPUT", required_unless_present = "example")]
    pub(crate) inputs: Vec<PathBuf>,
    /// Use a built-in shape
    #[arg(long, value_name = "NAME")]
    pub(crate) example: Option<Example>,

    /// Write .vtu, .msh, .mesh, .ply, .csv, .npy, .png, .html, .pvd or (bbw) .glb; repeats
    #[arg(short, long, value_name = "OUTPUT", help_heading = "Output")]
    pub(crate) output: Vec<PathBuf>,
    /// Write results at the vertices of the input surfaces, not of the volume mesh
    #[arg(long, help_heading = "Output")]
    pub(crate) on_surface: bool,
    /// Write the operators into this folder as Matrix Market files
    #[arg(long, value_name = "FOLDER", help_heading = "Output")]
    pub(crate) operators: Option<PathBuf>,
    /// Report the result at a point; repeats
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true, help_heading = "Output")]
    pub(crate) probe: Vec<Point>,
    /// The axis that points up in pictures: x, y, z, -x, -y or -z [default: a guess]
    #[arg(long, value_name = "AXIS", value_parser = values::axis, allow_hyphen_values = true, help_heading = "Output")]
    pub(crate) up: Option<Vector>,
    /// Print one JSON object in place of the summary
    #[arg(long, help_heading = "Output")]
    pub(crate) json: bool,
    /// Print no progress and no summary
    #[arg(short, long, help_heading = "Output")]
    pub(crate) quiet: bool,

    /// Mesh surfaces with about this many tetrahedra in all
    #[arg(long, value_name = "N", conflicts_with = "edge_length", help_heading = "Meshing")]
    pub(crate) tets: Option<NonZeroUsize>,
    /// Mesh surfaces with edges of about this length
    #[arg(long, value_name = "L", value_parser = values::positive, allow_hyphen_values = true, help_heading = "Meshing")]
    pub(crate) edge_length: Option<f64>,
    /// How far a curved face may move in meshing, as a share of its part's size [default: 0.002]
    #[arg(long, value_name = "SHARE", value_parser = values::positive, help_heading = "Meshing")]
    pub(crate) envelope: Option<f64>,
    /// What becomes of surfaces that enclose nothing: thicken or skip [default: thicken]
    #[arg(long, value_name = "CHOICE", value_parser = values::sheets, help_heading = "Meshing")]
    pub(crate) sheets: Option<Sheets>,
    /// The thickness of thickened sheets [default: 0.5% of the model's size, less for small ones]
    #[arg(long, value_name = "T", value_parser = values::positive, allow_hyphen_values = true, help_heading = "Meshing")]
    pub(crate) thickness: Option<f64>,

    /// boundary (the paper's), nitsche (second order), auto (the first where it is sound, else the second), all-vertices or penalty:W
    #[arg(long, default_value = "auto", value_parser = values::coupling, help_heading = "Domain")]
    pub(crate) coupling: Coupling,
    /// corner, symmetric:POINTS, monte-carlo:SAMPLES or exact [default: corner where it will do]
    #[arg(long, value_parser = values::quadrature, help_heading = "Domain")]
    pub(crate) quadrature: Option<Quadrature>,
    /// Which of a vertex's ties to keep: paper, first, random, none, or their average [default: paper]
    #[arg(long, value_parser = values::thinning, help_heading = "Domain")]
    pub(crate) thinning: Option<Thinning>,
    /// Gaps up to this count as touching [default: 4e-6 of the larger part's size]
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, help_heading = "Domain")]
    pub(crate) contact: Option<f64>,
    /// Join bodies that would be loose across gaps up to this; 'all' always gives one body [default: 0.1% of the diagonal for surfaces, else 0]
    #[arg(long, value_name = "DISTANCE", value_parser = values::join, allow_hyphen_values = true, help_heading = "Domain")]
    pub(crate) join: Option<f64>,
    /// Part names with |, &, - and brackets [default: the union]
    #[arg(long, value_name = "EXPRESSION", help_heading = "Domain")]
    pub(crate) csg: Option<String>,

    /// auto, direct, null-space, kkt or multigrid
    #[arg(long, default_value = "auto", value_parser = values::route, help_heading = "Solving")]
    pub(crate) solver: Route,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Solving")]
    pub(crate) threads: Option<u16>,
}
