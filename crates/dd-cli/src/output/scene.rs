//! From a command's outcome to a picture of it.

use std::borrow::Cow;

use dd_couple::Domain;
use dd_mesh::Vector;

use super::{Field, Outcome, shape::Shape};
use crate::picture::{self, Handle, Kind, Scene};

/// The frames of a time series if there are any, and else the outcome's fields, on the real shape.
pub(super) struct Subject<'a> {
    outcome: &'a Outcome,
    shape: &'a Shape,
    fields: Vec<(&'a Field, Cow<'a, [f64]>)>,
    is_film: bool,
}

impl<'a> Subject<'a> {
    /// `marks` go with an overview of the parts, which has no fields of its own.
    pub(super) fn new(
        outcome: &'a Outcome,
        film: &'a [Field],
        marks: &'a [Field],
        shape: &'a Shape,
    ) -> Self {
        let shown = [film, &outcome.fields].into_iter().find(|f| !f.is_empty()).unwrap_or(marks);
        let fields = shown.iter().map(|field| (field, shape.on_model(&field.values))).collect();
        Self { outcome, shape, fields, is_film: !film.is_empty() }
    }

    pub(super) fn scene(&self, domain: &Domain, up: Option<Vector>) -> Scene<'_> {
        let fields = self.fields.iter().map(|(field, values)| picture::Field {
            name: field.name.clone(),
            caption: field.caption.clone(),
            values,
        });
        Scene {
            title: self.outcome.title.to_owned(),
            model: self.shape.model(),
            fields: fields.collect(),
            kind: self.kind(domain),
            markers: self.outcome.markers.clone(),
            motion: None,
            up,
        }
    }

    fn kind(&self, domain: &Domain) -> Kind {
        let handle = |&[from, to]: &[_; 2]| {
            if from == to { Handle::Point(from) } else { Handle::Bone(from, to) }
        };
        match &self.outcome.rig {
            Some(rig) => Kind::Weights(rig.handles.iter().map(handle).collect()),
            None if self.is_film => Kind::Series,
            None if self.outcome.fields.is_empty() => self.parts(domain),
            None => Kind::Alternatives,
        }
    }

    fn parts(&self, domain: &Domain) -> Kind {
        let covered: Vec<f64> = domain.covered_vertices().into_iter().map(f64::from).collect();
        let main = &domain.body_parts()[domain.main_body()];
        // CSG drops parts from the shape, so they are matched by name.
        let is_loose = |name| {
            domain.model().find_part(name).is_some_and(|part| main.binary_search(&part).is_err())
        };
        Kind::Parts {
            overlapped: self.shape.on_model(&covered).iter().map(|&share| share > 0.5).collect(),
            loose: self.shape.model().parts().iter().map(|part| is_loose(part.name())).collect(),
        }
    }
}
