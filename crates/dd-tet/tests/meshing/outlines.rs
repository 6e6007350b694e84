//! Polygons in the plane.

use dd_tet::{MeshOptions, Size, TetError, mesh_outline};

use crate::{assert_close, shapes::*, share_below, sized};

fn polygon(radius: f64, sides: usize) -> Vec<[f64; 2]> {
    circle(radius, 0.0, sides).iter().map(|p| [p.x + 7.0, p.y]).collect()
}

#[test]
fn holes_and_islands_alternate_at_any_scale() {
    for scale in [1e-3, 1.0] {
        let mut loops = [3.0, 2.0, 1.0].map(|radius| polygon(radius * scale, 20));
        loops[0].reverse();
        loops[1].push(loops[1][0]);
        let mesh = mesh_outline(&loops, &MeshOptions::default()).unwrap();
        assert_close(mesh.measure(), 6.0 * polygon_area(20) * scale * scale, 1e-11);
        assert_eq!(share_below(&mesh, 24.9), 0.0);
    }
}

#[test]
fn the_size_is_met() {
    let loops = [polygon(1.0, 5)];
    for count in [300, 10_000] {
        let mesh = mesh_outline(&loops, &sized(Size::Elements(count))).unwrap();
        assert_close(mesh.element_count() as f64, count as f64, 0.15);
    }
    let mesh = mesh_outline(&loops, &sized(Size::EdgeLength(0.05))).unwrap();
    let lengths = mesh.elements().map(|e| (mesh.vertices()[e[0]] - mesh.vertices()[e[1]]).norm());
    assert_close(lengths.sum::<f64>() / mesh.element_count() as f64, 0.05, 0.15);
}

#[test]
fn a_needle_keeps_its_area() {
    let mesh = mesh_outline(&[[[0.0, 0.0], [1.0, 0.0], [0.7, 1e-3]]], &MeshOptions::default());
    assert_close(mesh.unwrap().measure(), 5e-4, 1e-11);
}

#[test]
fn unusable_loops_are_named() {
    let refusal =
        |loops: &[Vec<[f64; 2]>]| mesh_outline(loops, &MeshOptions::default()).unwrap_err();
    let bow_tie = vec![[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]];
    assert!(matches!(refusal(&[bow_tie]), TetError::InvalidLoop { index: 0, point: 2, .. }));
    let twice = [polygon(1.0, 4), polygon(1.0, 4)];
    assert!(matches!(refusal(&twice), TetError::InvalidLoop { index: 1, point: 0, .. }));
    let broken = vec![[0.0, 0.0], [f64::NAN, 1.0], [1.0, 0.0]];
    assert!(matches!(refusal(&[broken]), TetError::InvalidLoop { index: 0, point: 1, .. }));
    assert_eq!(refusal(&[]), TetError::EmptyOutline);
    assert_eq!(refusal(&[vec![[1.0, 1.0]], vec![[2.0, 1.0]], vec![]]), TetError::EmptyOutline);
}
