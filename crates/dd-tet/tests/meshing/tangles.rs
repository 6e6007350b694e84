//! Surfaces that the exact route cannot follow.

use dd_mesh::{Surface, Vector, point};
use dd_tet::{MeshOptions, Repair, Sheets, Size, TetError, mesh_surfaces};

use crate::{
    assert_close,
    open::{mended, repairs},
    shapes::*,
    share_below, sized,
};

#[test]
fn balls_that_all_but_coincide_in_one_shell_are_filled_with_a_lattice() {
    let ball = sphere(1.0, 24);
    let turned = |k: usize| {
        let turn = nalgebra::Rotation3::new(Vector::new(0.3, 0.7, 1.1) * k as f64);
        mapped(&ball, |p| turn * p)
    };
    let tangle = (1..4).map(turned).fold(ball.clone(), |all, next| merged(&all, &next));
    let meshed = mended(&[tangle]);
    assert_eq!(repairs(&meshed), [Repair::Approximated]);

    let mesh = meshed.model.mesh(0);
    assert_close(mesh.measure(), ball.signed_volume(), 0.015);
    assert_eq!(share_below(mesh, 5.0), 0.0);
    // A hanging vertex would show as boundary inside.
    let boundary = mesh.vertices().iter().zip(mesh.boundary_vertices()).filter(|(_, on)| *on);
    assert!(boundary.into_iter().all(|(vertex, _)| (vertex.coords.norm() - 1.0).abs() < 0.04));
}

/// The unit cube, with one corner of one triangle far along its face.
fn with_stray_corner(distance: f64) -> [Surface; 1] {
    let cube = block([1.0; 3]);
    let (mut vertices, mut triangles) = (cube.vertices().to_vec(), cube.triangles().to_vec());
    vertices.push(point([distance, 0.0, 1.0]));
    triangles[0][2] = 8;
    [Surface::new("cube", vertices, triangles).unwrap()]
}

#[test]
fn a_corner_that_has_strayed_leaves_the_solid_whole_or_is_refused() {
    let options = sized(Size::Elements(300)).with_sheets(Sheets::Thicken);
    let meshed = mesh_surfaces(&with_stray_corner(100.0), &options).unwrap();
    assert_close(meshed.model.mesh(0).measure(), 1.0, 1e-6);
    assert_eq!(repairs(&meshed), [Repair::Closed, Repair::Thickened]);

    let Err(TetError::SurfaceLost { part, share }) =
        mesh_surfaces(&with_stray_corner(1e5), &options)
    else {
        panic!("a needle that cannot be meshed must not vanish in silence");
    };
    assert_eq!(part, "cube");
    assert_close(share, 1.0 / 12.0, 1e-3);
    let refusal = mesh_surfaces(&with_stray_corner(1e9), &options).unwrap_err();
    assert_eq!(
        refusal,
        TetError::StrayVertex { surface: "cube".into(), at: point([1e9, 0.0, 1.0]) }
    );
    let skipped =
        mesh_surfaces(&with_stray_corner(1e5), &options.with_sheets(Sheets::Skip)).unwrap();
    assert_close(skipped.model.summed_measure(), 1.0, 1e-6);
}

#[test]
fn a_vertex_that_has_strayed_with_all_its_triangles_is_a_spike() {
    let far = |p: &dd_mesh::Point| if p.z > 0.99 { p * 1e4 } else { *p };
    let spiked = [mapped(&sphere(1.0, 4), far)];
    let meshed = mesh_surfaces(&spiked, &MeshOptions::default()).unwrap();
    assert_close(meshed.model.summed_measure(), spiked[0].signed_volume(), 0.005);
    assert!(meshed.model.element_count() < 200_000);
}

#[test]
fn limbs_that_touch_or_sink_in_are_parted_by_a_gap() {
    for overlap in [-0.004, 0.0, 0.05] {
        let limb = |from: f64, to: f64| {
            let mesh =
                dd_mesh::shapes::cuboid([from, 0.0, 0.0], [to, 1.0, 3.0], [1, 2, 3]).unwrap();
            Surface::around(&dd_mesh::Part::new("limb", mesh)).unwrap()
        };
        let (left, right) = (limb(-1.0, overlap / 2.0), limb(-overlap / 2.0, 1.0));
        let count = left.vertices().len();
        let others = right.triangles().iter().map(|corners| corners.map(|vertex| vertex + count));
        let triangles = left.triangles().iter().copied().chain(others).collect();
        let both =
            Surface::new("legs", [left.vertices(), right.vertices()].concat(), triangles).unwrap();

        let opened = dd_tet::with_contacts_opened(&both, 0.02, 0.1);
        for (vertex, (before, after)) in both.vertices().iter().zip(opened.vertices()).enumerate() {
            let inner = if vertex < count { -0.01 } else { 0.01 };
            let x = if before.x.abs() == 1.0 { before.x } else { inner };
            assert!(
                (after - dd_mesh::point([x, before.y, before.z])).norm() < 1e-4,
                "{overlap}: {after}"
            );
        }
    }
}
