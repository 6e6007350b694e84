//! OpenSCAD's files as input.

use std::f64::consts::{PI, TAU};

use crate::{Desk, bar, number};

fn with_design(name: &str, text: &str) -> Desk {
    let desk = Desk::new();
    std::fs::write(desk.path(name), text).unwrap();
    desk
}

#[test]
fn a_tree_is_solved_on_as_the_shape_that_it_leaves() {
    // A bar of 3 by 1 by 1, cut from a block by an intersection and a difference.
    let text = "difference() { intersection() { cube([3, 2, 1]); cube([400, 400, 400]); }
                multmatrix([[1, 0, 0, -1], [0, 1, 0, 1], [0, 0, 1, -1]]) cube(90); }";
    let json = with_design("bar.csg", text).json("eigen bar.csg --count 2 --tets 4000");
    assert!((number(&json, "/volume") - 3.0).abs() < 1e-9);
    assert!((number(&json, "/eigenvalues/1") / (PI / 3.0).powi(2) - 1.0).abs() < 0.01);
}

#[test]
fn a_thin_wall_between_fine_facets_keeps_its_volume() {
    let text = "difference() { cylinder(h = 40, r = 20, $fn = 720); cylinder(h = 40, r = 19.8, $fn = 720); }";
    let json = with_design("tube.csg", text).json("info tube.csg --tets 5000");
    let exact = 40.0 * 360.0 * (TAU / 720.0).sin() * (20.0 * 20.0 - 19.8 * 19.8);
    assert!((number(&json, "/volume") / exact - 1.0).abs() < 0.005, "{}", json["volume"]);
}

#[test]
fn a_flat_design_is_solved_in_the_plane() {
    let json = with_design("plate.csg", "square([2, 1]);").json("eigen plate.csg --count 2");
    assert_eq!(json["dimension"], 2);
    assert!((number(&json, "/eigenvalues/1") / (PI / 2.0).powi(2) - 1.0).abs() < 1e-3);
}

#[test]
fn a_design_combines_with_other_inputs_under_its_name() {
    let desk = with_design("step.csg", "difference() { cube([2, 1, 1]); cube([1, 1, 0.5]); }");
    desk.save("rod.vtu", [("rod", bar(0.5, 3.0, 3))]);
    for (options, volume) in [("", 2.75), ("--csg rod-step", 1.25), ("--csg step_1", 0.5)] {
        let json = desk.json(&format!("info step.csg rod.vtu --tets 1000 {options}"));
        assert!((number(&json, "/volume") - volume).abs() < 1e-9, "{options}");
    }
    desk.save("twin.vtu", [("step_0", bar(0.5, 3.0, 3))]);
    assert_eq!(desk.run("info step.csg twin.vtu").status.code(), Some(2));
}

#[test]
fn a_narrow_cut_separates_where_it_bends_and_keeps_a_pin_loose_in_its_hole() {
    let at =
        |x, y, node| format!("multmatrix([[1, 0, 0, {x}], [0, 1, 0, {y}], [0, 0, 1, -1]]) {node}");
    let slits = [at(15.0, -1.0, "cube([0.2, 16.2, 9]);"), at(-1.0, 15.0, "cube([16.2, 0.2, 9]);")];
    let bent = format!("difference() {{ cube([30, 30, 6]); {} }}", slits.concat());
    let pin =
        "difference() { cube([20, 20, 9], true); cube(11, true); } cube([10.5, 10.5, 20], true);";
    for text in [&bent, pin] {
        assert_eq!(
            with_design("a.csg", text).json("mesh a.csg --tets 4000")["bodies"],
            2,
            "{text}"
        );
    }
}

#[test]
fn flat_shapes_that_six_digits_leave_apart_still_touch() {
    let tile = |k| {
        format!("multmatrix([[1, 0, 0, {:.4}]]) square([14.2857, 5]);", f64::from(k) * 100.0 / 7.0)
    };
    let json = with_design("row.csg", &(0..7).map(tile).collect::<String>())
        .json("eigen row.csg --count 2");
    assert!((number(&json, "/eigenvalues/1") / (PI / 100.0).powi(2) - 1.0).abs() < 1e-3);
}
