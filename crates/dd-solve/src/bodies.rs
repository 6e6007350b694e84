//! Finds the connected bodies on which a constant costs no energy and breaks no constraint.

use crate::sparse::{self, Csr};

/// The row sums of a body, relative to the sizes of its entries, that count as rounding.
const MATRIX_ROUNDING: f64 = 2e-14;
/// The same for a single constraint row.
const ROW_ROUNDING: f64 = 1e-10;

/// The load on a body that nothing holds. The problem as posed has a solution only if it nets zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FloatingBody {
    /// The body's first unknown.
    pub unknown: usize,
    /// The sum of the load over the body, which was removed.
    pub net_load: f64,
    /// The sum of the load's absolute values over the body.
    pub absolute_load: f64,
}

/// The floating bodies of a problem, with the weights that share out their loads.
#[derive(Debug, Default)]
pub(crate) struct Floating {
    bodies: Vec<Body>,
    weights: Vec<f64>,
}

impl Floating {
    pub(crate) fn new(matrix: &Csr, rows: &Csr, fixed: &[bool], weights: &[f64]) -> Self {
        let (bodies, mut weights) = (floating(matrix, rows, fixed), weights.to_vec());
        for body in &bodies {
            if body.sum(|i| weights[i]) == 0.0 {
                body.unknowns.iter().for_each(|&unknown| weights[unknown] = 1.0);
            }
        }
        Self { bodies, weights }
    }

    pub(crate) fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// Removes the net load from each body.
    pub(crate) fn balance(&self, load: &mut [f64]) -> Vec<FloatingBody> {
        let balance = |body: &Body| {
            let (net_load, absolute_load) = (body.sum(|i| load[i]), body.sum(|i| load[i].abs()));
            let density = net_load / body.sum(|i| self.weights[i]);
            body.unknowns.iter().for_each(|&i| load[i] -= density * self.weights[i]);
            FloatingBody { unknown: body.unknowns[0], net_load, absolute_load }
        };
        self.bodies.iter().map(balance).collect()
    }

    pub(crate) fn centre(&self, values: &mut [f64]) {
        self.bodies.iter().for_each(|body| body.centre(&self.weights, values));
    }
}

/// A floating body.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    /// Its unknowns, in increasing order.
    pub(crate) unknowns: Vec<usize>,
}

impl Body {
    pub(crate) fn sum(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.unknowns.iter().map(|&unknown| value(unknown)).sum()
    }

    pub(crate) fn largest_by(&self, value: impl Fn(usize) -> f64) -> Option<usize> {
        self.unknowns.iter().copied().max_by(|&a, &b| value(a).total_cmp(&value(b)))
    }

    /// The same body, with its unknowns named by their places in an increasing list.
    pub(crate) fn among(&self, kept: &[usize]) -> Self {
        Self { unknowns: self.unknowns.iter().filter_map(|i| kept.binary_search(i).ok()).collect() }
    }

    /// Adds the constant that makes the weighted mean zero.
    pub(crate) fn centre(&self, weights: &[f64], values: &mut [f64]) {
        let total = self.sum(|i| weights[i]);
        let mean = if total > 0.0 { self.sum(|i| weights[i] * values[i]) / total } else { 0.0 };
        self.unknowns.iter().for_each(|&unknown| values[unknown] -= mean);
    }
}

/// The floating bodies under the constraint `rows`, in the order of their first unknowns.
pub(crate) fn floating(matrix: &Csr, rows: &Csr, fixed: &[bool]) -> Vec<Body> {
    let size = fixed.len();
    let movable = |matrix, index| {
        sparse::row(matrix, index).filter(|&(column, value)| value != 0.0 && !fixed[column])
    };
    let sums = |matrix, index| {
        movable(matrix, index)
            .fold((0.0, 0.0), |(sum, size), (_, value)| (sum + value, size + f64::abs(value)))
    };

    let mut sets = DisjointSets((0..size).collect());
    for i in (0..size).filter(|&i| !fixed[i]) {
        sets.join(i, movable(matrix, i).map(|(j, _)| j).take_while(|&j| j < i));
    }
    let firsts = (0..rows.nrows()).filter_map(|row| Some((row, movable(rows, row).next()?.0)));
    for (row, first) in firsts.clone() {
        sets.join(first, movable(rows, row).map(|(j, _)| j));
    }

    // A body is held if its row sums add up to more than the rounding that they may carry.
    let mut hold = vec![0.0; size];
    for (i, (sum, size)) in sparse::per_row(size, |i| sums(matrix, i)).into_iter().enumerate() {
        hold[sets.root(i)] += if fixed[i] { 1.0 } else { sum.abs() - MATRIX_ROUNDING * size };
    }
    for (row, first) in firsts {
        let (sum, size) = sums(rows, row);
        if sum.abs() > ROW_ROUNDING * size {
            hold[sets.root(first)] = f64::INFINITY;
        }
    }

    let (mut bodies, mut body_of_root) = (Vec::new(), vec![0; size]);
    for unknown in 0..size {
        let root = sets.root(unknown);
        if hold[root] <= 0.0 {
            if root == unknown {
                body_of_root[root] = bodies.len();
                bodies.push(Body { unknowns: Vec::new() });
            }
            bodies[body_of_root[root]].unknowns.push(unknown);
        }
    }
    bodies
}

/// Union-find in which the root of each set is its smallest member.
struct DisjointSets(Vec<usize>);

impl DisjointSets {
    fn root(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    fn join(&mut self, item: usize, others: impl Iterator<Item = usize>) {
        let mut root = self.root(item);
        for other in others {
            let other = self.root(other);
            self.0[root.max(other)] = root.min(other);
            root = root.min(other);
        }
    }
}
