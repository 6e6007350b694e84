//! Finds solids that sheets enclose between them, where their rims do not meet edge to edge.
//!
//! The sheets are cut where they cross or end on each other. A piece that is shut in on one side
//! and open on the other is a wall of such a solid. The walls are sewn, and the rest stays sheet.

use std::{collections::HashSet, f64::consts::TAU};

use dd_mesh::{Bounds, Point, Vector};
use rayon::prelude::*;

use super::{
    Shell,
    cover::Cover,
    edges::Edges,
    enclosure::{Capped, ENCLOSED_TOGETHER},
    sew::{Width, sew},
    weld::{SEAM, welded},
};
use crate::{
    frame::Frame,
    geometry::{Triangle, area, mean, normal, scattered, spread, width},
    index::Meets,
};

/// A side is shut in if no more than one in eight of these rays gets away from it.
const RAYS: usize = 32;

/// Walls that shut a space in can be sewn across wider gaps than cracks are.
const GAP: Width = Width { of_model: 0.05, of_piece: 0.1 };

/// The least [depth](Shell::depth) of a solid that is found this way.
const LEAST_DEPTH: f64 = 0.005;

/// A triangle is cut into no more pieces than this.
const MOST_PIECES: usize = 32;

/// Takes the solids that the sheets enclose out of them.
pub(super) fn enclosed(sheets: &mut Vec<Shell>, solids: &[Capped], model: Frame) -> Vec<Capped> {
    if sheets.len() < 2 {
        return Vec::new();
    }
    let cover = Cover::new(sheets.iter().chain(solids.iter().map(|solid| &solid.shell)), model);
    let cut = |(index, sheet): (usize, &Shell)| {
        let triangles = sheet.triangles_in(model);
        let mut samples = spread(&triangles, 16).into_iter();
        let has_wall = samples.any(|(t, at)| open_side(&cover, &triangles[t], &at).is_some());
        has_wall.then(|| walls_and_rest(sheet, index, &cover, model))
    };
    let cuts: Vec<Option<[Shell; 2]>> = sheets.par_iter().enumerate().map(cut).collect();
    if cuts.iter().flatten().count() < 2 {
        return Vec::new();
    }

    let mut walls = Shell::joined(cuts.iter().flatten().map(|[walls, _]| walls));
    sew(&mut walls, model, GAP, |_, _| true);
    let (mut found, mut unused) = (Vec::new(), Vec::new());
    for walls in walls.split(&Edges::new(&walls.triangles).components(|_| true)) {
        let is_hidden = |point: &Point, reach| cover.index.is_within(point, reach);
        let mut solid = Capped::new(walls);
        if solid.depth > LEAST_DEPTH && solid.enclosure(model, is_hidden) >= ENCLOSED_TOGETHER {
            unused.push(std::mem::take(&mut solid.flaps));
            found.push(solid);
        } else {
            unused.push(solid.given);
        }
    }
    // The sheets of a surface that gave no wall in the end stay whole.
    let used: HashSet<usize> = found.iter().flat_map(|solid| solid.shell.surfaces()).collect();
    let is_used = |source: &Option<usize>| source.is_some_and(|surface| used.contains(&surface));
    let of = |shell: &Shell, wanted: bool| {
        shell.selection((0..shell.sources.len()).filter(|&t| is_used(&shell.sources[t]) == wanted))
    };
    let mut left: Vec<Shell> = unused.iter().map(|walls| of(walls, true)).collect();
    for (sheet, cut) in sheets.drain(..).zip(cuts) {
        match cut {
            Some([_, rest]) => left.extend([of(&sheet, false), of(&rest, true)]),
            None => left.push(sheet),
        }
    }
    *sheets = left;
    found
}

/// The pieces of a sheet that are walls, facing their open side, and the others.
fn walls_and_rest(sheet: &Shell, index: usize, cover: &Cover, model: Frame) -> [Shell; 2] {
    let [mut walls, mut rest] = [Shell::default(), Shell::default()];
    for (triangle, &source) in sheet.triangles_in(model).iter().zip(&sheet.sources) {
        for mut polygon in pieces(triangle, index, cover) {
            let side = open_side(cover, triangle, &mean(polygon.iter().copied()));
            if side == Some(Meets::Back) {
                polygon.reverse();
            }
            let shell = if side.is_some() { &mut walls } else { &mut rest };
            let first = shell.points.len();
            shell.points.extend(polygon.iter().map(|corner| model.to_world(corner)));
            shell.triangles.extend((2..polygon.len()).map(|k| [first, first + k - 1, first + k]));
            shell.sources.resize(shell.triangles.len(), source);
        }
    }
    [walls, rest].map(|shell| {
        let mut shell = if shell.is_empty() { shell } else { welded(shell) };
        sew(&mut shell, model, Width { of_model: SEAM, of_piece: 1.0 }, |_, _| true);
        shell.compacted()
    })
}

/// The convex pieces that the planes of nearby triangles of other shells cut a triangle into.
fn pieces(triangle: &Triangle, shell: usize, cover: &Cover) -> Vec<Vec<Point>> {
    let mut polygons = vec![triangle.to_vec()];
    let around = Bounds::around(triangle).grown(GAP.of_piece * area(triangle).sqrt());
    let mut blades: Vec<usize> =
        cover.index.near(&around).filter(|&other| cover.owner(other) != shell).collect();
    blades.sort_unstable();
    for blade in blades.into_iter().map(|other| cover.index.triangles()[other]) {
        if width(&blade) > SEAM && polygons.len() <= MOST_PIECES / 2 {
            let facing = normal(&blade).normalize();
            polygons = polygons.into_iter().flat_map(|p| halves(p, &blade[0], &facing)).collect();
        }
    }
    polygons
}

fn halves(polygon: Vec<Point>, origin: &Point, facing: &Vector) -> Vec<Vec<Point>> {
    let height = |p: &Point| Some(facing.dot(&(p - origin))).filter(|h| h.abs() > SEAM);
    let height = |p: &Point| height(p).unwrap_or(0.0);
    if ![1.0, -1.0].iter().all(|side| polygon.iter().any(|p| side * height(p) > 0.0)) {
        return vec![polygon];
    }
    let half = |side: f64| {
        let mut kept = Vec::new();
        for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (from, to) = (side * height(a), side * height(b));
            kept.extend((from >= 0.0).then_some(*a));
            kept.extend((from * to < 0.0).then(|| a.lerp(b, from / (from - to))));
        }
        kept
    };
    vec![half(1.0), half(-1.0)]
}

/// The side of a triangle that is open at this point, if the other is shut in.
fn open_side(cover: &Cover, triangle: &Triangle, point: &Point) -> Option<Meets> {
    let facing = normal(triangle).try_normalize(0.0)?;
    let along = (triangle[1] - triangle[0]).normalize();
    let is_shut = |up: Vector| {
        let escapes = |&ray: &usize| {
            let [squared, turn] = scattered(ray);
            let (sine, cosine) = (TAU * turn).sin_cos();
            let outward = (along * cosine + up.cross(&along) * sine) * squared.sqrt();
            let direction = outward + up * (1.0 - squared).sqrt();
            cover.index.cast(point, &direction, Meets::Either, SEAM).is_infinite()
        };
        (0..RAYS).filter(escapes).nth(RAYS / 8).is_none()
    };
    match [facing, -facing].map(is_shut) {
        [false, true] => Some(Meets::Front),
        [true, false] => Some(Meets::Back),
        _ => None,
    }
}
