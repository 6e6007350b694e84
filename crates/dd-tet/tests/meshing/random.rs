//! Random shapes at random poses and scales.

use dd_mesh::{Surface, Vector};
use dd_tet::{Warning, mesh_surfaces};
use nalgebra::Isometry3;
use proptest::{prelude::*, test_runner::RngSeed};

use crate::{across, assert_close, shapes::*};

/// A rigid motion, a scale, and the number of edges along the diagonal.
type Setting = (Isometry3<f64>, f64, f64);

fn setting() -> impl Strategy<Value = Setting> {
    let vector = |reach: f64| prop::array::uniform3(-reach..reach).prop_map(Vector::from);
    (vector(100.0), vector(3.0), -6.0..6.0, 2.0..12.0).prop_map(|(shift, turn, power, edges)| {
        (Isometry3::new(shift, turn), 10f64.powf(power), edges)
    })
}

/// A length between `10^power` and 1.
fn length(power: f64) -> impl Strategy<Value = f64> {
    (power..0.0).prop_map(|power| 10f64.powf(power))
}

fn check(surface: &Surface, (pose, scale, edges): Setting, volume: f64, tolerance: f64) {
    let surfaces = [mapped(surface, |p| (pose * p) * scale)];
    let meshed = mesh_surfaces(&surfaces, &across(&surfaces[0], edges)).unwrap();
    assert!(meshed.warnings.iter().all(|warning| matches!(warning, Warning::PoorElements { .. })));
    assert_close(meshed.model.summed_measure(), volume * scale.powi(3), tolerance);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn boxes(sides in prop::array::uniform3(length(-2.5)), setting in setting()) {
        check(&block(sides), setting, sides.iter().product(), 1e-8);
    }

    #[test]
    fn cylinders(
        [radius, height] in [length(-2.0), length(-2.0)],
        sides in 3..48usize,
        setting in setting(),
    ) {
        let volume = polygon_area(sides) * radius * radius * height;
        check(&cylinder(radius, height, sides), setting, volume, 1e-8);
    }

    #[test]
    fn tori(minor in 0.02..0.95, sides in 3..16usize, setting in setting()) {
        // Each wedge is the section swept along the chord that its centroid takes.
        let volume = polygon_area(sides) * minor * minor * 2.0 * polygon_area(2 * sides);
        check(&torus(1.0, minor, sides), setting, volume, 0.005);
    }

    #[test]
    fn slivers(
        [x, y] in [-1.0..2.0, -1.0..2.0],
        [width, height] in [length(-2.0), length(-3.5)],
        setting in setting(),
    ) {
        let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.5, width, 0.0], [x, y * width, height]];
        check(&tetrahedron(corners), setting, width * height / 6.0, 1e-4);
    }
}
