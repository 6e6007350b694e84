//! Checks on the models as they are published: surfaces that have to be meshed first.

use anyhow::{Result, bail};
use dd_mesh::{
    Model,
    io::{self, Geometry},
};
use dd_tet::measure::{crosses_itself, distances, smallest_angles};

use super::solids::eigenvalue_error;
use crate::{
    ddom::Ddom,
    reference::Reference,
    table::{Check, largest},
};

pub(super) fn check(ddom: &Ddom, reference: &Reference) -> Result<Vec<Check>> {
    let path = reference.surface()?;
    let Geometry::Surfaces(surfaces) = io::read(&path)?.geometry else {
        bail!("{} holds no surfaces", path.display())
    };
    // Reading the result back is the check for flat and inverted tetrahedra.
    let (run, model) = ddom.solve("eigen", &path, "--count 6")?;

    let (mut volumes, mut gaps) = (Vec::new(), Vec::new());
    for surface in surfaces.iter().filter(|surface| !crosses_itself(surface)) {
        let Some(part) = model.find_part(surface.name()) else {
            bail!("'{}' is not one part of the result", surface.name())
        };
        volumes.push((model.mesh(part).measure() / surface.signed_volume().abs() - 1.0).abs());
        gaps.push(distances(model.mesh(part), [surface]).two_sided() / surface.bounds().diagonal());
    }
    let good =
        model.meshes().flat_map(smallest_angles).filter(|angle| angle.to_degrees() > 5.0).count();
    // A solid may have been scaled since it was meshed, and eigenvalues go as one over length squared.
    let scale =
        (model.bounds().diagonal() / Model::read(reference.solid())?.bounds().diagonal()).powi(2);
    Ok(vec![
        Check::at_most(
            "surfaces: parts missing or extra",
            (run.number("/parts") - reference.number("/parts")).abs(),
            0.0,
        ),
        Check::at_most("surfaces: worst part's volume, relative error", largest(volumes), 0.005),
        Check::at_most("surfaces: worst part's distance, over its diagonal", largest(gaps), 0.002),
        Check::at_most(
            "surfaces: share of tets with an angle under 5°",
            1.0 - good as f64 / model.element_count() as f64,
            0.01,
        ),
        Check::at_most(
            "surfaces: five eigenvalues, relative error",
            eigenvalue_error(&run, reference, 5, scale),
            0.05,
        ),
    ])
}
