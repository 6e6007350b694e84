use std::fmt;

/// Something about a finished model that its user should know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// A surface encloses no volume, or has flaps that enclose none, and that was skipped.
    Sheet {
        /// The name of the surface.
        surface: String,
    },
    /// A surface had holes, which were closed.
    HolesClosed {
        /// The name of the surface.
        surface: String,
        /// The number of holes.
        holes: usize,
    },
    /// A part is further from its surface than the envelope allows, even after finer attempts.
    Inaccurate {
        /// The name of the part.
        part: String,
        /// The error in its volume, as a share of the volume. Zero for a surface that crosses
        /// itself, which has no volume to compare with.
        volume_error: f64,
        /// The two-sided distance, as a share of the part's diagonal.
        distance: f64,
    },
    /// More than 1% of the model's elements have a dihedral angle below 5°.
    PoorElements {
        /// The name of the part that has most of them.
        part: String,
        /// Their share of the model's elements.
        share: f64,
    },
    /// The number of elements is more than 15% from that of [`Size::Elements`](crate::Size).
    ElementCount {
        /// The number asked for.
        requested: usize,
        /// The number made.
        found: usize,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sheet { surface } => {
                write!(f, "'{surface}' is a sheet that encloses no volume, and was skipped")
            }
            Self::HolesClosed { surface, holes: 1 } => write!(f, "closed a hole in '{surface}'"),
            Self::HolesClosed { surface, holes } => {
                write!(f, "closed {holes} holes in '{surface}'")
            }
            Self::Inaccurate { part, volume_error: 0.0, distance } => write!(
                f,
                "'{part}' is up to {:.2}% of its diagonal away from its surface",
                100.0 * distance
            ),
            Self::Inaccurate { part, volume_error, distance } => write!(
                f,
                "'{part}' differs from its surface by {:.2}% in volume and by {:.2}% of its \
                 diagonal in distance",
                100.0 * volume_error,
                100.0 * distance
            ),
            Self::PoorElements { part, share } => write!(
                f,
                "{:.1}% of the elements have a dihedral angle below 5°, most of all in '{part}': \
                 thin or finely detailed parts need smaller elements",
                100.0 * share
            ),
            Self::ElementCount { requested, found } if found > requested => write!(
                f,
                "made {found} elements, not {requested}: following the surfaces within the \
                 envelope takes that many"
            ),
            Self::ElementCount { requested, found } => {
                write!(f, "made {found} elements, the nearest to {requested} that was found")
            }
        }
    }
}
