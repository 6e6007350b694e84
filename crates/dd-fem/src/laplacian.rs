use dd_couple::{Coupling, Domain, Spring, Stencil};
use dd_mesh::Model;
use nalgebra_sparse::CsrMatrix;

use crate::{
    Space,
    edges::{self, Batch, Edge},
    nitsche,
};

pub(crate) fn assemble(domain: &Domain, measures: &[f64]) -> CsrMatrix<f64> {
    let model = domain.model();
    let mut batches = vec![Batch::of_springs(model, domain.springs().iter().copied())];
    if domain.options().coupling == Coupling::Nitsche {
        batches.extend(nitsche::interface_terms(domain, measures));
    }
    edges::sum(model, batches, |part| {
        element_terms(model, part, &measures[model.element_range(part)])
    })
}

fn element_terms(model: &Model, part: usize, measures: &[f64]) -> Vec<Edge> {
    let (mesh, start) = (model.mesh(part), model.vertex_range(part).start);
    let corners = mesh.dimension().corners();
    let mut terms = Vec::with_capacity(measures.len() * corners * (corners - 1) / 2);
    for (element, &measure) in measures.iter().enumerate().filter(|&(_, &measure)| measure > 0.0) {
        let (vertices, gradients) = (mesh.element(element), mesh.simplex(element).gradients());
        for (a, b) in (0..corners).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let value = measure * gradients[a].dot(&gradients[b]);
            terms.push(Edge::new(start + vertices[a], start + vertices[b], value));
        }
    }
    terms
}

impl Space {
    /// The matrix of `Σ ∫ (uᵢ − uⱼ)²` over the overlaps, sampled at the vertices.
    ///
    /// Coupling at the boundaries alone lets two parts take opposite values in between, which
    /// shows as false eigenmodes. Adding `σ` times this raises their eigenvalues by about `4σ`.
    pub fn disagreement_matrix(&self) -> CsrMatrix<f64> {
        let springs = self.domain().overlap_ties().into_iter().map(|tie| {
            Spring::new([Stencil::at_vertex(tie.vertex), tie.target], self.mass()[tie.vertex])
        });
        self.spring_matrix(springs)
    }

    /// The matrix of the energy of these springs.
    pub fn spring_matrix(&self, springs: impl IntoIterator<Item = Spring>) -> CsrMatrix<f64> {
        edges::sum(self.model(), vec![Batch::of_springs(self.model(), springs)], |_| Vec::new())
    }
}
