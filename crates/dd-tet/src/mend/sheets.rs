//! Surfaces that enclose nothing: which need a part of their own, and the thin solid that is.

use dd_mesh::{Bounds, Components, Vector};

use super::{
    Shell,
    cover::{Cover, Role},
    edges::{Edges, Side, is_plain},
    orient::orient,
};
use crate::{
    frame::Frame,
    geometry::{area, mean, normal, spread, step_to_planes, width},
    index::TriangleIndex,
    measure::crossing::has_crossing,
};

/// The default thickness, as a share of the size of the model, …
const THICKNESS: f64 = 0.005;

/// … and at most as a share of the sheet's breadth, so that a leaf does not become a block.
const THICKNESS_PER_BREADTH: f64 = 0.2;

/// A sheet lies on what it is this close to, as a share of the size of the model, …
const LIES_ON: f64 = 0.004;

/// … and of its own diagonal.
const LIES_ON_PER_DIAGONAL: f64 = 0.1;

/// The least width of a sheet, as a share of its diagonal.
const NEEDLE: f64 = 1e-5;

/// A sheet is cut apart where it turns more sharply than this cosine, as a mitre would be long.
const SHARPEST: f64 = -0.6;

/// No vertex moves further than this many thicknesses.
const LONGEST_MITRE: f64 = 1.25;

/// The sheets in pieces that each have two sides.
pub(super) fn two_sided(mut sheet: Shell) -> Vec<Shell> {
    if sheet.is_empty() {
        return Vec::new();
    }
    orient(&mut sheet);
    let points = sheet.points_in(sheet.frame());
    let joins = |sides: &[Side]| is_plain(sides, &points, &sheet.triangles, SHARPEST);
    sheet.split(&Edges::new(&sheet.triangles).components(joins))
}

/// Whether a sheet is too narrow for its length to be made a solid.
pub(super) fn is_needle(sheet: &Shell) -> bool {
    !sheet.triangles_in(sheet.frame()).iter().any(|triangle| width(triangle) > NEEDLE)
}

/// Which of the sheets lie wholly on or in a solid, or on a larger sheet that does not.
/// `size` is that of the model, in its frame.
pub(super) fn carried(sheets: &[Shell], solids: &[Shell], model: Frame, size: f64) -> Vec<bool> {
    let mut is_carried = vec![true; sheets.len()];
    if sheets.is_empty() {
        return is_carried;
    }
    let cover = Cover::new(sheets.iter().chain(solids), model);
    let mut order: Vec<usize> = (0..sheets.len()).collect();
    order.sort_by_cached_key(|&k| std::cmp::Reverse(sheets[k].given_area_in(model).to_bits()));
    for index in order {
        let role = |other: usize| match is_carried.get(other) {
            None => Role::Solid,
            Some(true) => Role::Absent,
            Some(false) => Role::Surface,
        };
        let (sheet, triangles) = (&sheets[index], sheets[index].triangles_in(model));
        let reach = (LIES_ON * size).min(LIES_ON_PER_DIAGONAL * sheet.frame().scale / model.scale);
        let inner = spread(&triangles, 200).into_iter().map(|(_, point)| point);
        let mut samples =
            inner.chain(sheet.points_in(model)).chain(triangles.into_iter().map(mean));
        is_carried[index] = samples.all(|point| cover.hides(&point, reach, role));
    }
    is_carried
}

/// The default thickness of a broad sheet. It is less if that would bury the solids on the sheet,
/// which have these boxes, as a wide ground would.
pub(super) fn usual_thickness(sheet: &Shell, solids: &[Bounds], model_size: f64) -> f64 {
    let usual = THICKNESS * model_size;
    let around = sheet.bounds().grown(usual);
    let sizes = solids.iter().filter(|solid| solid.intersects(&around)).map(Bounds::diagonal);
    sizes.reduce(f64::max).map_or(usual, |largest| (0.1 * largest).clamp(usual / 4.0, usual))
}

/// The closed shell around a two-sided sheet, which runs down its middle.
pub(super) fn thickened(sheet: &Shell, thickness: Option<f64>, usual: f64) -> Shell {
    let frame = sheet.frame();
    let (points, triangles) = (sheet.points_in(frame), sheet.triangles_in(frame));
    let edges = Edges::new(&sheet.triangles);
    let (joined, rim): (Vec<&[Side]>, Vec<_>) =
        edges.iter().partition(|sides| is_plain(sides, &points, &sheet.triangles, SHARPEST));
    let rim = rim.concat();
    let default = || {
        let outline: f64 = rim.iter().map(|s| (points[s.edge[0]] - points[s.edge[1]]).norm()).sum();
        let breadth = 2.0 * triangles.iter().map(area).sum::<f64>() / outline;
        usual.min(THICKNESS_PER_BREADTH * breadth * frame.scale)
    };

    // A vertex gets one pair of copies for each fan of triangles around it.
    let corner = |triangle: usize, vertex: usize| {
        3 * triangle + sheet.triangles[triangle].iter().position(|&v| v == vertex).unwrap_or(0)
    };
    let links = joined.iter().flat_map(|sides| {
        sides[0].edge.map(|end| (corner(sides[0].triangle, end), corner(sides[1].triangle, end)))
    });
    let fans = Components::new(3 * triangles.len(), links);
    let mut members = vec![(0, Vec::<Vector>::new()); fans.count()];
    for (corner, &fan) in fans.labels().iter().enumerate() {
        members[fan].0 = sheet.triangles[corner / 3][corner % 3];
        members[fan].1.extend(normal(&triangles[corner / 3]).try_normalize(1e-12));
    }

    let mut solid = Shell::default();
    let front = |triangle: usize, vertex: usize| 2 * fans.labels()[corner(triangle, vertex)];
    for (triangle, corners) in sheet.triangles.iter().enumerate() {
        let [a, b, c] = corners.map(|vertex| front(triangle, vertex));
        solid.triangles.extend([[a, b, c], [a + 1, c + 1, b + 1]]);
        solid.sources.extend([sheet.sources[triangle]; 2]);
    }
    for side in &rim {
        let [a, b] = side.directed().map(|vertex| front(side.triangle, vertex));
        solid.triangles.extend([[b, a, a + 1], [b, a + 1, b + 1]]);
    }
    solid.sources.resize(solid.triangles.len(), None);

    let mitre = |(vertex, facings): (usize, Vec<Vector>)| {
        let step = step_to_planes(facings.into_iter().map(|facing| (facing, 0.5)));
        (sheet.points[vertex], step.cap_magnitude(LONGEST_MITRE))
    };
    let mitres: Vec<_> = members.into_iter().map(mitre).collect();
    let with_thickness = |thickness: f64| {
        let pairs =
            mitres.iter().flat_map(|(at, step)| [at + step * thickness, at - step * thickness]);
        Shell { points: pairs.collect(), ..solid.clone() }
    };
    if let Some(thickness) = thickness {
        return with_thickness(thickness);
    }
    // A sheet with small folds would run into itself.
    let widest = default();
    let is_clear = |solid: &Shell| !has_crossing(&TriangleIndex::new(solid.triangles_in(frame)));
    let mut thinner = [1.0, 0.5, 0.25].into_iter().map(|share| with_thickness(share * widest));
    thinner.find(is_clear).unwrap_or_else(|| with_thickness(widest))
}
