//! Tells a solid that lacks some faces from a sheet.
//!
//! Any open shell can be capped. What matters is how well the result is enclosed: from a typical
//! point inside it, the share of all directions that do not leave through a cap in plain view.
//! With every cap in view, this is the mean generalised winding number (Jacobson, Kavan and
//! Sorkine-Hornung). It is 0.68 for a hemisphere, and tends to a half as a dish or a cape gets
//! flatter. A cap inside or against another shell is out of view.

use std::f64::consts::PI;

use dd_mesh::Point;
use rayon::prelude::*;

use super::{
    Shell,
    caps::{Holes, cap},
    cover::{Cover, Role},
    edges::{Edges, is_plain},
    orient::orient,
};
use crate::{
    frame::Frame,
    geometry::{Triangle, area, longest_side, mean, normal, size_of, solid_angle, spread, width},
    index::{Meets, TriangleIndex},
};

/// A shell is a solid if it encloses its inside this well by itself, …
const ENCLOSED_ALONE: f64 = 0.53;

/// … or this well if its rims are bent, since their least caps cling to any curved sheet, …
const ENCLOSED_IF_BENT: f64 = 0.65;

/// … or this well with the help of others.
pub(super) const ENCLOSED_TOGETHER: f64 = 0.8;

/// A closed shell whose [depth](Shell::depth) is below this is a sheet.
pub(super) const LEAST_DEPTH: f64 = 1e-7;

/// The same for one that only others enclose, such as a label that bulges a little.
const LEAST_HIDDEN_DEPTH: f64 = 5e-4;

/// A cap this close to a surface is against it, as a share of its shell's diagonal.
const AGAINST: f64 = 0.01;

/// Where a cap is this close behind a face, as a share of the shell's size, the face is a flap.
const FLAP: f64 = 2e-5;

/// Flaps with less than this share of the area are not worth opening a shell for.
const LEAST_FLAPS: f64 = 1e-3;

/// Two faces lie back to back if the cosine between their normals is below this.
pub(super) const FOLDED: f64 = -0.999_999;

/// The number of points at which the inside of a shell is sampled, and its caps.
const SAMPLES: usize = 64;

/// A shell with its holes closed.
pub(super) struct Capped {
    pub(super) shell: Shell,
    pub(super) holes: Holes,
    /// The faces that are left out because they would have the outside on both sides, such as the
    /// brim of a hat.
    pub(super) flaps: Shell,
    /// The shell as it was, with its flaps and without caps.
    pub(super) given: Shell,
    /// As [`Shell::depth`].
    pub(super) depth: f64,
}

impl Capped {
    pub(super) fn new(mut given: Shell) -> Self {
        orient(&mut given);
        let (mut kept, mut is_flap) = (given.clone(), vec![false; given.triangles.len()]);
        let mut holes = cap(&mut kept);
        // New caps can bare more flaps, but seldom do.
        for _ in 0..3 {
            let places: Vec<usize> = (0..is_flap.len()).filter(|&t| !is_flap[t]).collect();
            let flaps = flaps(&kept, holes.count > 0);
            if flaps.is_empty() {
                break;
            }
            flaps.into_iter().for_each(|flap| is_flap[places[flap]] = true);
            kept = given.selection(places.into_iter().filter(|&t| !is_flap[t]));
            holes = cap(&mut kept);
        }
        let flaps = given.selection((0..is_flap.len()).filter(|&t| is_flap[t]));
        Self { depth: kept.depth(), shell: kept, holes, flaps, given }
    }

    /// How well it is enclosed, given which points of the model's frame are out of view.
    pub(super) fn enclosure(&self, model: Frame, is_hidden: impl Fn(&Point, f64) -> bool) -> f64 {
        if self.depth.abs() <= LEAST_DEPTH {
            return 0.0;
        } else if self.holes.count == 0 {
            return 1.0;
        }
        let frame = self.shell.frame();
        let index = TriangleIndex::new(self.shell.triangles_in(frame));
        let given = self.shell.sources.iter().flatten().count();
        let (faces, caps) = index.triangles().split_at(given);

        let reach = AGAINST * frame.scale / model.scale;
        let in_view = |cap: &Triangle| {
            let points = spread(&[*cap], (SAMPLES / caps.len()).max(1));
            let is_seen = |p: &Point| !is_hidden(&model.to_local(&frame.to_world(p)), reach);
            points.iter().filter(|(_, p)| is_seen(p)).count() as f64 / points.len().max(1) as f64
        };
        let in_view: Vec<f64> = caps.iter().map(in_view).collect();

        // The middles of chords from the faces, weighted by their lengths, sample the volume.
        let (mut open, mut weight) = (0.0, 0.0);
        for (face, point) in spread(faces, SAMPLES) {
            let facing = normal(&faces[face]).normalize();
            for direction in [facing, -facing] {
                let chord = index.cast(&point, &direction, Meets::Either, 1e-8);
                if chord.is_finite() {
                    let middle = point + direction * chord / 2.0;
                    let sign = f64::from(index.winding_number(&middle).signum());
                    let angles = caps.iter().zip(&in_view);
                    let angle: f64 = angles.map(|(c, seen)| seen * solid_angle(c, &middle)).sum();
                    open += chord * sign * angle / (4.0 * PI);
                    weight += chord * sign.abs();
                }
            }
        }
        if weight > 0.0 { 1.0 - open / weight } else { 0.0 }
    }
}

