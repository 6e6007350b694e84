//! Writing meshes, fields, series and matrices.

use std::{fs, path::Path};

use dd_mesh::{
    Dimension, Mesh, Model, Part,
    io::{self, Cause, SeriesWriter},
    point, shapes,
};

use super::{HOSTILE, assert_solids, names, samples, surfaces};

const NAMES: [&str; 2] = [HOSTILE, "歯車 \\ 'a'"];

fn two_of(mesh: Mesh) -> Model {
    let moved = mesh.translated([0.1, 0.0, 0.0]).unwrap();
    Model::new([Part::new(NAMES[0], mesh), Part::new(NAMES[1], moved)]).unwrap()
}

fn cubes() -> Model {
    two_of(shapes::cuboid([0.0; 3], [1.0; 3], [2; 3]).unwrap())
}

fn files_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|e| e.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn meshes_names_and_fields_come_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let [line, disk] = [shapes::interval(0.0, 1e-9, 7), shapes::disk([0.0; 2], 1.0, 0.4)]
        .map(|m| two_of(m.unwrap()));
    for model in [line, disk, cubes()] {
        let mut u: Vec<f64> = model.vertices().map(|p| p.x / 3.0).collect();
        (u[0], u[1]) = (f64::INFINITY, f64::NEG_INFINITY);
        let plane = (model.dimension() == Dimension::Two).then_some("a.ply");
        for name in ["a.vtu", "a.MSH", "a.mesh"].into_iter().chain(plane) {
            let path = folder.path().join(name);
            model.write(&path, &[(HOSTILE, &u)]).unwrap();
            let back = Model::read(&path).unwrap();
            assert!(back.meshes().eq(model.meshes()), "{name}");
            if name != "a.mesh" {
                assert_eq!(names(&back), NAMES);
                assert_eq!(back.point_data(HOSTILE).as_ref(), Some(&u));
            }
        }
        let solution = fs::read_to_string(folder.path().join("a.sol")).unwrap();
        assert!(solution.contains(&format!("SolAtVertices\n{}\n1 1\ninf \n", u.len())));
    }
    assert!(!fs::read_to_string(folder.path().join("a.vtu")).unwrap().contains("<b>"));
}

#[test]
fn interleaved_vertices_keep_their_order() {
    let folder = tempfile::tempdir().unwrap();
    let points = [0.0, 5.0, 1.0, 6.0].map(|x| point([x]));
    let model =
        Model::from_elements(Dimension::One, &points, &[0, 2, 1, 3], &[], |_| "a".into()).unwrap();
    let write = |name: &str| {
        model.write(folder.path().join(name), &[("u,\"v", &[0.0, 10.0, 50.0, 60.0])]).unwrap();
        fs::read(folder.path().join(name)).unwrap()
    };
    let table = "x,y,z,part,\"u,\"\"v\"\n0.0,0.0,0.0,0,0.0\n5.0,0.0,0.0,1,50.0\n1.0,0.0,0.0,0,10.0\n6.0,0.0,0.0,1,60.0\n";
    assert_eq!(write("a.csv"), table.as_bytes());
    let array = write("a.npy");
    assert!(String::from_utf8_lossy(&array[..128]).contains("'shape': (4, 5)"));
    assert_eq!(array[168..208], [5.0, 0.0, 0.0, 1.0, 50.0].map(f64::to_le_bytes).concat());
    for name in ["a.vtu", "a.msh", "a.mesh"] {
        assert_eq!(super::model(name, write(name)).input_order(), [0, 2, 1, 3]);
    }
}

#[test]
fn ply_holds_the_outward_boundary_of_each_part() {
    let folder = tempfile::tempdir().unwrap();
    cubes().write(folder.path().join("a.ply"), &[]).unwrap();
    let parts = surfaces("a.ply", fs::read(folder.path().join("a.ply")).unwrap());
    assert_solids(&parts, &[1.0, 1.0]);
    assert_eq!((parts[1].name(), parts[1].vertices().len()), (NAMES[1], 26));
}

#[test]
fn surfaces_come_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let parts = surfaces("cube.obj", samples::obj().repeat(2));
    for name in ["a.ply", "a.vtu", "a.msh"] {
        io::write_surfaces(folder.path().join(name), &parts, &[("u", &[0.5; 16])]).unwrap();
        assert_eq!(surfaces(name, fs::read(folder.path().join(name)).unwrap()), parts);
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.vtu");
    fs::write(&path, "old").unwrap();
    let short = cubes().write(&path, &[("u", &[1.0])]).unwrap_err();
    assert!(short.to_string().ends_with("a.vtu: field 'u' has 1 values for 54 vertices"));
    let failing = io::write_atomically(&path, |out| {
        out.write_all(&[0; 1 << 20])?;
        Err(std::io::Error::other("no room"))
    });
    assert!(failing.unwrap_err().to_string().ends_with("no room"));
    assert_eq!(
        (files_in(folder.path()), fs::read(&path).unwrap()),
        (vec!["a.vtu".into()], b"old".into())
    );
}

#[test]
fn a_new_file_has_ordinary_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [ours, plain] = ["a", "b"].map(|name| folder.path().join(name));
    io::write_atomically(&ours, |_| Ok(())).unwrap();
    fs::write(&plain, "").unwrap();
    assert_eq!(ours.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());
}

