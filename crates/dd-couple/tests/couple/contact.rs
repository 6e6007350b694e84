use dd_couple::{CoupleError, Coupling, Domain, DomainOptions};
use dd_mesh::{Model, shapes};
use proptest::prelude::*;

use crate::{bar, domain, motion, triple};

#[test]
fn the_default_contact_closes_rounding_and_nothing_more() {
    for coupling in [Coupling::Boundary, Coupling::Nitsche] {
        for (gap, bodies) in [(-1e-6, 1), (1e-6, 1), (1e-4, 2)] {
            let rung = shapes::cuboid([1.0 + gap, 0.4, 0.4], [2.0, 0.6, 0.6], [4, 2, 2]).unwrap();
            let domain =
                domain([bar(0.0, 1.0, 3), rung], DomainOptions::default().with_coupling(coupling));
            assert_eq!(domain.body_count(), bodies);
            assert!(domain.springs().is_empty());
        }
    }
}

#[test]
fn options_out_of_range_are_refused() {
    let build =
        |options| Domain::with_options(Model::from_meshes([bar(0.0, 1.0, 1)]).unwrap(), &options);
    let contact = build(DomainOptions::default().with_contact(-1.0));
    assert_eq!(contact.unwrap_err(), CoupleError::InvalidContact(-1.0));
    let penalty = build(DomainOptions::default().with_coupling(Coupling::Penalty(0.0)));
    assert_eq!(penalty.unwrap_err(), CoupleError::InvalidPenalty(0.0));
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn the_reported_gap_is_the_contact_that_joins(
        turn in triple(3.0),
        shift in triple(0.3),
        coupling in prop::sample::select(vec![Coupling::Boundary, Coupling::Nitsche]),
    ) {
        let loose = bar(0.0, 1.0, 2).moved(&motion(3, turn, shift))?.translated([3.1, 0.0, 0.0])?;
        let meshes = [bar(0.0, 1.0, 3), loose];
        let options = DomainOptions::default().with_coupling(coupling);
        let gap = domain(meshes.clone(), options.clone()).gaps()[1].unwrap();
        prop_assert_eq!((gap.part, gap.other_part), (1, 0));
        for (factor, bodies) in [(0.999, 2), (1.0, 1)] {
            let joined = domain(meshes.clone(), options.clone().with_contact(gap.distance * factor));
            prop_assert_eq!(joined.body_count(), bodies);
        }
    }

    #[test]
    fn single_precision_leaves_abutting_faces_tied(
        turn in triple(3.0),
        shift in prop_oneof![triple(3.0), triple(1000.0)],
    ) {
        let motion = motion(3, turn, shift);
        let rounded = [bar(0.0, 1.0, 3), bar(1.0, 2.0, 5)]
            .map(|mesh| mesh.mapped(|p| (motion * p).cast::<f32>().cast()).unwrap());
        let options = DomainOptions::default().with_rounding_of(rounded[0].vertices());
        prop_assert_eq!(domain(rounded, options).ties().len(), 6 * 6);
    }
}
