//! glTF scenes and skins.

use std::{fs, path::Path};

use base64::{Engine, engine::general_purpose::STANDARD};
use dd_mesh::{
    Point, Skeleton, Surface,
    io::{self, FileError},
    point,
};
use serde_json::{Value, json};

use super::{HOSTILE, assert_solids, parse, refusal, samples, surfaces, warnings};

/// A tetrahedron of volume 1, and a matrix that moves by -2 along x.
fn buffer() -> Vec<u8> {
    let positions = [[0.0, 0.0, 0.0], [6.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0f32]];
    let matrices =
        [0.0, -2.0f32].map(|x| nalgebra::Matrix4::new_translation(&[x, 0.0, 0.0].into()));
    let floats = positions.as_flattened().iter().chain(matrices.iter().flatten());
    floats.flat_map(|x| x.to_le_bytes()).chain([0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3]).collect()
}

/// The tetrahedron as it is, mirrored and stretched under a turned parent, and out of the scene.
pub(super) fn tetrahedra() -> Value {
    let uri = format!("data:application/octet-stream;base64,{}", STANDARD.encode(buffer()));
    json!({
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 188, "uri": uri}],
        "bufferViews": [{"buffer": 0, "byteLength": 188}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 176, "componentType": 5121, "count": 12, "type": "SCALAR"},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 2, "type": "MAT4"},
        ],
        "meshes": [{"name": "tet", "primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "nodes": [
            {"mesh": 0},
            {"children": [2], "translation": [0, 0, 10], "rotation": [0, 0, 1, 0]},
            {"mesh": 0, "name": "mirror", "scale": [-2, 1, 1]},
            {"mesh": 0},
        ],
        "scenes": [{"nodes": [0, 1]}],
    })
}

fn open_glb(path: &Path) -> (Value, Vec<u8>) {
    let bytes = fs::read(path).unwrap();
    let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    (serde_json::from_slice(&bytes[20..end]).unwrap(), bytes[end + 8..].to_vec())
}

/// The joints and weights of the first vertex.
fn influences(path: &Path) -> [(u16, f32); 4] {
    let (json, data) = open_glb(path);
    let [joints, weights] = ["JOINTS_0", "WEIGHTS_0"].map(|name| {
        let index = |value: &Value| value.as_u64().unwrap() as usize;
        let accessor =
            &json["accessors"][index(&json["meshes"][0]["primitives"][0]["attributes"][name])];
        &data[index(&json["bufferViews"][index(&accessor["bufferView"])]["byteOffset"])..]
    });
    [0, 1, 2, 3].map(|k| {
        (u16::from_le_bytes(joints.as_chunks().0[k]), f32::from_le_bytes(weights.as_chunks().0[k]))
    })
}

#[test]
fn nodes_place_their_meshes_and_mirrors_stay_outward() {
    let parts = surfaces("a.gltf", tetrahedra().to_string());
    assert_solids(&parts, &[1.0, 2.0]);
    assert_eq!([parts[0].name(), parts[1].name()], ["tet", "mirror"]);
    assert_eq!(parts[1].vertices()[1..3], [point([12.0, 0.0, 10.0]), point([0.0, -1.0, 10.0])]);
}

#[test]
fn sparse_accessors_replace_items() {
    let mut file = tetrahedra();
    let indices = json!({"bufferView": 0, "byteOffset": 178, "componentType": 5121});
    file["accessors"][0]["sparse"] =
        json!({"count": 1, "indices": indices, "values": {"bufferView": 0, "byteOffset": 48}});
    assert_solids(&surfaces("a.gltf", file.to_string()), &[1.0 / 6.0, 2.0 / 6.0]);
}

