//! How much of one part's surface another part covers.

use dd_mesh::Bounds;

use super::patches::{Presence, for_each_patch};
use crate::{
    clip::{Convex, Plane},
    layout::Layout,
};

/// Measures of one part's boundary, by how the other part lies there.
pub(crate) struct Burial {
    pub(crate) around: f64,
    pub(crate) abutting: f64,
    pub(crate) flush: f64,
    /// The space between the faces that abut.
    pub(crate) void: f64,
    /// The box around all but what is flush.
    pub(crate) bounds: Bounds,
}

pub(crate) fn burial(layout: &Layout, [part, other]: [usize; 2]) -> Burial {
    let mut burial =
        Burial { around: 0.0, abutting: 0.0, flush: 0.0, void: 0.0, bounds: Bounds::EMPTY };
    let Some(slot) = layout.slot(part, other) else { return burial };
    let reach = layout.neighbours(part)[slot].overlap.reach;
    for facet in layout.locator(part).boundary_facets_near_mesh(layout.locator(other), reach) {
        for_each_patch(layout, part, facet, [slot].into_iter(), |patch| {
            let Some(cover) = patch.covers.first() else { return };
            let (measure, center) = Convex::Flat(patch.shape.clone()).mass();
            match cover.presence {
                Presence::Around => burial.around += measure,
                Presence::Flush(_) => return burial.flush += measure,
                Presence::Abutting(facing) => {
                    burial.abutting += measure;
                    burial.void +=
                        measure * Plane::of_facet(layout.mesh(other), facing).height(&center).abs();
                }
            }
            burial.bounds = burial.bounds.union(&Bounds::around(patch.shape.corners()));
        });
    }
    burial
}
