//! Single solids and outlines.

use std::f64::consts::{PI, TAU};

use dd_mesh::{Point, io::Warning};
use proptest::prelude::*;

use crate::{contains, is_closed, measure, moved, read, seeded, solids};

fn polygon_area(radius: f64, sides: f64) -> f64 {
    sides / 2.0 * radius * radius * (TAU / sides).sin()
}

#[track_caller]
fn check(text: &str, volume: f64, tolerance: f64) {
    let design = read(text).unwrap();
    assert!((measure(&design) / volume - 1.0).abs() < tolerance, "{text}: {}", measure(&design));
    assert!(solids(&design).0.iter().all(is_closed), "{text}");
}

#[test]
fn solids_have_their_closed_form_volumes() {
    let ring = "difference() { circle(r = 2, $fn = 8); square(1, true); }";
    let profile = moved([3.0, 0.0, 0.0], "square([2, 1]);");
    let notched = "polyhedron(points = [[0,0,0],[2,0,0],[2,2,0],[1,1,0],[0,2,0],[1,0.5,3]], \
                   faces = [[0,1,2,3,4],[1,0,5],[2,1,5],[3,2,5],[4,3,5],[0,4,5]]);";
    for (text, volume) in [
        ("cube(size = [1, 2, 3], center = true);", 6.0),
        ("cylinder($fn = 7.9, h = 2, r1 = 3, r2 = 3);", 2.0 * polygon_area(3.0, 7.0)),
        // By `$fa`, by `$fs`, and the least that there are.
        ("cylinder(h = 3, r1 = 0, r2 = 50);", polygon_area(50.0, 30.0)),
        ("cylinder(h = 3, r1 = 4, r2 = 0);", polygon_area(4.0, 13.0)),
        ("cylinder(h = 1, r = 0.1);", polygon_area(0.1, 5.0)),
        // Two squares at a latitude of 45°.
        ("sphere(r = 1, $fn = 4);", 2f64.sqrt()),
        (notched, 3.0),
        ("linear_extrude(2, $fn = 6) circle(1);", 2.0 * polygon_area(1.0, 6.0)),
        (
            &format!("linear_extrude(height = 3, scale = [0, 0]) {ring}"),
            polygon_area(2.0, 8.0) - 1.0,
        ),
        (
            &format!("rotate_extrude($fn = 9) {profile}"),
            polygon_area(5.0, 9.0) - polygon_area(3.0, 9.0),
        ),
        ("rotate_extrude(angle = -90, $fn = 12) square([2, 1]);", polygon_area(2.0, 12.0) / 4.0),
        (&format!("hull() {{ cube(1); {} }}", moved([3.0, 2.0, 0.0], "cube(1);")), 6.0),
        ("hull() { cube([2, 2, 1]); multmatrix([[1,0,0,0],[0,1,0,0],[0,0,0,3]]) cube(2); }", 12.0),
        ("multmatrix([[-1, 5, 0, 0], [0, 2, 0, 0], [0, 0, 1, 0]]) cube(1);", 2.0),
    ] {
        check(text, volume, 1e-12);
    }
    check("sphere(r = 2, $fn = 300);", 32.0 / 3.0 * PI, 3e-4);
}

/// The volumes are of what OpenSCAD 2021.01 renders, which it writes to six digits.
#[test]
fn twists_are_sliced_as_openscad_does() {
    let corner = "polygon([[0,0],[10,0],[10,4],[4,4],[4,10],[0,10]]);";
    let plate =
        format!("difference() {{ square([20, 10]); {} }}", moved([10.0, 5.0, 0.0], "circle(3);"));
    for (text, volume) in [
        ("linear_extrude(20, twist = 90) square([20, 10], true);", 4299.524),
        ("linear_extrude(20, twist = 90, slices = 3) polygon([[0,0],[10,0],[5,7]]);", 875.4059),
        ("linear_extrude(10, scale = [0, 1]) circle(8);", 992.9484),
        (&format!("linear_extrude(20, scale = [1.5, 0.5], twist = -40) {corner}"), 1186.518),
        (&format!("linear_extrude(30, twist = 120, scale = 0.6) {plate}"), 3646.877),
    ] {
        check(text, volume, 1e-5);
    }
}

