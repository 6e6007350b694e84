//! The booleans of a solid design, left unresolved. An empty tree is `None`.

use dd_mesh::Bounds;

use crate::{crop::cropped, extent::extent, fault::Result, solid::Solid};

pub(crate) struct Tree {
    pub(crate) node: Operation,
    /// A box around the region.
    bounds: Bounds,
}

pub(crate) enum Operation {
    Leaf(Solid),
    Union(Vec<Tree>),
    Intersection(Vec<Tree>),
    Difference(Box<Tree>, Box<Tree>),
}

impl Tree {
    pub(crate) fn leaf(solid: Solid) -> Self {
        Self { bounds: solid.surface.bounds(), node: Operation::Leaf(solid) }
    }

    pub(crate) fn union(operands: impl IntoIterator<Item = Self>) -> Option<Self> {
        let (mut flat, mut bounds) = (Vec::new(), Bounds::EMPTY);
        for operand in operands {
            bounds = bounds.union(&operand.bounds);
            match operand.node {
                Operation::Union(inner) => flat.extend(inner),
                _ => flat.push(operand),
            }
        }
        if flat.len() < 2 {
            flat.pop()
        } else {
            Some(Self { node: Operation::Union(flat), bounds })
        }
    }

    pub(crate) fn intersection(operands: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        let mut operands: Vec<Self> = operands.into_iter().collect::<Option<_>>()?;
        if operands.len() < 2 {
            return operands.pop();
        }
        let bounds = (operands.iter())
            .try_fold(operands[0].bounds, |common, operand| common.intersection(&operand.bounds))?;
        Some(Self { node: Operation::Intersection(operands), bounds })
    }

    pub(crate) fn difference(self, removed: Option<Self>) -> Self {
        let Some(removed) = removed else { return self };
        Self { bounds: self.bounds, node: Operation::Difference(self.into(), removed.into()) }
    }

    /// The solids of a plain union. `None` if anything is cut.
    pub(crate) fn united(&self) -> Option<Vec<&Solid>> {
        match &self.node {
            Operation::Leaf(solid) => Some(vec![solid]),
            Operation::Union(operands) => {
                Some(operands.iter().map(Self::united).collect::<Option<Vec<_>>>()?.concat())
            }
            Operation::Intersection(_) | Operation::Difference(..) => None,
        }
    }

    /// The same region, without the solids, or the far reaches of them, that have no effect on it.
    pub(crate) fn pruned(self) -> Result<Option<Self>> {
        let window = self.bounds;
        self.within(&window)
    }

    /// A tree that agrees with this one inside the window. Outside, it may hold less, but no more.
    fn within(self, window: &Bounds) -> Result<Option<Self>> {
        let mut window = window.intersection(&self.bounds);
        if matches!(self.node, Operation::Intersection(_) | Operation::Difference(..)) {
            // The second search is finer by as much as the first has shrunk the box.
            for _ in 0..2 {
                window = window.and_then(|window| extent(&self, &window));
            }
        }
        let Some(window) = &window else { return Ok(None) };
        let each = |operands: Vec<Self>| -> Result<Vec<_>> {
            operands.into_iter().map(|operand| operand.within(window)).collect()
        };
        Ok(match self.node {
            Operation::Leaf(solid) => cropped(solid, window)?.map(Self::leaf),
            Operation::Union(operands) => Self::union(each(operands)?.into_iter().flatten()),
            Operation::Intersection(operands) => Self::intersection(each(operands)?),
            Operation::Difference(kept, removed) => {
                let Some(kept) = kept.within(window)? else { return Ok(None) };
                // Not just the window: what is kept must not come back where its cutters end.
                let removed = removed.within(&kept.bounds)?;
                Some(kept.difference(removed))
            }
        })
    }
}
