//! Joining parts that meet although neither buries any of the other's boundary: one shape meshed
//! twice, coarse bars that cross between their vertices, a tip that rests on a face.

use std::collections::BTreeSet;

use dd_locate::{Approach, Location};
use rayon::prelude::*;

use super::{Candidate, Spring, vertices_in};
use crate::{Stencil, bodies::Material, layout::Layout};

/// Each spring of a bridge conducts this many times as well as a typical element. That is
/// firm, yet of the mesh's own scale, so that a large bridge does not lock.
const EACH_SPRING: f64 = 10.0;
/// And all together at least this many times, so that a small bridge adds no resistance.
const ALL_SPRINGS: f64 = 1000.0;

pub(super) enum Bridge {
    /// The vertices of one part, tied to the other. One-sided ties cannot lock.
    Ties(Vec<Candidate>),
    /// Where the two boundaries meet away from any vertex.
    Crossings([usize; 2], Vec<Approach>),
}

/// A bridge for each pair of neighbours that is not `linked` either way round.
pub(super) fn between_unlinked(
    layout: &Layout,
    material: &Material,
    linked: &BTreeSet<[usize; 2]>,
) -> Vec<Bridge> {
    let pairs: Vec<[usize; 2]> = (0..layout.parts.len())
        .flat_map(|part| layout.neighbours(part).iter().map(move |other| [part, other.part]))
        .filter(|&[a, b]| a < b && layout.region.carries(a) && layout.region.carries(b))
        .filter(|&[a, b]| !linked.contains(&[a, b]) && !linked.contains(&[b, a]))
        .collect();
    pairs.into_par_iter().with_max_len(1).map(|parts| bridge(layout, material, parts)).collect()
}

fn bridge(layout: &Layout, material: &Material, [a, b]: [usize; 2]) -> Bridge {
    let sides = [[b, a], [a, b]].map(|parts| vertices_in(layout, material, parts));
    // The coarser side follows the finer, whose detail is then kept.
    if let Some(ties) = sides.into_iter().filter(|ties| !ties.is_empty()).min_by_key(Vec::len) {
        return Bridge::Ties(ties);
    }

    let present = |part, at: &Location| material.supports(part, &stencil(layout, part, at));
    let position = |at: &Location| layout.mesh(a).simplex(at.element).point_at(&at.weights);
    let mut crossings = crossings(layout, [a, b]).to_vec();
    crossings.retain(|crossing| {
        present(a, &crossing.own)
            && present(b, &crossing.other)
            && layout.is_in_region(&position(&crossing.own))
    });
    Bridge::Crossings([a, b], crossings)
}

/// One meeting point for each pair of boundary facets that touch.
fn crossings(layout: &Layout, [a, b]: [usize; 2]) -> &[Approach] {
    let Some(overlap) = layout.overlap(a, b) else { return &[] };
    overlap.crossings.get_or_init(|| layout.locator(a).contacts(layout.locator(b), overlap.contact))
}

impl Bridge {
    pub(super) fn into_springs(self, layout: &Layout) -> Vec<Spring> {
        let stiffness = |parts: [usize; 2], count: usize| {
            let [a, b] = parts.map(|part| layout.parts[part].shape.element_conductance());
            EACH_SPRING.max(ALL_SPRINGS / count as f64) * a.min(b)
        };
        match self {
            Self::Ties(ties) => {
                ties.iter().map(|tie| tie.into_spring(stiffness(tie.parts, ties.len()))).collect()
            }
            Self::Crossings([a, b], crossings) => {
                let spring = |Approach { own, other, .. }: &Approach| Spring {
                    ends: [stencil(layout, a, own), stencil(layout, b, other)],
                    stiffness: stiffness([a, b], crossings.len()),
                };
                crossings.iter().map(spring).collect()
            }
        }
    }
}

fn stencil(layout: &Layout, part: usize, at: &Location) -> Stencil {
    Stencil::in_element(&layout.model, part, at.element, at.weights).snapped()
}
