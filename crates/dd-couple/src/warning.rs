use std::fmt;

use crate::Flaw;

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
    /// Bodies that would have been loose were joined.
    Joined {
        /// The number of gaps that were closed.
        count: usize,
        /// The width of the widest.
        widest: f64,
        /// The names of the parts on its two sides.
        parts: [String; 2],
    },
    /// Two parts are held together by nothing but a joint with no area.
    NoArea {
        /// Their names.
        parts: [String; 2],
        /// Whether they touch along a line, and not at a point.
        is_line: bool,
    },
    /// The paper's coupling is not to be trusted at this joint, and perhaps at others.
    Unsound {
        /// The names of its parts.
        parts: [String; 2],
        /// The reason.
        flaw: Flaw,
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
            Self::Joined { count: 1, widest, parts: [a, b] } => {
                write!(f, "joined '{a}' and '{b}' across a gap of {widest:.3e}")
            }
            Self::Joined { count, widest, parts: [a, b] } => write!(
                f,
                "joined loose bodies across {count} gaps, the widest {widest:.3e} between '{a}' and '{b}'"
            ),
            Self::NoArea { parts: [a, b], is_line } => write!(
                f,
                "the joint of '{a}' and '{b}' has no area: they touch only {}, so what it conducts \
                 depends on the mesh",
                if *is_line { "along a line" } else { "at a point" }
            ),
            Self::Unsound { parts: [a, b], flaw } => write!(
                f,
                "the paper's coupling may be well off at the joint of '{a}' and '{b}', as {flaw}; \
                 Nitsche's is not"
            ),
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
