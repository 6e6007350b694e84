//! Files from other tools, against the measures that those tools' readers give.

use std::{collections::HashSet, path::Path};

use anyhow::{Context, Result};
use dd_mesh::io::{self, Geometry};

use crate::{
    ddom::Ddom,
    reference,
    table::{Check, largest},
};

pub(super) fn check(ddom: &Ddom, folder: &Path) -> Result<Vec<Check>> {
    let (mut volumes, mut surfaces) = (Vec::new(), Vec::new());
    for line in reference::read(&folder.join("expected.csv"))?.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').map(str::trim).collect();
        let [file, kind, _, expected] =
            cells[..].try_into().context("expected.csv needs four columns")?;
        let path = folder.join(file);
        let error = (ddom.run("info", &path, "")?.number("/summed_volume")
            / expected.parse::<f64>()?
            - 1.0)
            .abs();
        match kind {
            "surface" if has_mixed_winding(&path)? => {
                println!(
                    "| formats: {file} has mixed winding, so its listed volume means nothing | {error:.3} | | skipped |"
                );
            }
            "surface" => surfaces.push(error),
            _ => volumes.push(error),
        }
    }
    Ok(vec![
        Check::at_most(
            format!("{} meshes, relative error of the measure", volumes.len()),
            largest(volumes),
            1e-6,
        ),
        Check::at_most(
            format!("{} surfaces, relative error of the volume", surfaces.len()),
            largest(surfaces),
            0.005,
        ),
    ])
}

/// Whether two triangles run along one edge in the same direction.
fn has_mixed_winding(path: &Path) -> Result<bool> {
    let Geometry::Surfaces(surfaces) = io::read(path)?.geometry else { return Ok(false) };
    Ok(surfaces.iter().any(|surface| {
        let mut seen = HashSet::new();
        let mut edges = surface.triangles().iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        !edges.all(|edge| seen.insert(edge))
    }))
}
