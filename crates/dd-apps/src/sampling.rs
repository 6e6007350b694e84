//! Reading a result at points other than the vertices.

use dd_couple::Stencil;
use dd_fem::Space;
use dd_mesh::{Point, Surface};
use nalgebra::DVector;

use crate::{AppError, error::require_length};

/// The value of a function at any point: the mean over the parts that cover it. `None` outside
/// the domain, or if `values` is not of this space.
pub fn sample(space: &Space, values: &DVector<f64>, point: &Point) -> Option<f64> {
    let site =
        space.domain().locate(point).filter(|_| values.len() == space.model().vertex_count());
    Some(site?.evaluate(values.as_slice()))
}

/// Carries any number of functions to one list of points, each of which is found once.
#[derive(Clone, Debug)]
pub struct Sampler {
    vertex_count: usize,
    /// For each point, the parts' values whose mean it takes.
    stencils: Vec<Vec<Stencil>>,
}

impl Sampler {
    /// Samples at these points. One outside the domain takes the value at the closest point of it.
    ///
    /// # Errors
    /// If a point is not finite.
    pub fn at_points<'a>(
        space: &Space,
        points: impl IntoIterator<Item = &'a Point>,
    ) -> Result<Self, AppError> {
        Self::new(space, points.into_iter().map(|point| (point, None)))
    }

    /// Samples at the vertices of the surfaces that the parts were meshed from, one surface after
    /// another. Each comes with the index of its part, if it has one, and takes that part's values.
    ///
    /// # Errors
    /// If a surface is too far away for its distance to be computed.
    pub fn on_surfaces<'a>(
        space: &Space,
        surfaces: impl IntoIterator<Item = (&'a Surface, Option<usize>)>,
    ) -> Result<Self, AppError> {
        // Under CSG a part may have no values, or lose those at its own surface.
        let is_whole = |&part: &usize| {
            part < space.model().parts().len() && space.domain().options().csg.is_none()
        };
        let vertices = surfaces.into_iter().flat_map(|(surface, part)| {
            let part = part.filter(is_whole);
            surface.vertices().iter().map(move |vertex| (vertex, part))
        });
        Self::new(space, vertices)
    }

    pub(crate) fn new<'a>(
        space: &Space,
        points: impl Iterator<Item = (&'a Point, Option<usize>)>,
    ) -> Result<Self, AppError> {
        let (domain, model) = (space.domain(), space.model());
        let find = |(&at, part): (&Point, Option<usize>)| {
            let found = match part {
                Some(part) => (domain.locator(part).closest(&at)).map(|found| {
                    vec![Stencil::in_element(model, part, found.element, found.weights)]
                }),
                None => domain.closest(&at).map(|site| site.stencils().to_vec()),
            };
            found.ok_or(AppError::NonFinite { name: "sample point", at })
        };
        Ok(Self {
            vertex_count: model.vertex_count(),
            stencils: points.map(find).collect::<Result<_, _>>()?,
        })
    }

    /// A function's value at each point.
    ///
    /// # Errors
    /// Unless there is one value for each vertex of the space.
    pub fn sample(&self, values: &[f64]) -> Result<Vec<f64>, AppError> {
        require_length("function", values.len(), self.vertex_count)?;
        let mean = |stencils: &Vec<Stencil>| {
            stencils.iter().map(|stencil| stencil.evaluate(values)).sum::<f64>()
                / stencils.len() as f64
        };
        Ok(self.stencils.iter().map(mean).collect())
    }
}
