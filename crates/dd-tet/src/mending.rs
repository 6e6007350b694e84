//! The account of what was done to imperfect surfaces.

use std::fmt;

use dd_mesh::{Model, Point};

use crate::{frame::Frame, geometry::Triangle, index::TriangleIndex};

/// A vertex this close to a cap or a seam is on it, as a share of its part's diagonal.
const NEAR: f64 = 0.003;

/// Something that was done to a surface to get a solid from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Repair {
    /// Cracks in it, or between it and other surfaces, were sewn.
    Sewn,
    /// Its openings were closed with caps.
    Closed,
    /// It is a sheet, and became a thin solid.
    Thickened,
    /// It is a sheet that lies on or in a part, and so needs none of its own.
    Carried,
    /// It is a sheet, and was left out as [`Sheets::Skip`](crate::Sheets) asks.
    Skipped,
    /// Its fine detail would have taken too many elements, so its facets and sharp edges are
    /// followed only to within an envelope.
    Simplified,
    /// It could not be followed exactly, and was filled with a lattice.
    Approximated,
}

impl Repair {
    /// The name of the variant in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sewn => "sewn",
            Self::Closed => "closed",
            Self::Thickened => "thickened",
            Self::Carried => "carried",
            Self::Skipped => "skipped",
            Self::Simplified => "simplified",
            Self::Approximated => "approximated",
        }
    }
}

/// The surfaces that had one repair. It prints as a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// What was done.
    pub repair: Repair,
    /// The names of the surfaces.
    pub surfaces: Vec<String>,
    /// Their share of the area of all surfaces.
    pub share: f64,
    /// For [`Repair::Simplified`], the widest envelope that was allowed, as a share of the diagonal
    /// of its part.
    pub envelope: Option<f64>,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMED: usize = 3;
        let (before, noun, after) = match self.repair {
            Repair::Sewn => ("sewed cracks in", "shell", ""),
            Repair::Closed => ("closed holes in", "shell", ""),
            Repair::Thickened => ("thickened", "sheet", ""),
            Repair::Carried => ("made no part for", "sheet", " lying on or in one"),
            Repair::Skipped => ("skipped", "sheet", " enclosing no volume"),
            Repair::Simplified => ("simplified the fine detail of", "shell", ""),
            Repair::Approximated => ("approximated", "shell", " with a lattice"),
        };
        let count = self.surfaces.len();
        let plural = if count == 1 { "" } else { "s" };
        let percent = match 100.0 * self.share {
            ..0.1 => "under 0.1".to_owned(),
            percent @ ..10.0 => format!("{percent:.1}"),
            percent => format!("{percent:.0}"),
        };
        let names = self.surfaces[..count.min(NAMED)].join("', '");
        let within = self.envelope.map_or(String::new(), |envelope| {
            format!(" to within {}% of a part's size", (1e6 * envelope).round() / 1e4)
        });
        write!(
            f,
            "{before} {count} {noun}{plural}{after}{within} ({percent}% of the surface): '{names}'"
        )?;
        if count > NAMED { write!(f, " and {} more", count - NAMED) } else { Ok(()) }
    }
}

/// What was done to the surfaces, and where.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mending {
    pub(crate) tallies: Vec<Tally>,
    /// Caps, and seams as triangles without area, each with its part.
    pub(crate) traces: Vec<(Repair, usize, Triangle)>,
    /// The parts that a repair made from end to end.
    pub(crate) wholly: Vec<(Repair, usize)>,
    pub(crate) sole_parts: Vec<Option<usize>>,
}

impl Mending {
    /// One for each kind of repair that was made, in the order of [`Repair`].
    pub fn tallies(&self) -> &[Tally] {
        &self.tallies
    }

    /// For each surface, the part that holds all of it, if one does. Results for the others are
    /// to be read from whichever part is nearest.
    pub fn sole_parts(&self) -> &[Option<usize>] {
        &self.sole_parts
    }

    /// For each part of the model that was made, the last repair at each of its vertices.
    ///
    /// # Panics
    /// If `model` has fewer parts than the one that was made.
    pub fn at_vertices(&self, model: &Model) -> Vec<Vec<Option<Repair>>> {
        let mut repairs: Vec<_> = model.meshes().map(|m| vec![None; m.vertex_count()]).collect();
        let mut traces: Vec<_> = self.traces.iter().collect();
        traces.sort_by_key(|&&(repair, part, _)| (repair, part));
        for same in traces.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let &(repair, part, _) = same[0];
            let frame = Frame::around(&model.mesh(part).bounds());
            let local = |point: &Point| frame.to_local(point);
            let index =
                TriangleIndex::new(same.iter().map(|t| t.2.each_ref().map(local)).collect());
            for (found, point) in repairs[part].iter_mut().zip(model.mesh(part).vertices()) {
                if index.is_within(&local(point), NEAR) {
                    *found = Some(repair);
                }
            }
        }
        for &(repair, part) in &self.wholly {
            repairs[part].fill(Some(repair));
        }
        repairs
    }
}
