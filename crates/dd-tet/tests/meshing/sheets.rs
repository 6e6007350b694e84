//! Surfaces that enclose nothing.

use dd_mesh::{Surface, Vector};
use dd_tet::{MeshOptions, Repair, Size, TetError, Warning, mesh_surfaces};

use crate::{
    assert_close,
    open::{assert_volumes, mended, quad, repairs, without},
    shapes::*,
    share_below, sized,
};

fn square(z: f64) -> Surface {
    quad([[0.0, 0.0, z], [1.0, 0.0, z], [1.0, 1.0, z], [0.0, 1.0, z]])
}

fn with_thickness(surfaces: &[Surface], thickness: f64) -> dd_tet::Meshed {
    mesh_surfaces(surfaces, &sized(Size::EdgeLength(0.3)).with_thickness(thickness)).unwrap()
}

#[test]
fn a_flat_sheet_becomes_a_plate_with_few_and_fair_elements() {
    let meshed = mended(&[square(0.0)]);
    assert_volumes(&meshed, &[0.005 * 2f64.sqrt()], 1e-9);
    assert_close(meshed.model.bounds().max.z, -meshed.model.bounds().min.z, 1e-9);
    assert!(meshed.model.element_count() < 10_000 && share_below(meshed.model.mesh(0), 5.0) < 0.01);
    assert_volumes(&with_thickness(&[skewed(&square(0.0))], 0.05), &[0.05], 1e-9);
}

#[test]
fn a_cape_keeps_its_hollow_and_has_its_thickness_across_its_folds() {
    let wall = without(&without(&cylinder(1.0, 1.0, 8), |p| p.z == 0.0), |p| p.z == 1.0);
    let meshed = with_thickness(&[without(&wall, |p| p.y < 1e-9)], 0.04);
    let length = 8.0 * (std::f64::consts::PI / 8.0).sin();
    assert_volumes(&meshed, &[0.04 * length], 1e-6);
}

#[test]
fn a_sheet_given_from_both_sides_is_thickened_once() {
    let (front, back) = (square(0.0), with_triangles(&square(0.0), vec![[1, 0, 3], [1, 3, 2]]));
    let both = [merged(&front, &inverted(&front)), merged(&front, &back)].map(|both| vec![both]);
    for surfaces in both.into_iter().chain([vec![front, back]]) {
        assert_volumes(&with_thickness(&surfaces, 0.05), &[0.05], 1e-9);
    }
}

#[test]
fn a_sheet_on_or_in_a_solid_gets_no_part() {
    for z in [0.5, 1.0, 1.003] {
        let meshed = mended(&[square(z), block([1.0; 3])]);
        assert_eq!(meshed.part_of_surface, [None, Some(0)]);
        assert_eq!(repairs(&meshed), [Repair::Carried]);
        assert_eq!(meshed.warnings, []);
    }
    let half_off = mapped(&square(1.0), |p| p + Vector::x() * 0.5);
    assert_eq!(mended(&[half_off, block([1.0; 3])]).part_of_surface, [Some(0), Some(1)]);
}

#[test]
fn a_sheet_in_a_cavity_is_in_no_solid() {
    let hollow = [cube("outer", [-2.0; 3], 5.0), inverted(&cube("cavity", [-1.0; 3], 3.0))];
    assert_eq!(repairs(&mended(&[&hollow[..], &[square(0.5)]].concat())), [Repair::Thickened]);
}

#[test]
fn the_brim_of_a_hat_is_a_sheet_and_its_crown_a_solid() {
    let closed = revolved(&[[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], 8);
    let hat = [with_triangles(&closed, closed.triangles()[16..64].to_vec())];
    let meshed = with_thickness(&hat, 0.1);
    assert_volumes(&meshed, &[polygon_area(8), 0.3 * polygon_area(8)], 1e-6);
    assert_eq!(
        (&meshed.part_of_surface[..], meshed.mending.sole_parts()),
        (&[Some(0)][..], &[None][..])
    );

    let skipped = mesh_surfaces(&hat, &sized(Size::EdgeLength(0.5))).unwrap();
    assert!(skipped.warnings.contains(&Warning::Sheet { surface: "shape".into() }));
}

#[test]
fn a_thickness_must_be_a_length() {
    for thickness in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let result =
            mesh_surfaces(&[square(0.0)], &MeshOptions::default().with_thickness(thickness));
        assert!(matches!(result, Err(TetError::InvalidOption { option: "thickness", .. })));
    }
}

#[test]
fn a_warped_sheet_whose_back_has_the_other_diagonals_is_thickened_once() {
    let at = |k: usize| [k % 4, k / 4].map(|n| n as f64 / 3.0);
    let points = (0..16).map(at).map(|[x, y]| dd_mesh::point([x, y, 0.1 * x * y])).collect();
    let cells = || (0..11).filter(|k| k % 4 < 3).map(|k| [k, k + 1, k + 5, k + 4]);
    let front = cells().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    let back = cells().flat_map(|[a, b, c, d]| [[b, a, d], [b, d, c]]);
    let meshed =
        with_thickness(&[Surface::new("cape", points, front.chain(back).collect()).unwrap()], 0.05);
    assert_volumes(&meshed, &[0.05], 0.01);
    assert_close(meshed.mending.tallies()[0].share, 1.0, 1e-6);
}

#[test]
fn a_foil_too_thin_to_mesh_is_a_sheet() {
    assert_volumes(&with_thickness(&[block([1.0, 1.0, 5e-8])], 0.05), &[0.05], 1e-6);
}
