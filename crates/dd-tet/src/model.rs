use std::sync::atomic::{AtomicUsize, Ordering};

use dd_mesh::{Mesh, Model, Part, Surface};
use rayon::prelude::*;

use crate::{
    MeshOptions, Size, TetError, Warning,
    estimate::ModelEstimate,
    measure::smallest_angles,
    nesting,
    part::{Attempt, Mesher},
    repair::Shell,
    sizing,
    solid::Solid,
};

/// The number of elements that [`Size::Automatic`] gives a plain shape.
const AUTOMATIC: usize = 50_000;

/// The parts that were made from some surfaces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Meshed {
    /// One part for each solid, in the order and with the names of their outer surfaces.
    pub model: Model,
    /// What was skipped, mended or not achieved.
    pub warnings: Vec<Warning>,
    /// For each surface, the index of the part that it bounds from outside or as a cavity.
    /// `None` for a sheet.
    pub part_of_surface: Vec<Option<usize>>,
}

/// How far meshing has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The pass over the parts, from zero. Only [`Size::Elements`] takes more than one.
    pub pass: usize,
    /// The number of parts that this pass has finished.
    pub done: usize,
    /// The number of parts.
    pub parts: usize,
}

/// Fills each solid that the surfaces bound with tetrahedra, the parts in parallel.
///
/// Each surface is one shell, facing as its file had it. An inward shell inside an outward one is
/// a cavity in it, and every other shell is a part. If all the outermost shells face inward, the
/// whole file is read as turned inside out. Sheets are skipped with a warning.
///
/// # Errors
/// If an option is out of range, the size needs too many elements, no surface encloses a volume,
/// or a part's coordinates are too coarse to hold its elements.
pub fn mesh_surfaces(surfaces: &[Surface], options: &MeshOptions) -> Result<Meshed, TetError> {
    mesh_surfaces_with_progress(surfaces, options, |_| {})
}

/// As [`mesh_surfaces`], calling `report` from any thread whenever a part is finished.
///
/// # Errors
/// As [`mesh_surfaces`].
pub fn mesh_surfaces_with_progress(
    surfaces: &[Surface],
    options: &MeshOptions,
    report: impl Fn(Progress) + Sync,
) -> Result<Meshed, TetError> {
    options.check()?;
    let mut warnings = Vec::new();
    let (solids, part_of_surface) = find_solids(surfaces, &mut warnings);
    if solids.is_empty() {
        let sheets = surfaces.iter().map(|surface| surface.name().to_owned()).collect();
        return Err(TetError::NoSolid { sheets });
    }
    let attempts = mesh_solids(&solids, options, &report)?;
    let parts = solids.iter().zip(&attempts).map(|(s, made)| Part::new(&s.name, made.mesh.clone()));
    let model = Model::new(parts).expect("there are parts, and all are 3D");
    warnings.extend(shortfalls(&model, &attempts, options));
    Ok(Meshed { model, warnings, part_of_surface })
}

/// Fills one surface with tetrahedra.
///
/// # Errors
/// As [`mesh_surfaces`], and also if the mesh is outside the envelope. Other warnings are dropped.
pub fn mesh_surface(surface: &Surface, options: &MeshOptions) -> Result<Mesh, TetError> {
    let Meshed { model, warnings, .. } = mesh_surfaces(std::slice::from_ref(surface), options)?;
    match warnings.into_iter().find(|warning| matches!(warning, Warning::Inaccurate { .. })) {
        Some(warning) => Err(TetError::OutsideEnvelope(warning)),
        None => Ok(model.mesh(0).clone()),
    }
}

/// The solids, and the one that each surface belongs to.
fn find_solids(
    surfaces: &[Surface],
    warnings: &mut Vec<Warning>,
) -> (Vec<Solid>, Vec<Option<usize>>) {
    let repaired: Vec<Option<Shell>> = surfaces.par_iter().map(Shell::new).collect();
    let (mut shells, mut shell_of_surface) = (Vec::new(), Vec::new());
    for (surface, shell) in surfaces.iter().zip(repaired) {
        let surface = surface.name().to_owned();
        match shell.as_ref().map(|shell| shell.holes) {
            None => warnings.push(Warning::Sheet { surface }),
            Some(0) => {}
            Some(holes) => warnings.push(Warning::HolesClosed { surface, holes }),
        }
        shell_of_surface.push(shell.is_some().then_some(shells.len()));
        shells.extend(shell);
    }

    let hosts = nesting::hosts(&shells);
    let outer: Vec<usize> = (0..shells.len()).filter(|&shell| hosts[shell].is_none()).collect();
    let mut cavities = vec![Vec::new(); shells.len()];
    for (shell, host) in shells.iter().zip(&hosts) {
        host.inspect(|&host| cavities[host].push(shell));
    }
    let solids = outer.par_iter().map(|&shell| Solid::new(&shells[shell], &cavities[shell]));
    let part_of = |shell: usize| outer.binary_search(&hosts[shell].unwrap_or(shell)).ok();
    (solids.collect(), shell_of_surface.into_iter().map(|shell| part_of(shell?)).collect())
}

fn mesh_solids(
    solids: &[Solid],
    options: &MeshOptions,
    report: &(impl Fn(Progress) + Sync),
) -> Result<Vec<Attempt>, TetError> {
    let estimate = ModelEstimate::new(solids, options.size);
    let meshers: Vec<Mesher> =
        solids.par_iter().map(|s| Mesher::new(s, options.envelope)).collect();
    let mut passes = 0;
    let mesh_all = |length| {
        let (pass, done) = (passes, AtomicUsize::new(0));
        passes += 1;
        let mesh = |mesher: &Mesher| {
            let attempt = mesher.mesh(estimate.length_of(mesher.solid, length));
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            report(Progress { pass, done, parts: solids.len() });
            attempt
        };
        // All finish before the first error is picked, so that it is always the same one.
        let results: Vec<_> = meshers.par_iter().with_max_len(1).map(mesh).collect();
        let attempts = results.into_iter().collect::<Result<Vec<_>, _>>()?;
        let count = attempts.iter().map(|attempt| attempt.mesh.element_count()).sum();
        Ok((attempts, count))
    };
    sizing::mesh_at(options.size, estimate.span, AUTOMATIC, |l| estimate.count(l), mesh_all)
}

fn shortfalls(model: &Model, attempts: &[Attempt], options: &MeshOptions) -> Vec<Warning> {
    let name = |part: usize| model.parts()[part].name().to_owned();
    let mut warnings = Vec::new();
    for (part, attempt @ &Attempt { volume_error, distance, .. }) in attempts.iter().enumerate() {
        if attempt.excess(options.envelope) > 1.0 {
            warnings.push(Warning::Inaccurate { part: name(part), volume_error, distance });
        }
    }
    let count_poor = |attempt: &Attempt| {
        smallest_angles(&attempt.mesh).iter().filter(|angle| angle.to_degrees() < 5.0).count()
    };
    let poor: Vec<usize> = attempts.par_iter().map(count_poor).collect();
    let found = model.element_count();
    let share = poor.iter().sum::<usize>() as f64 / found as f64;
    if share > 0.01 {
        let worst = (0..poor.len()).max_by_key(|&part| poor[part]);
        warnings.extend(worst.map(|part| Warning::PoorElements { part: name(part), share }));
    }
    if let Size::Elements(requested) = options.size
        && found.abs_diff(requested) as f64 > 0.15 * requested as f64
    {
        warnings.push(Warning::ElementCount { requested, found });
    }
    warnings
}
