//! Reading the surface formats.

use std::f64::consts::TAU;

use dd_mesh::{Dimension, Model, io::Warning, point};
use proptest::prelude::*;

use super::{HOSTILE, assert_solids, model, parse, refusal, samples, surfaces};

#[test]
fn every_format_gives_the_same_cube() {
    for (name, bytes) in samples::cubes() {
        let parts = surfaces(&name, &bytes);
        assert_solids(&parts, &[1.0]);
        assert_eq!(parts[0].vertices().len(), 8, "{name}");
        assert_eq!(parse(&name, bytes).unwrap().warnings, []);
    }
}

#[test]
fn parts_take_the_names_of_groups_objects_or_the_file() {
    let cube = samples::obj();
    let spread = cube.replacen("\nf", "\ng base\nf", 1).replacen("1\nf -4", "1\ng rest\nf -4", 1);
    let text = format!("{cube}{cube}o {HOSTILE}\n{cube}g 歯車 a\n{cube}o pot\n{spread}");
    let parts = surfaces("some/stem.OBJ", text);
    let names: Vec<_> = parts.iter().map(|part| part.name()).collect();
    assert_eq!(names, ["stem_0", "stem_1", HOSTILE, "歯車 a", "pot"]);
}

#[test]
fn a_name_in_a_legacy_code_page_gets_a_warning() {
    let contents = parse("a.obj", [b"o W\xFCrfel\n", samples::obj().as_bytes()].concat()).unwrap();
    assert_eq!(contents.warnings, [Warning::UnreadableName { name: "W\u{fffd}rfel".into() }]);
}

#[test]
fn faults_are_placed_by_line_face_and_vertex() {
    let start = "v 0 0 0\nv 1 0 0\nv 0 1 1\n";
    for (rest, message) in [
        ("f 1 2 9\n", "a.obj, line 4, element 1, node 9: the index is out of range"),
        ("f 1 2 -4\n", "a.obj, line 4, element 1: the index is out of range"),
        ("f 1 2\n", "a.obj, line 4, element 1: a vertex index is missing"),
        ("o\u{a0}body\n", "a.obj, line 4: expected a statement"),
        ("v 0 nan 0\n", "a.obj, line 4, node 4: a coordinate is not a finite number"),
        ("v 0,5 0 0\n", "a.obj, line 4, node 4: expected a coordinate, found '0,5'"),
    ] {
        let found = refusal("a.obj", [start, rest].concat());
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn a_face_may_continue_on_the_next_line() {
    let sheet = surfaces("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 \\\n2\\\n3 # done\n");
    assert_eq!(sheet[0].triangles(), [[0, 1, 2]]);
}

#[test]
fn any_statement_may_continue_but_a_path_swallows_no_vertex() {
    let text = "# from C:\\models\\\no long \\\r\nname\nusemtl a\\\nv 0 0 0\nv 1 \\ \n0 \\\n0\nvn 0 \\\n0 1\nv 0 1 1\nf 1 2 3\n";
    let sheet = &surfaces("a.obj", text)[0];
    assert_eq!(sheet.vertices(), [point([0.0]), point([1.0]), point([0.0, 1.0, 1.0])]);
    assert_eq!(sheet.name().split_whitespace().collect::<Vec<_>>(), ["long", "name"]);
    assert!(refusal("a.obj", format!("{text}f 1 2 9\n")).contains("line 13"));
}

#[test]
fn a_comment_is_no_part_of_a_name() {
    for (line, name) in [
        ("o body # the main part", "body"),
        ("g arm\t#left", "arm"),
        ("o Body #2", "Body #2"),
        ("o C#", "C#"),
        ("g # none", "a"),
    ] {
        assert_eq!(surfaces("a.obj", format!("{line}\n{}", samples::obj()))[0].name(), name);
    }
}

#[test]
fn off_may_break_its_lines_anywhere() {
    let (points, faces) = ("0 0 0\n6 0 0\n0 1 0\n0 0 1\n", "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n");
    let coloured = |lines: &str| lines.replace('\n', " 1 0 0\n");
    let plain = format!("OFF\n4 4 6\n{points}{faces}");
    for text in [
        plain.replace('\n', " ") + "\n",
        plain.replace(' ', "\n"),
        format!("OFF\n4 4 6\n{}\n{}", points.replace('\n', " "), coloured(faces)),
        format!("NOFF\n4 4 6\n{}\n{faces}", coloured(points).replace('\n', " ")),
        format!("OFF\n4 4 6\n{}{}", coloured(points), coloured(faces)),
    ] {
        assert_solids(&surfaces("a.off", text), &[1.0]);
    }
    assert!(refusal("a.off", plain.replace("6 0 0", "6 0")).contains("line 4"));
}

#[test]
fn point_data_follows_the_vertices_of_surfaces() {
    // Two sheets whose vertices are interleaved, after one that is unused.
    let text = "# vtk\nt\nASCII\nDATASET POLYDATA\nPOINTS 7 float\n9 9 9 5 0 0 0 0 0 6 0 0 1 0 0 7 1 1 2 1 1\n\
        POLYGONS 2 8\n3 2 4 6\n3 1 3 5\nPOINT_DATA 7\nSCALARS x float\n9 5 0 6 1 7 2\n";
    let xs = surfaces("a.vtk", text).iter().flat_map(|s| s.vertices()).map(|p| p.x).collect();
    assert_eq!(parse("a.vtk", text).unwrap().surface_data, [("x".to_owned(), xs)]);
}

#[test]
fn construction_lines_are_left_out_with_a_warning() {
    let contents = parse("a.obj", samples::obj() + "v 5 5 5\nv 6 6 6\nl -1 -2\n").unwrap();
    assert_eq!(contents.warnings, [Warning::DroppedCells { count: 1 }]);
}

#[test]
fn asking_a_surface_for_a_volume_points_to_the_mesher() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cube.obj");
    std::fs::write(&path, samples::obj()).unwrap();
    assert!(Model::read(path).unwrap_err().to_string().contains("dd-tet"));
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn star_shaped_polygons_keep_their_area_and_every_corner(
        spikes in prop::collection::vec((0.2..2.0f64, any::<bool>()), 4..20),
        sense in prop::sample::select(vec![1.0, -1.0]),
    ) {
        let count = spikes.len();
        let tip = |k: usize| {
            let (sin, cos) = (sense * TAU * k as f64 / count as f64).sin_cos();
            [spikes[k % count].0 * cos, spikes[k % count].0 * sin]
        };
        let (mut ring, mut area) = (Vec::new(), 0.0);
        for (k, &(_, has_midpoint)) in spikes.iter().enumerate() {
            let ([x, y], [u, v]) = (tip(k), tip(k + 1));
            area += (x * v - y * u).abs() / 2.0;
            ring.push([x, y]);
            ring.extend(has_midpoint.then_some([(x + u) / 2.0, (y + v) / 2.0]));
        }
        let vertices: String = ring.iter().map(|[x, y]| format!("v {x} {y} 7\n")).collect();
        let face: String = (1..=ring.len()).map(|k| format!(" {k}")).collect();
        let plane = model("a.obj", format!("{vertices}f{face}\n"));
        prop_assert_eq!(plane.dimension(), Dimension::Two);
        prop_assert!((plane.summed_measure() - area).abs() < 1e-12);
        prop_assert_eq!(plane.mesh(0).boundary_facets().len(), ring.len());
    }
}
