//! A CSG expression resolved against a model.

use dd_mesh::Model;

use crate::{CoupleError, Csg};

/// Which points belong to the domain, and which parts carry its unknowns.
#[derive(Debug)]
pub(crate) struct Region {
    /// `None` for the union of all parts.
    tree: Option<Node>,
    mentioned: Vec<bool>,
    carriers: Vec<bool>,
}

#[derive(Debug)]
enum Node {
    Part(usize),
    /// With each part and an operand that names it, in order. A point lies in few parts, so this
    /// spares a look at the hundreds of other operands.
    Any(Vec<Node>, Vec<(usize, usize)>),
    All(Vec<Node>),
    Without(Box<Node>, Box<Node>),
}

impl Region {
    /// `originals` names, for each part, the earliest part that it is a copy of, or itself.
    pub(crate) fn union(originals: &[usize]) -> Self {
        let distinct: Vec<bool> = originals.iter().enumerate().map(|(i, &o)| i == o).collect();
        Self { tree: None, mentioned: distinct.clone(), carriers: distinct }
    }

    pub(crate) fn new(csg: &Csg, model: &Model, originals: &[usize]) -> Result<Self, CoupleError> {
        let mut mentioned = vec![false; originals.len()];
        let tree = resolve(csg, model, &mut |part| {
            mentioned[originals[part]] = true;
            originals[part]
        })?;
        let mut carriers = vec![false; originals.len()];
        tree.carriers(model).into_iter().for_each(|part| carriers[part] = true);
        Ok(Self { tree: Some(tree), mentioned, carriers })
    }

    /// Whether the region is simply all of the parts.
    pub(crate) fn is_union(&self) -> bool {
        self.tree.is_none()
    }

    /// Whether the part shapes the region. Copies do not.
    pub(crate) fn mentions(&self, part: usize) -> bool {
        self.mentioned[part]
    }

    /// Whether the part has unknowns, which it then has wherever it covers the region.
    pub(crate) fn carries(&self, part: usize) -> bool {
        self.carriers[part]
    }

    /// Whether a point that lies in exactly these parts is in the region.
    pub(crate) fn contains(&self, parts: &[usize]) -> bool {
        self.tree.as_ref().map_or(!parts.is_empty(), |tree| tree.contains_with(parts, parts))
    }

    /// Whether a point inside some parts and on the surfaces of others can be in or on the region.
    pub(crate) fn may_contain(&self, around: &[usize], touching: &[usize]) -> bool {
        let either = [around, touching].concat();
        self.tree.as_ref().is_none_or(|tree| tree.contains_with(&either, around))
    }

    /// The weight of each carrier at such a point: one over their number, or zero outside.
    pub(crate) fn weight(&self, parts: &[usize]) -> f64 {
        if !self.contains(parts) {
            return 0.0;
        }
        1.0 / parts.iter().filter(|&&part| self.carries(part)).count() as f64
    }
}

impl Node {
    fn any(operands: Vec<Self>) -> Self {
        let named =
            |(index, node): (usize, &Self)| node.kept().into_iter().map(move |p| (p, index));
        let mut operands_of: Vec<_> = operands.iter().enumerate().flat_map(named).collect();
        operands_of.sort_unstable();
        operands_of.dedup();
        Self::Any(operands, operands_of)
    }

    /// The parts outside of which this node holds nothing.
    fn kept(&self) -> Vec<usize> {
        match self {
            Self::Part(part) => vec![*part],
            Self::Any(_, operands_of) => operands_of.iter().map(|&(part, _)| part).collect(),
            Self::All(nodes) => nodes.first().map(Self::kept).unwrap_or_default(),
            Self::Without(kept, _) => kept.kept(),
        }
    }

    /// Evaluates with one set of parts where they add material and another where they remove it.
    fn contains_with(&self, adding: &[usize], removing: &[usize]) -> bool {
        let holds = |node: &Self| node.contains_with(adding, removing);
        match self {
            Self::Part(part) => adding.contains(part),
            Self::Any(nodes, operands_of) => adding.iter().enumerate().any(|(place, &part)| {
                let from = &operands_of[operands_of.partition_point(|entry| entry.0 < part)..];
                let operands = from.iter().take_while(|entry| entry.0 == part);
                // Each operand is tried once, or the work would multiply with the depth.
                let is_new = |&operand: &usize| {
                    adding[..place]
                        .iter()
                        .all(|&p| operands_of.binary_search(&(p, operand)).is_err())
                };
                operands.map(|entry| entry.1).filter(is_new).any(|operand| holds(&nodes[operand]))
            }),
            Self::All(nodes) => !nodes.is_empty() && nodes.iter().all(holds),
            Self::Without(kept, removed) => holds(kept) && !removed.contains_with(removing, adding),
        }
    }

    /// Parts that between them cover this node's region. Any one operand covers an intersection,
    /// so the most finely meshed is taken.
    fn carriers(&self, model: &Model) -> Vec<usize> {
        let coarseness = |parts: &[usize]| {
            let meshes = parts.iter().map(|&part| model.mesh(part));
            meshes.map(|mesh| mesh.measure() / mesh.element_count() as f64).fold(0.0, f64::max)
        };
        match self {
            Self::Part(part) => vec![*part],
            Self::Any(nodes, _) => nodes.iter().flat_map(|node| node.carriers(model)).collect(),
            Self::All(nodes) => (nodes.iter().map(|node| node.carriers(model)))
                // The margin keeps rounding from choosing between equally fine operands.
                .reduce(
                    |best, next| {
                        if coarseness(&next) < 0.99 * coarseness(&best) { next } else { best }
                    },
                )
                .unwrap_or_default(),
            Self::Without(kept, _) => kept.carriers(model),
        }
    }
}

fn resolve(
    csg: &Csg,
    model: &Model,
    mention: &mut impl FnMut(usize) -> usize,
) -> Result<Node, CoupleError> {
    let mut each = |operands: &[Csg]| -> Result<Vec<Node>, CoupleError> {
        operands.iter().map(|operand| resolve(operand, model, mention)).collect()
    };
    Ok(match csg {
        Csg::Part(name) => {
            Node::any(parts_named(name, model)?.into_iter().map(mention).map(Node::Part).collect())
        }
        Csg::Union(operands) => Node::any(each(operands)?),
        Csg::Intersection(operands) => Node::All(each(operands)?),
        Csg::Difference(kept, removed) => {
            let removed = Box::new(Node::any(each(removed)?));
            Node::Without(Box::new(resolve(kept, model, mention)?), removed)
        }
    })
}

fn parts_named(name: &str, model: &Model) -> Result<Vec<usize>, CoupleError> {
    if let Some(part) = model.find_part(name) {
        return Ok(vec![part]);
    }
    let numbered: Vec<usize> =
        (0..).map_while(|k| model.find_part(&format!("{name}_{k}"))).collect();
    if numbered.is_empty() {
        let known = model.parts().iter().map(|part| part.name().to_owned()).collect();
        return Err(CoupleError::UnknownPart { name: name.to_owned(), known });
    }
    Ok(numbered)
}
