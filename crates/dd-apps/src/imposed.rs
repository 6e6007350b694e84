//! Conditions, resolved on a space into fixed vertices, matrix terms and loads.

use std::{borrow::Cow, collections::HashMap};

use dd_couple::{BoundaryPiece, Coupling, Spring, Stencil, Tie};
use dd_fem::{BoundaryPoint, Space, WeakValues};
use dd_solve::Constraints;
use nalgebra::DVector;
use nalgebra_sparse::CsrMatrix;

use crate::{
    Conditions,
    conditions::{Kind, Rule},
    error::Result,
    matcher::Matcher,
};

/// Second-order problems read `(L + weak matrix) u = M f + load`, under `constraints` and `values`.
#[derive(Debug)]
pub(crate) struct Imposed {
    pub(crate) constraints: Constraints,
    /// Read at the fixed vertices only.
    pub(crate) values: DVector<f64>,
    pub(crate) load: DVector<f64>,
    pub(crate) weak: Option<WeakValues>,
    /// The springs that stand in for the ties of fixed vertices.
    anchors: Option<CsrMatrix<f64>>,
}

impl Imposed {
    pub(crate) fn new(space: &Space, conditions: &Conditions) -> Result<Self> {
        let (domain, rules) = (space.domain(), &conditions.rules);
        // The paper's coupling keeps to values at vertices, unless cuts leave none to use.
        let values_are_weak =
            domain.options().coupling == Coupling::Nitsche || domain.options().csg.is_some();
        let mut matcher = Matcher::new(space, rules)?;
        let fixed = matcher.fixed_vertices()?;
        let needs_pieces = rules.iter().any(|rule| values_are_weak || rule.kind == Kind::Flux);
        let mut pieces = if needs_pieces { domain.outer_boundary() } else { Vec::new() };
        pieces.retain(|piece| !piece_vertices(space, piece).all(|vertex| fixed[vertex].is_some()));

        let (mut valued, mut flowing) = (Pieces::default(), Pieces::default());
        for piece in pieces {
            let value = if values_are_weak {
                matcher.on_piece(&piece, |kind| kind != Kind::Flux)?
            } else {
                None
            };
            if let Some(rule) = value {
                valued.push(piece, rule);
            } else if let Some(rule) = matcher.on_piece(&piece, |kind| kind == Kind::Flux)? {
                flowing.push(piece, rule);
            }
        }
        matcher.finish()?;

        let flux_points = space.boundary_points(&flowing.pieces);
        let mut load = space.flux_load(flux_points.iter().zip(flowing.evaluate(&flux_points)?));
        let weak = (!valued.pieces.is_empty()).then(|| WeakValues::new(space, &valued.pieces));
        if let Some(weak) = &weak {
            load += weak.load(&valued.evaluate(weak.points())?.into());
        }
        let values =
            DVector::from_iterator(fixed.len(), fixed.iter().map(|value| value.unwrap_or(0.0)));
        let constraints = coupling_constraints(space)?.with_fixed(indices_of_some(&fixed))?;
        Ok(Self { constraints, values, load, weak, anchors: anchors(space, &fixed) })
    }

    /// The Laplacian with the terms of the weak values.
    pub(crate) fn stiffness<'a>(&self, space: &'a Space) -> Cow<'a, CsrMatrix<f64>> {
        self.terms().fold(Cow::Borrowed(space.laplacian()), |sum, term| Cow::Owned(&*sum + term))
    }

    /// The mass plus `factor` times [`Imposed::stiffness`].
    pub(crate) fn step_matrix(&self, space: &Space, factor: f64) -> CsrMatrix<f64> {
        self.terms().fold(space.mass_plus_laplacian(factor), |sum, term| sum + term * factor)
    }

    fn terms(&self) -> impl Iterator<Item = &CsrMatrix<f64>> {
        self.weak.iter().map(WeakValues::matrix).chain(&self.anchors)
    }
}

