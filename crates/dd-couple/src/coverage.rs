//! How much of each element counts towards its part, estimated from points.

use dd_mesh::Barycentric;
use rayon::prelude::*;

use crate::{Domain, layout::HitTable};

/// For each element of a part, the mean over it of `1/n`, where `n` parts cover a point.
///
/// An element's measure times its share is its *adjusted* measure. Over all parts these add up to
/// the measure of the domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Shares {
    pub(crate) means: Vec<f64>,
    /// In the order of their elements.
    pub(crate) cuts: Vec<Cut>,
}

/// An element over which the weight is known to vary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cut {
    pub(crate) element: usize,
    /// The centre of mass of the weight.
    pub(crate) center: Barycentric,
    /// The fraction of the element that is in the region.
    pub(crate) fill: f64,
}

impl Shares {
    /// The share of each element.
    pub fn means(&self) -> &[f64] {
        &self.means
    }

    /// The elements whose weight is known to be off centre, in order, each with its centre of mass.
    pub fn centers(&self) -> impl Iterator<Item = (usize, Barycentric)> {
        self.cuts.iter().map(|cut| (cut.element, cut.center))
    }

    /// The fraction of an element that is in the region.
    pub(crate) fn fill(&self, element: usize) -> f64 {
        self.cut(element).map_or(f64::from(self.means[element] > 0.0), |cut| cut.fill)
    }

    pub(crate) fn center(&self, element: usize) -> Option<Barycentric> {
        self.cut(element).map(|cut| cut.center)
    }

    fn cut(&self, element: usize) -> Option<&Cut> {
        Some(&self.cuts[self.cuts.binary_search_by_key(&element, |cut| cut.element).ok()?])
    }

    pub(crate) fn uniform(means: Vec<f64>) -> Self {
        Self { means, cuts: Vec::new() }
    }
}

impl Domain {
    /// A part's shares as in the paper: one over the mean number of parts at an element's corners.
    ///
    /// Points cannot see a CSG cut reliably, so a CSG domain gives [`Domain::exact_shares`].
    pub fn corner_shares(&self, part: usize) -> Shares {
        let layout = self.layout();
        if !layout.region.is_union() || !layout.region.carries(part) {
            return self.exact_shares(part).clone();
        }
        let (mesh, table) = (layout.mesh(part), HitTable::new(layout, part));
        let share = |(element, corners): (usize, &[usize])| {
            let others_at = |&vertex: &usize| {
                let covering = table.at(vertex).iter().filter(|(_, hit)| {
                    hit.touch.as_ref().is_none_or(|touch| touch.covered_elements.contains(&element))
                });
                covering.count()
            };
            let others: usize = corners.iter().map(others_at).sum();
            corners.len() as f64 / (corners.len() + others) as f64
        };
        Shares::uniform(mesh.elements().enumerate().map(share).collect())
    }

    /// A part's shares from a quadrature rule. `rule` gives the points of an element with weights
    /// that sum to one, and is asked only about elements near another part's boundary.
    ///
    /// Points cannot see a CSG cut reliably, so a CSG domain gives [`Domain::exact_shares`].
    pub fn sampled_shares<R>(&self, part: usize, rule: impl Fn(usize) -> R + Sync) -> Shares
    where
        R: IntoIterator<Item = (Barycentric, f64)>,
    {
        let layout = self.layout();
        let mut shares = self.corner_shares(part);
        if !layout.region.is_union() {
            return shares;
        }
        let mut near: Vec<(usize, usize)> = Vec::new();
        for other in layout.neighbours(part).iter().map(|neighbour| neighbour.part) {
            let elements = layout.locator(part).elements_near(layout.mesh(other).bounds());
            near.extend(elements.map(|element| (element, other)));
        }
        near.sort_unstable();

        let sample = |others: &[(usize, usize)]| {
            let element = others[0].0;
            let simplex = layout.mesh(part).simplex(element);
            let locators = || others.iter().map(|&(_, other)| layout.locator(other));
            locators().flat_map(|other| other.boundary_facets_near(simplex.bounds())).next()?;
            let terms = rule(element).into_iter().map(|(weights, weight)| {
                let point = simplex.point_at(&weights);
                weight / (1 + locators().filter_map(|other| other.locate(&point)).count()) as f64
            });
            Some((element, terms.sum()))
        };
        let sampled: Vec<(usize, f64)> =
            near.par_chunk_by(|a, b| a.0 == b.0).filter_map(sample).collect();
        sampled.into_iter().for_each(|(element, mean)| shares.means[element] = mean);
        shares
    }
}
