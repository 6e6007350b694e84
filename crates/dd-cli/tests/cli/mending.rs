//! Surfaces with holes and sheets.

use std::fmt::Write;

use crate::{Desk, number};

/// Five pots without bottoms on a slab, a label on the slab, and a flag that stands in it.
fn yard() -> Desk {
    let mut text = String::new();
    let mut add = |name: &str, corners: &[[f64; 3]], faces: &[[i32; 4]]| {
        writeln!(text, "o {name}").unwrap();
        corners.iter().for_each(|[x, y, z]| writeln!(text, "v {x} {y} {z}").unwrap());
        for face in faces {
            let [a, b, c, d] = face.map(|corner| corner - corners.len() as i32);
            writeln!(text, "f {a} {b} {c} {d}").unwrap();
        }
    };
    let corners = |low: [f64; 3], high: [f64; 3]| -> Vec<[f64; 3]> {
        (0..8)
            .map(|bits| [0, 1, 2].map(|k| if bits >> k & 1 == 0 { low[k] } else { high[k] }))
            .collect()
    };
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    add("slab", &corners([0.0, 0.0, -1.0], [10.0, 4.0, 0.0]), &faces);
    for x in [0.5, 2.5, 4.5, 6.5, 8.5] {
        add("pot", &corners([x, 0.5, 0.0], [x + 1.0, 1.5, 0.5]), &faces[1..]);
    }
    add("label", &corners([1.0, 2.0, 0.0], [3.0, 3.0, 0.01])[4..], &[[0, 1, 3, 2]]);
    let flag = [[5.0, 3.0, -0.5], [7.0, 3.0, -0.5], [7.0, 3.0, 2.0], [5.0, 3.0, 2.0]];
    add("flag", &flag, &[[0, 1, 2, 3]]);
    let desk = Desk::new();
    std::fs::write(desk.path("yard.obj"), text).unwrap();
    desk
}

#[test]
fn each_kind_of_repair_gets_one_line_and_is_shown() {
    let desk = yard();
    let json = desk.json("info yard.obj --tets 4000 --thickness 0.1 -o yard.vtu -o yard.png");
    assert_eq!((number(&json, "/parts"), number(&json, "/bodies")), (7.0, 1.0));
    assert!((number(&json, "/summed_volume") - 43.0).abs() < 1e-9);
    let warnings = json["warnings"].as_array().unwrap();
    assert_eq!(warnings.len(), 3, "{warnings:?}");
    assert_eq!(
        warnings[0],
        "closed holes in 5 shells (12% of the surface): 'pot_0', 'pot_1', 'pot_2' and 2 more"
    );
    assert_eq!(
        (&json["repairs"][1]["repair"], &json["repairs"][1]["surfaces"][0]),
        (&"thickened".into(), &"flag".into())
    );

    let model = desk.load("yard.vtu");
    let codes = model.point_data("mended").unwrap();
    for (vertex, (at, code)) in model.vertices().zip(codes).enumerate() {
        let expected = match model.part_of_vertex(vertex) {
            1..=5 if at.z < 1e-9 => 2.0,
            6 => 3.0,
            _ => 0.0,
        };
        assert_eq!(code, expected);
    }
}

#[test]
fn sheets_get_results_on_their_own_vertices() {
    let desk = yard();
    desk.json("poisson yard.obj --tets 4000 --coupling nitsche --boundary x --on-surface -o u.csv");
    let text = desk.text("u.csv");
    let header: Vec<&str> = text.lines().next().unwrap().split(',').collect();
    let [x, u] = ["x", "u"].map(|name| header.iter().position(|&column| column == name).unwrap());
    let rows: Vec<Vec<&str>> = text.lines().skip(1).map(|row| row.split(',').collect()).collect();
    assert_eq!(rows.len(), 6 * 8 + 2 * 4);
    let value = |cell: &str| cell.parse::<f64>().unwrap();
    assert!(rows.iter().all(|row| (value(row[u]) - value(row[x])).abs() < 1e-6));
}

#[test]
fn sheets_can_be_skipped() {
    let desk = yard();
    let json = desk.json("info yard.obj --tets 4000 --sheets skip");
    assert_eq!((number(&json, "/parts"), &json["repairs"][2]["repair"]), (6.0, &"skipped".into()));
    assert_eq!(desk.run("info yard.obj --sheets skip --thickness 1").status.code(), Some(2));
}
