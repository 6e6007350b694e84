//! Sizes, refusals, and independence of units and threads.

use std::sync::Mutex;

use dd_mesh::Vector;
use dd_tet::{
    MeshOptions, Size, TetError, Warning, mesh_surface, mesh_surfaces, mesh_surfaces_with_progress,
};

use crate::{across, assert_close, shapes::*, sized};

#[test]
fn the_number_of_elements_is_for_the_whole_model() {
    let surfaces = [block([1.0, 2.0, 0.5]), cylinder(0.2, 2.0, 12)];
    for count in [3_000, 20_000] {
        let meshed = mesh_surfaces(&surfaces, &sized(Size::Elements(count))).unwrap();
        assert_close(meshed.model.element_count() as f64, count as f64, 0.15);
        assert_eq!(meshed.warnings, []);
    }
}

#[test]
fn too_few_elements_give_the_right_shape_and_a_warning() {
    let ring = torus(1.0, 0.4, 12);
    let meshed = mesh_surfaces(std::slice::from_ref(&ring), &sized(Size::Elements(10))).unwrap();
    let found = meshed.model.element_count();
    assert!(meshed.warnings.contains(&Warning::ElementCount { requested: 10, found }));
    assert_close(meshed.model.summed_measure(), ring.signed_volume(), 0.005);
}

#[test]
fn edges_have_about_the_length_given() {
    let mesh = mesh_surface(&block([1.0; 3]), &sized(Size::EdgeLength(0.1))).unwrap();
    let lengths = mesh.elements().map(|e| (mesh.vertices()[e[0]] - mesh.vertices()[e[1]]).norm());
    assert_close(lengths.sum::<f64>() / mesh.element_count() as f64, 0.1, 0.15);
}

#[test]
fn no_long_edges_are_left_where_a_large_mesh_was_divided() {
    let mesh = mesh_surface(&block([1.0; 3]), &sized(Size::EdgeLength(0.05))).unwrap();
    assert!(mesh.element_count() > 50_000, "too few elements for several blocks");
    let edges =
        mesh.elements().flat_map(|e| e.iter().flat_map(|&a| e.iter().map(move |&b| (a, b))));
    let lengths = edges.map(|(a, b)| (mesh.vertices()[a] - mesh.vertices()[b]).norm());
    let longest = lengths.fold(0.0, f64::max);
    assert!(longest < 2.0 * 0.05, "an edge is {longest} long");
}

#[test]
fn a_wider_envelope_takes_fewer_elements() {
    let ball = sphere(1.0, 30);
    let mesh = |envelope| mesh_surface(&ball, &across(&ball, 4.0).with_envelope(envelope)).unwrap();
    let (tight, loose) = (mesh(0.002), mesh(0.02));
    assert!(3 * loose.element_count() < tight.element_count());
    assert_close(loose.measure(), ball.signed_volume(), 0.05);
}

#[test]
fn a_foil_with_long_edges_is_named_for_its_poor_elements() {
    let meshed = mesh_surfaces(&[block([1.0, 1.0, 1e-4])], &sized(Size::EdgeLength(1.0))).unwrap();
    assert!(
        matches!(&meshed.warnings[..], [Warning::PoorElements { part, .. }] if part == "shape")
    );
    assert_close(meshed.model.summed_measure(), 1e-4, 1e-9);
}

#[test]
fn absurd_options_are_refused() {
    let refusal = |options: MeshOptions| mesh_surface(&block([1.0; 3]), &options).unwrap_err();
    for size in [Size::Elements(usize::MAX), Size::EdgeLength(1e-4), Size::EdgeLength(1e-300)] {
        assert!(matches!(refusal(sized(size)), TetError::TooManyElements { .. }));
    }
    let lengths = [0.0, -1.0, f64::NAN, f64::INFINITY];
    let options = (lengths.iter().map(|&length| sized(Size::EdgeLength(length))))
        .chain(lengths.map(|envelope| MeshOptions::default().with_envelope(envelope)))
        .chain([sized(Size::Elements(0))]);
    for options in options {
        assert!(matches!(refusal(options), TetError::InvalidOption { .. }));
    }
}

#[test]
fn units_and_position_do_not_change_the_elements() {
    let (ring, options) = (torus(1.0, 0.4, 8), sized(Size::Elements(4_000)));
    let mesh = mesh_surface(&ring, &options).unwrap();
    for (scale, shift) in [(1e-9, 0.0), (25.4, 1000.0), (1e12, -3e12)] {
        let map = |p: &dd_mesh::Point| p * scale + Vector::repeat(shift);
        let other = mesh_surface(&mapped(&ring, map), &options).unwrap();
        assert!(other.elements().eq(mesh.elements()));
        let mut pairs = mesh.vertices().iter().zip(other.vertices());
        assert!(pairs.all(|(a, b)| (map(a) - b).norm() < 1e-9 * scale));
    }
}

#[test]
fn threads_do_not_change_the_model_and_every_part_reports() {
    let surfaces = [torus(1.0, 0.3, 6), block([1.0; 3]), cylinder(0.5, 1.0, 10)];
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (reports, options) = (Mutex::new(Vec::new()), sized(Size::EdgeLength(0.25)));
        let report = |progress: dd_tet::Progress| reports.lock().unwrap().push(progress.done);
        let meshed = pool.install(|| mesh_surfaces_with_progress(&surfaces, &options, report));
        let mut reports = reports.into_inner().unwrap();
        reports.sort_unstable();
        assert_eq!(reports, [1, 2, 3]);
        meshed.unwrap()
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn coordinates_too_coarse_for_the_elements_give_no_silent_result() {
    let far = mapped(&torus(1.0, 0.4, 6), |p| p + Vector::repeat(1e15));
    assert!(mesh_surface(&far, &across(&far, 30.0)).is_err());
    for scale in [1e-200, 1e200] {
        let extreme = block([scale; 3]);
        let refusal = mesh_surface(&extreme, &sized(Size::Elements(100))).unwrap_err();
        assert!(matches!(refusal, TetError::Failed { .. }));
    }
}

#[test]
fn a_part_outside_the_envelope_is_named() {
    // Rounding to these coordinates moves the vertices by ten times the envelope.
    let far = [mapped(&skewed(&block([1.0; 3])), |p| p + Vector::repeat(1e12))];
    let meshed = mesh_surfaces(&far, &across(&far[0], 6.0).with_envelope(1e-6)).unwrap();
    assert!(matches!(&meshed.warnings[..], [Warning::Inaccurate { part, .. }] if part == "shape"));
}
