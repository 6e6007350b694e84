//! Reading the mesh formats.

use dd_mesh::{
    Dimension, Model,
    io::{Cause, Warning},
};
use proptest::prelude::*;

use super::{model, names, parse, refusal, samples};

/// A Gmsh 2.2 file with unordered and gapped tags, an unused node, and these elements.
fn gmsh(elements: &[&str]) -> String {
    let nodes = "30 0 1 0\n10 0 0 0\n20 1 0 0\n40 0 0 1\n7 5 0 0\n8 6 0 0\n9 5 1 0\n50 1 1 0\n";
    let (count, elements) = (elements.len(), elements.join("\n"));
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n{nodes}$EndNodes\n$Elements\n{count}\n{elements}\n$EndElements\n"
    )
}

const TET: &str = "5 4 0 10 20 30 40";

#[test]
fn files_of_other_programs_give_the_same_two_boxes() {
    for (name, bytes) in samples::fixtures() {
        let boxes = model(&name, bytes);
        let found: Vec<_> = boxes
            .meshes()
            .map(|m| ((m.measure() * 1e12).round() / 1e12, m.boundary_facets().len()))
            .collect();
        assert_eq!(found, [(1.0, 12), (2.0, 12)], "{name}");
        if name.ends_with(".msh") {
            assert_eq!(names(&boxes), ["low box", "высокий"]);
        } else if name.contains(".vt") {
            assert_eq!(
                boxes.point_data("the z"),
                Some(boxes.vertices().map(|p| p.z).collect()),
                "{name}"
            );
            assert_eq!(boxes.point_data("vec"), None);
        }
    }
}

