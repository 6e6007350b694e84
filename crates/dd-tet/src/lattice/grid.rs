//! A cube of tetrahedra, bisected toward a surface with no hanging vertices (Maubach).
//!
//! Every vertex of the finest grid is the centre of one cube, face or edge of a coarser one, and
//! can be added only after a few others. The mesh follows from any set of vertices closed under that.

use std::collections::{HashMap, HashSet};

use dd_mesh::Point;
use rayon::prelude::*;

use crate::index::TriangleIndex;

type Node = [i32; 3];

/// The side of the whole cube, in steps of the finest grid.
const SIDE: i32 = 1 << 20;

/// Where the cube starts and how wide it is: a little beyond a part, and lined up with no face.
const START: [f64; 3] = [-0.5113, -0.5171, -0.5137];
const WIDTH: f64 = 1.031;

/// Cubes on the surface are halved at least down to this share of the diagonal, as cubes allow.
const COARSEST_ON_SURFACE: f64 = 0.02;

/// The number of cubes that may be halved for the sake of shape, beyond what the length asks for.
/// A part with fewer than 20 edges along its diagonal gets fewer.
const SPARE_CUBES: f64 = 6_000.0;

/// What is too thin for the finest cubes is padded by this share of their side, which is enough for
/// it to hold some of their corners and centres all along.
const PADDING: f64 = 0.6;

/// The vertices of the grid, other than the corners of the whole.
pub(super) struct Grid {
    nodes: HashSet<Node>,
    /// The centres of the finest cubes in and around what is too thin for them.
    thin: HashSet<Node>,
    /// Half of their side.
    half: i32,
}

/// What a cube has to be halved for.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Nothing,
    Size,
    /// Surface passes through it, though its corners and its centre are all outside.
    Thinness,
}

impl Grid {
    pub(super) fn new(
        surface: &TriangleIndex,
        is_inside: impl Fn(&Point) -> bool + Sync,
        length: f64,
    ) -> Self {
        let (mut nodes, mut spare) =
            (HashSet::new(), (SPARE_CUBES * (0.05 / length).clamp(0.15, 1.0)) as usize);
        let (mut cubes, mut half) = (vec![[SIDE / 2; 3]], SIDE / 2);
        loop {
            cubes.iter().for_each(|&cube| add(&mut nodes, cube));
            let (side, is_due) = (side(half), side(half) > 2.0 * length);
            let need = |cube: Node| {
                let size =
                    |is_too_large: bool| if is_too_large { Need::Size } else { Need::Nothing };
                if !surface.is_within(&position(cube), 0.87 * side) {
                    return size(is_due && is_inside(&position(cube)));
                }
                match corners(cube, half).chain([cube]).filter(|&n| is_inside(&position(n))).count()
                {
                    0 if (surface.closest(&position(cube)).1 - position(cube)).amax()
                        <= side / 2.0 =>
                    {
                        Need::Thinness
                    }
                    9 => size(is_due),
                    _ => size(is_due || side > COARSEST_ON_SURFACE),
                }
            };
            let needs = cubes.into_par_iter().map(|cube| (cube, need(cube)));
            let halved: Vec<_> = needs.filter(|&(_, need)| need != Need::Nothing).collect();
            if halved.is_empty() || half == 1 || (!is_due && halved.len() > spare) {
                let thin = halved.into_iter().filter(|&(_, need)| need == Need::Thinness);
                let thin = thin.flat_map(|(cube, _)| corners(cube, half));
                return Self { nodes, thin: thin.flat_map(|at| corners(at, half)).collect(), half };
            }
            spare -= if is_due { 0 } else { halved.len() };
            half /= 2;
            cubes = halved.into_iter().flat_map(|(cube, _)| corners(cube, half)).collect();
        }
    }

    /// Whether the point is in the padding around something thin.
    pub(super) fn pads(&self, surface: &TriangleIndex, point: &Point) -> bool {
        let cell = |k: usize| ((point[k] - START[k]) / side(self.half)).floor() as i32;
        self.thin.contains(&[0, 1, 2].map(|k| (2 * cell(k) + 1) * self.half))
            && surface.is_within(point, PADDING * side(self.half))
    }

    /// The side of the finest cubes.
    pub(super) fn resolution(&self) -> f64 {
        side(self.half)
    }

    /// The vertices and the tetrahedra.
    pub(super) fn tetrahedra(&self) -> (Vec<Point>, Vec<[usize; 4]>) {
        bisected(&self.nodes)
    }
}

fn side(half: i32) -> f64 {
    2.0 * WIDTH * f64::from(half) / f64::from(SIDE)
}

fn position(node: Node) -> Point {
    [0, 1, 2].map(|k| START[k] + WIDTH * f64::from(node[k]) / f64::from(SIDE)).into()
}

fn corners(centre: Node, half: i32) -> impl Iterator<Item = Node> {
    (0..8).map(move |bits| [0, 1, 2].map(|k| centre[k] + half * (2 * (bits >> k & 1) - 1)))
}

/// Adds a vertex with all that must come before it.
fn add(nodes: &mut HashSet<Node>, node: Node) {
    if node.iter().any(|x| !(0..=SIDE).contains(x)) || !nodes.insert(node) {
        return;
    }
    let step = node.iter().fold(SIDE, |step, x| step.min(1 << (x | SIDE).trailing_zeros()));
    let odd_axes = |node: &Node, step: i32| node.iter().filter(|&&x| x & step != 0).count();
    match odd_axes(&node, step) {
        _ if step == SIDE => {}
        // The centre of a cube follows the middles of three edges of the cube that holds it.
        3 => {
            let middles = corners(node, step).filter(|corner| odd_axes(corner, 2 * step) == 1);
            middles.for_each(|middle| add(nodes, middle));
        }
        // That of a face follows the cubes beside it, and that of an edge the faces around it.
        _ => {
            for axis in (0..3).filter(|&axis| node[axis] & step == 0) {
                for side in [-step, step] {
                    add(nodes, std::array::from_fn(|k| node[k] + if k == axis { side } else { 0 }));
                }
            }
        }
    }
}

/// The six tetrahedra around the cube's diagonal, bisected wherever the middle is a vertex.
fn bisected(nodes: &HashSet<Node>) -> (Vec<Point>, Vec<[usize; 4]>) {
    let path = |order: [usize; 3]| {
        let after = |steps: usize| [0, 1, 2].map(|k| SIDE * i32::from(order[..steps].contains(&k)));
        ([0, 1, 2, 3].map(after), 3)
    };
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    // Each has the index of the corner that its next cut parts from the first.
    let mut pending: Vec<([Node; 4], usize)> = orders.map(path).into();
    let (mut points, mut tets, mut numbers) = (Vec::new(), Vec::new(), HashMap::new());
    while let Some((tet, far)) = pending.pop() {
        let sum = [0, 1, 2].map(|k| tet[0][k] + tet[far][k]);
        let middle = sum.map(|x| x / 2);
        if sum.iter().all(|x| x % 2 == 0) && nodes.contains(&middle) {
            let (mut first, mut second) = (tet, tet);
            second[..=far].rotate_left(1);
            (first[far], second[far]) = (middle, middle);
            pending.extend([first, second].map(|half| (half, if far == 1 { 3 } else { far - 1 })));
        } else {
            tets.push(tet.map(|node| {
                *numbers.entry(node).or_insert_with(|| {
                    points.push(position(node));
                    points.len() - 1
                })
            }));
        }
    }
    (points, tets)
}
