//! Files as editors save them, files that are broken, and files past a limit.

use dd_mesh::io::Cause;
use dd_scad::{Geometry, MAX_DEPTH, MAX_PARTS};
use proptest::prelude::*;

use crate::{is_closed, measure, read, seeded};

const SAMPLE: &str = "difference() {
\tmultmatrix([[0.866025, -0.5, 0, 1e+01], [0.5, 0.866025, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]) {
\t\thull() {
\t\t\tcube(size = [4, 5, 6], center = true);
\t\t\tsphere($fn = 8, $fa = 12, $fs = 2, r = 4);
\t\t}
\t\tlinear_extrude(height = 9, center = false, twist = 30, slices = 2, scale = [1, 0.5]) {
\t\t\tpolygon(points = [[0, 0], [3, 0], [0, 3]], paths = [[0, 1, 2]], convexity = 1);
\t\t\tcircle($fn = 0, $fa = 12, $fs = 2, r = 1);
\t\t}
\t\tpolyhedron(points = [[0, 0, 0], [7, 0, 0], [0, 7, 0], [0, 0, 7]], faces = [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]]);
\t}
#\trotate_extrude(angle = 270, $fn = 6) {
\t\tsquare(size = [11, 1], center = false);
\t}
}";

#[test]
fn text_reads_alike_however_it_is_saved() {
    let clean = read(SAMPLE).unwrap();
    let wide = "\u{feff}".encode_utf16().chain(SAMPLE.encode_utf16()).flat_map(u16::to_le_bytes);
    for bytes in [
        format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")).into_bytes(),
        format!("// a note\r{} /* and {{ another */", SAMPLE.replace('\n', "\r")).into_bytes(),
        SAMPLE.replace([' ', '\t', '\n'], "").into_bytes(),
        wide.collect(),
    ] {
        assert_eq!(read(bytes).unwrap(), clean);
    }
}

#[test]
fn a_file_that_stops_early_is_refused() {
    assert!((0..SAMPLE.len()).all(|end| read(&SAMPLE[..end]).is_err()));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (node, cause) in [
        ("minkowski(convexity = 0) { cube(1); sphere(1); }", "`minkowski` needs the program"),
        ("text(text = \"1/4\" (6 mm)\", size = 10);", "`text` needs the program"),
        ("sphere(d = 4);", "`sphere` with `d` needs"),
        ("hull() difference() { cube(2); cube(1); }", "`hull` of a difference"),
        ("cube(size = [1, nan, 1]);", "not a finite number"),
        ("cube(size = [1, 2]);", "`size` of `cube` takes 3 numbers"),
        ("cube(1e200);", "beyond the limit"),
        ("polygon([[0, 0], [1, 0], [0, 1]], [[0, 1, 3]]);", "its 3 points, not 3"),
        ("rotate_extrude() circle(1);", "crosses its axis"),
        ("cube(side);", "must be named .scad"),
        ("}", "expected the name"),
    ] {
        let error = read(format!("cube(1);\n\n{node}\ncube(2);")).unwrap_err();
        assert_eq!(error.place().line, Some(3), "{error}");
        assert!(
            error.to_string().contains("part.csg") && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn limits_hold() {
    let nested = |depth| format!("{}cube(1);", "group()".repeat(depth));
    assert_eq!(measure(&read(nested(MAX_DEPTH - 1)).unwrap()), 1.0);
    for text in [
        nested(100 * MAX_DEPTH),
        "{".repeat(100 * MAX_DEPTH),
        format!("cube({}", "[".repeat(100 * MAX_DEPTH)),
        "cube(1);".repeat(MAX_PARTS + 1),
        "sphere(r = 1, $fn = 1e9);".to_owned(),
        "linear_extrude(1, twist = 1e15) square(1);".to_owned(),
        "rotate_extrude($fn = 1e300) square(1);".to_owned(),
    ] {
        assert!(matches!(read(text).unwrap_err().cause(), Cause::TooLarge { .. }));
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    /// Whatever is accepted is made of sound solids, and a damaged name is never accepted.
    #[test]
    fn damage_is_refused_or_gives_closed_solids(
        place in 0..SAMPLE.len(),
        removed in 0..3usize,
        inserted in prop::sample::select(
            &["", "0", "-", "9", "e-40", "e40", ".", ",", ";", "[", "]", "{", "}", "(", "\"", "!", "q", "é"][..]
        ),
    ) {
        let end = (place + removed).min(SAMPLE.len());
        let text = [&SAMPLE[..place], inserted, &SAMPLE[end..]].concat();
        let words = |text: &str| -> Vec<String> {
            let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 2);
            words.map(str::to_owned).collect()
        };
        if let Ok(design) = read(&text) {
            prop_assert!(words(&text).iter().all(|word| words(SAMPLE).contains(word)), "{text}");
            let is_sound = |s| is_closed(s) && s.signed_volume() >= 0.0;
            let keeps_faces = text.contains("[[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]]");
            if let Geometry::Solids { surfaces, .. } = &design.geometry && keeps_faces {
                prop_assert!(surfaces.iter().all(is_sound), "{text}");
            }
        }
    }
}