#[test]
fn only_files_beside_the_document_are_opened() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("model");
    fs::create_dir(&folder).unwrap();
    let outside = outer.path().join("out.bin");
    [&outside, &folder.join("a b.bin")].iter().for_each(|path| fs::write(path, buffer()).unwrap());
    let read = |uri: &str| {
        let mut file = tetrahedra();
        file["buffers"][0]["uri"] = uri.into();
        fs::write(folder.join("a.gltf"), file.to_string()).unwrap();
        io::read(folder.join("a.gltf"))
    };
    assert!(read("a%20b.bin").is_ok());
    let absolute = outside.to_str().unwrap();
    for uri in ["../out.bin", "%2e%2e/out.bin", absolute, &format!("file://{absolute}")] {
        assert!(read(uri).unwrap_err().to_string().contains("beside"), "{uri}");
    }
}

#[test]
fn loops_and_compressed_geometry_are_refused() {
    let mut file = tetrahedra();
    file["nodes"][2]["children"] = json!([1]);
    assert!(refusal("a.gltf", file.to_string()).contains("its own ancestor"));
    file["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    assert!(refusal("a.gltf", file.to_string()).contains("draco"));
}

#[test]
fn a_skinned_file_keeps_its_surface_its_skeleton_and_the_four_largest_weights() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.glb");
    let cube = samples::cube_surface();
    let parts = [Surface::new(HOSTILE, cube.vertices().into(), cube.triangles().into()).unwrap()];
    let joints = [[0.0, 0.0], [1.0, 0.0], [2.0, 1.0], [2.0, -1.0], [9.0, 9.0]].map(point);
    // The bones branch, and three of them form a loop.
    let skeleton = Skeleton::new(joints.into(), vec![[1, 2], [0, 1], [1, 3], [2, 0]]).unwrap();
    let skeleton = skeleton.with_joint_name(1, HOSTILE).unwrap();
    io::write_skinned_glb(&path, &parts, &skeleton, &[1.0, 8.0, 0.5, 3.0, 4.0].map(|w| [w; 8]))
        .unwrap();

    assert_eq!(influences(&path), [(1, 0.5), (4, 0.25), (3, 0.1875), (0, 0.0625)]);
    assert_eq!(surfaces("a.glb", fs::read(&path).unwrap()), parts);
    let ends = |s: &Skeleton| -> Vec<[Point; 2]> {
        s.handles().iter().map(|h| h.map(|j| s.joints()[j])).collect()
    };
    let back = Skeleton::read(&path).unwrap();
    assert_eq!((ends(&back), back.joint_name(0)), (ends(&skeleton), Some(HOSTILE)));

    for bad in [vec![[1.0; 8]; 4], vec![[0.0; 8]; 5], vec![[f64::NAN; 8]; 5]] {
        assert!(
            io::write_skinned_glb(&path, &parts, &skeleton, &bad)
                .unwrap_err()
                .to_string()
                .contains("'weights'")
        );
    }
}

#[test]
fn new_weights_use_the_bind_pose_and_change_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.gltf", "out.glb"].map(|name| folder.path().join(name));
    let mut file = tetrahedra();
    // The knee was bound at x = 2 but is posed elsewhere, and the skinned node's scale does not count.
    file["nodes"] = json!([
        {"mesh": 0, "skin": 0, "scale": [5, 5, 5]},
        {"name": "hip", "children": [2], "translation": [0, 0, 10]},
        {"name": "knee", "translation": [0, 7, 0]},
    ]);
    file["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": 2}]);
    file["materials"] = json!([{"name": "skin", "extras": {"kept": true}}]);
    file["images"] = json!([{"uri": "skin.png"}]);
    fs::write(folder.path().join("skin.png"), b"\x89PNG, in short").unwrap();
    fs::write(&input, file.to_string()).unwrap();

    assert_eq!(
        Skeleton::read(&input).unwrap().joints(),
        [point([0.0, 0.0, 10.0]), point([2.0, 0.0, 10.0])]
    );
    io::reweight_glb(&input, &output, |positions| {
        assert_eq!(positions[1], point([6.0, 0.0, 10.0]));
        Ok::<_, FileError>(vec![vec![0.3; positions.len()]])
    })
    .unwrap();
    assert_eq!(influences(&output), [(0, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)]);
    let (json, data) = open_glb(&output);
    ["nodes", "skins", "materials", "scenes"]
        .iter()
        .for_each(|&key| assert_eq!(json[key], file[key]));
    assert!(data.starts_with(&buffer()) && json["images"][0]["mimeType"] == "image/png");
    assert_eq!(io::read(&output).unwrap(), io::read(&input).unwrap());
}