#[test]
fn bad_paths_are_known_before_any_work() {
    let refusal = |path| io::check_writable(path).unwrap_err();
    assert!(matches!(refusal("a.xyz").cause(), Cause::UnknownFormat));
    assert!(matches!(refusal("a.stl").cause(), Cause::NotWritable(_)));
    assert!(matches!(refusal("no/such/folder/a.vtu").cause(), Cause::NoFolder(_)));
}

#[test]
fn a_series_appears_only_when_it_is_finished() {
    let folder = tempfile::tempdir().unwrap();
    let start = || {
        let mut series = SeriesWriter::new(folder.path().join("a&b.pvd")).unwrap();
        [0.0, 0.5]
            .into_iter()
            .for_each(|time| series.add_frame(time, &cubes(), &[("u", &[time; 54])]).unwrap());
        series
    };
    drop(start());
    assert!(files_in(folder.path()).is_empty());
    start().finish().unwrap();
    assert_eq!(files_in(folder.path()), ["a&b.pvd", "a&b_0000.vtu", "a&b_0001.vtu"]);
    let list = fs::read_to_string(folder.path().join("a&b.pvd")).unwrap();
    assert!(list.contains(r#"timestep="0.5" part="0" file="a&#38;b_0001.vtu""#));
    assert_eq!(
        Model::read(folder.path().join("a&b_0001.vtu")).unwrap().point_data("u"),
        Some(vec![0.5; 54])
    );
}

#[test]
fn matrices_count_from_one_and_stay_within_their_shape() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.mtx");
    io::write_matrix_market(&path, (2, 3), [(0, 2, -1.5), (1, 0, 1e-300)]).unwrap();
    let expected = "%%MatrixMarket matrix coordinate real general\n2 3 2\n1 3 -1.5\n2 1 1e-300\n";
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
    assert!(io::write_matrix_market(&path, (2, 3), [(2, 0, 1.0)]).is_err());
}

#[test]
fn a_mesh_without_fields_leaves_no_old_solution_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    cubes().write(folder.path().join("m.mesh"), &[("u", &[1.0; 54])]).unwrap();
    assert_eq!(files_in(folder.path()), ["m.mesh", "m.sol"]);
    cubes().write(folder.path().join("m.mesh"), &[]).unwrap();
    assert_eq!(files_in(folder.path()), ["m.mesh"]);
}

#[test]
fn a_series_removes_only_the_frames_that_its_old_list_named() {
    let folder = tempfile::tempdir().unwrap();
    let write = |frames: u8| {
        let mut series = SeriesWriter::new(folder.path().join("a&b.pvd")).unwrap();
        (0..frames).for_each(|time| series.add_frame(time.into(), &cubes(), &[]).unwrap());
        series.finish().unwrap();
    };
    write(3);
    fs::write(folder.path().join("a&b_0003.vtu"), "not ours").unwrap();
    write(1);
    assert_eq!(files_in(folder.path()), ["a&b.pvd", "a&b_0000.vtu", "a&b_0003.vtu"]);
}

#[test]
fn columns_have_names_of_their_own_that_are_not_formulas() {
    let folder = tempfile::tempdir().unwrap();
    let header = |file: &str, names: &[&str]| {
        let fields: Vec<io::Field> = names.iter().map(|&name| (name, &[0.0; 54][..])).collect();
        cubes().write(folder.path().join(file), &fields).unwrap();
        String::from_utf8_lossy(&fs::read(folder.path().join(file)).unwrap()).into_owned()
    };
    let table = header("a.csv", &["x", "x_1", "part", "=1+1", "\t@A1", "-2,", "a;=b", "'=1+1"]);
    let expected = "x,y,z,part,x_2,x_1,part_1,'=1+1,' @A1,\"'-2,\",\"a;=b\",'=1+1_1";
    assert_eq!(table.lines().next(), Some(expected));
    let properties = "double z\nproperty double x_1\nproperty double a_b\nproperty double a_b_1\n";
    assert!(header("a.ply", &["x", "a b", "a_b"]).contains(properties));
}

#[test]
fn a_gmsh_name_has_no_inner_quote_and_old_escapes_are_still_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.msh");
    let rod = |name| Model::new([Part::new(name, shapes::interval(0.0, 1.0, 1).unwrap())]).unwrap();
    for name in [r"\\host\\\a\", r#"a\"b"#, r#"1/4" \ nut"#] {
        rod(name).write(&path, &[(name, &[0.0; 2])]).unwrap();
        let back = Model::read(&path).unwrap();
        assert_eq!((names(&back), back.point_data(name).is_some()), (vec![name], true));
    }
    let (text, written) = (fs::read_to_string(&path).unwrap(), "\"1/4\u{ff02} \\ nut\"");
    assert_eq!(text.matches(written).count(), 2);
    let old = text.replace(written, r#""1/4\" \\ nut""#);
    assert_eq!(names(&super::model("a.msh", old)), [r#"1/4" \ nut"#]);

    // Gmsh cannot open a file with a longer line.
    let long = ["a", "b"].map(|end| "é".repeat(200) + end);
    let rod = Model::new([Part::new(&long[0], shapes::interval(0.0, 1.0, 1).unwrap())]).unwrap();
    rod.write(&path, &[(&long[0], &[0.0; 2]), (&long[1], &[1.0; 2])]).unwrap();
    assert!(fs::read_to_string(&path).unwrap().lines().all(|line| line.len() < 250));
    assert_eq!(Model::read(&path).unwrap().parts()[0].point_data_names().count(), 2);
}
