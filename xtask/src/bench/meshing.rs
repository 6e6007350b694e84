//! The mesher beside TetGen, fTetWild and an earlier `ddom`.

use std::path::Path;

use anyhow::{Context, Result, bail};
use dd_mesh::{
    Surface,
    io::{self, Geometry},
};
use dd_tet::{MeshOptions, Size, mesh_surface};

use super::{Row, best_time, files_in, peers::Peers};
use crate::{ddom::Ddom, reference::Reference, table::short};

/// Each part is meshed with this many edges along its diagonal when it is set beside TetGen.
const EDGES_ACROSS: f64 = 40.0;

pub(super) fn model(ddom: &Ddom, reference: &Reference) -> Result<Vec<Row>> {
    let path = reference.surface()?;
    let run = ddom.run("mesh", &path, "--tets 250000")?;
    let job = format!("meshing to {} tets, whole", run.number("/elements"));
    let mut rows = vec![Row::new(job, run.seconds).with_memory(run.peak_memory).within(20.0)];

    let Geometry::Surfaces(surfaces) = io::read(&path)?.geometry else {
        bail!("{} holds no surfaces", path.display())
    };
    rows.extend(beside_tetgen(ddom, &surfaces)?);

    let run = ddom.run("mesh", &path, "")?;
    io::write_surfaces(ddom.scratch().join("surfaces.ply"), &surfaces, &[])?;
    Peers(ddom).vector("volume", &[run.number("/volume")])?;
    let peer = Peers(ddom).time("ftetwild", "fTetWild on the union")?;
    rows.push(Row::new("meshing at the default size, whole", run.seconds).against(peer, 0.05));
    Ok(rows)
}

/// The time for a million tetrahedra, on the parts that TetGen accepts, one part after another.
/// TetGen is given the mean volume of our elements as a bound.
fn beside_tetgen(ddom: &Ddom, surfaces: &[Surface]) -> Result<Option<Row>> {
    let (mut ours, mut theirs, mut accepted) = ([0.0; 2], [0.0; 2], 0);
    for surface in surfaces {
        let length = surface.bounds().diagonal() / EDGES_ACROSS;
        let options = MeshOptions::default().with_size(Size::EdgeLength(length));
        let Ok(mesh) = mesh_surface(surface, &options) else { continue };
        io::write_surfaces(
            ddom.scratch().join("surfaces.ply"),
            std::slice::from_ref(surface),
            &[],
        )?;
        Peers(ddom).vector("volume", &[mesh.measure() / mesh.element_count() as f64])?;
        // TetGen ends the whole process on some surfaces.
        let Ok(Some(run)) = Peers(ddom).run("tetgen") else { continue };
        if run.number("/elements").is_finite() {
            let seconds = best_time(2, || mesh_surface(surface, &options));
            ours = [ours[0] + seconds, ours[1] + mesh.element_count() as f64];
            theirs = [theirs[0] + run.number("/seconds"), theirs[1] + run.number("/elements")];
            accepted += 1;
        }
    }
    let rate = |[seconds, elements]: [f64; 2]| elements / seconds;
    let job = format!("a million tets in {accepted} parts, at {} a second", short(rate(ours)));
    let peer = (format!("TetGen, at {}", short(rate(theirs))), 1e6 / rate(theirs));
    Ok((accepted > 0).then(|| Row::new(job, 1e6 / rate(ours)).against(Some(peer), 1.0)))
}

/// Meshes each surface file in a folder and below it at the default size, and prints the times.
pub(super) fn files(ddom: &Ddom, folder: &Path, baseline: Option<&Ddom>) -> Result<()> {
    let mut times = Vec::new();
    for path in files_in(folder, &["obj", "stl", "ply", "off", "gltf", "glb", "3mf"])? {
        let (seconds, elements) = meshing_time(ddom, &path)?;
        let earlier = baseline.map(|baseline| meshing_time(baseline, &path).ok());
        let beside = earlier.flatten().map(|(seconds, n)| (format!("baseline, {n} tets"), seconds));
        times.push([seconds, beside.as_ref().map_or(f64::INFINITY, |earlier| earlier.1)]);
        let row = Row { beside, ..Row::new(format!("meshing to {elements} tets"), seconds) };
        row.print(&path.strip_prefix(folder)?.display().to_string());
    }
    let median = |which: usize| {
        let mut sorted: Vec<f64> = times.iter().map(|pair| pair[which]).collect();
        sorted.sort_by(f64::total_cmp);
        sorted.get(sorted.len() / 2).copied().context("the folder has no surface files")
    };
    let beside = baseline.map(|_| median(1)).transpose()?.map(|time| ("baseline".to_owned(), time));
    Row::new("meshing", median(0)?).against(beside, 1.0).print("the median file");
    Ok(())
}

/// The best of up to three runs, and the number of elements.
fn meshing_time(ddom: &Ddom, path: &Path) -> Result<(f64, f64)> {
    let (mut best, mut spent, mut elements) = (f64::INFINITY, 0.0, 0.0);
    for _ in 0..3 {
        if spent < 30.0 {
            let run = ddom.run("mesh", path, "")?;
            (best, elements) = (best.min(run.number("/seconds/mesh")), run.number("/elements"));
            spent += run.seconds;
        }
    }
    Ok((best, elements))
}
