use dd_couple::{Coupling, Domain, DomainOptions, Thinning, Warning};
use dd_mesh::{Mesh, Model, Part, Point, shapes};
use nalgebra::DVector;
use proptest::prelude::*;

use crate::{bar, blocks, domain, motion, triple};

fn tied_points(domain: &Domain) -> Vec<Point> {
    domain.ties().iter().map(|tie| domain.model().vertex(tie.vertex)).collect()
}

fn balls(centers: &[[f64; 3]]) -> Vec<Mesh> {
    centers.iter().map(|&center| shapes::ball(center, 1.0, 0.4).unwrap()).collect()
}

#[test]
fn flush_faces_are_outer_and_only_buried_faces_are_tied() {
    let domain = domain([bar(0.0, 1.0, 4), bar(0.4, 1.4, 5)], DomainOptions::default());
    let tied = tied_points(&domain);
    assert_eq!(tied.len(), 5 * 5 + 6 * 6);
    assert!(tied.iter().all(|point| point.x == 1.0 || point.x == 0.4));
    for (point, outer) in domain.model().vertices().zip(domain.outer_vertices()) {
        let on_side = [point.y, point.z].iter().any(|&c| c == 0.0 || c == 1.0);
        assert_eq!(outer, on_side || point.x == 0.0 || point.x == 1.4, "{point}");
    }
}

#[test]
fn of_abutting_faces_only_the_finer_is_tied() {
    for cells in [[3, 5], [5, 3]] {
        let domain =
            domain([bar(0.0, 1.0, cells[0]), bar(1.0, 2.0, cells[1])], DomainOptions::default());
        let finer = domain.model().vertex_range(usize::from(cells[1] == 5));
        assert_eq!(domain.ties().len(), 6 * 6);
        assert!(domain.ties().iter().all(|tie| finer.contains(&tie.vertex)));
    }
}

#[test]
fn a_nested_part_is_tied_all_round_and_has_no_outer_boundary() {
    let inner = shapes::ball([0.5; 3], 0.1, 0.05).unwrap();
    let boundary = inner.boundary_vertices().iter().filter(|&&on| on).count();
    let domain = domain([bar(0.0, 1.0, 1), inner], DomainOptions::default());
    assert_eq!(domain.ties().len(), boundary);
    assert_eq!(domain.outer_vertices().iter().filter(|&&outer| outer).count(), 8);
}

#[test]
fn parts_that_bury_no_vertex_are_still_coupled() {
    let along_x = shapes::cuboid([-5.0, -0.5, -0.5], [5.0, 0.5, 0.5], [1; 3]).unwrap();
    let along_y = |z: f64| shapes::cuboid([-0.5, -5.0, z], [0.5, 5.0, z + 1.0], [1; 3]).unwrap();
    let pairs = [
        [bar(0.0, 1.0, 3), bar(0.0, 1.0, 3)],
        [bar(0.0, 1.0, 3), bar(0.0, 1.0, 4)],
        [along_x.clone(), along_y(0.0)],
        [along_x, along_y(0.5)],
    ];
    for (index, pair) in pairs.into_iter().enumerate() {
        for coupling in [Coupling::Boundary, Coupling::Nitsche, Coupling::AllVertices] {
            let domain = domain(pair.clone(), DomainOptions::default().with_coupling(coupling));
            assert_eq!(domain.body_count(), 1, "pair {index} with {coupling:?}");
        }
    }
}

#[test]
fn a_loose_part_is_named_in_a_warning() {
    let parts =
        [("crumb", bar(3.0, 3.5, 1)), ("left", bar(0.0, 1.0, 2)), ("right", bar(0.5, 2.0, 2))];
    let domain = Domain::new(Model::new(parts.map(|(name, mesh)| Part::new(name, mesh))).unwrap());
    assert_eq!(domain.warnings(), [Warning::Uncoupled { parts: vec!["crumb".into()] }]);
}