#[test]
fn what_hangs_on_a_joint_is_in_the_pose_of_the_skin() {
    let mut file = tetrahedra();
    // The knee was bound at x = 2, and is now moved and turned.
    file["nodes"] = json!([
        {"mesh": 0, "skin": 0},
        {"children": [2], "translation": [0, 0, 10]},
        {"children": [3], "translation": [0, 7, 0], "rotation": [0, 0, 1, 0]},
        {"children": [4], "scale": [2, 1, 1]},
        {"mesh": 0, "translation": [5, 0, 0]},
    ]);
    file["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": 2}]);
    let expected = [point([12.0, 0.0, 10.0]), point([24.0, 0.0, 10.0])];
    assert_eq!(surfaces("a.gltf", file.to_string())[1].vertices()[..2], expected);

    // The same holds for a prop with a skin of its own.
    file["nodes"][4]["skin"] = 1.into();
    file["skins"].as_array_mut().unwrap().push(json!({"joints": [4]}));
    assert_eq!(surfaces("a.gltf", file.to_string())[1].vertices()[..2], expected);
}

#[test]
fn morph_weights_shape_a_mesh_and_those_of_a_node_come_first() {
    let mut file = tetrahedra();
    // This target moves each vertex by its own position.
    file["meshes"][0]["primitives"][0]["targets"] = json!([{}, {"POSITION": 0}]);
    file["meshes"][0]["weights"] = json!([0.3, 1]);
    file["nodes"][2]["weights"] = json!([0, -0.5]);
    assert_solids(&surfaces("a.gltf", file.to_string()), &[8.0, 2.0 / 8.0]);
}

#[test]
fn a_required_extension_is_honoured_harmless_or_refused_by_name() {
    let mut file = tetrahedra();
    file["extensionsRequired"] = json!(["KHR_materials_unlit", "KHR_node_visibility"]);
    file["nodes"][1]["extensions"] = json!({"KHR_node_visibility": {"visible": false}});
    assert_solids(&surfaces("a.gltf", file.to_string()), &[1.0]);
    assert_eq!(warnings("a.gltf", file.to_string()), ["left out hidden nodes: 'node 1'"]);
    file["extensionsRequired"][0] = "ACME_bent_nodes".into();
    assert!(refusal("a.gltf", file.to_string()).contains("'ACME_bent_nodes'"));
}

#[test]
fn version_1_is_named_and_the_unit_is_the_metre() {
    for file in [
        &br#"{"asset": {"version": "1.0"}}"#[..],
        br#"{"meshes": {"a": {}}}"#,
        b"glTF\x01\0\0\0\x14\0\0\0\0\0\0\0\0\0\0\0",
    ] {
        assert!(refusal("a.glb", file).contains("glTF 1.0 is not read: export it again"));
    }
    assert_eq!(parse("a.gltf", tetrahedra().to_string()).unwrap().metres_per_unit, Some(1.0));
    assert_eq!(parse("a.obj", samples::obj()).unwrap().metres_per_unit, None);
}

#[test]
fn a_small_file_cannot_show_a_huge_scene() {
    let mut file = tetrahedra();
    file["meshes"][0]["primitives"] = vec![file["meshes"][0]["primitives"][0].clone(); 400].into();
    file["nodes"] = vec![json!({"mesh": 0}); 400].into();
    file["scenes"] = json!([]);
    assert!(refusal("a.gltf", file.to_string()).contains("limit of 100000 instances"));
    file["accessors"][1]["count"] = 3000.into();
    assert!(refusal("a.gltf", file.to_string()).contains("limit of 20000000 vertices and indices"));
}
