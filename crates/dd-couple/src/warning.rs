use std::fmt;

/// Something about a domain that is allowed but may not be what was meant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// These parts form a body of their own, apart from the largest.
    Uncoupled {
        /// The names of the body's parts.
        parts: Vec<String>,
    },
    /// The CSG expression does not mention these parts, so they are left out.
    Unmentioned {
        /// Their names.
        parts: Vec<String>,
    },
    /// Dozens of CSG cuts pass through one element, and a field can leak across some of them.
    NarrowCut {
        /// The name of the part that is cut.
        part: String,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uncoupled { parts } => write!(
                f,
                "a separate body, not coupled to the rest, is made of {}",
                NameList(parts)
            ),
            Self::Unmentioned { parts } => {
                write!(f, "the CSG expression leaves out {}", NameList(parts))
            }
            Self::NarrowCut { part } => write!(
                f,
                "the cuts in '{part}' are too dense for its mesh, so some of their walls share \
                 values; mesh the part more finely"
            ),
        }
    }
}

/// Quoted names with commas between them, shortened where they would flood a message.
pub(crate) struct NameList<'a>(pub(crate) &'a [String]);

impl fmt::Display for NameList<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 40;
        for (index, name) in self.0.iter().take(SHOWN).enumerate() {
            write!(f, "{}'{name}'", if index == 0 { "" } else { ", " })?;
        }
        match self.0.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
