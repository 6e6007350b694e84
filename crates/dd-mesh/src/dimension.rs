use std::fmt;

/// The dimension of a mesh's elements, and of the space that they fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dimension {
    /// Segments on the x axis.
    One = 1,
    /// Triangles in the xy plane.
    Two = 2,
    /// Tetrahedra.
    Three = 3,
}

impl Dimension {
    /// The dimension with this many axes, if that is 1, 2 or 3.
    pub const fn from_axes(axes: usize) -> Option<Self> {
        match axes {
            1 => Some(Self::One),
            2 => Some(Self::Two),
            3 => Some(Self::Three),
            _ => None,
        }
    }

    /// The number of axes, which is also the number of corners of a facet.
    pub const fn axes(self) -> usize {
        self as usize
    }

    /// The number of corners of an element.
    pub const fn corners(self) -> usize {
        self as usize + 1
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}D", self.axes())
    }
}
