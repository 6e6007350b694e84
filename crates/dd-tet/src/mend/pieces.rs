//! From surfaces to pieces that can each be capped: welded, sewn, and with no face given twice.

use dd_mesh::Surface;
use rayon::prelude::*;

use super::{
    Ledger, Shell,
    edges::{Edges, Side, is_plain},
    enclosure::{Capped, FOLDED, LEAST_DEPTH},
    ledger::stem,
    orient::orient,
    sew::{Width, sew},
    twins, weld,
};
use crate::frame::Frame;

/// The widest crack that is sewn, as a share of the size of the model and of the pieces beside it.
const CRACK: [f64; 2] = [0.005, 0.05];

/// An open shell that is this well enclosed alone, and has a name of its own, is a part of its own.
const SELF_CONTAINED: f64 = 0.7;

/// That is not asked of one whose rims have more edges than this.
const LONGEST_RIM: usize = 300;

/// The closed surfaces and the sewn pieces of the open ones; and the fins that were given from both
/// sides.
pub(super) fn pieces(
    surfaces: &[Surface],
    model: Frame,
    ledger: &mut Ledger,
) -> (Vec<Shell>, Vec<Shell>) {
    let weld = |(source, surface): (usize, &Surface)| {
        let shell = Shell::of(surface, source);
        shell.frame().scale.is_normal().then(|| weld::welded(shell))
    };
    let mut shells: Vec<Shell> = surfaces.par_iter().enumerate().filter_map(weld).collect();
    twins::drop_backs_of_quads(&mut shells);
    let clean = |shell: &Shell| {
        let (once, fins) = weld::without_repeats(shell);
        (layers(once), fins)
    };
    let (layers, mut fins): (Vec<_>, Vec<Shell>) = shells.par_iter().map(clean).unzip();
    let (mut closed, mut open) = (Vec::new(), Vec::new());
    for (shell, is_closed) in layers.into_iter().flatten() {
        if is_closed { closed.push(shell) } else { open.push(shell) }
    }

    let names = own_names(&open, surfaces, model);
    let may_join = |a: usize, b: usize| names[a].zip(names[b]).is_none_or(|(a, b)| a == b);
    let may_repeat = |a: usize, b: usize| {
        open[a].sources[0].zip(open[b].sources[0]).is_some_and(|(a, b)| may_join(a, b))
    };
    let mut fronts = Vec::new();
    for (shell, original) in open.iter().zip(twins::originals(&open, may_repeat)) {
        match original {
            Some(original) => ledger.record_twin(shell, &open[original]),
            None => fronts.push(shell),
        }
    }
    let mut soup = Shell::joined(fronts);
    ledger.measure(closed.iter().chain(&fins).chain([&soup]));
    let widest = Width { of_model: CRACK[0] * ledger.size(), of_piece: CRACK[1] };
    ledger.record_seams(sew(&mut soup, model, widest, may_join));
    let (soup, walls) = weld::without_repeats(&soup);
    fins.push(walls);
    closed.extend(soup.split(&Edges::new(&soup.triangles).components(|_| true)));
    (closed, fins)
}

/// For each surface, its name without any number, if it is an open shell that needs no other.
fn own_names<'a>(open: &[Shell], surfaces: &'a [Surface], model: Frame) -> Vec<Option<&'a str>> {
    let name_of = |shell: &Shell| shell.sources[0].map(|surface| stem(surfaces[surface].name()));
    let mut names = vec![None; surfaces.len()];
    if open.iter().any(|shell| name_of(shell) != name_of(&open[0])) {
        let needs_no_other = |shell: &&Shell| {
            // One that is full of cracks is slow to cap, and may well need its neighbours.
            Edges::new(&shell.triangles).rim().nth(LONGEST_RIM).is_none()
                && Capped::new((*shell).clone()).enclosure(model, |_, _| false) >= SELF_CONTAINED
        };
        for shell in open.par_iter().filter(needs_no_other).collect::<Vec<_>>() {
            shell.sources[0].inspect(|&surface| names[surface] = name_of(shell));
        }
    }
    names
}

/// The shell, and whether it is closed. One that is only a front and a back comes apart.
fn layers(shell: Shell) -> Vec<(Shell, bool)> {
    if Edges::new(&shell.triangles).open().next().is_some() {
        return vec![(shell, false)];
    }
    let mut oriented = shell.clone();
    orient(&mut oriented);
    if oriented.depth().abs() > LEAST_DEPTH {
        return vec![(oriented, true)];
    }
    let (flat, _) = weld::without_repeats(&weld::flattened(shell));
    let points = flat.points_in(flat.frame());
    let joins = |sides: &[Side]| is_plain(sides, &points, &flat.triangles, FOLDED);
    let layers = flat.split(&Edges::new(&flat.triangles).components(joins));
    layers.into_iter().map(|layer| (layer, false)).collect()
}
