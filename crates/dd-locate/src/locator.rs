use std::{fmt, sync::OnceLock};

use dd_mesh::{Barycentric, Bounds, Facet, Mesh, Point};
use rayon::prelude::*;

use crate::{
    closest_on_simplex,
    cluster_tree::{ClusterTree, Items},
};

/// A point of a mesh, found for a query point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// The element that holds the point.
    pub element: usize,
    /// The point's weights on the element's corners. None is negative.
    pub weights: Barycentric,
    /// How far the query point is from it: zero, to rounding, if the query is inside the mesh.
    pub distance: f64,
}

impl Location {
    /// The value here of the piecewise linear function with these values at the mesh's vertices.
    pub fn interpolate(&self, mesh: &Mesh, values: &[f64]) -> f64 {
        let terms = mesh.element(self.element).iter().zip(self.weights);
        terms.filter(|&(_, weight)| weight != 0.0).map(|(&v, weight)| weight * values[v]).sum()
    }

    pub(crate) fn on_facet(facet: Facet, weights: Barycentric, distance: f64) -> Self {
        let weights = facet.widen(weights);
        Self { element: facet.element, weights, distance }
    }
}

/// Answers spatial queries about one mesh. It can be shared between threads.
pub struct Locator {
    mesh: Mesh,
    tolerance: f64,
    elements: ClusterTree,
    facets: OnceLock<ClusterTree>,
}

impl Locator {
    /// Prepares a mesh for queries.
    pub fn new(mesh: &Mesh) -> Self {
        let bounds = mesh.bounds();
        let magnitude = bounds.min.coords.amax().max(bounds.max.coords.amax());
        Self {
            mesh: mesh.clone(),
            tolerance: 1e-12 * bounds.diagonal() + 8.0 * f64::EPSILON * magnitude,
            elements: ClusterTree::new(mesh, Items::Elements),
            facets: OnceLock::new(),
        }
    }

    /// The mesh.
    #[inline]
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The distance that counts as rounding: 1e-12 of the mesh's diagonal, and a few units in the
    /// last place of its coordinates.
    #[inline]
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Where a point is in the mesh, or `None` if it is outside by more than rounding.
    #[inline]
    pub fn locate(&self, point: &Point) -> Option<Location> {
        self.locate_within(point, self.tolerance)
    }

    /// [`Locator::locate`] for each point, in parallel.
    pub fn locate_all(&self, points: &[Point]) -> Vec<Option<Location>> {
        points.par_iter().with_min_len(256).map(|point| self.locate(point)).collect()
    }

    /// The closest point of the mesh, if it is within `reach`. Meant for small reaches.
    pub fn locate_within(&self, point: &Point, reach: f64) -> Option<Location> {
        let mut best: Option<Location> = None;
        for element in self.elements_near(Bounds::from(*point).grown(reach)) {
            let simplex = self.mesh.simplex(element);
            let gradients = simplex.gradients();
            let offset = point - simplex.corners()[0];
            let mut weights = gradients.map(|gradient| gradient.dot(&offset));
            weights[0] += 1.0;

            // A weight over its gradient's length is the distance behind that facet.
            let beyond = |k: usize| {
                weights[k] < 0.0 && weights[k].powi(2) > reach * reach * gradients[k].norm_squared()
            };
            if (0..4).any(beyond) {
                continue;
            }
            let (distance, weights) = closest_on_simplex(&simplex, point);
            let found = Location { element, weights, distance };
            if distance <= self.tolerance.min(reach) {
                return Some(found);
            }
            if distance <= best.map_or(reach, |best| best.distance) {
                best = Some(found);
            }
        }
        best
    }

    /// The closest point of the mesh, however far. `None` only if the point is not finite.
    pub fn closest(&self, point: &Point) -> Option<Location> {
        let measure = |element, _| {
            let (distance, weights) = closest_on_simplex(&self.mesh.simplex(element), point);
            Some((distance, Location { element, weights, distance }))
        };
        let finite = point.iter().all(|x| x.is_finite());
        let found = finite.then(|| self.elements.nearest(&(*point).into(), f64::INFINITY, measure));
        Some(found??.1)
    }

    /// Whether the mesh's boundary comes within `reach` of a point. Meant for small reaches.
    pub fn is_near_boundary(&self, point: &Point, reach: f64) -> bool {
        self.elements_near(Bounds::from(*point).grown(reach))
            .flat_map(|element| self.mesh.boundary_facets_of(element))
            .any(|facet| closest_on_simplex(&self.mesh.facet_simplex(facet), point).0 <= reach)
    }

    /// The elements whose bounding boxes meet `region`.
    #[inline]
    pub fn elements_near(&self, region: Bounds) -> impl Iterator<Item = usize> {
        self.elements.intersecting(region)
    }

    /// The elements whose bounding boxes pass a test. If a box passes, any box around it must.
    #[inline]
    pub fn elements_passing(
        &self,
        test: impl Fn(Bounds) -> bool + Copy,
    ) -> impl Iterator<Item = usize> {
        self.elements.passing(test)
    }

    /// The boundary facets whose bounding boxes meet `region`.
    #[inline]
    pub fn boundary_facets_near(&self, region: Bounds) -> impl Iterator<Item = Facet> {
        self.facet_tree().intersecting(region).map(|index| self.mesh.boundary_facets()[index])
    }

    /// The boundary facets that may be in another mesh or within `reach` of it. None of those is
    /// missed, and few others are listed.
    pub fn boundary_facets_near_mesh(
        &self,
        other: &Self,
        reach: f64,
    ) -> impl Iterator<Item = Facet> {
        let may_meet = move |bounds: Bounds| other.elements.may_meet(bounds.grown(reach));
        (self.facet_tree().selected(other.mesh.bounds().grown(reach), may_meet))
            .map(|index| self.mesh.boundary_facets()[index])
    }

    pub(crate) fn facet_tree(&self) -> &ClusterTree {
        self.facets.get_or_init(|| ClusterTree::new(&self.mesh, Items::BoundaryFacets))
    }
}

impl fmt::Debug for Locator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Locator").field("mesh", &self.mesh).finish_non_exhaustive()
    }
}
