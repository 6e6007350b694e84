//! The outer boundary of the region, piece by piece.

use dd_mesh::{Facet, Point, Simplex};
use rayon::prelude::*;

use super::{
    overlay::overlay,
    patches::{Patch, Presence, facets_near_neighbours, for_each_patch},
    shares::{shares, well_filled_neighbour},
};
use crate::{
    Domain, Stencil,
    clip::{Plane, Polygon},
    layout::{BoundaryPiece, Layout, cached},
};

impl Domain {
    /// The outer boundary, exact to rounding, CSG cuts included. It is computed when first asked for.
    pub fn outer_boundary(&self) -> Vec<BoundaryPiece> {
        outer_boundary(self.layout()).to_vec()
    }
}

pub(crate) fn outer_boundary(layout: &Layout) -> &[BoundaryPiece] {
    let of_part = |part: usize| {
        let mut pieces = Vec::new();
        if !layout.region.mentions(part) {
            return pieces;
        }
        let near = facets_near_neighbours(layout, part);
        pieces.par_extend(layout.mesh(part).boundary_facets().par_iter().flat_map_iter(|&facet| {
            let near = near[near.partition_point(|&(other, _)| other < facet)..].iter();
            let slots = near.take_while(|&&(other, _)| other == facet).map(|&(_, slot)| slot);
            let mut pieces = Vec::new();
            for_each_patch(layout, part, facet, slots, |patch| {
                add_pieces(layout, part, facet, &patch, &mut pieces);
            });
            pieces
        }));
        pieces
    };
    cached::<Vec<_>>(&layout.outer_boundary, || layout.map_parts(of_part).concat())
}

fn add_pieces(
    layout: &Layout,
    own: usize,
    facet: Facet,
    patch: &Patch,
    pieces: &mut Vec<BoundaryPiece>,
) {
    let region = &layout.region;
    let (inner, outer) = (region.weight(&patch.inside), region.weight(&patch.outside));
    if (inner > 0.0) == (outer > 0.0) {
        return;
    }
    let mut inward = Plane::of_facet(layout.mesh(own), facet);
    if inner > 0.0 {
        inward.normal.neg_mut();
    }
    let mut add =
        |part: usize, element: usize, facet: Option<Facet>, shape: &Polygon, weight: f64| {
            // Of the element itself, no more than a film may be left.
            let is_empty = !region.is_union() && shares(layout, part).means()[element] == 0.0;
            let host =
                if is_empty { well_filled_neighbour(layout, part, element) } else { Some(element) };
            let (Some(element), facet) = (host, facet.filter(|_| !is_empty)) else { return };
            shape.for_each_simplex(|indices| {
                let simplex = Simplex::new(indices.iter().map(|&index| shape.corners()[index]));
                if simplex.measure() > 0.0 {
                    pieces.push(BoundaryPiece {
                        part,
                        element,
                        facet,
                        simplex,
                        normal: -inward.normal,
                        weight,
                    });
                }
            });
        };

    if inner > 0.0 && region.carries(own) {
        add(own, facet.element, Some(facet), patch.shape, inner);
    }
    // Every part whose boundary lies here reports the cut through the parts around it.
    let around = || patch.covers.iter().filter(|cover| cover.presence == Presence::Around);
    let weight = inner.max(outer) / (1 + patch.covers.len() - around().count()) as f64;
    for part in around().map(|cover| cover.part).filter(|&part| region.carries(part)) {
        let simplex = layout.mesh(own).facet_simplex(facet);
        overlay(patch.shape, &simplex, &inward, layout.locator(part), |element, shape| {
            add(part, element, None, shape, weight);
        });
    }
}

/// The point of the outer boundary that is closest to `point`, and a part's value there.
pub(crate) fn closest_on_boundary(layout: &Layout, point: &Point) -> Option<(Point, Stencil)> {
    let nearest = |piece: BoundaryPiece| {
        let (distance, weights) = dd_locate::closest_on_simplex(&piece.simplex, point);
        distance.is_finite().then(|| (distance, piece.simplex.point_at(&weights), piece))
    };
    let candidates = outer_boundary(layout).iter().copied().filter_map(nearest);
    let (_, closest, piece) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let weights = layout.mesh(piece.part).simplex(piece.element).barycentric(&closest);
    Some((closest, Stencil::in_element(&layout.model, piece.part, piece.element, weights)))
}