#[test]
fn thinning_keeps_one_tie_for_each_vertex() {
    let meshes = balls(&[[0.0; 3], [0.6, 0.0, 0.0], [0.3, 0.5, 0.0], [0.3, 0.2, 0.5]]);
    let thinned =
        |thinning| domain(meshes.clone(), DomainOptions::default().with_thinning(thinning));
    let all = thinned(Thinning::None);
    assert!(all.ties().len() > all.tied_vertex_count() * 3 / 2);
    for thinning in [Thinning::LeastSaturated, Thinning::First, Thinning::Random { seed: 7 }] {
        let domain = thinned(thinning);
        assert_eq!(domain.ties().len(), all.tied_vertex_count());
        assert!(domain.ties().iter().all(|tie| all.ties().contains(tie)));
    }
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn constraints_annihilate_linear_functions(
        centers in prop::collection::vec(triple(0.7), 2..5),
        slope in triple(1.0),
        coupling in prop::sample::select(vec![Coupling::Boundary, Coupling::AllVertices]),
    ) {
        let domain = domain(balls(&centers), DomainOptions::default().with_coupling(coupling));
        let linear = domain.model().vertices().map(|p| 3.0 + p.coords.dot(&Point::from(slope).coords));
        let residual = domain.constraint_matrix() * DVector::from_vec(linear.collect());
        prop_assert!(residual.amax() < 1e-10);
    }

    #[test]
    fn rigid_motion_and_scaling_change_no_tie(
        blocks in blocks(2..=4),
        axes in 1_usize..=3,
        (turn, shift) in (triple(3.0), triple(100.0)),
        scale in prop::sample::select(vec![1e-6, 1.0, 1e6]),
    ) {
        let meshes: Vec<Mesh> = blocks.iter().map(|block| block.mesh(axes)).collect();
        let motion = motion(axes, turn, shift);
        let moved = meshes.iter().map(|mesh| mesh.mapped(|p| motion * p * scale).unwrap());
        let [upright, moved] = [meshes.clone(), moved.collect()].map(|m| domain(m, DomainOptions::default()));

        prop_assert_eq!(upright.outer_vertices(), moved.outer_vertices());
        prop_assert_eq!(upright.body_count(), moved.body_count());
        prop_assert_eq!(upright.ties().len(), moved.ties().len());
        let difference = upright.constraint_matrix() - moved.constraint_matrix();
        prop_assert!(difference.values().iter().all(|value| value.abs() < 1e-10));
        for part in 0..blocks.len() {
            prop_assert_eq!(upright.corner_shares(part), moved.corner_shares(part));
        }
    }

    #[test]
    fn an_edited_domain_equals_a_fresh_one(
        blocks in blocks(4..=5),
        shift in triple(1.0),
        coupling in prop::sample::select(vec![Coupling::Boundary, Coupling::Nitsche]),
    ) {
        let options = DomainOptions::default().with_coupling(coupling);
        let mut edited = domain(blocks[1..].iter().map(|block| block.mesh(3)), options.clone());
        for step in 0..4 {
            edited = match step {
                0 => edited.with_part(Part::new("wing", blocks[0].mesh(3))),
                1 => edited.with_part(edited.model().parts()[0].clone()),
                2 => edited.with_part_moved(1, &motion(3, shift, shift)),
                _ => edited.without_part(0),
            }?;
            let fresh = Domain::with_options(edited.model().clone(), &options)?;
            prop_assert_eq!(edited.ties(), fresh.ties());
            prop_assert_eq!(edited.springs(), fresh.springs());
            prop_assert_eq!(edited.vertex_bodies(), fresh.vertex_bodies());
            for part in 0..fresh.model().parts().len() {
                prop_assert_eq!(edited.exact_shares(part), fresh.exact_shares(part));
                let pieces = |domain: &Domain| -> Vec<_> {
                    domain.interface(part).flatten().map(|p| (p.other_part(), p.points())).collect()
                };
                prop_assert_eq!(pieces(&edited), pieces(&fresh));
            }
        }
    }
}
