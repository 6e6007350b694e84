//! Writing results to every file that was asked for.

mod mended;
mod motion;
mod operators;
mod rig;
mod scene;
mod shape;
mod targets;

use std::path::PathBuf;

use dd_fem::Space;
use dd_mesh::{
    Point,
    io::{self, SeriesWriter},
};
use nalgebra::{DMatrix, DVector};

pub(crate) use rig::{Rig, Wearer};
use shape::Shape;
use targets::Kind;
pub(crate) use targets::{Product, Targets};

use crate::{error::Result, input::Surfaces, picture, report::number};

/// Pictures choose from at most this many evenly spaced steps.
const FILM_FRAMES: usize = 120;

/// A named function on the domain.
#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) caption: Option<String>,
    pub(crate) values: Vec<f64>,
}

impl Field {
    pub(crate) fn new(name: &str, values: &DVector<f64>) -> Self {
        Self { name: name.to_owned(), caption: None, values: values.as_slice().to_vec() }
    }

    /// The columns of a matrix, named `STEM_0`, `STEM_1`, …
    pub(crate) fn numbered(stem: &str, columns: &DMatrix<f64>) -> impl Iterator<Item = Self> {
        let numbered = columns.column_iter().enumerate();
        numbered.map(move |(index, column)| Self::new(&format!("{stem}_{index}"), &column.into()))
    }

    pub(crate) fn with_caption(self, caption: String) -> Self {
        Self { caption: Some(caption), ..self }
    }
}

/// What a command has computed.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) title: &'static str,
    pub(crate) fields: Vec<Field>,
    /// Sources, to be marked in pictures.
    pub(crate) markers: Vec<Point>,
    /// Present if the fields are skinning weights.
    pub(crate) rig: Option<Rig>,
}

pub(crate) struct Outputs {
    targets: Targets,
    space: Space,
    shape: Shape,
    series: Vec<SeriesWriter>,
    film: Vec<Field>,
    /// For an overview of the parts, where they were mended.
    mended: Option<Field>,
}

impl Outputs {
    pub(crate) fn new(targets: Targets, space: &Space, surfaces: Surfaces) -> Result<Self> {
        let mended = mended::field(space.model(), &surfaces);
        let shape = Shape::new(&targets, space, surfaces)?;
        let series = targets.series()?;
        Ok(Self { targets, space: space.clone(), shape, series, film: Vec::new(), mended })
    }

    /// Records the state after `step` of `steps`.
    pub(crate) fn add_frame(
        &mut self,
        (step, steps): (usize, usize),
        time: f64,
        values: &DVector<f64>,
    ) -> Result<()> {
        let is_filmed = self.targets.has_pictures()
            && (step.is_multiple_of(steps.div_ceil(FILM_FRAMES)) || step == steps);
        if is_filmed {
            self.film.push(Field::new("u", values).with_caption(format!("t = {}", number(time))));
        }
        if step == 0 {
            self.series.iter().try_for_each(|series| self.targets.check_frames(series, steps))?;
        }
        let mut all = self.series.iter_mut();
        all.try_for_each(|series| self.shape.add_frame(series, time, values.as_slice()))
    }

    /// Writes everything, and returns the paths.
    pub(crate) fn write(&mut self, outcome: &Outcome) -> Result<Vec<PathBuf>> {
        for path in self.targets.of(Kind::Mesh) {
            let fields = self.mended.as_ref().map_or(&outcome.fields[..], std::slice::from_ref);
            self.shape.write(path, fields)?;
        }
        if let (Some(rig), Some(skin)) = (&outcome.rig, &self.shape.skin) {
            self.targets.of(Kind::Skin).try_for_each(|path| rig.write(path, &self.space, skin))?;
        }
        if self.targets.has_pictures() {
            self.draw(outcome)?;
        }
        self.series.drain(..).try_for_each(SeriesWriter::finish)?;
        let mut written: Vec<PathBuf> =
            self.targets.files.iter().map(|(path, _)| path.clone()).collect();
        if let Some(folder) = &self.targets.operators {
            written.extend(operators::write(folder, &self.space)?);
        }
        Ok(written)
    }

    fn draw(&self, outcome: &Outcome) -> Result<()> {
        let marks = self.mended.as_ref().map(mended::marks);
        let subject = scene::Subject::new(outcome, &self.film, marks.as_slice(), &self.shape);
        let mut scene = subject.scene(self.space.domain(), self.targets.up);
        if let Some(rig) =
            outcome.rig.as_ref().filter(|_| self.targets.of(Kind::Page).next().is_some())
        {
            scene.motion = motion::of(rig)?;
        }
        for (path, kind) in &self.targets.files {
            let bytes = match kind {
                Kind::Page => picture::page(&scene)?.into_bytes(),
                Kind::Picture => picture::png(&scene)?,
                _ => continue,
            };
            io::write_atomically(path, |file| file.write_all(&bytes))?;
        }
        Ok(())
    }
}
