//! Round shapes from the mesher. The generators' layers would meet a buried boundary at the same
//! depth all the way round, and the error would swing with that depth from one size to the next.

use std::{collections::BTreeMap, f64::consts::TAU, ops::Range, sync::Mutex};

use anyhow::{Context, Result, anyhow};
use dd_apps::prelude::*;
use dd_mesh::Surface;
use dd_tet::{MeshOptions, Size};

fn options(h: f64) -> MeshOptions {
    MeshOptions::default().with_size(Size::EdgeLength(h))
}

/// The ring between two radii, or a disk if the first is zero.
pub(super) fn ring(radii: Range<f64>, h: f64) -> Result<Mesh> {
    let circle = |radius: f64| {
        let sides = (TAU * radius / h).ceil() as usize;
        let angles = (0..sides).map(|k| TAU * k as f64 / sides as f64 + radius);
        angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect::<Vec<_>>()
    };
    let circles: Vec<_> =
        [radii.start, radii.end].into_iter().filter(|&radius| radius > 0.0).map(circle).collect();
    Ok(dd_tet::mesh_outline(&circles, &options(h))?)
}

/// The spherical shell between two radii. Meshing is slow enough that each is made only once.
pub(super) fn shell(radii: Range<f64>, h: f64) -> Result<Mesh> {
    static MADE: Mutex<BTreeMap<[u64; 3], Mesh>> = Mutex::new(BTreeMap::new());
    let mut made = MADE.lock().map_err(|error| anyhow!("{error}"))?;
    let key = [radii.start, radii.end, h].map(f64::to_bits);
    if let Some(mesh) = made.get(&key) {
        return Ok(mesh.clone());
    }
    // A negative radius mirrors the sphere, which then faces inward and bounds a cavity.
    let sphere = |radius: f64| {
        let unit = Surface::around(&Part::new("", shapes::ball([0.0; 3], 1.0, h / radius.abs())?))
            .context("a ball is 3D")?;
        anyhow::Ok(Surface::new(
            "shell",
            unit.vertices().iter().map(|p| p * radius).collect(),
            unit.triangles().to_vec(),
        )?)
    };
    let meshed = dd_tet::mesh_surfaces(
        &[sphere(radii.end)?, sphere(-radii.start)?],
        &options(h).with_envelope(0.02),
    )?;
    Ok(made.entry(key).or_insert(meshed.model.mesh(0).clone()).clone())
}
