//! Reading skeletons from TGF.

use dd_mesh::{Skeleton, io::FileError, point};

fn tgf(text: &str) -> Result<Skeleton, FileError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rig.TGF"), text).unwrap();
    Skeleton::read(folder.path().join("rig.TGF"))
}

#[test]
fn joints_names_and_bones_are_read() {
    let text = "\u{feff}# a rig\r\n1 0 0 0 left hip\r\n# the leg\r\n5 1 0 0 0 0 1\r\n3 0 2\r\n# bones\r\n5 1 1 0 0\r\n1 3 0 1 0\r\n#\r\n";
    let skeleton = tgf(text).unwrap();
    assert_eq!(skeleton.joints(), [point([0.0]), point([1.0]), point([0.0, 2.0])]);
    assert_eq!([0, 1].map(|joint| skeleton.joint_name(joint)), [Some("left hip"), None]);
    assert_eq!(skeleton.handles(), [[1, 0], [2, 2]]);
}

#[test]
fn faults_name_their_line() {
    for (rest, message) in [
        ("#\n1 3\n", "line 4, node 3: the index is out of range"),
        ("#\n1 1\n", "line 4: bone 0 has no length"),
        ("#\n1 2\n2 1\n", "line 5: bone 1 joins the same joints"),
        ("1 2\n", "line 3, node 1: the joint is listed twice"),
        ("3 0 0 nan\n", "line 3, node 3: a coordinate is not a finite number"),
        ("3 0 0 1,5\n", "line 3, node 3: expected a coordinate"),
        ("#\n1", "line 4: the file is cut off"),
    ] {
        let found = tgf(&format!("1 0 0 0\n2 1 0 0\n{rest}")).unwrap_err().to_string();
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn a_second_mark_ends_the_bones() {
    let joints = "1 0 0 0 hip # the root\n2 1 0 0 Bone #2\n3 2 0 0\n4 1 1 0\n";
    let skeleton = tgf(&format!("{joints}#\n1 2\n# the shin\n2 3\n#\n1 4 3\n")).unwrap();
    assert_eq!(skeleton.bones(), [[0, 1], [1, 2]]);
    assert_eq!([0, 1].map(|joint| skeleton.joint_name(joint)), [Some("hip"), Some("Bone #2")]);
    assert!(tgf(&format!("{joints}#\n#\n1 4 3\n")).unwrap().bones().is_empty());
    assert_eq!(tgf(&format!("{joints}# bones follow\n#\n1 4\n")).unwrap().bones(), [[0, 3]]);
}
