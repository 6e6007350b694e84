//! Exact coverage against counting voxels, and against itself by the divergence theorem.

use dd_couple::{CoupleError, Csg, Domain, DomainOptions};
use dd_mesh::{Model, shapes};
use proptest::prelude::*;

use crate::{Block, bar, blocks, domain, exact_volume, motion, outer_area, triple};

/// The volume and surface of the voxels for which `holds` is true.
fn count_voxels(axes: usize, holds: impl Fn([i32; 3]) -> bool) -> (f64, f64) {
    let voxels =
        (0..6_i32.pow(axes as u32)).map(|n| [n % 6, n / 6 % 6, n / 36]).filter(|&v| holds(v));
    voxels.fold((0.0, 0.0), |(volume, area), voxel| {
        let steps = (0..axes).flat_map(|axis| [(axis, -1), (axis, 1)]);
        let exposed = steps.filter(|&(axis, step)| {
            !holds(std::array::from_fn(|k| voxel[k] + if k == axis { step } else { 0 }))
        });
        (volume + 1.0, area + exposed.count() as f64)
    })
}

fn posed(blocks: &[Block], axes: usize, turn: [f64; 3], shift: [f64; 3]) -> Model {
    let moved = blocks.iter().map(|block| block.mesh(axes).moved(&motion(axes, turn, shift)));
    Model::from_meshes(moved.map(Result::unwrap)).unwrap()
}

#[test]
fn a_fine_part_inside_one_coarse_element_is_counted_once() {
    let fine = shapes::ball([0.75, 0.5, 0.25], 0.1, 0.01).unwrap();
    let domain = domain([bar(0.0, 1.0, 1), fine], DomainOptions::default());
    assert!((exact_volume(&domain) - 1.0).abs() < 1e-12);
}

proptest! {
    #![proptest_config(crate::seeded(96))]

    #[test]
    fn a_union_of_blocks_has_its_volume_and_surface(
        blocks in blocks(2..=5),
        axes in 1_usize..=3,
        (turn, shift) in (triple(3.0), triple(10.0)),
    ) {
        let domain = Domain::new(posed(&blocks, axes, turn, shift));
        let (volume, area) = count_voxels(axes, |v| blocks.iter().any(|b| b.holds(v, axes)));
        prop_assert!((exact_volume(&domain) - volume).abs() < 1e-9);
        prop_assert!((outer_area(&domain) - area).abs() < 1e-9);
    }

    #[test]
    fn a_tree_of_blocks_has_its_volume_and_surface(
        blocks in blocks(4..=4),
        axes in 1_usize..=3,
        (turn, shift) in (triple(3.0), triple(10.0)),
        tree in 0_usize..4,
    ) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| Csg::part(format!("part_{k}")));
        let (csg, holds): (Csg, fn([bool; 4]) -> bool) = match tree {
            0 => ((a | b | c) - d, |[a, b, c, d]| (a || b || c) && !d),
            1 => ((a | b) & (c | d), |[a, b, c, d]| (a || b) && (c || d)),
            2 => ((a - b) | (c - d), |[a, b, c, d]| a && !b || c && !d),
            _ => (a - (b - (c & d)), |[a, b, c, d]| a && (!b || c && d)),
        };
        let (volume, area) = count_voxels(axes, |v| holds([0, 1, 2, 3].map(|k| blocks[k].holds(v, axes))));
        match Domain::with_options(posed(&blocks, axes, turn, shift), &DomainOptions::default().with_csg(csg)) {
            Err(error) => prop_assert_eq!((error, volume), (CoupleError::EmptyRegion, 0.0)),
            Ok(domain) => {
                prop_assert!((exact_volume(&domain) - volume).abs() < 1e-9);
                prop_assert!((outer_area(&domain) - area).abs() < 1e-9);
            }
        }
    }

    #[test]
    fn the_outer_boundary_encloses_the_volume_at_any_angle(
        poses in prop::collection::vec((triple(3.0), triple(0.5)), 2..5),
    ) {
        let meshes = poses.iter().map(|&(turn, shift)| bar(0.0, 1.5, 3).moved(&motion(3, turn, shift)).unwrap());
        let domain = domain(meshes, DomainOptions::default());
        let fluxes = domain.outer_boundary().into_iter().map(|piece| {
            piece.weight * piece.simplex.measure() * piece.normal.dot(&piece.simplex.centroid().coords)
        });
        prop_assert!((fluxes.sum::<f64>() / 3.0 - exact_volume(&domain)).abs() < 1e-10);
    }
}
