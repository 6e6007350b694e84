//! Putting sources and handles on the shape.

use dd_couple::Site;
use dd_fem::Space;
use dd_mesh::{Bounds, Point};

use crate::{
    Warning,
    error::{AppError, Result, require_non_negative},
};

/// A point further out than this share of the diagonal is a mistake, not a near miss.
const FARTHEST: f64 = 0.1;

/// Weights below this mean that the point was meant to be on a vertex, edge or face.
const MEANT_TO_BE_ZERO: f64 = 1e-3;

/// A ball, perhaps of radius zero, that reaches the shape.
pub(crate) struct Placed {
    pub(crate) center: Point,
    pub(crate) radius: f64,
    /// The point of the domain that is closest to the centre.
    pub(crate) site: Site,
}

impl Placed {
    /// Moves the ball onto the shape if it does not reach it. `label` is its kind and index.
    pub(crate) fn new(
        space: &Space,
        (center, radius): (Point, f64),
        label: (&'static str, usize),
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let (name, index) = label;
        require_non_negative("radius", radius)?;
        let site =
            space.domain().closest(&center).ok_or(AppError::NonFinite { name, at: center })?;
        let distance = (site.point() - center).norm() - radius;
        if distance > FARTHEST * space.model().bounds().diagonal() {
            return Err(AppError::Outside { name, at: center, distance });
        }
        if distance <= 0.0 {
            return Ok(Self { center, radius, site });
        }
        warnings.push(Warning::Moved { name, index, distance });
        Ok(Self { center: site.point(), radius, site })
    }

    /// The distance from the ball, zero inside it.
    pub(crate) fn distance(&self, point: &Point) -> f64 {
        ((point - self.center).norm() - self.radius).max(0.0)
    }

    /// The vertices that a function must be 1 at, if it is at most 1 anywhere and 1 at the site.
    pub(crate) fn supporting_vertices(&self) -> impl Iterator<Item = usize> {
        let terms = self.site.stencils().iter().flat_map(|stencil| stencil.terms());
        terms.filter(|&(_, weight)| weight > MEANT_TO_BE_ZERO).map(|(vertex, _)| vertex)
    }

    /// The part and index of each element that holds the site or has a corner in the ball.
    pub(crate) fn elements(&self, space: &Space) -> Vec<(usize, usize)> {
        let (model, point) = (space.model(), self.site.point());
        let mut found = Vec::new();
        for (part, mesh) in model.meshes().enumerate() {
            let margin = 1e-5 * mesh.bounds().diagonal();
            let region = Bounds::from(self.center).grown(self.radius + margin);
            let measures = &space.adjusted_measures()[model.element_range(part)];
            let is_reached = |&element: &usize| {
                let simplex = mesh.simplex(element);
                measures[element] > 0.0
                    && (simplex.corners().iter().any(|corner| self.distance(corner) == 0.0)
                        || simplex.barycentric(&point).iter().all(|&w| w >= -MEANT_TO_BE_ZERO))
            };
            let near = space.domain().locator(part).elements_near(region);
            found.extend(near.filter(is_reached).map(|element| (part, element)));
        }
        found
    }
}
