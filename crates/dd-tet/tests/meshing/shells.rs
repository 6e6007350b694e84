//! Which surfaces become parts, cavities or nothing.

use dd_mesh::{Surface, point};
use dd_tet::{MeshOptions, TetError, Warning, mesh_surfaces};

use crate::{assert_close, coarse_model, shapes::*};

/// Cubes of sides 3, 2 and 1, one inside the other.
fn nest() -> [Surface; 3] {
    [cube("outer", [0.0; 3], 3.0), cube("middle", [0.5; 3], 2.0), cube("inner", [1.0; 3], 1.0)]
}

fn sheet() -> Surface {
    let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.2], [0.0, 1.0, 0.0]];
    Surface::new("decal", corners.map(point).to_vec(), vec![[0, 1, 2], [0, 2, 3]]).unwrap()
}

#[track_caller]
fn assert_parts(surfaces: &[Surface], parts: &[(&str, f64)], owners: &[usize]) {
    let meshed = coarse_model(surfaces);
    assert_eq!(meshed.model.parts().len(), parts.len());
    for (part, &(name, volume)) in meshed.model.parts().iter().zip(parts) {
        assert_eq!(part.name(), name);
        assert_close(part.mesh().measure(), volume, 1e-12);
    }
    assert_eq!(meshed.part_of_surface, owners.iter().copied().map(Some).collect::<Vec<_>>());
}

#[test]
fn an_inward_shell_inside_is_a_cavity_and_what_floats_in_it_a_part() {
    let [outer, middle, inner] = nest();
    assert_parts(
        &[inverted(&middle), inner, outer],
        &[("inner", 1.0), ("outer", 19.0)],
        &[1, 0, 1],
    );
}

#[test]
fn an_outward_shell_inside_is_a_part() {
    let [outer, middle, _] = nest();
    assert_parts(&[outer, middle], &[("outer", 27.0), ("middle", 8.0)], &[0, 1]);
}

#[test]
fn an_inverted_file_reads_as_the_right_way_out() {
    let [outer, middle, _] = nest();
    assert_parts(
        &[inverted(&outer), inverted(&middle)],
        &[("outer", 27.0), ("middle", 8.0)],
        &[0, 1],
    );
    assert_parts(&[inverted(&outer), middle], &[("outer", 19.0)], &[0, 0]);
}

#[test]
fn an_inward_shell_that_sticks_out_is_a_part() {
    let [outer, ..] = nest();
    let knob = inverted(&cube("knob", [2.5; 3], 1.0));
    assert_parts(&[outer, knob], &[("outer", 27.0), ("knob", 1.0)], &[0, 1]);
}

#[test]
fn a_sheet_is_skipped_by_name() {
    let meshed = coarse_model(&[sheet(), cube("cube", [0.0; 3], 1.0)]);
    assert_eq!(meshed.warnings, [Warning::Sheet { surface: "decal".into() }]);
    assert_eq!(meshed.part_of_surface, [None, Some(0)]);
}

#[test]
fn no_solid_is_an_error() {
    let mesh = |surfaces: &[Surface]| mesh_surfaces(surfaces, &MeshOptions::default()).unwrap_err();
    assert!(mesh(&[sheet()]).to_string().contains("'decal' is a sheet"));
    assert_eq!(mesh(&[]), TetError::NoSolid { sheets: vec![] });
    for sides in [[1.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0; 3]] {
        assert!(matches!(mesh(&[block(sides)]), TetError::NoSolid { .. }));
    }
}
