//! From surfaces to spectra, through the joints.

use std::f64::consts::{PI, TAU};

use dd_apps::{mesh::Surface, prelude::*};
use dd_tet::{MeshOptions, Size, mesh_surfaces};
use nalgebra::{Isometry3, Vector3};
use proptest::{prelude::*, test_runner::RngSeed};

/// The first zero of the derivative of the Bessel function J₁.
const BESSEL: f64 = 1.841_183_781;

/// The solid between two radii and two heights. Its circles have this many sides, from this angle on.
fn ring(
    radii: [f64; 2],
    heights: [f64; 2],
    sides: usize,
    start: f64,
) -> (Vec<Point>, Vec<[usize; 3]>) {
    let profile = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[r, z]| (radii[r], heights[z]));
    let circle = |(radius, z): (f64, f64)| {
        let angles = (0..sides).map(move |k| start + TAU * k as f64 / sides as f64);
        angles.map(move |angle| Point::new(radius * angle.cos(), radius * angle.sin(), z))
    };
    let at = |i: usize, j: usize| i % 4 * sides + j % sides;
    let cells = (0..4).flat_map(|i| (0..sides).map(move |j| (i, j)));
    let triangles = cells.flat_map(|(i, j)| {
        [[at(i, j), at(i, j + 1), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i + 1, j)]]
    });
    (profile.into_iter().flat_map(circle).collect(), triangles.collect())
}

fn spectrum(pieces: Vec<(Vec<Point>, Vec<[usize; 3]>)>, elements: usize, count: usize) -> Vec<f64> {
    let options = DomainOptions::default()
        .with_coupling(Coupling::Automatic)
        .with_rounding_of(pieces.iter().flat_map(|piece| &piece.0));
    let surfaces: Vec<Surface> =
        pieces.into_iter().map(|(v, t)| Surface::new("piece", v, t).unwrap()).collect();
    let meshed =
        mesh_surfaces(&surfaces, &MeshOptions::default().with_size(Size::Elements(elements)))
            .unwrap();
    let space = Space::new(Domain::with_options(meshed.model, &options).unwrap());
    Eigenmodes::new().solve(&space, count).unwrap().eigenvalues.as_slice().to_vec()
}

fn pose() -> impl Strategy<Value = Isometry3<f64>> {
    let vector = || prop::array::uniform3(-3.0..3.0).prop_map(Vector3::from);
    (vector(), vector()).prop_map(|(shift, turn)| Isometry3::new(shift, turn))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_cylinder_cut_into_pieces_has_the_spectrum_of_the_whole(
        height in 0.4..1.0,
        radii in prop::array::uniform2(0.3..0.7),
        facets in prop::array::uniform4((24..64_usize, 0.0..1.0)),
        pose in pose(),
    ) {
        let piece = |k: usize| {
            let (across, along) = ([0.0, radii[k / 2], 1.0], [0.0, height, 1.4]);
            let (points, triangles) = ring([across[k % 2], across[k % 2 + 1]], [along[k / 2], along[k / 2 + 1]], facets[k].0, facets[k].1);
            (points.iter().map(|p| (pose * p).map(|x| (x * 1e5).round() / 1e5)).collect(), triangles)
        };
        let found = spectrum((0..4).map(piece).collect(), 20_000, 4);
        let exact = [BESSEL.powi(2), BESSEL.powi(2), (PI / 1.4).powi(2)];
        for (found, exact) in found[1..].iter().zip(exact) {
            prop_assert!((found / exact - 1.0).abs() < 0.025, "{found} for {exact}");
        }
    }

    #[test]
    fn conduction_falls_steadily_as_a_contact_shrinks_to_a_line(first in 0.5..1.0, pose in pose()) {
        // A ring of four sides that starts at 45° is a cube.
        let cube = |corner: Vector3<f64>| {
            let (points, triangles) = ring([0.0, 0.5_f64.sqrt()], [0.0, 1.0], 4, PI / 4.0);
            (points.iter().map(|p| pose * (p + corner)).collect(), triangles)
        };
        let conduction = |width: f64| {
            spectrum(vec![cube(Vector3::zeros()), cube(Vector3::new(1.0, 1.0 - width, 0.0))], 8_000, 2)[1]
        };
        let found = [first, first / 3.0, first / 10.0, first / 100.0, first / 1e3, 0.0].map(conduction);
        prop_assert!(found[0] > found[1] && found[1] > found[2] && found[2] > found[3], "{found:?}");
        // Below the size of the elements it levels off, and must neither collapse nor come back.
        prop_assert!(found[3..].iter().all(|&narrow| narrow < found[2] && narrow > 0.8 * found[3]), "{found:?}");
    }
}

fn domain(pieces: Vec<(Vec<Point>, Vec<[usize; 3]>)>, join: f64) -> Domain {
    let surfaces: Vec<Surface> =
        pieces.into_iter().map(|(v, t)| Surface::new("piece", v, t).unwrap()).collect();
    let meshed = mesh_surfaces(&surfaces, &MeshOptions::default().with_size(Size::Elements(3_000)));
    Domain::with_options(meshed.unwrap().model, &DomainOptions::default().with_join(join)).unwrap()
}

#[test]
fn a_clearance_between_flat_faces_stays_open_beside_curves_and_slopes() {
    let discs =
        || vec![ring([0.0, 1.0], [0.0, 0.3], 16, 0.0), ring([0.0, 1.0], [0.302, 0.6], 16, 0.0)];
    assert_eq!(domain(discs(), 0.0).body_count(), 2);
    let area = domain(discs(), 0.003).joints()[0].area;
    assert!((area / (8.0 * (TAU / 16.0).sin()) - 1.0).abs() < 1e-3, "{area}");

    let (mut frustum, triangles) = ring([0.0, 1.0], [0.0, 0.2], 4, 0.0);
    frustum
        .iter_mut()
        .filter(|p| p.z > 0.1)
        .for_each(|p| *p = Point::new(p.x / 2.0, p.y / 2.0, p.z));
    assert_eq!(
        domain(vec![(frustum, triangles), ring([0.0, 0.4], [0.205, 0.5], 4, 0.0)], 0.0)
            .body_count(),
        2
    );
}

#[test]
fn a_peg_that_clears_its_hole_all_round_does_not_fit_it() {
    // The facets of the hole sag by 0.0086.
    let bodies = |radius: f64, sides: usize| {
        let peg = ring([0.0, radius], [-0.2, 1.2], sides, 0.0);
        domain(vec![ring([1.0, 1.5], [0.0, 1.0], 24, 0.0), peg], 0.0).body_count()
    };
    assert_eq!([bodies(0.988, 24), bodies(1.0, 24), bodies(1.0, 17)], [2, 1, 1]);
}
