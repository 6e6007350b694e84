//! Files that are cut off, damaged, or saved in another way.

use dd_mesh::io::{Cause, Geometry};
use proptest::{collection::vec, prelude::*, sample::Index};

use super::{parse, refusal, samples};

fn shape(geometry: &Geometry) -> Vec<(usize, f64)> {
    match geometry {
        Geometry::Model(model) => {
            model.meshes().map(|m| (m.element_count(), m.measure())).collect()
        }
        Geometry::Surfaces(all) => {
            all.iter().map(|s| (s.triangles().len(), s.signed_volume())).collect()
        }
    }
}

#[test]
fn a_file_cut_anywhere_says_so_unless_the_geometry_is_whole() {
    // OBJ counts nothing and has no end mark: see the next test.
    for (name, bytes) in samples::all().into_iter().filter(|(name, _)| !name.ends_with("obj")) {
        let whole = shape(&parse(&name, &bytes).unwrap().geometry);
        for length in 0..bytes.len() {
            match parse(&name, &bytes[..length]) {
                Ok(contents) => assert_eq!(shape(&contents.geometry), whole, "{name} at {length}"),
                Err(error) => {
                    assert!(matches!(error.cause(), Cause::CutOff(_)), "{error} at {length}")
                }
            }
        }
    }
}

#[test]
fn an_obj_file_cut_within_a_line_is_never_taken_silently() {
    let text = samples::obj();
    let last_index = text.rfind("//").unwrap();
    for length in (1..last_index).filter(|&length| !text[..length].ends_with('\n')) {
        match parse("a.obj", &text[..length]) {
            // One face alone is a plane mesh.
            Ok(contents) if matches!(contents.geometry, Geometry::Model(_)) => {}
            Ok(contents) => assert!(!contents.warnings.is_empty(), "at {length}"),
            Err(error) => assert!(matches!(error.cause(), Cause::CutOff(_)), "{error} at {length}"),
        }
    }
}

#[test]
fn text_reads_the_same_however_it_is_saved() {
    for (name, bytes) in samples::all()
        .into_iter()
        .filter(|(name, _)| name.contains("text") || name.ends_with("mesh"))
    {
        let text = String::from_utf8(bytes).unwrap();
        let expected = parse(&name, &text).unwrap();
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let mut variants: Vec<Vec<u8>> = vec![utf16];
        variants.extend([format!("\u{feff}{text}"), text.trim_end().into()].map(Vec::from));
        variants.extend(["\r\n", "\r", " \t\n"].map(|ending| text.replace('\n', ending).into()));
        for variant in variants {
            assert_eq!(parse(&name, variant).unwrap(), expected, "{name}");
        }
    }
}

#[test]
fn huge_counts_cost_nothing() {
    let huge = "4000000000000";
    let files = [
        ("a.off", format!("OFF\n{huge} {huge} 0\n0 0 0\n")),
        ("a.mesh", format!("Dimension 3\nVertices {huge}\n0 0 0 0\n")),
        ("a.node", format!("{huge} 3 0 0\n1 0 0 0\n")),
        (
            "a.msh",
            format!("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n3 1 0 {huge}\n1\n"),
        ),
        ("a.vtk", format!("# vtk\nt\nBINARY\nDATASET POLYDATA\nPOINTS {huge} float\n")),
        (
            "a.ply",
            format!("ply\nelement none {huge}\nelement e {huge}\nproperty int a\nend_header\n1\n"),
        ),
    ];
    for (name, text) in files {
        assert!(refusal(name, text).contains("cut off"), "{name}");
    }
}

#[test]
fn unpacking_is_bounded() {
    let head = r#"<VTKFile compressor="vtkZLibDataCompressor"><UnstructuredGrid>
        <Piece NumberOfPoints="100000000"><Points><DataArray type="Float64" format="appended" offset="0"/>
        </Points></Piece></UnstructuredGrid><AppendedData encoding="raw">_"#;
    let sizes = [1, 2_400_000_000u32, 0, 4, 0].map(u32::to_le_bytes).concat();
    let error = parse("a.vtu", [head.as_bytes(), &sizes, b"</VTKFile>"].concat()).unwrap_err();
    assert!(matches!(error.cause(), Cause::TooLarge { .. }), "{error}");
}

#[test]
fn deep_nesting_is_refused() {
    assert!(refusal("a.vtu", "<a>".repeat(1_000_000)).contains("nested"));
    assert!(refusal("a.gltf", "[".repeat(1_000_000)).contains("recursion"));
}

/// Changes a byte, deletes or repeats a stretch, or puts an awkward word in place of a number.
pub(super) fn mutate(bytes: &mut Vec<u8>, (kind, at, value): (u8, Index, u8)) {
    const WORDS: [&str; 12] = [
        "0",
        "-1",
        "1",
        "3",
        "7",
        "nan",
        "1e308",
        "1e-320",
        "4294967295",
        "8999999999999999",
        "0.5",
        "[]",
    ];
    let at = at.index(bytes.len());
    let end = bytes.len().min(at + usize::from(value % 32));
    match kind {
        0 => bytes[at] = value,
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        _ => {
            let start = bytes[at..].iter().position(u8::is_ascii_digit).map_or(at, |k| at + k);
            let digits = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            bytes.splice(start..start + digits, WORDS[usize::from(value) % WORDS.len()].bytes());
        }
    }
    if bytes.is_empty() {
        bytes.push(value);
    }
}

#[test]
fn damaged_files_give_parts_or_an_error_that_names_the_file() {
    let files = samples::all();
    proptest!(crate::seeded(2000), |(changes in vec((0u8..6, any::<Index>(), any::<u8>()), 1..4))| {
        for (name, bytes) in &files {
            let mut bytes = bytes.clone();
            changes.iter().for_each(|&change| mutate(&mut bytes, change));
            match parse(name, bytes) {
                Ok(contents) => prop_assert!(!shape(&contents.geometry).is_empty()),
                Err(error) => prop_assert!(error.to_string().starts_with(name), "{error}"),
            }
        }
    });
}
