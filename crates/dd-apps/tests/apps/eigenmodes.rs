use std::f64::consts::PI;

use dd_apps::{AppError, prelude::*};
use nalgebra::DMatrix;

use crate::{COUPLINGS, bar, space, spectrum_error, two_bars};

#[test]
fn flush_and_abutting_boxes_have_the_boxs_spectrum_and_nothing_else() {
    // The overlap of 0.9 would put a ghost at 12.2, among the first eleven values.
    let arrangements: [fn(usize) -> [Mesh; 2]; 3] = [
        |density| two_bars(3, density),
        |density| [bar(3, 0.0, 1.2, density), bar(3, 1.2, 2.0, density + 2)],
        |density| [bar(3, 0.0, 2.0, density), bar(3, 0.0, 2.0, density + 1)],
    ];
    for (index, meshes) in arrangements.into_iter().enumerate() {
        for coupling in COUPLINGS {
            let [coarse, fine] = [6, 12].map(|density| {
                spectrum_error(&space(meshes(density), coupling), [2.0, 1.0, 1.0], 11)
            });
            assert!(fine < 0.6 * coarse && fine < 0.03, "{index}, {coupling:?}: {coarse}, {fine}");
        }
    }
}

#[test]
fn modes_are_orthonormal_with_one_zero_for_each_body() {
    let space = space(
        two_bars(2, 8).into_iter().chain([bar(2, 3.0, 4.0, 8), bar(2, 5.0, 6.0, 8)]),
        Coupling::Boundary,
    );
    let found = Eigenmodes::new().solve(&space, 12).unwrap();
    assert_eq!(found.eigenvalues.iter().filter(|&&value| value == 0.0).count(), 3);
    assert!(
        (found.modes.tr_mul(&(space.mass_matrix() * &found.modes)) - DMatrix::identity(12, 12))
            .amax()
            < 1e-9
    );
}

#[test]
fn a_held_string_has_its_harmonics() {
    for coupling in COUPLINGS {
        let space = space(two_bars(1, 300), coupling);
        let found = Eigenmodes::new()
            .with_conditions(Conditions::boundary_value(0.0))
            .solve(&space, 8)
            .unwrap();
        for (value, k) in found.eigenvalues.iter().zip(1..) {
            assert!(
                (value / (f64::from(k) * PI / 2.0).powi(2) - 1.0).abs() < 0.005,
                "{coupling:?}: {k}"
            );
        }
        let lifted =
            Eigenmodes::new().with_conditions(Conditions::boundary_value(1.0)).solve(&space, 1);
        assert!(matches!(lifted, Err(AppError::InvalidParameter { .. })));
    }
}
