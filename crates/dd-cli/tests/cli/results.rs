use std::f64::consts::PI;

use crate::{Desk, bar, number};

#[test]
fn each_command_gives_its_exact_answer_on_the_unit_interval() {
    for (command, pointer, exact) in [
        ("poisson --rhs -1 --boundary 0", "/probes/0/u", -0.75 * 0.25 / 2.0),
        ("poisson --fix x==0:-1 --flux=-2*nx", "/probes/0/u", -1.5),
        (
            "heat --initial cos(pi*x) --time 0.1 --steps 500",
            "/probes/0/u",
            (-0.1 * PI * PI).exp() * 0.5_f64.sqrt(),
        ),
        (
            "wave --velocity cos(pi*x) --time 0.25 --speed 2",
            "/probes/0/u",
            0.5_f64.sqrt() / (2.0 * PI),
        ),
        ("geodesic --source 0.9,0,0,0.1", "/probes/0/distance", 0.55),
        ("eigen --count 3 --boundary 0", "/eigenvalues/2", 9.0 * PI * PI),
        ("biharmonic --rhs 24 --boundary 0", "/probes/0/u", (0.75_f64 * 0.25).powi(2)),
        ("biharmonic --rhs 24 --boundary 0", "/energy", 0.8),
        ("bbw --handle 0,0,0 --handle 1,0,0", "/probes/0/weight_1", 0.15625),
        ("msbk --source 0,0,0 --scale 0.2", "/probes/0/kernel", 0.3125),
    ] {
        for coupling in ["boundary", "nitsche"] {
            let json = Desk::new().json(&format!("{command} --example intervals --edge-length 0.002 --probe 0.25 --coupling {coupling}"));
            let found = number(&json, pointer);
            assert!(
                (found / exact - 1.0).abs() < 0.005,
                "{command}, {coupling}: {found} for {exact}"
            );
        }
    }
}

#[test]
fn the_json_has_its_fixed_keys() {
    let desk = Desk::new();
    desk.save("a.vtu", [("left", bar(0.0, 1.0, 4))]);
    desk.save("b.msh", [("right", bar(0.5, 1.5, 2))]);
    let json = desk.json("heat a.vtu b.msh --initial x --time 1");
    for (key, expected) in [
        ("parts", 2.0),
        ("vertices", 152.0),
        ("elements", 432.0),
        ("tied_vertices", 34.0),
        ("bodies", 1.0),
        ("volume", 1.5),
        ("summed_volume", 2.0),
    ] {
        assert!((number(&json, &format!("/{key}")) - expected).abs() < 1e-12, "{key}");
    }
    let stages: Vec<&String> = json["seconds"].as_object().unwrap().keys().collect();
    assert_eq!(stages, ["read", "mesh", "couple", "assemble", "solve", "write"]);
    assert!(json["warnings"].as_array().unwrap().is_empty() && number(&json, "/residual") < 1e-10);
}

#[test]
fn surfaces_are_meshed_first() {
    let desk = Desk::new();
    desk.save_surfaces("boxes.ply");
    let json = desk.json("eigen boxes.ply --tets 6000 --count 2 --coupling nitsche");
    assert!((number(&json, "/volume") - 2.0).abs() < 1e-9);
    assert!((number(&json, "/eigenvalues/1") / (PI * PI / 4.0) - 1.0).abs() < 0.01);
}

#[test]
fn info_gives_the_contact_that_joins_a_loose_body() {
    let desk = Desk::new();
    desk.save("ladder.vtu", [("rail", bar(0.0, 2.0, 3)), ("rung", bar(2.01, 3.0, 2))]);
    let json = desk.json("info ladder.vtu");
    let gap = number(&json, "/body_list/1/gap");
    assert!((gap - 0.01).abs() < 1e-12 && json["warnings"][0].as_str().unwrap().contains("'rung'"));
    assert_eq!(desk.json(&format!("info ladder.vtu --contact {gap}"))["bodies"], 1);
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let desk = Desk::new();
    for coupling in ["boundary", "nitsche"] {
        let [one, three, again] = [1, 3, 3].map(|threads| {
            desk.json(&format!("geodesic --example balls --tets 9000 --source 0,0,2 --coupling {coupling} --threads {threads} -o d.vtu"));
            desk.load("d.vtu").point_data("distance").unwrap()
        });
        assert_eq!(three, again);
        assert!(one.iter().zip(three).all(|(a, b)| (a - b).abs() < 1e-10));
    }
}