/// A fixed vertex has no tie, which is right at the rim of a joint. But where most of a joint's tied
/// vertices are fixed, the other part would come loose, so stiff springs take it to their values.
/// They cannot stay ties, as many in one element could ask for more than it can do.
fn anchors(space: &Space, fixed: &[Option<f64>]) -> Option<CsrMatrix<f64>> {
    const STIFFNESS: f64 = 100.0;
    let (model, ties) = (space.model(), space.domain().ties());
    let joint = |tie: &Tie| {
        let [a, b] =
            [tie.vertex, tie.target.main_vertex()].map(|vertex| model.part_of_vertex(vertex));
        [a.min(b), a.max(b)]
    };
    let mut majority: HashMap<[usize; 2], isize> = HashMap::new();
    for tie in ties {
        *majority.entry(joint(tie)).or_default() +=
            if fixed[tie.vertex].is_some() { 1 } else { -1 };
    }
    let is_lost = |tie: &&Tie| {
        fixed[tie.vertex].is_some()
            && majority[&joint(tie)] > 0
            && tie.target.terms().any(|(vertex, _)| fixed[vertex].is_none())
    };
    let spring = |tie: &Tie| {
        let vertex = tie.target.main_vertex();
        let own =
            space.laplacian().get_entry(vertex, vertex).map_or(0.0, |entry| entry.into_value());
        Spring::new([Stencil::at_vertex(tie.vertex), tie.target], STIFFNESS * own)
    };
    let springs: Vec<Spring> = ties.iter().filter(is_lost).map(spring).collect();
    (!springs.is_empty()).then(|| space.spring_matrix(springs))
}

/// The domain's ties, with the vertices that carry no unknown fixed.
pub(crate) fn coupling_constraints(space: &Space) -> Result<Constraints> {
    Ok(without_unused(space)?.with_rows(&space.domain().constraint_matrix())?)
}

/// The constraints on the values and on the Laplacian, when some vertices are held. A held vertex
/// is tied in neither, or the Laplacian could not see every change in the values.
pub(crate) fn holding(space: &Space, is_held: impl Fn(usize) -> bool) -> Result<[Constraints; 2]> {
    let ties = space.domain().constraint_matrix();
    let is_released = |row| {
        let row = ties.row(row);
        row.col_indices()
            .iter()
            .zip(row.values())
            .any(|(&vertex, &weight)| weight > 0.0 && is_held(vertex))
    };
    let on_laplacian =
        without_unused(space)?.with_rows(&ties.filter(|row, _, _| !is_released(row)))?;
    let held = (0..ties.ncols()).filter(|&vertex| is_held(vertex));
    Ok([on_laplacian.clone().with_fixed(held)?, on_laplacian])
}

/// No ties, with the vertices that carry no unknown fixed.
pub(crate) fn without_unused(space: &Space) -> Result<Constraints> {
    let bodies = space.domain().vertex_bodies();
    let unused = (0..bodies.len()).filter(|&vertex| bodies[vertex].is_none());
    Ok(Constraints::new(bodies.len()).with_fixed(unused)?)
}

pub(crate) fn indices_of_some<T>(options: &[Option<T>]) -> impl Iterator<Item = usize> {
    (0..options.len()).filter(|&index| options[index].is_some())
}

/// The vertices whose hat functions are not zero on a piece.
pub(crate) fn piece_vertices(space: &Space, piece: &BoundaryPiece) -> impl Iterator<Item = usize> {
    let opposite = piece.facet.map(|facet| facet.opposite);
    let corners = space.model().element_vertices(piece.part, piece.element).enumerate();
    corners.filter(move |&(corner, _)| Some(corner) != opposite).map(|(_, vertex)| vertex)
}

/// Pieces of boundary, each with the rule that applies on it.
#[derive(Default)]
struct Pieces<'a> {
    pieces: Vec<BoundaryPiece>,
    rules: Vec<&'a Rule>,
}

impl<'a> Pieces<'a> {
    fn push(&mut self, piece: BoundaryPiece, rule: &'a Rule) {
        self.pieces.push(piece);
        self.rules.push(rule);
    }

    fn evaluate(&self, points: &[BoundaryPoint]) -> Result<Vec<f64>> {
        let value = |(index, point): (usize, &BoundaryPoint)| {
            let rule = self.rules[index / (points.len() / self.rules.len())];
            rule.field.at(&point.into(), rule.kind.field_name())
        };
        points.iter().enumerate().map(value).collect()
    }
}
