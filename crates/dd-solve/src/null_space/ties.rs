//! Grassmann–Taksar–Heyman elimination of ties, in Markowitz order.
//!
//! Ties are the transitions of a Markov chain. Eliminating one reroutes the ties that name it, and
//! a loop back to the same unknown is dropped and the rest rescaled. Nothing is ever subtracted, so
//! a cycle that barely leaks loses no accuracy, and a closed one ends as an exactly empty row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Budget, Substitution};
use crate::Constraints;
use crate::error::Result;
use crate::sparse::{self, Entries};

/// Eliminates the first tie of each unknown, and lists the rows in force that remain.
pub(super) fn eliminate(
    constraints: &Constraints,
    budget: &mut Budget,
) -> Result<(Substitution, Vec<usize>)> {
    let mut ties = vec![Entries::new(); constraints.size()];
    let mut others = Vec::new();
    for row in constraints.active_rows() {
        match constraints.tied_by(row) {
            Some(unknown) if ties[unknown].is_empty() => {
                let targets = sparse::row(constraints.rows(), row).filter(|t| t.0 != unknown);
                ties[unknown] = targets.map(|(target, value)| (target, -value)).collect();
                normalise(&mut ties[unknown]);
            }
            _ => others.push(row),
        }
    }

    let eliminated = Chain::new(ties).eliminate_all(budget)?;
    let mut substitution = Substitution::new(constraints.size());
    substitution.resolve(eliminated.into_iter().rev(), budget)?;
    Ok((substitution, others))
}

struct Chain {
    /// The tie of each unknown that has one and is not yet eliminated.
    ties: Vec<Entries>,
    /// For each such unknown, those whose ties name it or did so until they were eliminated.
    users: Vec<Vec<usize>>,
    /// How many of those still do.
    user_counts: Vec<usize>,
}

impl Chain {
    fn new(ties: Vec<Entries>) -> Self {
        let mut users = vec![Vec::new(); ties.len()];
        for (user, tie) in ties.iter().enumerate() {
            let tied_targets = tie.iter().filter(|&&(target, _)| !ties[target].is_empty());
            tied_targets.for_each(|&(target, _)| users[target].push(user));
        }
        Self { user_counts: users.iter().map(Vec::len).collect(), ties, users }
    }

    fn cost(&self, unknown: usize) -> usize {
        self.user_counts[unknown] * self.ties[unknown].len()
    }

    /// The ties in order of elimination. Each names only later ones and untied unknowns.
    fn eliminate_all(mut self, budget: &mut Budget) -> Result<Vec<(usize, Entries)>> {
        let tied = (0..self.ties.len()).filter(|&unknown| !self.ties[unknown].is_empty());
        let mut queue: BinaryHeap<_> = tied.map(|i| Reverse((self.cost(i), i))).collect();
        let mut eliminated = Vec::with_capacity(queue.len());
        while let Some(Reverse((cost, unknown))) = queue.pop() {
            if self.ties[unknown].is_empty() {
                continue;
            }
            if self.cost(unknown) > cost {
                queue.push(Reverse((self.cost(unknown), unknown)));
                continue;
            }
            let tie = std::mem::take(&mut self.ties[unknown]);
            for user in std::mem::take(&mut self.users[unknown]) {
                if !self.ties[user].is_empty() {
                    budget.spend(self.ties[user].len() + tie.len())?;
                    self.reroute(user, unknown, &tie);
                }
            }
            for &(target, _) in &tie {
                if !self.ties[target].is_empty() {
                    self.user_counts[target] -= 1;
                    queue.push(Reverse((self.cost(target), target)));
                }
            }
            eliminated.push((unknown, tie));
        }
        Ok(eliminated)
    }

    /// Replaces `unknown` by its `tie` in the tie of `user`.
    fn reroute(&mut self, user: usize, unknown: usize, tie: &Entries) {
        let mut old = std::mem::take(&mut self.ties[user]);
        let (_, share) = old.remove(old.partition_point(|&(target, _)| target < unknown));
        let mut merged = Vec::with_capacity(old.len() + tie.len());
        let mut old = old.into_iter().peekable();
        for &(target, weight) in tie.iter().filter(|&&(target, _)| target != user) {
            merged.extend(std::iter::from_fn(|| old.next_if(|t| t.0 < target)));
            let present = old.next_if(|t| t.0 == target);
            if present.is_none() && !self.ties[target].is_empty() {
                self.users[target].push(user);
                self.user_counts[target] += 1;
            }
            // A leak must not underflow to nothing, or its cycle would divide by zero.
            let added = (share * weight).max(f64::MIN_POSITIVE);
            merged.push((target, present.map_or(0.0, |t| t.1) + added));
        }
        merged.extend(old);
        normalise(&mut merged);
        self.ties[user] = merged;
    }
}

fn normalise(tie: &mut Entries) {
    let total: f64 = tie.iter().map(|&(_, weight)| weight).sum();
    tie.iter_mut().for_each(|(_, weight)| *weight /= total);
}
