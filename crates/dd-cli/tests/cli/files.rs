//! What becomes of the files around a run, and of the names and data in them.

use dd_mesh::{Model, Part, Skeleton, Surface, io, point, shapes};
use serde_json::json;

use crate::{Desk, bar, number};

const TET: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

#[test]
fn no_output_takes_the_place_of_an_inputs_companion() {
    let desk = Desk::new();
    desk.save("a.mesh", [("box", bar(0.0, 1.0, 2))]);
    std::fs::copy(desk.path("a.mesh"), desk.path("a.meshb")).unwrap();
    let scene = json!({
        "buffers": [{"uri": "mass.mtx"}, {"uri": "b.sol"}],
        "images": [{"uri": "the%2Dskin.png"}],
    });
    desk.write("a.gltf", scene.to_string());
    let companions = ["a.sol", "mass.mtx", "b.sol", "the-skin.png"];
    companions.iter().for_each(|name| desk.write(name, "kept"));

    for arguments in [
        "poisson a.meshb --boundary x -o a.mesh",
        "mesh a.meshb -o a.mesh",
        "info a.gltf -o the-skin.png",
        "info a.gltf -o b.mesh",
        "info a.gltf --operators .",
    ] {
        let message = desk.refusal(arguments, 2);
        assert!(message.contains("belongs to the input"), "{message}");
        assert!(companions.iter().all(|name| desk.text(name) == "kept"), "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_an_output_onto_an_input() {
    let desk = Desk::new();
    desk.write("a.node", "3 2\n1 0 0\n2 1 0\n3 0 1\n");
    desk.write("a.ele", "1 3\n1 1 2 3\n");
    for link in ["out.csv", "b.sol", "gradient.mtx", "run_0001.vtu"] {
        std::os::unix::fs::symlink("a.ele", desk.path(link)).unwrap();
    }
    for output in ["-o out.csv", "-o b.mesh", "--operators .", "-o run.pvd"] {
        let message = desk.refusal(&format!("heat a.node --time 1 {output}"), 2);
        assert!(message.contains("belongs to the input a.node"), "{message}");
        assert_eq!((desk.text("a.ele").as_str(), desk.files()), ("1 3\n1 1 2 3\n", 6));
    }
}

#[test]
fn a_shorter_series_removes_old_frames_but_none_that_is_in_use() {
    let desk = Desk::new();
    desk.json("heat --example intervals --initial x --time 1 --steps 5 -o run.pvd");
    desk.json("heat run_0004.vtu --initial @u --time 1 -o run.pvd -o run_0003.vtu");
    let exists = [0, 1, 2, 3, 4, 5].map(|k| desk.path(&format!("run_000{k}.vtu")).exists());
    assert_eq!(exists, [true, true, false, true, true, false]);

    let message = desk.refusal("heat run_0004.vtu --time 1 -o run.pvd -o ./run_0001.vtu", 2);
    assert!(message.contains("also a frame"), "{message}");
}

#[test]
fn point_data_on_surfaces_is_carried_onto_each_ones_own_solid() {
    let desk = Desk::new();
    let around = |mesh| Surface::around(&Part::new("box", mesh)).unwrap();
    let boxes = [bar(0.0, 1.3, 1), bar(0.7, 2.0, 1)].map(around);
    // The two differ by 10 where they overlap.
    let given = |part: usize, at: &dd_mesh::Point| at.x + 2.0 * at.y + 10.0 * part as f64;
    let values: Vec<f64> =
        (0..2).flat_map(|k| boxes[k].vertices().iter().map(move |at| given(k, at))).collect();
    io::write_surfaces(desk.path("boxes.vtu"), &boxes, &[("T", &values)]).unwrap();

    desk.json("mesh boxes.vtu --tets 3000 -o solid.vtu");
    let solid: Model = desk.load("solid.vtu");
    for (index, part) in solid.parts().iter().enumerate() {
        let (mesh, values) = (part.mesh(), part.point_data("T").unwrap());
        assert!(mesh.boundary_vertices().contains(&false));
        for ((at, value), is_outer) in
            mesh.vertices().iter().zip(values).zip(mesh.boundary_vertices())
        {
            // No vertex is more than 0.5 deep, and the slope is at most 2.
            assert!((value - given(index, at)).abs() < if is_outer { 1e-9 } else { 1.0 + 1e-9 });
        }
    }

    io::write_surfaces(desk.path("one.ply"), &boxes[..1], &[("T", &values[..8])]).unwrap();
    let json = desk.json("poisson one.ply --tets 1000 --boundary @T --probe 0.5,0.4,0.5");
    assert!((number(&json, "/probes/0/u") - 1.3).abs() < 1e-8);

    desk.write("plain.obj", TET);
    let json = desk.json("mesh plain.obj one.ply --tets 1000");
    assert!(json["warnings"].to_string().contains("'T', which some parts lack"), "{json}");
}

#[test]
fn a_name_cannot_command_the_terminal() {
    const NAME: &str = "\u{1b}[31mred\u{9b}2J\u{202e}\u{7}";
    let desk = Desk::new();
    desk.write("a.obj", format!("o {NAME}\n{}", TET.replace("f 2 3 4\n", "")));
    desk.save("b.vtu", [("two\nlines", bar(0.0, 1.0, 1))]);
    // The table and a warning; the JSON; an error.
    for arguments in
        ["info a.obj --tets 200", "info a.obj --tets 200 --json", "info no\u{1b}[31m.obj"]
    {
        let output = desk.run(arguments);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains("\\u001b[31m"), "{text}");
        assert!(
            text.chars().all(|c| c == '\n' || c.is_ascii_graphic() || " °".contains(c)),
            "{text:?}"
        );
    }
    assert_eq!(desk.json("info a.obj --tets 200")["part_list"][0]["name"], NAME);
    assert!(String::from_utf8_lossy(&desk.run("info b.vtu").stdout).contains("two\\u000alines"));
}

#[test]
fn joints_keep_their_names_beside_a_loose_handle() {
    let desk = Desk::new();
    desk.write(
        "leg.tgf",
        "1 0.1 0.5 0.5 hip\n2 0.8 0.5 0.5 knee\n3 1.4 0.5 0.5 foot\n#\n1 2\n2 3\n",
    );
    desk.json("bbw --example boxes --tets 3000 --skeleton leg.tgf --handle 2,1,1 -o leg.glb");
    let skeleton = Skeleton::read(desk.path("leg.glb")).unwrap();
    for (x, name) in [(0.1, "hip"), (0.8, "knee"), (1.4, "foot")] {
        let joint = skeleton.joints().iter().position(|at| (at.x - x).abs() < 1e-6).unwrap();
        assert_eq!(skeleton.joint_name(joint), Some(name));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn what_the_memory_cannot_hold_is_refused() {
    let desk = Desk::new();
    // Two bytes of text for each triangle.
    let strip = "0 1 2 3 ".repeat(2_000_000);
    let head = "# vtk\nt\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 0 0 1\n";
    desk.write("strip.vtk", format!("{head}TRIANGLE_STRIPS 1 8000001\n8000000 {strip}\n"));
    std::fs::File::create(desk.path("sparse.stl")).unwrap().set_len(3 << 30).unwrap();

    // A million triangles, which can be read but not meshed.
    let grid = shapes::rectangle([0.0; 2], [1.0; 2], [720; 2]).unwrap();
    let lifted = grid.vertices().iter().map(|at| point([at.x, at.y, at.x])).collect();
    let triangles = grid.elements().map(|corners| corners.try_into().unwrap()).collect();
    let sheet = Surface::new("sheet", lifted, triangles).unwrap();
    io::write_surfaces(desk.path("sheet.ply"), &[sheet], &[]).unwrap();

    let capped = |kib: usize, input: &str| {
        let script = format!("ulimit -v {kib}; exec \"$0\" info --threads 1 {input}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_ddom")]).current_dir(desk.path("."));
        let output = shell.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(1), "{message}");
        message
    };
    for input in ["strip.vtk", "sparse.stl", "sheet.ply", "--example boxes --tets 19000000"] {
        assert!(capped(2_000_000, input).contains("not enough memory"), "{input}");
    }

    // Asking for memory must not use it up: these cells fit, and the fault after them is found.
    let strip = "0 1 2 3 ".repeat(1_000_000);
    desk.write("strip.vtk", format!("{head}TRIANGLE_STRIPS 1 4000001\n4000000 {strip}\nWRONG\n"));
    assert!(capped(4_000_000, "strip.vtk").contains("'WRONG'"));
}
