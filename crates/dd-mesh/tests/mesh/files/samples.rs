//! Small files in every format.

use dd_mesh::{Point, Skeleton, Surface, io, point};

pub(super) type Triangle = [Point; 3];

const QUADS: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn corners(min: [f64; 3], max: [f64; 3]) -> [Point; 8] {
    std::array::from_fn(|k| point([0, 1, 2].map(|axis| [min, max][k >> axis & 1][axis])))
}

/// The outward triangles of a box. The bits of `diagonals` choose how each face is cut.
pub(super) fn cuboid(min: [f64; 3], max: [f64; 3], diagonals: usize) -> Vec<Triangle> {
    let halves = |(face, quad): (usize, [usize; 4])| {
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|k| corners(min, max)[quad[(k + (diagonals >> face & 1)) % 4]]);
        [[a, b, c], [a, c, d]]
    };
    QUADS.into_iter().enumerate().flat_map(halves).collect()
}

pub(super) fn cube() -> Vec<Triangle> {
    cuboid([0.0; 3], [1.0; 3], 0)
}

pub(super) fn text_stl(name: &str, triangles: &[Triangle]) -> String {
    let facet = |triangle: &Triangle| {
        let corners = triangle.map(|p| format!("vertex {} {} {}\n", p.x, p.y, p.z)).concat();
        format!("facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n")
    };
    format!("solid {name}\n{}endsolid\n", triangles.iter().map(facet).collect::<String>())
}

pub(super) fn binary_stl(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, but binary").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        bytes.extend([0; 12]);
        bytes
            .extend(triangle.iter().flat_map(|p| p.iter()).flat_map(|&x| (x as f32).to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

fn vertex_lines(prefix: &str) -> String {
    corners([0.0; 3], [1.0; 3]).map(|p| format!("{prefix}{} {} {}\n", p.x, p.y, p.z)).concat()
}

pub(super) fn obj() -> String {
    let face = |quad: [usize; 4]| {
        format!("f{}\n", quad.map(|k| format!(" {}//1", k as isize - 8)).concat())
    };
    format!("mtllib missing.mtl\n{}vn 0 0 1\n{}", vertex_lines("v "), QUADS.map(face).concat())
}

fn big_endian_ply() -> Vec<u8> {
    let header = "ply\nformat binary_big_endian 1.0\nelement vertex 8\nproperty uchar red\n\
        property double x\nproperty double y\nproperty double z\nelement face 6\n\
        property list uchar short vertex_index\nproperty list uchar float texcoord\nend_header\n";
    let vertices = corners([0.0; 3], [1.0; 3])
        .map(|p| [vec![10], [p.x, p.y, p.z].map(f64::to_be_bytes).concat()].concat());
    let faces = QUADS
        .map(|quad| [vec![4], quad.map(|k| (k as i16).to_be_bytes()).concat(), vec![0]].concat());
    [header.into(), vertices.concat(), faces.concat()].concat()
}

fn binary_off() -> Vec<u8> {
    let integers = |values: &[usize]| {
        values.iter().flat_map(|&k| (k as i32).to_be_bytes()).collect::<Vec<u8>>()
    };
    let vertices = corners([0.0; 3], [1.0; 3])
        .map(|p| [p.x, p.y, p.z].map(|x| (x as f32).to_be_bytes()).concat());
    let faces = QUADS.map(|[a, b, c, d]| integers(&[4, a, b, c, d, 0]));
    [b"OFF BINARY\n".to_vec(), integers(&[8, 6, 0]), vertices.concat(), faces.concat()].concat()
}

pub(super) fn cube_surface() -> Surface {
    super::surfaces("cube.obj", obj()).remove(0)
}

fn glb() -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let skeleton = Skeleton::new(vec![point([0.0]), point([1.0])], vec![[0, 1]]).unwrap();
    io::write_skinned_glb(folder.path().join("a.glb"), &[cube_surface()], &skeleton, &[[1.0; 8]])
        .unwrap();
    std::fs::read(folder.path().join("a.glb")).unwrap()
}

/// The surface of the unit cube in each format.
pub(super) fn cubes() -> Vec<(String, Vec<u8>)> {
    let (vertices, faces) =
        (vertex_lines(""), QUADS.map(|[a, b, c, d]| format!("4 {a} {b} {c} {d}\n")).concat());
    let ply = "ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\n\
        property float z\nelement face 6\nproperty list uchar int vertex_indices\nend_header\n";
    let vtk = "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 8 float\n";
    let files = [
        ("text.obj", obj().into_bytes()),
        ("text.stl", text_stl("", &cube()).into()),
        ("binary.STL", binary_stl(&cube())),
        ("text.off", format!("OFF\n# a cube\n8 6 0\n{vertices}{faces}").into()),
        ("binary.off", binary_off()),
        ("text.ply", format!("{ply}{vertices}{faces}").into()),
        ("binary.ply", big_endian_ply()),
        ("text.vtk", format!("{vtk}{vertices}POLYGONS 6 30\n{faces}").into()),
        ("binary.glb", glb()),
        ("binary.3MF", super::three_mf::cube()),
    ];
    files.map(|(name, bytes)| (name.to_owned(), bytes)).into()
}

/// Two overlapping boxes of volume 1 (two prisms) and 2 (a hexahedron), with a marked face, as
/// Gmsh, VTK and meshio write them.
pub(super) fn fixtures() -> Vec<(String, Vec<u8>)> {
    let entries =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures")).unwrap();
    let paths =
        entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some());
    let mut files: Vec<(String, _)> = paths
        .map(|path| {
            (path.file_name().unwrap().to_str().unwrap().into(), std::fs::read(path).unwrap())
        })
        .collect();
    assert!(files.len() > 10);
    files.sort();
    files
}

pub(super) const NODE: &str = "4 3 1 0\n1 0 0 0 0.5\n2 6 0 0 0.5\n3 0 1 0 0.5\n4 0 0 1 0.5\n";
pub(super) const ELE: &str = "# one tet\n1 4 1\n1 1 2 3 4 0.25\n";

pub(super) fn all() -> Vec<(String, Vec<u8>)> {
    let others =
        [("text.node", [NODE, ELE].concat()), ("text.gltf", super::gltf::tetrahedra().to_string())];
    [cubes(), fixtures(), others.map(|(name, text)| (name.into(), text.into())).into()].concat()
}
