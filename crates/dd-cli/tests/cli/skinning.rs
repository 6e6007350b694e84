//! `bbw` on a rigged file.

use base64::{Engine, engine::general_purpose::STANDARD};
use dd_mesh::{Part, Point, Surface, io::Character, point};
use serde_json::{Value, json};

use crate::{Desk, bar, number};

/// An arm from 0 to 4 along x with an elbow at 2, a pole beside it, and a tool on its forearm. In
/// one second, the elbow turns a quarter about z. The skin has no weights yet.
fn save_arm(desk: &Desk) {
    let (mut bytes, mut accessors) = (Vec::new(), Vec::new());
    let mut add = |kind: &str, width: usize, numbers: Vec<f64>| {
        accessors.push(json!({"bufferView": 0, "byteOffset": bytes.len(), "componentType": 5126,
            "type": kind, "count": numbers.len() / width}));
        bytes.extend(numbers.iter().flat_map(|&number| (number as f32).to_le_bytes()));
        accessors.len() - 1
    };
    let soup = |mesh| {
        let surface = Surface::around(&Part::new("", mesh)).unwrap();
        let corners = surface.triangles().as_flattened().iter();
        corners.flat_map(|&vertex| <[f64; 3]>::from(surface.vertices()[vertex])).collect()
    };
    let meshes = [bar(0.0, 4.0, 4), bar(1.8, 3.0, 1)].map(
        |mesh| json!({"primitives": [{"attributes": {"POSITION": add("VEC3", 3, soup(mesh))}}]}),
    );
    let unbind =
        |[x, y, z]: [f64; 3]| [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., -x, -y, -z, 1.];
    let binds =
        add("MAT4", 16, [[0.0, 0.5, 0.5], [2.0, 0.5, 0.5], [2.0, 9.0, 0.5]].map(unbind).concat());
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let sampler = json!({"input": add("SCALAR", 1, vec![0.0, 1.0]),
        "output": add("VEC4", 4, vec![0., 0., 0., 1., 0., 0., half, half])});
    let file = json!({
        "asset": {"version": "2.0"},
        "nodes": [
            {"name": "shoulder", "translation": [0, 0.5, 0.5], "children": [1]},
            {"name": "elbow", "translation": [2, 0, 0], "children": [4]},
            {"name": "pole", "translation": [2, 9, 0.5]},
            {"name": "arm", "mesh": 0, "skin": 0},
            {"name": "tool", "mesh": 1},
        ],
        "meshes": meshes,
        "skins": [{"joints": [0, 1, 2], "inverseBindMatrices": binds}],
        "animations": [{"name": "bend", "samplers": [sampler],
            "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}}]}],
        "accessors": accessors,
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"byteLength": bytes.len(), "uri": format!("data:;base64,{}", STANDARD.encode(&bytes))}],
    });
    std::fs::write(desk.path("arm.gltf"), file.to_string()).unwrap();
}

/// The bytes of an attribute of the first mesh in a GLB file, whose items are `width` bytes each.
fn attribute(desk: &Desk, name: &str, attribute: &str, width: usize) -> Option<Vec<u8>> {
    let bytes = std::fs::read(desk.path(name)).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let json: Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
    let index = |value: &Value| value.as_u64().map(|index| index as usize);
    let accessor =
        &json["accessors"][index(&json["meshes"][0]["primitives"][0]["attributes"][attribute])?];
    let start =
        28 + length + index(&json["bufferViews"][index(&accessor["bufferView"])?]["byteOffset"])?;
    Some(bytes[start..start + width * index(&accessor["count"])?].to_vec())
}

#[test]
fn the_end_of_a_chain_moves_its_limb_and_a_pole_gets_no_weight() {
    let desk = Desk::new();
    save_arm(&desk);
    let json = desk.json("bbw arm.gltf --tets 2000 -o out.glb -o out.html --probe 2,0,0");
    assert_eq!(json["weight_joints"], json!(["shoulder", "elbow"]));
    assert_eq!(json["left_out"], json!([{"joint": "pole", "reason": "target"}]));
    assert!((number(&json, "/probes/0/weight_1") - 0.5).abs() < 0.03);
    assert!(desk.text("out.html").contains("\"name\":\"bend\""));

    let written = Character::read(desk.path("out.glb")).unwrap();
    assert_eq!(
        written.joints.iter().map(|j| j.has_weights).collect::<Vec<_>>(),
        [true, true, false]
    );
    assert_eq!(written.props.iter().map(|prop| prop.1).collect::<Vec<_>>(), [1]);
    let joints = attribute(&desk, "out.glb", "JOINTS_0", 8).unwrap();
    for ((at, _), main) in written.vertices.iter().zip(joints.chunks(8)) {
        assert!(at.x == 2.0 || (at.x > 2.0) == (main[0] == 1), "at {at}");
    }
}

#[test]
fn an_animation_turns_what_moves_with_its_joint() {
    let desk = Desk::new();
    save_arm(&desk);
    let animations = Character::read(desk.path("arm.gltf")).unwrap().animations().unwrap();
    let tip = |time: f64| animations[0].pose(time)[1] * point([4.0, 0.5, 0.5]);
    for time in [-1.0, 0.3, 1.0, 5.0] {
        let (sin, cos) = (90.0 * f64::clamp(time, 0.0, 1.0)).to_radians().sin_cos();
        assert!((tip(time) - Point::new(2.0 + 2.0 * cos, 0.5 + 2.0 * sin, 0.5)).norm() < 1e-6);
    }
}

#[test]
fn joints_and_parts_are_chosen_by_name() {
    let desk = Desk::new();
    save_arm(&desk);
    let json = desk.json("bbw arm.gltf --tets 500 --exclude * --include el*w --probe 0,0,0");
    assert_eq!(
        (&json["weight_joints"], number(&json, "/probes/0/weight_0")),
        (&json!(["elbow"]), 1.0)
    );
    let json = desk.json("bbw arm.gltf --tets 500 --rigid arm --probe 0,0,0 --probe 4,0,0");
    assert_eq!(json["probes"][0]["weight_0"], json["probes"][1]["weight_0"]);
    for options in ["--exclude knee", "--rigid leg", "--influences 0"] {
        assert_eq!(desk.run(&format!("bbw arm.gltf --tets 500 {options}")).status.code(), Some(2));
    }
}

#[test]
fn more_influences_take_a_second_set() {
    let desk = Desk::new();
    desk.save("bar.vtu", [("bar", bar(0.0, 1.0, 4))]);
    let handles = ["0,0,0", "1,0,0", "0,1,0", "0,0,1", "1,1,0", "1,0,1", "0,1,1"]
        .map(|at| format!("--handle {at}"));
    for (influences, has_second) in [(4, false), (6, true)] {
        desk.json(&format!(
            "bbw bar.vtu {} --influences {influences} -o out.glb",
            handles.join(" ")
        ));
        assert_eq!(attribute(&desk, "out.glb", "WEIGHTS_1", 16).is_some(), has_second);
    }
}
