//! What a file holds and is not read gets a warning or a refusal that names it.

use dd_mesh::{Skeleton, io};

use super::{model, refusal, samples, warnings};

/// Four triangles with the areas 1, 2, 4 and 8, and no vertex in common.
const POINTS: &str = "0 0 0 1 0 0 0 2 0  0 3 0 2 3 0 0 5 0  0 6 0 4 6 0 0 8 0  0 9 0 8 9 0 0 11 0";

/// The triangles as XML, in two pieces, and as legacy VTK. The data is `(name, components, values)`.
fn vtk(
    is_of_points: bool,
    (name, width, values): (&str, usize, &str),
) -> [(&'static str, String); 2] {
    let array = |name: &str, width: usize, values: &str| {
        format!(
            r#"<DataArray type="UInt8" Name="{name}" NumberOfComponents="{width}">{values}</DataArray>"#
        )
    };
    let half = |text: &str, k: usize| {
        let words: Vec<&str> = text.split_whitespace().collect();
        words[k * words.len() / 2..][..words.len() / 2].join(" ")
    };
    let (section, legacy, count) =
        if is_of_points { ("PointData", "POINT_DATA", 12) } else { ("CellData", "CELL_DATA", 4) };
    let cells = [("connectivity", "0 1 2 3 4 5"), ("offsets", "3 6"), ("types", "5 5")];
    let piece = |k| {
        format!(
            r#"<Piece NumberOfPoints="6" NumberOfCells="2"><Points>{}</Points><Cells>{}</Cells><{section}>{}</{section}></Piece>"#,
            array("", 3, &half(POINTS, k)),
            cells.map(|(name, values)| array(name, 1, values)).concat(),
            array(name, width, &half(values, k)),
        )
    };
    let xml =
        format!("<VTKFile><UnstructuredGrid>{}{}</UnstructuredGrid></VTKFile>", piece(0), piece(1));
    let legacy = format!(
        "# vtk\nt\nASCII\nDATASET POLYDATA\nPOINTS 12 float\n{POINTS}\nPOLYGONS 4 16\n3 0 1 2 3 3 4 5 3 6 7 8 3 9 10 11\n\
        {legacy} {count}\nFIELD f 1\n{name} {width} {count} unsigned_char\n{values}\n"
    );
    [("a.vtu", xml), ("a.vtk", legacy)]
}

#[test]
fn hidden_and_ghost_cells_are_left_out_with_a_warning() {
    // A cell that is only marked as exterior stays, and so does one with a duplicate point.
    for (is_of_points, name, flags, area, hidden) in [
        (false, "vtkGhostType", "16 1 32 0", 9.0, 2),
        (false, "vtkGhostLevels", "0 0 0 2", 7.0, 1),
        (true, "vtkGhostType", "1 0 0 0 0 0 0 2 0 0 0 0", 11.0, 1),
    ] {
        for (file, text) in vtk(is_of_points, (name, 1, flags)) {
            let read = model(file, &text);
            assert_eq!((read.summed_measure(), read.point_data(name)), (area, None), "{file}");
            assert_eq!(warnings(file, text), [format!("left out {hidden} hidden or ghost cells")]);
        }
    }
    for (file, text) in vtk(false, ("vtkGhostType", 1, "32 32 32 32")) {
        assert!(refusal(file, text).contains("4 hidden"));
    }
}

#[test]
fn data_and_sections_that_are_not_read_are_named() {
    let gmsh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n$Elements\n1\n1 1 0 1 2\n$EndElements\n";
    let view = |kind, width, values| {
        format!("{gmsh}${kind}\n1\n\"load\"\n0\n3\n0\n{width}\n1\n1 {values}\n$End{kind}\n")
    };
    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty int x\nproperty int y\nelement face 1\nproperty list int int vertex_index\n";
    let ply = |more, rest| format!("{ply}{more}\nend_header\n0 0\n1 0\n0 1\n3 0 1 2{rest}\n");
    let medit = "Dimension 2\nVertices 3\n0 0 0\n1 0 0\n0 1 0\nTriangles 1\n1 2 3 0\nCorners 1 1\nload 1 1\nEnd\n";
    let others = [
        ("a.msh", view("NodeData", 3, "1 2 3")),
        ("a.msh", view("ElementData", 1, "7")),
        ("a.ply", ply("property int load\nproperty int red", " 7 255")),
        ("a.ply", ply("element load 1\nproperty int a", "\n7")),
        ("a.mesh", medit.into()),
        ("a.obj", format!("call load\n{}", samples::obj())),
    ];
    let vectors = vtk(true, ("load", 2, &"1 ".repeat(24)));
    let twice = vtk(true, ("load", 1, &"1 ".repeat(12))).map(|(file, text)| {
        let array = r#"<DataArray type="Int8" Name="load">2 2 2 2 2 2</DataArray></PointData>"#;
        let section = format!("SCALARS load int\n{}\nFIELD", "2 ".repeat(12));
        (file, text.replace("</PointData>", array).replace("FIELD", &section))
    });
    for (file, text) in
        [&vectors[..], &twice, &vtk(false, ("load", 1, "1 2 3 4")), &others].concat()
    {
        let found = warnings(file, text);
        assert!(found.len() == 1 && found[0].ends_with(": 'load'"), "{file}: {found:?}");
    }
    let found = warnings("a.node", [samples::NODE, samples::ELE].concat());
    assert!(found[0].ends_with("'attributes of the elements', 'attributes of the nodes'"));
}

#[test]
fn formats_of_other_programs_come_with_a_way_to_convert_them() {
    for (file, format, way) in [
        ("a.step", "STEP", "3MF"),
        ("a.STP", "STEP", "gmsh -3"),
        ("a.fbx", "FBX", ".glb"),
        ("a.dae", "COLLADA", ".glb"),
    ] {
        for error in [io::read(file).unwrap_err(), Skeleton::read(file).unwrap_err()] {
            let message = error.to_string();
            assert!(
                message.starts_with(&format!("{file}: {format} is not read"))
                    && message.contains(way),
                "{message}"
            );
        }
    }
}
