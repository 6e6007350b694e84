use std::{fmt, sync::Arc};

use dd_couple::Domain;
use dd_mesh::Model;
use nalgebra::DVector;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use crate::{FemError, Quadrature, laplacian};

/// The piecewise linear functions on a domain, with their mass and Laplacian. Clones share data.
///
/// A function is a vector with one value for each vertex of the model. A vertex that carries no
/// unknown has no mass and an empty row in every matrix.
#[derive(Clone)]
pub struct Space(Arc<Data>);

struct Data {
    domain: Domain,
    quadrature: Quadrature,
    measures: Vec<f64>,
    mass: DVector<f64>,
    laplacian: CsrMatrix<f64>,
}

impl Space {
    /// Assembles the operators. The quadrature is by corners, or exact where the domain has
    /// Nitsche's coupling or a CSG region.
    pub fn new(domain: Domain) -> Self {
        let quadrature = Quadrature::default_for(&domain);
        Self::assemble(domain, quadrature)
    }

    /// Assembles the operators with the given quadrature.
    ///
    /// # Errors
    /// If its number of points is out of range, or the domain needs the exact one.
    pub fn with_quadrature(domain: Domain, quadrature: Quadrature) -> Result<Self, FemError> {
        quadrature.validate(&domain)?;
        Ok(Self::assemble(domain, quadrature))
    }

    fn assemble(domain: Domain, quadrature: Quadrature) -> Self {
        let parts = (0..domain.model().parts().len()).into_par_iter().with_max_len(1);
        let (measures, masses): (Vec<_>, Vec<_>) =
            parts.map(|part| measures_and_mass(&domain, quadrature, part)).unzip();
        let (measures, mass) = (measures.concat(), DVector::from_vec(masses.concat()));
        let laplacian = laplacian::assemble(&domain, &measures);
        Self(Arc::new(Data { domain, quadrature, measures, mass, laplacian }))
    }

    /// The domain.
    pub fn domain(&self) -> &Domain {
        &self.0.domain
    }

    /// The domain's parts.
    pub fn model(&self) -> &Model {
        self.domain().model()
    }

    /// The quadrature behind the adjusted measures.
    pub fn quadrature(&self) -> Quadrature {
        self.0.quadrature
    }

    /// For each element of the model, its measure with every point weighted by `1/n`.
    pub fn adjusted_measures(&self) -> &[f64] {
        &self.0.measures
    }

    /// The length, area or volume of the domain: the sum of the adjusted measures.
    pub fn volume(&self) -> f64 {
        self.mass().sum()
    }

    /// The lumped mass of each vertex. The integral of a function is its dot product with this.
    pub fn mass(&self) -> &DVector<f64> {
        &self.0.mass
    }

    /// The lumped mass as a diagonal matrix.
    pub fn mass_matrix(&self) -> CsrMatrix<f64> {
        let mut matrix = CsrMatrix::identity(self.mass().len());
        matrix.values_mut().copy_from_slice(self.mass().as_slice());
        matrix
    }

    /// The matrix `L` of the Dirichlet energy `∫|∇u|² = uᵀ L u`, with the coupling's own terms.
    /// It is symmetric and positive semi-definite, and stores its whole diagonal.
    pub fn laplacian(&self) -> &CsrMatrix<f64> {
        &self.0.laplacian
    }

    /// The matrix `M + factor × L` of an implicit time step.
    pub fn mass_plus_laplacian(&self, factor: f64) -> CsrMatrix<f64> {
        let mut matrix = self.laplacian().clone();
        let (offsets, columns, values) = matrix.csr_data_mut();
        values.iter_mut().for_each(|value| *value *= factor);
        for (row, mass) in self.mass().iter().enumerate() {
            let before =
                columns[offsets[row]..offsets[row + 1]].iter().filter(|&&column| column < row);
            values[offsets[row] + before.count()] += mass;
        }
        matrix
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Space")
            .field("domain", self.domain())
            .field("quadrature", &self.quadrature())
            .finish_non_exhaustive()
    }
}

fn measures_and_mass(domain: &Domain, quadrature: Quadrature, part: usize) -> (Vec<f64>, Vec<f64>) {
    let (mesh, shares) = (domain.model().mesh(part), quadrature.shares(domain, part));
    let centroid = [1.0 / mesh.dimension().corners() as f64; 4];
    let mut centers = shares.centers().peekable();
    let mut mass = vec![0.0; mesh.vertex_count()];
    let adjusted = |(element, share): (usize, &f64)| {
        let measure = share * mesh.simplex(element).measure();
        let center =
            centers.next_if(|&(cut, _)| cut == element).map_or(centroid, |(_, center)| center);
        mesh.element(element)
            .iter()
            .zip(center)
            .for_each(|(&v, weight)| mass[v] += weight * measure);
        measure
    };
    (shares.means().iter().enumerate().map(adjusted).collect(), mass)
}
