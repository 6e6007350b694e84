//! Set expressions over the parts.

mod parse;
mod region;

use std::ops::{BitAnd, BitOr, Sub};

pub(crate) use region::Region;

/// A region made from named parts by union (`|`), intersection (`&`) and difference (`-`).
///
/// In text as in Rust, `-` binds tightest and `|` loosest.
///
/// ```
/// use dd_couple::Csg;
///
/// let typed = (Csg::part("body") | Csg::part("arm")) - Csg::part("hole");
/// assert_eq!("(body | arm) - hole".parse(), Ok(typed));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Csg {
    /// The part with this name. If there is none, the parts named `NAME_0`, `NAME_1`, … together.
    Part(String),
    /// What is in any of these.
    Union(Vec<Csg>),
    /// What is in all of these.
    Intersection(Vec<Csg>),
    /// What is in the first and in none of the others.
    Difference(Box<Csg>, Vec<Csg>),
}

impl Csg {
    /// The region of one part.
    pub fn part(name: impl Into<String>) -> Self {
        Self::Part(name.into())
    }

    /// Whether the part with this name appears, and only in what is subtracted. It then shapes the
    /// region but carries no unknowns.
    pub fn only_removes(&self, name: &str) -> bool {
        self.names(name, true) && !self.names(name, false)
    }

    /// Whether the part with this name appears at all.
    pub fn mentions(&self, name: &str) -> bool {
        self.names(name, true)
    }

    /// This expression with another in place of a name.
    #[must_use]
    pub fn substituted(&self, name: &str, region: &Self) -> Self {
        let each =
            |operands: &[Self]| operands.iter().map(|o| o.substituted(name, region)).collect();
        match self {
            Self::Part(own) if own == name => region.clone(),
            Self::Part(_) => self.clone(),
            Self::Union(operands) => Self::Union(each(operands)),
            Self::Intersection(operands) => Self::Intersection(each(operands)),
            Self::Difference(kept, removed) => {
                Self::Difference(kept.substituted(name, region).into(), each(removed))
            }
        }
    }

    /// Whether the name appears outside all that is subtracted, or `anywhere`.
    fn names(&self, name: &str, anywhere: bool) -> bool {
        let any = |operands: &[Self]| operands.iter().any(|operand| operand.names(name, anywhere));
        match self {
            Self::Part(own) => name.strip_prefix(own.as_str()).is_some_and(|rest| {
                rest.is_empty()
                    || rest.strip_prefix('_').is_some_and(|number| number.parse::<usize>().is_ok())
            }),
            Self::Union(operands) | Self::Intersection(operands) => any(operands),
            Self::Difference(kept, removed) => {
                kept.names(name, anywhere) || (anywhere && any(removed))
            }
        }
    }
}

// Chains of one operator stay flat, so that a long chain is not a deep tree.

impl BitOr for Csg {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        match self {
            Self::Union(operands) => Self::Union(appended(operands, other)),
            first => Self::Union(vec![first, other]),
        }
    }
}

impl BitAnd for Csg {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        match self {
            Self::Intersection(operands) => Self::Intersection(appended(operands, other)),
            first => Self::Intersection(vec![first, other]),
        }
    }
}

impl Sub for Csg {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        match self {
            Self::Difference(kept, removed) => Self::Difference(kept, appended(removed, other)),
            kept => Self::Difference(Box::new(kept), vec![other]),
        }
    }
}

fn appended(mut operands: Vec<Csg>, last: Csg) -> Vec<Csg> {
    operands.push(last);
    operands
}
