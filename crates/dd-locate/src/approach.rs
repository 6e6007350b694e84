use dd_mesh::Facet;

use crate::{Location, Locator, distance};

/// Two points, one on the boundary of each of two meshes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approach {
    /// The point on the mesh that was asked.
    pub own: Location,
    /// The point on the other mesh.
    pub other: Location,
    /// The distance between them, zero to rounding where the boundaries cross.
    pub distance: f64,
}

impl Locator {
    /// Where the boundaries of the two meshes come closest, if that is within `reach`.
    pub fn closest_approach(&self, other: &Self, reach: f64) -> Option<Approach> {
        let from_facet = |own: usize, reach: f64| {
            let own = self.mesh().boundary_facets()[own];
            other.facet_tree().nearest(
                &self.mesh().facet_simplex(own).bounds(),
                reach,
                |target, _| {
                    let approach =
                        self.approach(own, other, other.mesh().boundary_facets()[target]);
                    Some((approach.distance, approach))
                },
            )
        };
        Some(self.facet_tree().nearest(&other.mesh().bounds(), reach.next_up(), from_facet)?.1)
    }

    /// One approach for each pair of boundary facets within `reach` of each other, in order.
    /// Meant for small reaches.
    pub fn contacts(&self, other: &Self, reach: f64) -> Vec<Approach> {
        self.contacts_among(other, reach, |_| true, |_| true)
    }

    /// As [`contacts`](Self::contacts), among the facets of each mesh that pass its test.
    pub fn contacts_among(
        &self,
        other: &Self,
        reach: f64,
        own_counts: impl Fn(Facet) -> bool,
        other_counts: impl Fn(Facet) -> bool,
    ) -> Vec<Approach> {
        let mut pairs = Vec::new();
        for own in self.boundary_facets_near_mesh(other, reach).filter(|&own| own_counts(own)) {
            let region = self.mesh().facet_simplex(own).bounds().grown(reach);
            pairs.extend(
                other
                    .boundary_facets_near(region)
                    .filter(|&target| other_counts(target))
                    .map(|target| (own, target)),
            );
        }
        pairs.retain(|&(own, target)| {
            !distance::are_apart(
                &self.mesh().facet_simplex(own),
                &other.mesh().facet_simplex(target),
                reach + self.tolerance(),
            )
        });
        pairs.sort_unstable();
        let approaches = pairs.into_iter().map(|(own, target)| self.approach(own, other, target));
        approaches.filter(|approach| approach.distance <= reach).collect()
    }

    fn approach(&self, own: Facet, other: &Self, target: Facet) -> Approach {
        let facets = [self.mesh().facet_simplex(own), other.mesh().facet_simplex(target)];
        let (distance, [on_own, on_target]) = distance::between(&facets, self.tolerance());
        let own = Location::on_facet(own, on_own, distance);
        Approach { own, other: Location::on_facet(target, on_target, distance), distance }
    }
}
