//! A close box around what a tree leaves, found without resolving it.
//!
//! A lens is a small part of either of its spheres, and elements should not be spent on the rest.
//! Boxes are halved, and those that the planes of convex solids show to be empty are dropped.

use dd_mesh::{Bounds, Point, Vector};

use crate::{
    solid::triangles_of,
    tree::{Operation, Tree},
};

/// How often a box is halved: about five times along each axis.
const HALVINGS: usize = 15;

/// A box around all of the tree's region that lies in the window. `None` if there is none of it.
pub(crate) fn extent(tree: &Tree, window: &Bounds) -> Option<Bounds> {
    let mut found = None;
    search(&Test::new(tree), window, HALVINGS, &mut found);
    found
}

fn search(test: &Test, cell: &Bounds, halvings: usize, found: &mut Option<Bounds>) {
    if found.is_some_and(|found| found.contains(&cell.min) && found.contains(&cell.max)) {
        return;
    }
    match test.within(cell) {
        Test::Outside => {}
        test if halvings == 0 || matches!(test, Test::Inside) => {
            *found = Some(found.map_or(*cell, |found| found.union(cell)));
        }
        test => {
            let (axis, [mut lower, mut upper]) = (cell.extents().imax(), [*cell; 2]);
            (lower.max[axis], upper.min[axis]) = (cell.center()[axis], cell.center()[axis]);
            [lower, upper].iter().for_each(|half| search(&test, half, halvings - 1, found));
        }
    }
}

/// What is still open about whether the points of a box are in the region.
enum Test {
    Inside,
    Outside,
    /// Behind all of these planes, each a point and an outward normal.
    Behind(Vec<(Point, Vector)>),
    /// In a solid that is not convex, of which only the box is used.
    Perhaps(Bounds),
    Any(Vec<Test>),
    All(Vec<Test>),
    Not(Box<Test>),
}

impl Test {
    fn new(tree: &Tree) -> Self {
        match &tree.node {
            Operation::Leaf(solid) if solid.is_convex => {
                // The normal of a sliver is mostly rounding, and its neighbours have its plane.
                let planes = triangles_of(&solid.surface).filter_map(|[a, b, c]| {
                    let normal = (b - a).cross(&(c - a));
                    (normal.norm() > 1e-9 * (b - a).norm_squared().max((c - a).norm_squared()))
                        .then_some((a, normal))
                });
                Self::Behind(planes.collect())
            }
            Operation::Leaf(solid) => Self::Perhaps(solid.surface.bounds()),
            Operation::Union(operands) => Self::Any(operands.iter().map(Self::new).collect()),
            Operation::Intersection(operands) => {
                Self::All(operands.iter().map(Self::new).collect())
            }
            Operation::Difference(kept, removed) => {
                Self::All(vec![Self::new(kept), Self::Not(Self::new(removed).into())])
            }
        }
    }

    /// The same test for the points of a smaller box, without what that decides.
    fn within(&self, cell: &Bounds) -> Self {
        match self {
            Self::Inside => Self::Inside,
            Self::Perhaps(bounds) if bounds.intersects(cell) => Self::Perhaps(*bounds),
            Self::Outside | Self::Perhaps(_) => Self::Outside,
            Self::Behind(planes) => {
                let mut open = Vec::new();
                for &(origin, normal) in planes {
                    let middle = normal.dot(&(cell.center() - origin));
                    let reach = normal.abs().dot(&cell.extents()) / 2.0;
                    if middle > reach {
                        return Self::Outside;
                    }
                    open.extend((middle > -reach).then_some((origin, normal)));
                }
                if open.is_empty() { Self::Inside } else { Self::Behind(open) }
            }
            Self::Any(tests) => match Self::undecided(tests, cell, true) {
                None => Self::Inside,
                Some(open) if open.is_empty() => Self::Outside,
                Some(open) => Self::Any(open),
            },
            Self::All(tests) => match Self::undecided(tests, cell, false) {
                None => Self::Outside,
                Some(open) if open.is_empty() => Self::Inside,
                Some(open) => Self::All(open),
            },
            Self::Not(test) => match test.within(cell) {
                Self::Inside => Self::Outside,
                Self::Outside => Self::Inside,
                open => Self::Not(open.into()),
            },
        }
    }

    /// The tests that stay open in a box, or `None` if one of them has the `decisive` answer.
    fn undecided(tests: &[Self], cell: &Bounds, decisive: bool) -> Option<Vec<Self>> {
        let mut open = Vec::new();
        for test in tests {
            match test.within(cell) {
                Self::Inside if decisive => return None,
                Self::Outside if !decisive => return None,
                Self::Inside | Self::Outside => {}
                test => open.push(test),
            }
        }
        Some(open)
    }
}
