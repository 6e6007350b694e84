//! What goes through the `openscad` program.

use std::f64::consts::PI;

use dd_mesh::io::Cause;
use dd_scad::Reader;

use crate::{contains, measure, moved, read_as};

fn through_openscad(name: &str, text: &str) -> dd_scad::Design {
    read_as(&Reader::default(), name, text).unwrap()
}

#[test]
fn source_is_refused_without_the_program() {
    for reader in [Reader::without_program(), Reader::with_program("no such program")] {
        let error = read_as(&reader, "part.scad", "cube(1);").unwrap_err();
        assert!(matches!(error.cause(), Cause::ProgramMissing { .. }), "{error}");
    }
}

#[test]
#[ignore = "needs openscad"]
fn source_is_exported_and_its_faults_are_passed_on() {
    let design =
        through_openscad("a b.SCAD", "for (x = [0:2]) translate([2 * x, 0]) cube(1); gear();");
    assert_eq!(measure(&design), 3.0);
    assert!(design.warnings[0].to_string().contains("gear"));
    for source in ["cube(1;", "cube(1); assert(false);"] {
        let error = read_as(&Reader::default(), "part.scad", source).unwrap_err();
        assert!(matches!(error.cause(), Cause::ProgramFailed { .. }), "{error}");
    }
}

#[test]
#[ignore = "needs openscad"]
fn other_nodes_are_rendered_in_their_place() {
    let rounded = "linear_extrude(height = 2) offset(r = 1, $fn = 400) square(3);";
    assert!((measure(&through_openscad("a.csg", rounded)) - 2.0 * (21.0 + PI)).abs() < 1e-3);

    let hollow = "difference() { cube(6, true); cube(4, true); }";
    let grown = moved([10.0, 0.0, 0.0], &format!("resize(newsize = [12, 6, 6]) {hollow}"));
    let design = through_openscad("a.csg", &grown);
    assert!((measure(&design) - 2.0 * (216.0 - 64.0)).abs() < 1e-9);
    assert!(contains(&design, [15.0, 0.1, 0.2]) && !contains(&design, [13.0, 0.1, 0.2]));
}

#[test]
#[ignore = "needs openscad"]
fn imports_are_found_beside_the_design() {
    let folder = tempfile::tempdir().unwrap();
    let design = folder.path().join("a.csg");
    std::fs::write(&design, "import(file = \"wedge.off\", timestamp = 0);").unwrap();
    assert!(dd_scad::read(&design).unwrap_err().to_string().contains("'wedge.off' is missing"));

    let wedge = "OFF\n4 4 0\n0 0 0\n3 0 0\n0 2 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n";
    std::fs::write(folder.path().join("wedge.off"), wedge).unwrap();
    let design = dd_scad::read(&design).unwrap();
    assert!((measure(&design) - 1.0).abs() < 1e-12 && design.warnings.is_empty());
    assert_eq!(design.imports, [folder.path().join("wedge.off")]);
}
