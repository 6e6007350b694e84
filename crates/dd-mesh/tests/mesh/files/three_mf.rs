//! 3MF files, as the specification allows them and as slicers save them.

use std::io::Write;

use dd_mesh::{
    Surface,
    io::{Cause, Geometry},
    point,
};
use proptest::{collection::vec, prelude::*, sample::Index};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{assert_solids, damage::mutate, parse, refusal, samples, surfaces, warnings};

const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const ROOT: &str = "3D/3dmodel.model";
const ITEM: &str = r#"<item objectid="1"/>"#;

/// A streamed archive, whose sizes follow the data.
fn zipped(files: &[(&str, impl AsRef<[u8]>)], options: SimpleFileOptions) -> Vec<u8> {
    let mut zip = ZipWriter::new_stream(Vec::new());
    for (name, bytes) in files {
        zip.start_file(*name, options).unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn package(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    zipped(files, SimpleFileOptions::default().compression_method(CompressionMethod::Deflated))
}

fn relationships(target: &str) -> (&'static str, String) {
    let thumbnail = r#"<Relationship Target="/a.png" Type="metadata/thumbnail"/>"#;
    let model = format!(r#"<Relationship Target="{target}" Type="{SCHEMAS}/2013/01/3dmodel"/>"#);
    ("_rels/.rels", format!("<Relationships>{thumbnail}{model}</Relationships>"))
}

fn model(attributes: &str, objects: &str, items: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<model xmlns=\"{SCHEMAS}/core/2015/02\" xmlns:p=\"{SCHEMAS}/production/2015/06\" {attributes}>\n\
        <resources>\n{objects}</resources>\n<build>{items}</build>\n</model>\n"
    )
}

fn plain(objects: &str, items: &str) -> Vec<u8> {
    package(&[(ROOT, model("", objects, items))])
}

fn object(attributes: &str, surfaces: &[Surface]) -> String {
    let (mut vertices, mut triangles, mut first) = (String::new(), String::new(), 0);
    for surface in surfaces {
        for p in surface.vertices() {
            vertices += &format!("<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n", p.x, p.y, p.z);
        }
        for [a, b, c] in surface.triangles().iter().map(|corners| corners.map(|v| first + v)) {
            triangles += &format!("<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"/>\n");
        }
        first += surface.vertices().len();
    }
    format!(
        "<object {attributes}><mesh><vertices>\n{vertices}</vertices><triangles>\n{triangles}</triangles></mesh></object>\n"
    )
}

/// An object with a tetrahedron of each of these volumes.
fn tetrahedra(attributes: &str, volumes: &[f64]) -> String {
    let tetrahedron = |&volume: &f64| {
        let corners = [[0.0, 0.0, 0.0], [6.0 * volume, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        Surface::new(
            "",
            corners.map(point).into(),
            vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]],
        )
        .unwrap()
    };
    object(attributes, &volumes.iter().map(tetrahedron).collect::<Vec<_>>())
}

fn group(attributes: &str, components: &[&str]) -> String {
    let components: String = components.iter().map(|own| format!("<component {own}/>")).collect();
    format!("<object {attributes}><components>{components}</components></object>\n")
}

pub(super) fn cube() -> Vec<u8> {
    plain(&object(r#"id="1""#, &[samples::cube_surface()]), ITEM)
}

#[track_caller]
fn assert_parts(file: &[u8], names: &[&str], volumes: &[f64]) {
    let parts = surfaces("a.3mf", file);
    assert_solids(&parts, volumes);
    assert_eq!(parts.iter().map(Surface::name).collect::<Vec<_>>(), names);
}

#[test]
fn items_and_components_place_their_meshes_and_mirrors_stay_outward() {
    let objects = [
        tetrahedra(r#"id="1""#, &[1.0]),
        tetrahedra(r#"id="2" name="nut &amp; bolt""#, &[3.0]),
        tetrahedra(r#"id="4" name="not built""#, &[5.0]),
        group(
            r#"id="3" name="frame""#,
            &[r#"objectid="1" transform="-2 0 0 0 1 0 0 0 1 1 0 0""#, r#"objectid="2""#],
        ),
    ];
    // A quarter turn about z, and then a shift along it.
    let items = format!(r#"{ITEM}<item objectid="3" transform="0 1 0 -1 0 0 0 0 1 0 0 10"/>"#);
    let file = plain(&objects.concat(), &items);
    assert_parts(&file, &["a", "frame", "nut & bolt"], &[1.0, 2.0, 3.0]);
    let expected = [[0.0, 1.0, 10.0], [0.0, -11.0, 10.0], [-1.0, 1.0, 10.0]].map(point);
    assert_eq!(surfaces("a.3mf", file)[1].vertices()[..3], expected);
}

#[test]
fn coordinates_stay_in_the_unit_of_the_root_file() {
    for (attribute, metres) in [("", 1e-3), (r#"unit="inch""#, 0.0254), (r#"unit="micron""#, 1e-6)]
    {
        let file = package(&[(ROOT, model(attribute, &tetrahedra(r#"id="1""#, &[1.0]), ITEM))]);
        assert_parts(&file, &["a"], &[1.0]);
        assert_eq!(parse("a.3mf", file).unwrap().metres_per_unit, Some(metres));
    }
    let other = model(r#"unit="centimeter""#, &tetrahedra(r#"id="1""#, &[1.0]), "");
    let root = model("", "", r#"<item p:path="/b.model" objectid="1"/>"#);
    assert_parts(&package(&[(ROOT, root), ("b.model", other)]), &["a"], &[1000.0]);
}

#[test]
fn the_way_of_saving_makes_no_difference() {
    let text = model("", &tetrahedra(r#"id="1" name="歯車""#, &[1.0]), ITEM);
    let prefixed = text
        .replace('<', "<c:")
        .replace("<c:/", "</c:")
        .replace("<c:?", "<?")
        .replace("xmlns=", "xmlns:c=");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let long_hand = text
        .replace("\"/>\n<vertex", "\"></vertex><!-- <vertex/> -->\r\n<vertex")
        .replace('"', "'");
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for bytes in [prefixed.into(), utf16, long_hand.into(), format!("\u{feff}{text}").into_bytes()]
    {
        for (target, name) in
            [("/3D/my%20part.model", "3d/My Part.MODEL"), ("./ä b.model", "/%C3%A4%20b.model")]
        {
            let (list, relationships) = relationships(target);
            let files = [(name, bytes.clone()), (list, relationships.into())];
            assert_parts(&package(&files), &["歯車"], &[1.0]);
            assert_parts(&zipped(&files, stored.large_file(true)), &["歯車"], &[1.0]);
        }
    }
}

/// A project as Bambu Studio saves it. Each model file has ids of its own.
fn bambu_project() -> [(&'static str, String); 4] {
    let components =
        [1, 2, 2, 3].map(|id| format!(r#"p:path="/3D/Objects/part%201.model" objectid="{id}""#));
    let root = model(
        r#"requiredextensions="p""#,
        &group(r#"id="1""#, &components.each_ref().map(String::as_str)),
        ITEM,
    );
    let meshes = [(r#"id="1""#, 1.0), (r#"id="2""#, 2.0), (r#"id="3" type="other""#, 3.0)];
    let parts = [(1, "normal_part", "plate"), (2, "negative_part", "bore"), (2, "normal_part", "pin"), (3, "modifier_part", "dense")]
        .map(|(id, kind, name)| format!(r#"<part id="{id}" subtype="{kind}"><metadata key="name" value="{name}"/><mesh_stat/></part>"#));
    let settings = format!(
        r#"<config><object id="1"><metadata key="name" value="all"/>{}</object><plate/></config>"#,
        parts.concat()
    );
    [
        relationships(ROOT),
        (ROOT, root),
        (
            "3D/Objects/part 1.model",
            model("", &meshes.map(|(own, volume)| tetrahedra(own, &[volume])).concat(), ""),
        ),
        ("Metadata/model_settings.config", settings),
    ]
}

/// A project as PrusaSlicer saves it, in which a second instance is a component.
fn prusa_project() -> [(&'static str, String); 2] {
    let objects =
        tetrahedra(r#"id="1""#, &[1.0, 2.0, 3.0]) + &group(r#"id="2""#, &[r#"objectid="1""#]);
    let items = format!(r#"{ITEM}<item objectid="2" transform="2 0 0 0 1 0 0 0 1 0 0 5"/>"#);
    let volumes = [(0, "ModelPart", "plate"), (4, "NegativeVolume", "bore")].map(|(first, kind, name)| {
        format!(
            r#"<volume firstid="{first}" lastid="{}"><metadata key="name" value="{name}"/><metadata key="volume_type" value="{kind}"/></volume>"#,
            first + 3
        )
    });
    let settings = format!(
        r#"<config><object id="1"><metadata key="name" value="all"/>{}</object></config>"#,
        volumes.concat()
    );
    [(ROOT, model("", &objects, &items)), ("Metadata/Slic3r_PE_model.config", settings)]
}

#[test]
fn slicers_name_the_parts_and_their_other_volumes_are_named_in_warnings() {
    let holes =
        "left out negative volumes, so the parts lack the holes that these would cut: 'bore'";
    let bambu = package(&bambu_project());
    assert_parts(&bambu, &["plate", "pin"], &[1.0, 2.0]);
    assert_eq!(
        warnings("a.3mf", bambu),
        [holes, "left out volumes that only change a slicer's settings: 'dense'"]
    );

    let prusa = package(&prusa_project());
    assert_parts(&prusa, &["plate_0", "all_0", "plate_1", "all_1"], &[1.0, 3.0, 2.0, 6.0]);
    assert_eq!(warnings("a.3mf", prusa), [holes]);

    let mut misfit = prusa_project();
    misfit[1].1 = misfit[1].1.replace(r#"lastid="7""#, r#"lastid="12""#);
    assert!(refusal("a.3mf", package(&misfit)).contains("do not fit the 12 triangles of object 1"));
}

#[test]
fn what_is_not_a_printed_mesh_is_named_in_a_warning() {
    let solid = tetrahedra(r#"id="2" name="extra""#, &[2.0]);
    let cura =
        r#"<metadatagroup><metadata name="cura:infill_mesh">True</metadata></metadatagroup><mesh>"#;
    let lattice = r#"<object id="2"><mesh><b:beamlattice xmlns:b="b"><b:beams/></b:beamlattice></mesh></object>"#;
    for (object, item, warning) in [
        (solid.replace("id=", "type=\"support\" id="), "", "supports: 'extra'"),
        (solid.replace("<mesh>", cura), "", "settings: 'extra'"),
        (solid.clone(), r#"printable="0""#, "printed: 'extra'"),
        (lattice.into(), "", "not read: 'beamlattice'"),
        (lattice.into(), "", "no triangles: 'object 2'"),
    ] {
        let file = plain(
            &(tetrahedra(r#"id="1""#, &[1.0]) + &object),
            &format!(r#"{ITEM}<item objectid="2" {item}/>"#),
        );
        assert_parts(&file, &["a"], &[1.0]);
        assert!(warnings("a.3mf", file).iter().any(|found| found.ends_with(warning)), "{warning}");
    }
}

#[test]
fn faults_name_the_inner_file_the_line_and_the_cause() {
    let text = model("", &tetrahedra(r#"id="1""#, &[1.0]), ITEM);
    let required = r#"<model xmlns:b="urn:beamlattice" requiredextensions="p b" "#;
    for (from, to, message) in [
        ("x=\"6\"", "x=\"6,5\"", ", line 6, node 1: 'x' of <vertex> is '6,5', not a finite number"),
        ("x=\"6\"", "x=\"NaN\"", ", line 6, node 1: 'x' of <vertex> is 'NaN'"),
        ("x=\"6\"", "", ", line 6, node 1: <vertex> has no 'x'"),
        ("v2=\"3\"", "v2=\"4\"", ", line 12, element 2, node 4: the index is out of range"),
        ("<model ", required, ", line 2: the required extension 'urn:beamlattice'"),
        ("<model ", "<model unit=\"mile\" ", ", line 2: 'unit' of <model> is 'mile'"),
        ("<item ", "<item transform=\"1 0 0\" ", ", line 16: 'transform' of <item> is '1 0 0'"),
        ("<item ", "<item transform=\"1 0 0 0 1 0 0 0 0 0 0 0\" ", ", line 16: 'transform'"),
        ("<item ", "<item p:path=\"/b.model\" ", ": the archive lacks the model '/b.model'"),
        ("objectid=\"1\"", "objectid=\"7\"", ": there is no object 7"),
        ("</resources>", "<object id=\"1\"/></resources>", ": two objects have the id 1"),
        (ITEM, "", ": the build has no items"),
        ("</model>\n", "", ", line 17: the file is cut off: it ends before </model>"),
    ] {
        let found = refusal("a.3mf", package(&[(ROOT, text.replace(from, to))]));
        assert!(found.starts_with(&format!("a.3mf, in {ROOT}{message}")), "{found}");
    }
    assert!(refusal("a.3mf", text).contains("not a ZIP archive"));
}

#[test]
fn loops_nesting_instances_and_unpacked_size_are_limited() {
    let nested = |levels: usize, copies: usize, last: String| {
        let level =
            |k| group(&format!(r#"id="{k}""#), &vec![&*format!(r#"objectid="{}""#, k + 1); copies]);
        refusal("a.3mf", plain(&((1..=levels).map(level).collect::<String>() + &last), ITEM))
    };
    assert!(
        nested(2, 1, group(r#"id="3""#, &[r#"objectid="1""#]))
            .contains("object 1 is a component of itself")
    );
    assert!(nested(99, 1, tetrahedra(r#"id="100""#, &[1.0])).contains("limit of 64 levels"));
    assert!(nested(40, 2, tetrahedra(r#"id="41""#, &[1.0])).contains("limit of 100000 instances"));

    let mut bomb = package(&[(ROOT, " ".repeat(1000))]);
    let entry = bomb.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    // The size that the archive lists bounds the work, whether it is true or not.
    bomb[entry + 24..][..4].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert!(matches!(parse("a.3mf", &bomb).unwrap_err().cause(), Cause::TooLarge { .. }));
    bomb[entry + 24..][..4].copy_from_slice(&10u32.to_le_bytes());
    assert!(refusal("a.3mf", bomb).contains("damaged"));
}

#[test]
fn a_damaged_archive_is_refused_or_reads_the_same() {
    for file in [package(&bambu_project()), package(&prusa_project())] {
        let whole = parse("a.3mf", &file).unwrap();
        for (at, bit) in (0..file.len()).flat_map(|at| [(at, 1), (at, 0x80)]) {
            let mut bytes = file.clone();
            bytes[at] ^= bit;
            assert!(parse("a.3mf", bytes).ok().is_none_or(|read| read == whole), "byte {at}");
        }
    }
}

#[test]
fn damaged_xml_gives_parts_or_an_error_and_loses_no_triangle_in_silence() {
    let projects = [bambu_project().to_vec(), prusa_project().to_vec()];
    let simple = model("", &tetrahedra(r#"id="1""#, &[1.0]), ITEM);
    proptest!(crate::seeded(1500), |(member: Index, changes in vec((0u8..6, any::<Index>(), any::<u8>()), 1..4))| {
        let damaged = |text: &str| {
            let mut bytes = Vec::from(text);
            changes.iter().for_each(|&change| mutate(&mut bytes, change));
            bytes
        };
        for project in &projects {
            let mut files: Vec<_> = project.iter().map(|(name, text)| (*name, Vec::from(&**text))).collect();
            let member = member.index(files.len());
            files[member].1 = damaged(&project[member].1);
            if let Err(error) = parse("a.3mf", package(&files)) {
                prop_assert!(error.to_string().starts_with("a.3mf"), "{error}");
            }
        }
        let bytes = damaged(&simple);
        if let Ok(contents) = parse("a.3mf", package(&[(ROOT, &bytes)])) {
            // Triangles with two corners in one place, and copies, are dropped as in any format.
            let text = String::from_utf8_lossy(&bytes);
            let is_same = |line: &str| !line.contains("<vertex") && !line.contains("<triangle ") || text.contains(line);
            if let (Geometry::Surfaces(parts), true) = (&contents.geometry, simple.lines().all(is_same)) {
                let count: usize = parts.iter().map(|part| part.triangles().len()).sum();
                prop_assert!(count >= 4 || !contents.warnings.is_empty(), "{text}");
            }
        }
    });
}
