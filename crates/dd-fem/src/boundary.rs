//! Integrals over the outer boundary: fluxes, and values imposed weakly.

use dd_couple::{BoundaryPiece, Stencil};
use dd_mesh::{Point, Vector};
use nalgebra::DVector;
use nalgebra_sparse::{CooMatrix, CsrMatrix};

use crate::{Space, nitsche::Penalties, rules};

/// A quadrature point on the outer boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundaryPoint {
    /// Where it is.
    pub position: Point,
    /// The unit normal that points out of the domain.
    pub normal: Vector,
    /// The value there of a function on the domain.
    pub stencil: Stencil,
    /// The measure that the point stands for.
    pub weight: f64,
}

impl Space {
    /// Quadrature points for these pieces of [`dd_couple::Domain::outer_boundary`], piece after
    /// piece and equally many for each. They integrate quadratics exactly.
    pub fn boundary_points(&self, pieces: &[BoundaryPiece]) -> Vec<BoundaryPoint> {
        let model = self.model();
        let rule = rules::symmetric(model.dimension().axes(), model.dimension().axes());
        let points_of = |piece: &BoundaryPiece| {
            let (piece, element) = (*piece, model.mesh(piece.part).simplex(piece.element));
            rule.iter().map(move |(on_piece, share)| {
                let position = piece.simplex.point_at(on_piece);
                let weights = element.barycentric(&position);
                BoundaryPoint {
                    position,
                    normal: piece.normal,
                    stencil: Stencil::in_element(model, piece.part, piece.element, weights),
                    weight: share * piece.weight * piece.simplex.measure(),
                }
            })
        };
        pieces.iter().flat_map(points_of).collect()
    }

    /// The load `∮ g v` of an outward flux `∂u/∂n = g`, given at quadrature points.
    pub fn flux_load<'a>(
        &self,
        fluxes: impl IntoIterator<Item = (&'a BoundaryPoint, f64)>,
    ) -> DVector<f64> {
        let mut load = DVector::zeros(self.model().vertex_count());
        for (point, flux) in fluxes {
            point
                .stencil
                .terms()
                .for_each(|(vertex, hat)| load[vertex] += point.weight * flux * hat);
        }
        load
    }
}

/// Nitsche's terms for values `u = g` on boundary that does not pass through vertices: CSG cuts,
/// and the exposed pieces of partly buried facets.
///
/// The problem becomes `(L + matrix) u = b + load(g)`.
#[derive(Clone, Debug)]
pub struct WeakValues {
    points: Vec<BoundaryPoint>,
    /// `γ v − ∂ₙv` at each point, times its weight: a row for each vertex, a column for each point.
    tests: CsrMatrix<f64>,
    matrix: CsrMatrix<f64>,
}

impl WeakValues {
    /// The terms for these pieces of [`dd_couple::Domain::outer_boundary`].
    pub fn new(space: &Space, pieces: &[BoundaryPiece]) -> Self {
        let (model, size) = (space.model(), space.model().vertex_count());
        let sources: Vec<usize> = pieces
            .iter()
            .map(|piece| space.domain().flux_element(piece.part, piece.element))
            .collect();
        let in_model =
            |piece: &BoundaryPiece, source| model.element_range(piece.part).start + source;
        let drawn = (pieces.iter().zip(&sources)).map(|(piece, &source)| {
            (in_model(piece, source), piece.weight * piece.simplex.measure())
        });
        let penalties = Penalties::new(space.adjusted_measures(), drawn);

        let points = space.boundary_points(pieces);
        let (mut tests, mut matrix) =
            (CooMatrix::new(size, points.len()), CooMatrix::new(size, size));
        for (index, point) in points.iter().enumerate() {
            let which = index / (points.len() / pieces.len());
            let (piece, source) = (&pieces[which], sources[which]);
            let gamma = penalties.of(in_model(piece, source));
            let slopes = model
                .mesh(piece.part)
                .simplex(source)
                .gradients()
                .map(|hat| hat.dot(&piece.normal));
            let fluxes =
                model.element_vertices(piece.part, source).zip(slopes.map(|s| s * point.weight));

            fluxes.clone().for_each(|(vertex, flux)| tests.push(vertex, index, -flux));
            for (a, hat) in point.stencil.terms() {
                tests.push(a, index, gamma * point.weight * hat);
                point
                    .stencil
                    .terms()
                    .for_each(|(b, other)| matrix.push(a, b, gamma * point.weight * (hat * other)));
                for (b, flux) in fluxes.clone() {
                    matrix.push(a, b, -hat * flux);
                    matrix.push(b, a, -hat * flux);
                }
            }
        }
        Self { points, tests: CsrMatrix::from(&tests), matrix: CsrMatrix::from(&matrix) }
    }

    /// What to add to the Laplacian. The sum is positive semi-definite.
    pub fn matrix(&self) -> &CsrMatrix<f64> {
        &self.matrix
    }

    /// Where the values are needed.
    pub fn points(&self) -> &[BoundaryPoint] {
        &self.points
    }

    /// What to add to the right-hand side.
    ///
    /// # Panics
    /// Unless there is one value for each of [`WeakValues::points`].
    pub fn load(&self, values: &DVector<f64>) -> DVector<f64> {
        &self.tests * values
    }
}
