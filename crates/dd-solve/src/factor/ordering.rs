//! Fill-reducing orders.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use crate::graph::Levels;
use crate::sparse::{self, Csr};

/// Below this many unknowns, ordering takes too little time to share between threads.
const WORTH_HALVING: usize = 30_000;

/// How an unknown of an indefinite matrix is to be pivoted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// On its own, at any time.
    Single,
    /// In a 2×2 block, straight after this other unknown, which is `Single`.
    Follows(usize),
    /// After its neighbours, bar late ones with higher indices, since its diagonal may be zero.
    Late,
}

#[derive(Clone, Copy)]
pub(super) enum Method {
    MinimumDegree,
    Dissection,
}

/// An order of elimination.
pub(super) struct Ordering {
    pub(super) unknowns: Vec<u32>,
    /// For each unknown, whether it shares a pivot with the next in the order.
    pub(super) leads: Vec<bool>,
}

impl Ordering {
    /// An order for a definite matrix.
    pub(super) fn new(matrix: &Csr, method: Method) -> Self {
        let dissected = matches!(method, Method::Dissection).then(|| dissection(matrix)).flatten();
        Self {
            unknowns: dissected.unwrap_or_else(|| minimum_degree(matrix)),
            leads: vec![false; matrix.nrows()],
        }
    }

    /// An order in which each unknown plays its role.
    pub(super) fn with_roles(matrix: &Csr, roles: &[Role], method: Method) -> Self {
        let size = roles.len();
        let nodes: Vec<usize> = (0..size).filter(|&i| roles[i] == Role::Single).collect();
        let (mut node_of, mut followers) = (vec![None; size], vec![None; size]);
        nodes.iter().enumerate().for_each(|(node, &unknown)| node_of[unknown] = Some(node));
        for (unknown, &role) in roles.iter().enumerate() {
            if let Role::Follows(leader) = role {
                (node_of[unknown], followers[leader]) = (node_of[leader], Some(unknown));
            }
        }
        let members = |node: usize| std::iter::once(nodes[node]).chain(followers[nodes[node]]);
        let neighbours = |i: usize| matrix.pattern().lane(i).iter().filter_map(|&j| node_of[j]);
        let graph = sparse::build(nodes.len(), nodes.len(), |node, sums| {
            members(node).flat_map(neighbours).for_each(|other| sums.add(other, 1.0));
        });

        let node_ranks = invert(&Self::new(&graph, method).unknowns);
        let mut ranks: Vec<u32> =
            node_of.iter().map(|node| node.map_or(0, |n| node_ranks[n])).collect();
        for unknown in (0..size).filter(|&i| roles[i] == Role::Late) {
            let neighbours = matrix.pattern().lane(unknown).iter();
            ranks[unknown] = neighbours.map(|&other| ranks[other]).max().unwrap_or(0);
        }
        let turn = |role| match role {
            Role::Single => 0,
            Role::Follows(_) => 1,
            Role::Late => 2,
        };
        let mut unknowns: Vec<u32> = (0..size as u32).collect();
        unknowns.sort_by_cached_key(|&i| (ranks[i as usize], turn(roles[i as usize])));
        Self { unknowns, leads: followers.iter().map(Option::is_some).collect() }
    }
}

pub(super) fn invert(order: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &item)| ranks[item as usize] = rank as u32);
    ranks
}

fn dissection(matrix: &Csr) -> Option<Vec<u32>> {
    let narrow = |indices: &[usize]| {
        indices.iter().map(|&i| i32::try_from(i).ok()).collect::<Option<Vec<_>>>()
    };
    let (offsets, indices) = (narrow(matrix.row_offsets())?, narrow(matrix.col_indices())?);
    let pattern = feral_metis::CscPattern::new(matrix.nrows(), &offsets, &indices)?;
    Some(feral_metis::metis_order(&pattern).ok()?.into_iter().map(i32::cast_unsigned).collect())
}

/// A slender graph is cut at a narrow waist, and its halves are ordered side by side.
fn minimum_degree(matrix: &Csr) -> Vec<u32> {
    let size = matrix.nrows();
    let levels = (size >= WORTH_HALVING).then(|| Levels::new(matrix));
    let waist = levels.as_ref().and_then(Levels::waist).filter(|waist| waist.len() <= size.isqrt());
    let Some((levels, waist)) = levels.zip(waist) else {
        return minimum_degree_among(matrix, &(0..size).collect::<Vec<_>>());
    };
    let (first, second) = rayon::join(
        || minimum_degree_among(matrix, &levels.order[..waist.start]),
        || minimum_degree_among(matrix, &levels.order[waist.end..]),
    );
    first.into_iter().chain(second).chain(levels.order[waist].iter().map(|&i| i as u32)).collect()
}

/// An order for some of the unknowns, as if there were no others.
fn minimum_degree_among(matrix: &Csr, unknowns: &[usize]) -> Vec<u32> {
    let (size, mut places) = (unknowns.len(), vec![u32::MAX; matrix.nrows()]);
    unknowns.iter().zip(0..).for_each(|(&unknown, place)| places[unknown] = place);
    let (mut offsets, mut lower) = (vec![0], Vec::with_capacity(matrix.nnz() / 2));
    for (&unknown, place) in unknowns.iter().zip(0..) {
        let start = lower.len();
        lower.extend(
            matrix.pattern().lane(unknown).iter().map(|&j| places[j]).filter(|&j| j < place),
        );
        lower[start..].sort_unstable();
        offsets.push(lower.len() as u32);
    }
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, &offsets, None, &lower);
    let mut memory = MemBuffer::new(amd::order_scratch::<u32>(size, lower.len()));
    let (mut order, mut ranks) = (vec![0; size], vec![0; size]);
    amd::order(&mut order, &mut ranks, pattern, Default::default(), MemStack::new(&mut memory))
        .expect("the pattern fits 32-bit indices");
    order.into_iter().map(|place| unknowns[place as usize] as u32).collect()
}
