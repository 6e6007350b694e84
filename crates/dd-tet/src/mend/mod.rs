//! Turns triangles as a file gave them into the closed boundaries of the solids that they show.
//!
//! 1. Each surface is welded, and what is given twice is dropped.
//! 2. Cracks are sewn, also between surfaces.
//! 3. Each piece is capped, and is a solid if it is well enclosed, alone or with others' help.
//! 4. Solids that only several sheets enclose are taken out of those.
//! 5. Solids are sorted into parts and cavities.
//! 6. Sheets that lie on nothing are thickened.

mod caps;
mod cover;
mod cracks;
mod edges;
mod enclosure;
mod flat_caps;
mod ledger;
mod nesting;
mod orient;
mod panels;
mod pieces;
mod sew;
mod sheets;
mod shell;
mod strays;
mod twins;
mod weld;

use dd_mesh::{Bounds, Components, Surface};
use rayon::prelude::*;

use self::enclosure::Capped;
pub(crate) use self::{ledger::Ledger, shell::Shell, strays::check_for_strays};
use crate::{MeshOptions, Repair, Sheets, frame::Frame};

/// A piece with less than this share of the area of its surface is a scrap.
const SCRAP: f64 = 1e-3;

/// The closed boundary of one part, facing out of it.
pub(crate) struct Boundary {
    pub(crate) shell: Shell,
    /// The surface that it is named after.
    pub(crate) namesake: usize,
    pub(crate) has_cavities: bool,
    pub(crate) is_sheet: bool,
}

/// The boundaries in the order of their namesakes, and the record of how they were made.
pub(crate) fn mend<'a>(
    surfaces: &'a [Surface],
    options: &MeshOptions,
) -> (Vec<Boundary>, Ledger<'a>) {
    let bounds = surfaces.iter().map(Surface::bounds).fold(Bounds::EMPTY, |a, b| a.union(&b));
    let model = Frame::around(&bounds);
    let mut ledger = Ledger::new(surfaces, model);

    let (pieces, mut sheets) = pieces::pieces(surfaces, model, &mut ledger);
    let capped = pieces.into_par_iter().map(Capped::new);
    // An open scrap of a larger surface would be too small a share of its part to be meshed.
    let is_scrap =
        |capped: &Capped| capped.holes.count > 0 && ledger.share_of_surfaces(&capped.given) < SCRAP;
    let (scraps, capped): (Vec<Capped>, Vec<Capped>) = capped.partition(is_scrap);
    sheets.extend(scraps.into_iter().map(|scrap| scrap.given));
    let verdicts = enclosure::judge(&capped, &sheets, model);
    let mut solids = Vec::new();
    for (mut capped, is_solid) in capped.into_iter().zip(verdicts) {
        sheets.push(std::mem::take(if is_solid { &mut capped.flaps } else { &mut capped.given }));
        solids.extend(is_solid.then_some(capped));
    }
    let mut sheets: Vec<Shell> = sheets.into_iter().flat_map(sheets::two_sided).collect();
    for solid in panels::enclosed(&mut sheets, &solids, model) {
        ledger.record(Repair::Sewn, &solid.shell);
        solids.push(solid);
    }
    let sheets: Vec<Shell> = sheets.into_iter().flat_map(sheets::two_sided).collect();

    let mut boundaries = parts(solids, &mut ledger);
    let size = ledger.size();
    let boxes: Vec<Bounds> = boundaries.iter().map(|boundary| boundary.shell.bounds()).collect();
    let solids: Vec<Shell> = boundaries.iter().map(|boundary| boundary.shell.clone()).collect();
    for (sheet, is_carried) in sheets.iter().zip(sheets::carried(&sheets, &solids, model, size)) {
        if is_carried {
            ledger.record(Repair::Carried, sheet);
        } else if options.sheets == Sheets::Skip || sheets::is_needle(sheet) {
            ledger.record(Repair::Skipped, sheet);
        } else {
            ledger.record(Repair::Thickened, sheet);
            let shell = sheets::thickened(
                sheet,
                options.thickness,
                sheets::usual_thickness(sheet, &boxes, size * model.scale),
            );
            let namesake = ledger.namesake(sheet);
            boundaries.push(Boundary { shell, namesake, has_cavities: false, is_sheet: true });
        }
    }
    boundaries.sort_by_key(|boundary| boundary.namesake);
    (boundaries, ledger)
}

/// Gives each solid its cavities, and makes one part of the solids that share a surface.
fn parts(solids: Vec<Capped>, ledger: &mut Ledger) -> Vec<Boundary> {
    solids.iter().for_each(|solid| ledger.record_caps(&solid.shell, solid.holes.count));
    let inward: Vec<bool> = solids.iter().map(|solid| solid.depth < 0.0).collect();
    let mut shells: Vec<Shell> = solids.into_iter().map(|solid| solid.shell).collect();
    let hosts = nesting::hosts(&shells, &inward);
    let is_back = |front: usize, back: usize| {
        inward[front] != inward[back] && hosts[front].is_none() && hosts[back].is_none()
    };
    let originals = twins::originals(&shells, is_back);

    let mut first_with = vec![None; ledger.surface_count()];
    let mut links = Vec::new();
    for (index, shell) in shells.iter_mut().enumerate() {
        if inward[index] != hosts[index].is_some() {
            shell.reverse();
        }
        let sharers = shell.surfaces().into_iter().map(|s| *first_with[s].get_or_insert(index));
        links.extend(
            sharers.chain(hosts[index]).chain(originals[index]).map(|other| (index, other)),
        );
    }
    let groups = Components::new(shells.len(), links);
    let mut members = vec![Vec::new(); groups.count()];
    for (index, &group) in groups.labels().iter().enumerate() {
        match originals[index] {
            Some(original) => ledger.record_twin(&shells[index], &shells[original]),
            None => members[group].push(index),
        }
    }
    let boundary = |members: Vec<usize>| {
        let outer = members.iter().filter(|&&member| hosts[member].is_none());
        Boundary {
            namesake: ledger.namesake(&Shell::joined(outer.map(|&member| &shells[member]))),
            shell: Shell::joined(members.iter().map(|&member| &shells[member])),
            has_cavities: members.iter().any(|&member| hosts[member].is_some()),
            is_sheet: false,
        }
    };
    members.into_iter().map(boundary).collect()
}
