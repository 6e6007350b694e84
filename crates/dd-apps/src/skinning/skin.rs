//! The parts that bones can run through, each alone, before they are coupled.

use dd_locate::{Location, Locator, closest_on_simplex};
use dd_mesh::{Bounds, Model, Point};

use crate::error::{AppError, Result};

/// Sums over the shape use about this many of its elements.
const LUMPS: usize = 20_000;

#[derive(Debug)]
pub(super) struct Skin {
    pub(super) model: Model,
    /// Each part that is no prop.
    parts: Vec<(usize, Locator)>,
    /// The diagonal of those parts.
    pub(super) size: f64,
}

/// A bit of a part.
pub(super) struct Lump {
    pub(super) part: usize,
    pub(super) center: Point,
    pub(super) measure: f64,
}

impl Skin {
    pub(super) fn new(model: &Model, is_skin: impl Fn(usize) -> bool) -> Result<Self> {
        let chosen = (0..model.parts().len()).filter(|&part| is_skin(part));
        let parts: Vec<_> = chosen.map(|part| (part, Locator::new(model.mesh(part)))).collect();
        let boxes = parts.iter().map(|&(part, _)| model.mesh(part).bounds());
        let bounds =
            boxes.reduce(|a, b| a.union(&b)).ok_or(AppError::NoneGiven("part to deform"))?;
        Ok(Self { model: model.clone(), parts, size: bounds.diagonal() })
    }

    /// Where a point is in each part that holds it.
    pub(super) fn around(&self, point: &Point) -> Vec<(usize, Location)> {
        self.parts
            .iter()
            .filter_map(|(part, locator)| Some((*part, locator.locate(point)?)))
            .collect()
    }

    /// The closest point of the chosen parts.
    pub(super) fn closest(
        &self,
        point: &Point,
        counts: impl Fn(usize) -> bool,
    ) -> Option<(usize, Location)> {
        let to_box = |locator: &Locator| locator.mesh().bounds().distance(&(*point).into());
        let mut parts: Vec<_> = self.parts.iter().filter(|(part, _)| counts(*part)).collect();
        parts.sort_by(|a, b| to_box(&a.1).total_cmp(&to_box(&b.1)));
        let mut best: Option<(usize, Location)> = None;
        for (part, locator) in parts {
            let limit = best.map_or(f64::INFINITY, |(_, location)| location.distance);
            if to_box(locator) >= limit {
                break;
            }
            best = locator
                .closest(point)
                .filter(|at| at.distance < limit)
                .map(|at| (*part, at))
                .or(best);
        }
        best
    }

    pub(super) fn distance(&self, point: &Point) -> f64 {
        self.closest(point, |_| true).map_or(f64::INFINITY, |(_, location)| location.distance)
    }

    pub(super) fn parts_within(&self, point: &Point, reach: f64) -> Vec<usize> {
        let near =
            self.parts.iter().filter(|(_, locator)| locator.locate_within(point, reach).is_some());
        near.map(|&(part, _)| part).collect()
    }

    /// The radius of the largest ball about a point that fits in one part, up to a limit.
    pub(super) fn depth(&self, point: &Point, limit: f64) -> f64 {
        let within = |locator: &Locator| {
            let facets = locator.boundary_facets_near(Bounds::from(*point).grown(limit));
            let distances =
                facets.map(|f| closest_on_simplex(&locator.mesh().facet_simplex(f), point).0);
            distances.fold(limit, f64::min)
        };
        let holding = self.parts.iter().filter(|(_, locator)| locator.locate(point).is_some());
        holding.map(|(_, locator)| within(locator)).fold(0.0, f64::max)
    }

    pub(super) fn lumps(&self) -> Vec<Lump> {
        let stride = self.model.element_count().div_ceil(LUMPS);
        let of_part = |&(part, _): &(usize, Locator)| {
            let mesh = self.model.mesh(part);
            (0..mesh.element_count()).step_by(stride).map(move |element| {
                let simplex = mesh.simplex(element);
                Lump { part, center: simplex.centroid(), measure: simplex.measure() }
            })
        };
        self.parts.iter().flat_map(of_part).collect()
    }
}
