use dd_couple::BoundaryPiece;
use dd_fem::Space;
use dd_mesh::Point;

use crate::{
    conditions::{Kind, Rule},
    error::{AppError, Result},
    field::Place,
};

/// Finds the rule that applies at each place, and notes which rules ever do.
pub(crate) struct Matcher<'a> {
    space: &'a Space,
    rules: &'a [Rule],
    used: Vec<bool>,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(space: &'a Space, rules: &'a [Rule]) -> Result<Self> {
        for rule in rules {
            rule.field.check(space, rule.kind.field_name())?;
            rule.selection.iter().try_for_each(|selection| selection.check(space))?;
        }
        Ok(Self { space, rules, used: vec![false; rules.len()] })
    }

    /// The value of each vertex that has one.
    pub(crate) fn fixed_vertices(&mut self) -> Result<Vec<Option<f64>>> {
        let (domain, model) = (self.space.domain(), self.space.model());
        if self.rules.is_empty() {
            return Ok(vec![None; model.vertex_count()]);
        }
        let (outer, bodies) = (domain.outer_vertices(), domain.vertex_bodies());
        let rule_at = |(vertex, &position): (usize, &Point)| {
            // CSG leaves unknowns just beyond its cuts, which a region is not meant to hold.
            let in_region = || domain.options().csg.is_none() || domain.locate(&position).is_some();
            let place = Place::vertex(vertex, position);
            self.last_match(|rule| {
                Ok(match rule.kind {
                    Kind::BoundaryValue => outer[vertex] && rule.selects(&place)?,
                    Kind::FixedValue => {
                        bodies[vertex].is_some() && rule.selects(&place)? && in_region()
                    }
                    Kind::Flux => false,
                })
            })
        };
        let rules: Vec<Option<&Rule>> =
            model.vertices().enumerate().map(rule_at).collect::<Result<_>>()?;
        let value = |vertex, rule: &Rule| {
            rule.field.at(&Place::vertex(vertex, model.vertex(vertex)), rule.kind.field_name())
        };
        let values = rules
            .iter()
            .enumerate()
            .map(|(vertex, rule)| rule.map(|rule| value(vertex, rule)).transpose());
        let mut values: Vec<Option<f64>> = values.collect::<Result<_>>()?;

        // A thin region can pass between the vertices of another part, and flux would too.
        let has_region = self.rules.iter().any(|rule| rule.kind == Kind::FixedValue);
        for tie in if has_region { domain.overlap_ties() } else { Vec::new() } {
            if let Some(rule) = rules[tie.vertex].filter(|rule| rule.kind == Kind::FixedValue)
                && tie.target.terms().all(|(corner, _)| rules[corner].is_none())
            {
                let nearest = tie.target.main_vertex();
                values[nearest] = value(nearest, rule).ok().or(values[tie.vertex]);
            }
        }
        Ok(values)
    }

    /// The rule of a wanted kind that selects all corners of a piece or, for a flux, its middle.
    pub(crate) fn on_piece(
        &mut self,
        piece: &BoundaryPiece,
        is_wanted: impl Fn(Kind) -> bool,
    ) -> Result<Option<&'a Rule>> {
        let space = self.space;
        self.last_match(|rule| {
            let selects =
                |point| rule.selects(&Place::in_element(space, piece.part, piece.element, point));
            let at_corners = || -> Result<bool> {
                piece
                    .simplex
                    .corners()
                    .iter()
                    .try_fold(true, |all, &corner| Ok(all && selects(corner)?))
            };
            Ok(is_wanted(rule.kind)
                && (at_corners()? || rule.kind == Kind::Flux && selects(piece.simplex.centroid())?))
        })
    }

    /// Refuses a rule that applied nowhere.
    pub(crate) fn finish(self) -> Result<()> {
        let Some(unused) = self.used.iter().position(|&used| !used) else { return Ok(()) };
        let kind = self.rules[unused].kind;
        let index = self.rules[..unused].iter().filter(|rule| rule.kind == kind).count();
        Err(AppError::NothingSelected { kind: kind.label(), index })
    }

    fn last_match(&mut self, applies: impl Fn(&Rule) -> Result<bool>) -> Result<Option<&'a Rule>> {
        let mut last = None;
        for (rule, used) in self.rules.iter().zip(&mut self.used) {
            if applies(rule)? {
                (last, *used) = (Some(rule), true);
            }
        }
        Ok(last)
    }
}

impl Rule {
    fn selects(&self, place: &Place) -> Result<bool> {
        self.selection.as_ref().map_or(Ok(true), |selection| selection.holds(place))
    }
}