#[test]
fn faults_are_placed_in_the_numbers_of_the_file() {
    for (element, message) in [
        ("6 4 0 10 20 30 99", "a.msh, line 18, element 6, node 99: the index is out of range"),
        ("6 4 0 10 20 30 50", "a.msh, line 18, element 6: the element is flat"),
        ("6 4 0 10 20 50 40", "a.msh, line 18, element 6: the element folds over element 5"),
        ("6 2 0 7 8 9", "a.msh, line 18, element 6: mixed dimensions"),
    ] {
        let found = refusal("a.msh", gmsh(&[TET, element]));
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn only_lower_cells_off_the_mesh_get_a_warning() {
    let on_mesh = parse("a.msh", gmsh(&["1 15 0 7", "2 2 0 10 20 30", TET])).unwrap();
    assert_eq!(on_mesh.warnings, []);
    let off_mesh = parse("a.msh", gmsh(&["1 1 0 7 8", "2 2 0 20 30 50", TET])).unwrap();
    assert_eq!(off_mesh.warnings, [Warning::DroppedCells { count: 2 }]);
    assert_eq!(off_mesh.geometry, on_mesh.geometry);
}

#[test]
fn the_cells_decide_the_dimension() {
    assert_eq!(model("a.msh", gmsh(&["1 3 0 10 20 50 30"])).dimension(), Dimension::Two);
    assert_eq!(model("a.msh", gmsh(&["1 1 0 20 10", "2 1 0 7 8"])).dimension(), Dimension::One);
    assert!(refusal("a.msh", gmsh(&["1 1 0 10 50"])).contains("x axis"));
}

#[test]
fn a_face_in_two_physical_groups_counts_once() {
    let faces = ["10 30 20", "10 20 40", "10 40 30", "20 30 40"];
    let listed = [1, 2].map(|group| faces.map(|face| format!("1 2 1 {group} {face}"))).concat();
    let listed: Vec<&str> = listed.iter().map(String::as_str).collect();
    super::assert_solids(&super::surfaces("a.msh", gmsh(&listed)), &[1.0 / 6.0]);
}

#[test]
fn data_that_misses_a_vertex_is_left_out_with_a_warning() {
    let view = "$NodeData\n1\n\"u\"\n0\n3\n0\n1\n1\n10 2.5\n$EndNodeData\n";
    let contents = parse("a.msh", gmsh(&[TET]) + view).unwrap();
    assert_eq!(contents.warnings, [Warning::IncompleteData { name: "u".into() }]);
}

#[test]
fn a_partitioned_mesh_keeps_its_physical_names() {
    let text = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 5 \"sheet\"\n$EndPhysicalNames\n\
        $Entities\n0 0 1 0\n1 0 0 0 1 1 0 1 5 0\n$EndEntities\n\
        $PartitionedEntities\n2\n1\n9 2\n1 0 1 0\n4 2 1 2 1 2 0 0 0 0\n7 2 1 1 2 0 0 0 1 1 0 1 5 0\n$EndPartitionedEntities\n\
        $Nodes\n1 3 1 3\n2 7 0 3\n1 2 3\n0 0 0 1 0 0 0 1 0\n$EndNodes\n\
        $Elements\n1 1 1 1\n2 7 2 1\n1 1 2 3\n$EndElements\n";
    assert_eq!(names(&model("a.msh", text)), ["sheet"]);
}

#[test]
fn parametric_nodes_are_read_by_their_positions() {
    // One node each on a point, a curve, a surface and a volume.
    let text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$ParametricNodes\n4\n\
        1 0 0 0 0 1\n2 6 0 0 1 1 0.5\n3 0 1 0 2 1 0.5 0.5\n4 0 0 1 3 1\n$EndParametricNodes\n\
        $Elements\n1\n1 4 0 1 2 3 4\n$EndElements\n";
    assert_eq!(model("a.msh", text).summed_measure(), 1.0);
}

#[test]
fn vtk_colours_with_one_component_are_bytes() {
    let head = "# vtk\nt\nASCII\nDATASET POLYDATA\nPOINTS 3 float\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2\n";
    let data = "POINT_DATA 3\nCOLOR_SCALARS label 1\n";
    let binary = [
        b"# vtk\nt\nBINARY\nDATASET POLYDATA\nPOINTS 3 char\n\0\0\0\x01\0\0\0\x01\0\nPOLYGONS 1 4\n",
        &[3, 0, 1, 2].map(i32::to_be_bytes).concat()[..],
        data.as_bytes(),
        &[0, 2, 255],
    ];
    for file in [format!("{head}{data}0 0.00784314 1\n").into_bytes(), binary.concat()] {
        assert_eq!(model("a.vtk", file).point_data("label"), Some(vec![0.0, 2.0, 255.0]));
    }
}

#[test]
fn medit_passes_over_comments_and_unknown_sections() {
    let text = "MeshVersionFormatted 1\n# Vertices\nDimension\n2\nVertices 3\n0 0 1\n2.0D0 0 1\n0 1 -1\n\
        Corners 2 1 2\nTriangles\n1\n1 2 3 0\nEnd";
    assert_eq!(model("a.mesh", text).summed_measure(), 1.0);
}

#[test]
fn tetgen_is_read_from_either_file_and_either_base() {
    let folder = tempfile::tempdir().unwrap();
    let [node, ele] = ["a.1.NODE", "a.1.ELE"].map(|name| folder.path().join(name));
    std::fs::write(&node, samples::NODE).unwrap();
    assert!(matches!(Model::read(&node).unwrap_err().cause(), Cause::Io(_)));
    std::fs::write(&ele, samples::ELE).unwrap();
    let from_zero = model("a.1.node", "4 3\n0 0 0 0\n1 6 0 0\n2 0 1 0\n3 0 0 1\n1 4\n0 0 1 2 3\n");
    assert_eq!(from_zero.summed_measure(), 1.0);
    assert_eq!(Model::read(&node).unwrap(), from_zero);
    assert_eq!(Model::read(&ele).unwrap(), from_zero);
}

#[test]
fn pieces_of_a_vtu_file_are_never_merged() {
    let (_, bytes) =
        samples::fixtures().into_iter().find(|(name, _)| name == "vtk-text.vtu").unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let piece = &text[text.find("<Piece").unwrap()..text.find("</UnstructuredGrid").unwrap()];
    let twice = model("a.vtu", text.replace(piece, &piece.repeat(2)));
    assert_eq!(names(&twice), ["a_0", "a_1", "a_2", "a_3"]);
    assert_eq!(twice.point_data("the z").unwrap().len(), 32);
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    /// A cube of eight cells, in which disagreeing diagonals would show as inner boundary.
    #[test]
    fn mixed_cells_are_split_conformingly(numbers in Just(Vec::from_iter(0..28usize)).prop_shuffle()) {
        let mut points = vec![String::new(); 28];
        for k in 0..27 {
            points[numbers[k]] = format!("{} {} {} 0\n", k % 3, k / 3 % 3, k / 9);
        }
        points[numbers[27]] = "0.5 0.5 0.5 0\n".into();
        let cell = |nodes: &[usize]| nodes.iter().map(|&k| format!("{} ", numbers[k] + 1)).collect::<String>() + "0\n";
        let at = |origin: usize, nodes: &[usize]| cell(&nodes.iter().map(|k| origin + k).collect::<Vec<_>>());
        let bases = [[0, 1, 4, 3], [9, 10, 13, 12], [0, 1, 10, 9], [3, 4, 13, 12], [0, 3, 12, 9], [1, 4, 13, 10]];
        let pyramids = bases.map(|[a, b, c, d]| cell(&[a, b, c, d, 27])).concat();
        let prisms = [4, 13].map(|o| at(o, &[0, 1, 4, 9, 10, 13]) + &at(o, &[0, 4, 3, 9, 13, 12])).concat();
        let hexes = [1, 3, 9, 10, 12].map(|o| at(o, &[0, 1, 4, 3, 9, 10, 13, 12])).concat();
        let text = format!("Vertices 28\n{}Pyramids 6\n{pyramids}Prisms 4\n{prisms}Hexahedra 5\n{hexes}End", points.concat());
        let cube = model("a.mesh", text);
        prop_assert!((cube.summed_measure() - 8.0).abs() < 1e-12);
        prop_assert_eq!(cube.mesh(0).boundary_facets().len(), 48);
    }
}