/// The faces of a closed shell that have the outside on both sides.
fn flaps(shell: &Shell, has_holes: bool) -> Vec<usize> {
    let frame = shell.frame();
    let has_folds = || {
        let points = shell.points_in(frame);
        let edges = Edges::new(&shell.triangles);
        edges.iter().any(|sides| !is_plain(sides, &points, &shell.triangles, FOLDED))
    };
    if !has_holes && !has_folds() {
        return Vec::new();
    }
    let index = TriangleIndex::new(shell.triangles_in(frame));
    let whole: f64 = index.triangles().iter().map(area).sum();
    let size = size_of(1.0, whole);
    let step = if has_holes { FLAP * size } else { LEAST_DEPTH };
    let is_flap = |&face: &usize| {
        let triangle = index.triangles()[face];
        let facing = normal(&triangle).normalize();
        let is_bare = |corner: &Point| {
            let inner = corner.lerp(&mean(triangle), 0.6);
            [-step, step]
                .into_iter()
                .all(|step| index.winding_number(&(inner + facing * step)) == 0)
        };
        // The side of a sliver is in doubt, unless it reaches far out to a vertex that has strayed.
        let is_clear = width(&triangle) > 10.0 * step || longest_side(&triangle) > 2.0 * size;
        shell.sources[face].is_some() && is_clear && triangle.iter().any(is_bare)
    };
    let flaps: Vec<usize> = (0..shell.triangles.len()).into_par_iter().filter(is_flap).collect();
    let share = flaps.iter().map(|&flap| area(&index.triangles()[flap])).sum::<f64>() / whole;
    if share > LEAST_FLAPS { flaps } else { Vec::new() }
}

/// Which of the capped shells are solids, among each other and these sheets.
pub(super) fn judge(shells: &[Capped], sheets: &[Shell], model: Frame) -> Vec<bool> {
    let any_outward = shells.iter().any(|capped| capped.depth > LEAST_HIDDEN_DEPTH);
    let alone: Vec<f64> = shells.par_iter().map(|c| c.enclosure(model, |_, _| false)).collect();
    let stands_alone = |(capped, &enclosure): (&Capped, &f64)| {
        // Walls that are made to be seen from within, and are open at both ends, are a pit.
        let is_pit = any_outward && capped.depth < 0.0 && capped.holes.count > 1;
        enclosure
            >= if capped.holes.are_flat && !is_pit { ENCLOSED_ALONE } else { ENCLOSED_IF_BENT }
    };
    let mut is_solid: Vec<bool> = shells.iter().zip(&alone).map(stands_alone).collect();
    if !is_solid.contains(&false) {
        return is_solid;
    }
    let flaps = shells.iter().map(|capped| &capped.flaps);
    let all = shells.iter().map(|capped| &capped.shell).chain(flaps).chain(sheets);
    let cover = Cover::new(all, model);
    // Each new solid can hide the caps of more.
    for _ in 0..4 {
        let is_enclosed = |(index, capped): (usize, &Capped)| {
            let role = |other: usize| match is_solid.get(other) {
                _ if other == index || other == shells.len() + index => Role::Absent,
                Some(true) => Role::Solid,
                _ => Role::Surface,
            };
            let is_hidden = |point: &Point, reach| cover.hides(point, reach, role);
            // Bent caps would make a sliver of any label that is sunk into a part.
            let is_seen = || {
                let samples = spread(&capped.given.triangles_in(model), SAMPLES);
                samples.iter().any(|(_, point)| !is_hidden(point, 0.0))
            };
            is_solid[index]
                || (capped.depth.abs() > LEAST_HIDDEN_DEPTH
                    && (capped.holes.are_flat || (alone[index] >= ENCLOSED_ALONE && is_seen()))
                    && capped.enclosure(model, is_hidden) >= ENCLOSED_TOGETHER)
        };
        let next: Vec<bool> = shells.par_iter().enumerate().map(is_enclosed).collect();
        if std::mem::replace(&mut is_solid, next) == is_solid {
            break;
        }
    }
    is_solid
}
