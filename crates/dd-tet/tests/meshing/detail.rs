//! Repeated parts, fine detail, and one large part on several threads.

use dd_mesh::{Components, Surface, Vector, point};
use dd_tet::{MeshOptions, Repair, Size, measure, mesh_surfaces};

use crate::{
    assert_close,
    open::{mended, repairs, without},
    shapes::*,
    share_below, sized,
};

/// A shape that differs from its mirror image.
fn chiral() -> Surface {
    let base = [[0.0, 0.0], [2.0, 0.0], [1.7, 0.9], [0.3, 1.4]].map(point);
    mapped(&prism(&base, 1.0), |p| p + Vector::x() * 0.3 * p.z)
}

#[test]
fn a_copy_gets_the_same_elements_at_any_pose_and_in_any_order() {
    let mirrored = inverted(&mapped(&chiral(), |p| point([-p.x - 1.0, p.y, p.z])));
    let reordered = with_triangles(&chiral(), chiral().triangles().iter().rev().copied().collect());
    let dented = mapped(&chiral(), |p| p + Vector::z() * (5.0 + 1e-3 * (p.x - 1.0) * (p.z - 0.5)));
    let surfaces = [chiral(), skewed(&reordered), mirrored, dented];
    let model = mended(&surfaces).model;
    let sizes = |part: usize| {
        let mesh = model.mesh(part);
        (0..mesh.element_count()).map(move |element| mesh.simplex(element).measure())
    };
    for (part, surface) in surfaces.iter().enumerate() {
        assert!(measure::distances(model.mesh(part), [surface]).two_sided() < 1e-5);
        let is_same = sizes(0).zip(sizes(part)).all(|(a, b)| (a / b - 1.0).abs() < 1e-9);
        assert_eq!(is_same, part < 3);
    }
}

#[test]
fn a_finely_threaded_rod_is_simplified_but_keeps_its_volume_and_its_flat_ends() {
    let ridge = |k: usize| [if k.is_multiple_of(2) { 0.5 } else { 0.502 }, k as f64 / 300.0];
    let profile: Vec<_> =
        [[0.0, 0.0]].into_iter().chain((0..=300).map(ridge)).chain([[0.0, 1.0]]).collect();
    let rod = [without(&revolved(&profile, 60), |p| p.xy().coords.norm() == 0.0)];
    let meshed = mesh_surfaces(&rod, &MeshOptions::default()).unwrap();
    assert_eq!((repairs(&meshed), &meshed.warnings[..]), (vec![Repair::Simplified], &[][..]));

    let mesh = meshed.model.mesh(0);
    assert!(mesh.element_count() < 100_000 && share_below(mesh, 5.0) < 0.01);
    assert_close(mesh.measure(), rod[0].signed_volume(), 0.001);
    let envelope = meshed.mending.tallies()[0].envelope.unwrap();
    assert!(envelope <= 0.005);
    assert!(measure::distances(mesh, &rod).two_sided() < envelope * rod[0].bounds().diagonal());
    let on_end = mesh.boundary_facets().iter().map(|&facet| mesh.facet_simplex(facet));
    let on_end = on_end.filter(|facet| facet.corners().iter().all(|corner| corner.z.abs() < 1e-8));
    assert_close(on_end.map(|facet| facet.measure()).sum(), 0.25 * polygon_area(60), 0.01);
}

#[test]
fn a_part_that_is_meshed_in_blocks_is_whole_and_the_same_on_any_number_of_threads() {
    let surfaces = [skewed(&block([1.0, 1.2, 0.8]))];
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| mesh_surfaces(&surfaces, &sized(Size::EdgeLength(0.05)))).unwrap().model
    };
    let model = run(1);
    assert_eq!(model, run(3));
    let mesh = model.mesh(0);
    assert!(mesh.element_count() > 40_000 && share_below(mesh, 9.0) == 0.0);
    assert_close(mesh.measure(), 0.96, 1e-12);
    // A seam between blocks would add to the boundary, or come apart.
    let area = mesh.boundary_facets().iter().map(|&facet| mesh.facet_simplex(facet).measure());
    assert_close(area.sum(), 2.0 * (1.2 + 0.8 + 0.96), 1e-9);
    let links = mesh.elements().flat_map(|e| [(e[0], e[1]), (e[0], e[2]), (e[0], e[3])]);
    assert_eq!(Components::new(mesh.vertex_count(), links).count(), 1);
}