#[test]
fn a_whole_turn_starts_on_the_negative_x_axis_and_a_part_turn_on_the_positive() {
    let whole = read("rotate_extrude(angle = 360, $fn = 3) square(1);").unwrap();
    assert!(contains(&whole, [-0.9, 0.0, 0.5]) && !contains(&whole, [0.6, 0.0, 0.5]));
    let part = read("rotate_extrude(angle = -90, $fn = 16) square(1);").unwrap();
    assert!(contains(&part, [0.5, -0.5, 0.5]) && !contains(&part, [0.5, 0.5, 0.5]));
}

#[test]
fn flat_designs_are_resolved() {
    let far = moved([3.0, 0.0, 7.0], "square(1);");
    for (text, area) in [
        ("polygon([[0,0],[4,0],[0,4],[1,1],[2,1],[1,2]], [[0,1,2],[3,4,5]]);", 7.5),
        (&format!("hull() {{ square(1); {far} }}"), 4.0),
        ("intersection() { square([3, 1]); square([2, 4]); }", 2.0),
        ("square(2); multmatrix([[-1,0,0,1],[0,1,0,0],[0,0,1,0]]) square(2);", 6.0),
    ] {
        assert!((measure(&read(text).unwrap()) - area).abs() < 1e-12, "{text}");
    }
}

#[test]
fn modifiers_and_empty_children_act_as_in_openscad() {
    for (text, volume) in [
        ("difference() { %cube(3); cube(2); *cube(1); }", 8.0),
        ("#cube(2); % color([1, 0, 0, 1]) { cube(5); }", 8.0),
        ("cube(5); multmatrix([[2,0,0,0]]) { !cube(2); !cube(3); }", 8.0),
        ("cube(2); *group() { !cube(3); }", 8.0),
        ("cube(2); difference() { group(); cube(5); } intersection() { cube(5); group(); }", 8.0),
    ] {
        check(text, volume, 1e-12);
    }
}

#[test]
fn what_openscad_leaves_out_is_named() {
    let design = read("cube(1);\ncube([1, 0, 1]);\nsquare(4);\nsphere(0);").unwrap();
    let warnings: Vec<String> = design.warnings.iter().map(Warning::to_string).collect();
    assert_eq!(measure(&design), 1.0);
    assert!(warnings[0].contains("no size") && warnings[0].contains("2 in all, from line 2"));
    assert!(warnings[1].contains("2D") && warnings[1].contains("line 3"));
}

proptest! {
    #![proptest_config(seeded(64))]

    /// Cubes on a lattice, turned by six-digit numbers, are full of nearly coplanar corners.
    #[test]
    fn a_hull_is_convex_and_holds_its_children(
        places in prop::collection::vec(prop::array::uniform3(0..4), 1..12),
        angle in 0.0..TAU,
    ) {
        let cubes: String = places.iter().map(|at| moved(at.map(f64::from), "cube(1);")).collect();
        let (sin, cos) = angle.sin_cos();
        let turn = format!("multmatrix([[{cos:.6},0,{sin:.6},0],[0,1,0,0],[{:.6},0,{cos:.6},0]])", -sin);
        let hull = read(format!("hull() {turn} {{ {cubes} }}")).unwrap();
        let children = read(format!("{turn} {{ {cubes} }}")).unwrap();
        let hull = &solids(&hull).0[0];
        let corners: Vec<&Point> = solids(&children).0.iter().flat_map(|s| s.vertices()).collect();
        prop_assert!(is_closed(hull) && hull.vertices().iter().all(|v| corners.contains(&v)));
        for triangle in hull.triangles() {
            let [a, b, c] = triangle.map(|vertex| hull.vertices()[vertex]);
            prop_assert!(corners.iter().all(|&p| (b - a).cross(&(c - a)).dot(&(p - a)) < 1e-12));
        }
    }
}
