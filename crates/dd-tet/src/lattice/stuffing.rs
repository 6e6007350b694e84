//! Keeps what is inside of a mesh, after Labelle and Shewchuk's isosurface stuffing: a vertex that
//! is close to the surface moves onto it, and the edges that still cross it are split there.

use std::collections::HashMap;

use dd_mesh::{Components, Point};
use rayon::prelude::*;

use crate::{
    geometry::{mean, orientation, replaced, undirected},
    volume::{EDGES, smallest_sine},
};

/// No edge is split closer than this share of its length to an end.
const MARGIN: f64 = 0.22;

/// A vertex does not move if that leaves a dihedral angle with a sine below this.
const LEAST_SINE: f64 = 0.25;

/// A loose piece with less than this share of the volume is left out.
const CRUMB: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Inside,
    On,
    Outside,
}

/// The vertices and tetrahedra of the part of a mesh that is inside.
pub(super) fn inside(
    mut points: Vec<Point>,
    tets: &[[usize; 4]],
    is_inside: impl Fn(&Point) -> bool + Sync,
) -> (Vec<Point>, Vec<[usize; 4]>) {
    let side = |point: &Point| if is_inside(point) { Side::Inside } else { Side::Outside };
    let mut sides: Vec<Side> = points.par_iter().map(side).collect();
    let positive = |&tet @ [a, b, c, d]: &[usize; 4]| {
        if orientation(&tet.map(|v| points[v])) > 0.0 { tet } else { [b, a, c, d] }
    };
    let has_inside = |tet: &&[usize; 4]| tet.iter().any(|&v| sides[v] == Side::Inside);
    let tets: Vec<[usize; 4]> = tets.iter().filter(has_inside).map(positive).collect();

    let mut edges: Vec<[usize; 2]> = tets.iter().flat_map(|t| crossing_edges(t, &sides)).collect();
    edges.sort_unstable();
    edges.dedup();
    let crossing = |points: &[Point], edge: &[usize; 2]| {
        let [from, to] = edge.map(|end| points[end]);
        share_at_surface(|share| is_inside(&from.lerp(&to, share)), sides[edge[0]] == Side::Inside)
    };
    let shares: Vec<f64> = edges.par_iter().map(|edge| crossing(&points, edge)).collect();
    let crossings: Vec<([usize; 2], f64)> = edges.into_iter().zip(shares).collect();
    warp(&mut points, &mut sides, &tets, &crossings);

    let mut splits = HashMap::new();
    for (edge @ [a, b], share) in crossings {
        if sides[a] != Side::On && sides[b] != Side::On {
            splits.insert(edge, points.len());
            points.push(points[a].lerp(&points[b], share.clamp(MARGIN, 1.0 - MARGIN)));
            sides.push(Side::On);
        }
    }
    let (mut pending, mut kept) = (tets, Vec::new());
    while let Some(tet) = pending.pop() {
        // Neighbours split their common edges in the same order, and so their common faces alike.
        if let Some(edge) = crossing_edges(&tet, &sides).min() {
            pending.extend(edge.map(|end| replaced(tet, end, splits[&edge])));
        } else if tet.iter().any(|&v| sides[v] == Side::Inside)
            || (tet.iter().all(|&v| sides[v] == Side::On)
                && is_inside(&mean(tet.map(|v| points[v]))))
        {
            kept.push(tet);
        }
    }
    without_crumbs(&points, kept)
}

fn crossing_edges(tet: &[usize; 4], sides: &[Side]) -> impl Iterator<Item = [usize; 2]> {
    let edges = EDGES.into_iter().map(|edge| undirected(edge.map(|k| tet[k])));
    edges.filter(|&[a, b]| sides[a] != sides[b] && sides[a] != Side::On && sides[b] != Side::On)
}

/// Where along an edge the answer changes from the one at its start, by bisection.
fn share_at_surface(is_inside: impl Fn(f64) -> bool, at_start: bool) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..10 {
        let middle = f64::midpoint(low, high);
        *(if is_inside(middle) == at_start { &mut low } else { &mut high }) = middle;
    }
    f64::midpoint(low, high)
}

/// Moves vertices onto the crossings that are close to them, the closest first.
fn warp(
    points: &mut [Point],
    sides: &mut [Side],
    tets: &[[usize; 4]],
    crossings: &[([usize; 2], f64)],
) {
    let mut stars = vec![Vec::new(); points.len()];
    tets.iter().for_each(|tet| tet.iter().for_each(|&vertex| stars[vertex].push(tet)));
    let from_ends =
        crossings.iter().flat_map(|&([a, b], share)| [(share, a, b), (1.0 - share, b, a)]);
    let mut close: Vec<_> = from_ends.filter(|&(share, ..)| share < MARGIN).collect();
    close.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (share, vertex, other) in close {
        if sides[vertex] != Side::On && sides[other] != Side::On {
            let target = points[vertex].lerp(&points[other], share);
            let moved =
                |tet: &[usize; 4]| tet.map(|v| if v == vertex { target } else { points[v] });
            if stars[vertex].iter().all(|tet| smallest_sine(&moved(tet)) > LEAST_SINE) {
                (points[vertex], sides[vertex]) = (target, Side::On);
            }
        }
    }
}

/// The tetrahedra less the small loose pieces, with only the vertices that they use.
fn without_crumbs(points: &[Point], mut tets: Vec<[usize; 4]>) -> (Vec<Point>, Vec<[usize; 4]>) {
    let links = tets.iter().flat_map(|&[a, b, c, d]| [(a, b), (a, c), (a, d)]);
    let pieces = Components::new(points.len(), links);
    let mut volumes = vec![0.0; pieces.count()];
    tets.iter()
        .for_each(|tet| volumes[pieces.labels()[tet[0]]] += orientation(&tet.map(|v| points[v])));
    let least = CRUMB * volumes.iter().sum::<f64>();
    tets.retain(|tet| volumes[pieces.labels()[tet[0]]] >= least);

    let (mut used, mut numbers) = (Vec::new(), vec![None; points.len()]);
    for corner in tets.as_flattened_mut() {
        *corner = *numbers[*corner].get_or_insert_with(|| {
            used.push(points[*corner]);
            used.len() - 1
        });
    }
    (used, tets)
}
