//! The geometry that results are written on: the mesh, what CSG leaves of it, or the surfaces.

use std::{borrow::Cow, path::Path};

use dd_apps::Sampler;
use dd_couple::Clipped;
use dd_fem::Space;
use dd_mesh::{
    Model, Point, Surface,
    io::{self, SeriesWriter},
};

use super::{Field, Targets, targets::Kind};
use crate::{
    error::{Error, Result},
    input::Surfaces,
};

pub(super) struct Shape {
    model: Model,
    clipped: Option<Clipped>,
    /// Present if any output needs it.
    pub(super) skin: Option<Skin>,
    on_surface: bool,
}

/// Surfaces, and the way from the domain's vertices to theirs.
pub(super) struct Skin {
    pub(super) surfaces: Vec<Surface>,
    /// The part of each, if it has just one.
    parts: Vec<Option<usize>>,
    pub(super) sampler: Sampler,
}

impl Shape {
    pub(super) fn new(targets: &Targets, space: &Space, surfaces: Surfaces) -> Result<Self> {
        let is_cut = space.domain().options().csg.is_some() && !targets.files.is_empty();
        let clipped = is_cut.then(|| space.domain().clipped()).transpose()?;
        let model = clipped.as_ref().map_or(space.model(), Clipped::model).clone();
        let needs_skin = targets.on_surface || targets.of(Kind::Skin).next().is_some();
        // The input surfaces would show what CSG has removed.
        let surfaces = (!is_cut).then_some(surfaces);
        let skin = needs_skin.then(|| Skin::new(space, &model, surfaces)).transpose()?;
        Ok(Self { model, clipped, skin, on_surface: targets.on_surface })
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    /// A function on the domain, at the vertices of [`Shape::model`].
    pub(super) fn on_model<'a>(&self, values: &'a [f64]) -> Cow<'a, [f64]> {
        self.clipped.as_ref().map_or(values.into(), |clipped| clipped.carry(values).into())
    }

    pub(super) fn write(&self, path: &Path, fields: &[Field]) -> Result<()> {
        let carried: Vec<_> =
            fields.iter().map(|field| self.carry(&field.values)).collect::<Result<_>>()?;
        let named: Vec<io::Field> =
            fields.iter().zip(&carried).map(|(field, values)| (&*field.name, &**values)).collect();
        Ok(match self.written_skin() {
            Some(skin) => io::write_surfaces(path, &skin.surfaces, &named),
            None => self.model.write(path, &named),
        }?)
    }

    pub(super) fn add_frame(
        &self,
        series: &mut SeriesWriter,
        time: f64,
        values: &[f64],
    ) -> Result<()> {
        let carried = self.carry(values)?;
        Ok(match self.written_skin() {
            Some(skin) => series.add_surface_frame(time, &skin.surfaces, &[("u", &carried)]),
            None => series.add_frame(time, &self.model, &[("u", &carried)]),
        }?)
    }

    fn carry<'a>(&self, values: &'a [f64]) -> Result<Cow<'a, [f64]>> {
        match self.written_skin() {
            Some(skin) => Ok(skin.sampler.sample(values)?.into()),
            None => Ok(self.on_model(values)),
        }
    }

    fn written_skin(&self) -> Option<&Skin> {
        self.skin.as_ref().filter(|_| self.on_surface)
    }
}

impl Skin {
    /// The given surfaces, after the boundaries of the parts that came without one.
    fn new(space: &Space, model: &Model, surfaces: Option<Surfaces>) -> Result<Self> {
        let (given, first_meshed) =
            surfaces.map_or((Vec::new(), usize::MAX), |s| (s.given, s.parts_before));
        let boundaries = model.parts().iter().take(first_meshed).enumerate();
        let boundaries =
            boundaries.map(|(index, part)| Some((Surface::around(part)?, Some(index))));
        let mut all: Vec<_> = (boundaries.collect::<Option<_>>())
            .ok_or_else(|| Error::Usage("--on-surface and .glb output need a 3D shape".into()))?;
        all.extend(given);
        let sampler =
            Sampler::on_surfaces(space, all.iter().map(|(surface, part)| (surface, *part)))?;
        let (surfaces, parts) = all.into_iter().unzip();
        Ok(Self { surfaces, parts, sampler })
    }

    /// The vertices of one surface after another, each with its part.
    pub(super) fn vertices(&self) -> Vec<(Point, Option<usize>)> {
        let each = self.surfaces.iter().zip(&self.parts);
        each.flat_map(|(surface, &part)| surface.vertices().iter().map(move |&at| (at, part)))
            .collect()
    }
}
