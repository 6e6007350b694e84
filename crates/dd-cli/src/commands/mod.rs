//! One file for each command: its own options, and the library call that they describe.

mod bbw;
mod biharmonic;
mod conditions;
mod eigen;
mod geodesic;
mod heat;
mod info;
mod msbk;
mod poisson;
mod wave;

pub(crate) use bbw::Bbw;
pub(crate) use biharmonic::Biharmonic;
pub(crate) use eigen::Eigen;
pub(crate) use geodesic::Geodesic;
pub(crate) use heat::Heat;
pub(crate) use msbk::Msbk;
pub(crate) use poisson::Poisson;
pub(crate) use wave::Wave;

use crate::{args::Command, error::Result};

pub(crate) fn run(command: &Command) -> Result<()> {
    match command {
        Command::Info(common) => info::info(common),
        Command::Mesh(common) => info::mesh(common),
        Command::Poisson(poisson) => poisson.run(),
        Command::Heat(heat) => heat.run(),
        Command::Wave(wave) => wave.run(),
        Command::Geodesic(geodesic) => geodesic.run(),
        Command::Eigen(eigen) => eigen.run(),
        Command::Biharmonic(biharmonic) => biharmonic.run(),
        Command::Bbw(bbw) => bbw.run(),
        Command::Msbk(msbk) => msbk.run(),
    }
}
