use dd_mesh::shapes;

use crate::{Desk, bar};

#[test]
fn a_refusal_names_its_cause_and_leaves_the_files_alone() {
    let desk = Desk::new();
    desk.save("box.vtu", [("box", bar(0.0, 1.0, 2))]);
    desk.save("disk.vtu", [("disk", shapes::disk([0.0; 2], 1.0, 0.5).unwrap())]);
    let whole = desk.text("box.vtu");
    std::fs::write(desk.path("cut.vtu"), &whole.as_bytes()[..whole.len() / 2]).unwrap();
    std::fs::write(desk.path("old.vtu"), "kept").unwrap();

    for (arguments, status, cause) in [
        ("info missing.vtu", 1, "missing.vtu"),
        ("info cut.vtu", 1, "cut.vtu"),
        ("info box.vtu disk.vtu", 1, "mixed dimensions"),
        ("poisson box.vtu --rhs 1", 1, "no solution"),
        ("poisson box.vtu --fix x>5:0", 1, "selects nothing"),
        ("poisson box.vtu --boundary log(x)", 1, "not a finite number at (0,"),
        ("heat box.vtu --initial @heat --time 1", 1, "'heat'"),
        ("heat box.vtu --time -1", 1, "time"),
        ("geodesic box.vtu --source -9,0,0", 1, "outside"),
        ("eigen box.vtu --count 1000", 1, "1000"),
        ("info box.vtu --csg box-hole", 1, "'hole'"),
        ("info box.vtu --csg box-box", 1, "empty"),
        ("info box.vtu -o nowhere/out.vtu", 1, "nowhere"),
        ("info --example balls --tets 99999999999", 1, "limit"),
        ("info --example balls --tets 30000000", 1, "limit of 20000000"),
        ("info --example robot --edge-length 0.003", 1, "limit of 20000000"),
        ("info --example intervals --edge-length 1e-300", 1, "limit of 20000000"),
        ("heat box.vtu --time 1 --steps 1000001", 2, "limit of 1000000"),
        ("wave box.vtu --time 1 --steps 99999999999", 2, "limit of 1000000"),
        ("info box.STEP", 1, "STEP is not read"),
        ("info", 2, "INPUT"),
        ("poisson box.vtu --rhs 2x", 2, "character 2"),
        ("info box.vtu --coupling glue", 2, "nitsche"),
        ("info box.vtu --coupling nitsche --quadrature corner", 2, "exact"),
        ("info box.vtu -o box.vtu", 2, "also an input"),
        ("info box.vtu -o out.glb", 2, "bbw"),
        ("bbw box.vtu", 2, "--handle"),
    ] {
        let output = desk.run(&format!("{arguments} -o old.vtu --json"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{arguments}: {message}");
        assert!(message.contains(cause) && output.stdout.is_empty(), "{arguments}: {message}");
        assert_eq!((desk.text("old.vtu").as_str(), desk.files()), ("kept", 4), "{arguments}");
    }
}

#[test]
fn no_frame_or_skin_takes_the_place_of_an_input() {
    let desk = Desk::new();
    desk.save("run_0002.vtu", [("box", bar(0.0, 1.0, 2))]);
    desk.json("bbw run_0002.vtu --handle 0,0,0 --handle 1,1,1 -o rig.glb");
    let before = desk.text("run_0002.vtu");

    for arguments in [
        "heat run_0002.vtu --initial x --time 1 --steps 3 -o run.pvd",
        "wave run_0002.vtu --initial x --time 1 --steps 2 -o ./run.pvd",
        "bbw run_0002.vtu --skeleton rig.glb -o rig.glb",
    ] {
        let output = desk.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains("also an input"), "{message}");
        assert_eq!((desk.text("run_0002.vtu"), desk.files()), (before.clone(), 2), "{arguments}");
    }

    // A series that ends before the input's number is harmless.
    assert!(
        desk.run("heat run_0002.vtu --initial x --time 1 --steps 1 -o run.pvd").status.success()
    );
    assert_eq!((desk.text("run_0002.vtu"), desk.files()), (before, 5));
}
