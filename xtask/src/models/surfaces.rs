//! Checks on the models as they are published: surfaces that have to be meshed first.

use anyhow::{Result, bail};
use dd_mesh::{
    Model, Surface,
    io::{self, Geometry},
};
use dd_tet::measure::{crosses_itself, distances, smallest_angles};

use super::solids::eigenvalue_error;
use crate::{
    ddom::Ddom,
    reference::Reference,
    table::{Check, largest, short},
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
    let solid = Model::read(reference.solid())?;
    let scale = (model.bounds().diagonal() / solid.bounds().diagonal()).powi(2);
    let mut spectrum = (
        "surfaces: five eigenvalues, relative error".to_owned(),
        eigenvalue_error(&run, reference, 5, scale),
    );
    if let Some(repaired) = with_repairs(&surfaces, &solid) {
        let path = ddom.scratch().join("repaired.ply");
        io::write_surfaces(&path, &repaired, &[])?;
        let what = format!(
            "{}, with the reference's repaired part ({} without)",
            spectrum.0,
            short(spectrum.1)
        );
        spectrum =
            (what, eigenvalue_error(&ddom.run("eigen", &path, "--count 6")?, reference, 5, scale));
    }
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
        Check::at_most(spectrum.0, spectrum.1, 0.05),
    ])
}

/// The reference was computed after parts that cross themselves were repaired. Where that changed a
/// volume by over 1%, it is of another shape, so the repaired boundary takes the surface's place.
fn with_repairs(surfaces: &[Surface], solid: &Model) -> Option<Vec<Surface>> {
    let repaired = surfaces.iter().zip(solid.parts()).map(|(surface, part)| {
        let has_changed =
            (part.mesh().measure() / surface.signed_volume().abs() - 1.0).abs() > 0.01;
        if has_changed && crosses_itself(surface) {
            Surface::around(part)
        } else {
            Some(surface.clone())
        }
    });
    repaired.collect::<Option<Vec<_>>>().filter(|repaired| repaired != surfaces)
}
