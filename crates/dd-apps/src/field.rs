//! Functions and regions that users supply.

use std::{collections::HashMap, fmt, sync::Arc};

use dd_couple::Stencil;
use dd_fem::{BoundaryPoint, Space};
use dd_mesh::{Point, Vector};
use nalgebra::DVector;

use crate::error::{AppError, Result, require_length};

/// A function on the domain, made from a number, a closure or a value for each vertex.
///
/// ```
/// use dd_apps::{ScalarField, mesh::Point};
///
/// let constant = ScalarField::from(1.0);
/// let formula = ScalarField::from(|p: Point| p.x.sin());
/// let at_vertices = ScalarField::from(vec![0.0, 0.5, 1.0]);
/// ```
#[derive(Clone)]
pub struct ScalarField(Kind);

#[derive(Clone)]
enum Kind {
    Formula(Arc<dyn Fn(Point, Vector) -> f64 + Send + Sync>),
    Values(Arc<[f64]>),
}

/// Where a function is evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) position: Point,
    pub(crate) normal: Vector,
    pub(crate) stencil: Stencil,
}

impl Place {
    pub(crate) fn vertex(vertex: usize, position: Point) -> Self {
        Self { position, normal: Vector::zeros(), stencil: Stencil::at_vertex(vertex) }
    }

    pub(crate) fn in_element(space: &Space, part: usize, element: usize, position: Point) -> Self {
        let weights = space.model().mesh(part).simplex(element).barycentric(&position);
        let stencil = Stencil::in_element(space.model(), part, element, weights);
        Self { position, normal: Vector::zeros(), stencil }
    }
}

impl From<&BoundaryPoint> for Place {
    fn from(point: &BoundaryPoint) -> Self {
        Self { position: point.position, normal: point.normal, stencil: point.stencil }
    }
}

impl ScalarField {
    /// A flux that depends on the position and the outward unit normal. Used as anything but a
    /// flux, it may be given a normal of zero.
    pub fn with_normal(flux: impl Fn(Point, Vector) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::Formula(Arc::new(flux)))
    }

    /// The function's value at each vertex of a space, and zero at those that carry no unknown.
    ///
    /// # Errors
    /// If it has the wrong number of values, or one is not finite.
    pub fn interpolate(&self, space: &Space) -> Result<DVector<f64>, AppError> {
        self.at_vertices(space, "function")
    }

    pub(crate) fn at_vertices(&self, space: &Space, name: &'static str) -> Result<DVector<f64>> {
        self.check(space, name)?;
        let stand_ins = stand_ins(space);
        let vertices = space.model().vertices().zip(space.domain().vertex_bodies()).enumerate();
        let values = vertices.map(|(vertex, (&position, body))| {
            let at = |position| self.at(&Place::vertex(vertex, position), name);
            let retry = |error| match stand_ins.get(&vertex) {
                Some(&inside) if space.domain().locate(&position).is_none() => at(inside),
                _ => Err(error),
            };
            if body.is_some() { at(position).or_else(retry) } else { Ok(0.0) }
        });
        Ok(DVector::from_vec(values.collect::<Result<_>>()?))
    }

    /// Must pass before [`ScalarField::at`] is called.
    pub(crate) fn check(&self, space: &Space, name: &'static str) -> Result<()> {
        match &self.0 {
            Kind::Formula(_) => Ok(()),
            Kind::Values(values) => {
                require_length(name, values.len(), space.model().vertex_count())
            }
        }
    }

    pub(crate) fn at(&self, place: &Place, name: &'static str) -> Result<f64> {
        let value = match &self.0 {
            Kind::Formula(formula) => formula(place.position, place.normal),
            Kind::Values(values) => place.stencil.evaluate(values),
        };
        if value.is_finite() {
            Ok(value)
        } else {
            Err(AppError::NonFinite { name, at: place.position })
        }
    }
}

/// A formula need not be defined where CSG has removed material. For each corner of a cut element,
/// this is a point nearby where it must be.
fn stand_ins(space: &Space) -> HashMap<usize, Point> {
    let (domain, model, mut stand_ins) = (space.domain(), space.model(), HashMap::new());
    for part in (0..model.parts().len()).filter(|_| domain.options().csg.is_some()) {
        let shares = domain.exact_shares(part);
        for (element, center) in
            shares.centers().filter(|&(element, _)| shares.means()[element] > 0.0)
        {
            let inside = model.mesh(part).simplex(element).point_at(&center);
            stand_ins.extend(model.element_vertices(part, element).map(|vertex| (vertex, inside)));
        }
    }
    stand_ins
}

impl From<f64> for ScalarField {
    fn from(value: f64) -> Self {
        Self::with_normal(move |_, _| value)
    }
}

impl<F: Fn(Point) -> f64 + Send + Sync + 'static> From<F> for ScalarField {
    fn from(formula: F) -> Self {
        Self::with_normal(move |position, _| formula(position))
    }
}

impl From<Vec<f64>> for ScalarField {
    fn from(values: Vec<f64>) -> Self {
        Self(Kind::Values(values.into()))
    }
}

impl From<&DVector<f64>> for ScalarField {
    fn from(values: &DVector<f64>) -> Self {
        Self(Kind::Values(values.as_slice().into()))
    }
}

impl From<DVector<f64>> for ScalarField {
    fn from(values: DVector<f64>) -> Self {
        Self::from(&values)
    }
}

impl fmt::Debug for ScalarField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Formula(_) => f.write_str("ScalarField(formula)"),
            Kind::Values(values) => write!(f, "ScalarField({} values)", values.len()),
        }
    }
}

/// A region of the domain, made from a test on points or from a flag for each vertex.
#[derive(Clone, Debug)]
pub struct Selection(ScalarField);

impl Selection {
    pub(crate) fn check(&self, space: &Space) -> Result<()> {
        self.0.check(space, "selection")
    }

    /// Between vertices, flags select only what all of the vertices around select.
    pub(crate) fn holds(&self, place: &Place) -> Result<bool> {
        Ok(self.0.at(place, "selection")? > 1.0 - 1e-6)
    }
}

impl<F: Fn(Point) -> bool + Send + Sync + 'static> From<F> for Selection {
    fn from(test: F) -> Self {
        Self(ScalarField::from(move |position: Point| f64::from(test(position))))
    }
}

impl From<Vec<bool>> for Selection {
    fn from(flags: Vec<bool>) -> Self {
        Self(flags.into_iter().map(f64::from).collect::<Vec<_>>().into())
    }
}
