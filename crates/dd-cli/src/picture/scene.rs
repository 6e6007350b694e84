//! What a picture is to show.

use dd_mesh::{Model, Point, Vector};
use nalgebra::Affine3;

/// A model with the results to draw on it.
pub(crate) struct Scene<'a> {
    /// The heading. May be empty.
    pub(crate) title: String,
    /// The shape.
    pub(crate) model: &'a Model,
    /// At least one field, except for [`Kind::Parts`].
    pub(crate) fields: Vec<Field<'a>>,
    /// How the fields belong together.
    pub(crate) kind: Kind,
    /// Points to mark, such as sources.
    pub(crate) markers: Vec<Point>,
    /// For [`Kind::Weights`], the animations that the page can play.
    pub(crate) motion: Option<Motion>,
    /// Which way is up in 3D. Guessed if `None`.
    pub(crate) up: Option<Vector>,
}

/// One value for each vertex of the model. Values that are not finite are drawn grey.
pub(crate) struct Field<'a> {
    /// A short name, such as `mode_3`.
    pub(crate) name: String,
    /// What sets this field apart, such as `λ = 2.39` or `t = 0.5`.
    pub(crate) caption: Option<String>,
    /// The values.
    pub(crate) values: &'a [f64],
}

/// How the fields of a scene belong together.
pub(crate) enum Kind {
    /// Fields to choose from, each with its own colour scale.
    Alternatives,
    /// Frames in time, with one colour scale.
    Series,
    /// Skinning weights, with the handle of each field.
    Weights(Vec<Handle>),
    /// The parts themselves. The only field, if there is one, is 1 where they were mended.
    Parts {
        /// Whether each vertex lies in another part.
        overlapped: Vec<bool>,
        /// Whether each part belongs to a loose body.
        loose: Vec<bool>,
    },
}

/// What a skinning weight follows.
#[derive(Clone, Copy)]
pub(crate) enum Handle {
    /// A point.
    Point(Point),
    /// A bone between two joints.
    Bone(Point, Point),
}

/// Animations of the handles.
pub(crate) struct Motion {
    pub(crate) clips: Vec<Clip>,
    /// The most handles that move one vertex.
    pub(crate) influences: usize,
}

/// One animation.
pub(crate) struct Clip {
    pub(crate) name: String,
    pub(crate) seconds: f64,
    /// At even times from start to end, the map of each handle.
    pub(crate) frames: Vec<Vec<Affine3<f64>>>,
}

/// Why a picture could not be made.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PictureError {
    /// The scene has no fields, and is no overview of the parts.
    #[error("there is no field to draw")]
    NoFields,
    /// A list does not fit the model or the fields.
    #[error("cannot draw {what}: it has {found} entries instead of {expected}")]
    Length { what: String, found: usize, expected: usize },
    /// The built-in font is damaged.
    #[error("cannot load the font: {0}")]
    Font(#[from] ab_glyph::InvalidFont),
    /// The image could not be encoded.
    #[error("cannot encode the image: {0}")]
    Encode(#[from] png::EncodingError),
    /// The page's data could not be compressed.
    #[error("cannot compress the page: {0}")]
    Compress(#[from] std::io::Error),
}

impl Scene<'_> {
    /// Checks that every list has the length that the model asks for.
    pub(super) fn check(&self) -> Result<(), PictureError> {
        let vertex_count = self.model.vertex_count();
        for field in &self.fields {
            check_length(&format!("`{}`", field.name), field.values.len(), vertex_count)?;
        }
        match &self.kind {
            Kind::Parts { overlapped, loose } => {
                check_length("the list of overlaps", overlapped.len(), vertex_count)?;
                check_length("the list of loose parts", loose.len(), self.model.parts().len())
            }
            _ if self.fields.is_empty() => Err(PictureError::NoFields),
            Kind::Weights(handles) => {
                check_length("the list of handles", handles.len(), self.fields.len())
            }
            Kind::Alternatives | Kind::Series => Ok(()),
        }
    }

    /// The handle of each field, or none.
    pub(super) fn handles(&self) -> &[Handle] {
        if let Kind::Weights(handles) = &self.kind { handles } else { &[] }
    }

    /// Whether a part is flagged as loose.
    pub(super) fn is_loose(&self, part: usize) -> bool {
        matches!(&self.kind, Kind::Parts { loose, .. } if loose[part])
    }

    /// The indices of at most `limit` fields: the first ones, or frames from start to end.
    pub(super) fn selection(&self, limit: usize) -> Vec<usize> {
        let count = self.fields.len();
        match self.kind {
            Kind::Series if count > limit => {
                let gaps = limit.max(2) - 1;
                (0..=gaps).map(|k| (k * (count - 1) + gaps / 2) / gaps).collect()
            }
            _ => (0..count.min(limit)).collect(),
        }
    }
}

impl Field<'_> {
    /// The name with the caption.
    pub(super) fn label(&self) -> String {
        match &self.caption {
            Some(caption) => format!("{},  {caption}", self.name),
            None => self.name.clone(),
        }
    }
}

impl Handle {
    /// Both ends, which coincide for a point.
    pub(super) fn ends(self) -> [Point; 2] {
        match self {
            Self::Point(point) => [point, point],
            Self::Bone(start, end) => [start, end],
        }
    }
}

fn check_length(what: &str, found: usize, expected: usize) -> Result<(), PictureError> {
    if found == expected {
        return Ok(());
    }
    Err(PictureError::Length { what: what.to_owned(), found, expected })
}
