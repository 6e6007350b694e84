//! The whole way from an OpenSCAD tree to its eigenmodes, beside OpenSCAD's rendering alone.

use std::{path::Path, process::Command, time::Instant};

use anyhow::Result;
use dd_mesh::{
    Surface,
    io::{self, Geometry},
};

use super::{Row, files_in};
use crate::{ddom::Ddom, table::short};

/// We aim to be faster wherever OpenSCAD takes more seconds than this.
const SLOW: f64 = 5.0;

pub(super) fn run(ddom: &Ddom, folder: &Path) -> Result<()> {
    for path in files_in(folder, &["csg"])? {
        let run = ddom.run("eigen", &path, "--count 6")?;
        let beside = rendering(ddom, &path)?.map(|(seconds, volume)| {
            let difference = short((run.number("/volume") / volume - 1.0).abs());
            (format!("OpenSCAD's rendering, volume differs by {difference}"), seconds)
        });
        let row = Row::new("6 eigenpairs, whole", run.seconds).with_memory(run.peak_memory);
        let is_slow = beside.as_ref().is_some_and(|(_, seconds)| *seconds > SLOW);
        let row = if is_slow { row.against(beside, 1.0) } else { Row { beside, ..row } };
        row.print(&path.strip_prefix(folder)?.display().to_string());
    }
    Ok(())
}

/// Its seconds and its volume. `None` without OpenSCAD, or if that makes no solid of the tree.
fn rendering(ddom: &Ddom, path: &Path) -> Result<Option<(f64, f64)>> {
    let (output, start) = (ddom.scratch().join("rendering.stl"), Instant::now());
    let run = Command::new("openscad").arg("-o").arg(&output).arg(path).output();
    let seconds = start.elapsed().as_secs_f64();
    if !run.is_ok_and(|run| run.status.success()) {
        return Ok(None);
    }
    let Geometry::Surfaces(shells) = io::read(output)?.geometry else { return Ok(None) };
    Ok(Some((seconds, shells.iter().map(Surface::signed_volume).sum())))
}
