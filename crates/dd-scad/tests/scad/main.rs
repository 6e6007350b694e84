//! The reader against closed forms, OpenSCAD's own figures and a direct evaluation of the tree.

mod damage;
mod program;
mod shapes;
mod trees;

use std::f64::consts::PI;

use dd_couple::Csg;
use dd_mesh::{Point, Surface, io::FileError};
use dd_scad::{Design, Geometry, Reader};

fn read_as(reader: &Reader, name: &str, bytes: impl AsRef<[u8]>) -> Result<Design, FileError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    reader.read(folder.path().join(name))
}

fn read(text: impl AsRef<[u8]>) -> Result<Design, FileError> {
    read_as(&Reader::without_program(), "part.csg", text)
}

fn solids(design: &Design) -> (&[Surface], Option<&Csg>) {
    match &design.geometry {
        Geometry::Solids { surfaces, csg } => (surfaces, csg.as_ref()),
        Geometry::Outline(_) => panic!("the design is flat"),
    }
}

/// The sum over the solids, or the area of an outline.
fn measure(design: &Design) -> f64 {
    match &design.geometry {
        Geometry::Solids { surfaces, .. } => surfaces.iter().map(Surface::signed_volume).sum(),
        Geometry::Outline(loops) => {
            let sides = loops.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
            sides.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum()
        }
    }
}

/// Whether each edge is used as often one way as the other.
fn is_closed(surface: &Surface) -> bool {
    let edges = surface.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let (mut forward, mut backward): (Vec<_>, Vec<_>) =
        edges.map(|[a, b]| ([a, b], [b, a])).unzip();
    forward.sort_unstable();
    backward.sort_unstable();
    forward == backward
}

/// By the solid angle of the triangles.
fn surrounds(surface: &Surface, point: &Point) -> bool {
    let half_angle = |triangle: &[usize; 3]| {
        let [a, b, c] = triangle.map(|vertex| (surface.vertices()[vertex] - point).normalize());
        a.cross(&b).dot(&c).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    surface.triangles().iter().map(half_angle).sum::<f64>() > PI
}

fn contains(design: &Design, point: impl Into<Point>) -> bool {
    fn holds(csg: &Csg, parts: &[&str]) -> bool {
        let any = |operands: &[Csg]| operands.iter().any(|operand| holds(operand, parts));
        match csg {
            Csg::Part(name) => parts.contains(&name.as_str()),
            Csg::Union(operands) => any(operands),
            Csg::Intersection(operands) => operands.iter().all(|operand| holds(operand, parts)),
            Csg::Difference(kept, removed) => holds(kept, parts) && !any(removed),
            _ => panic!("an unknown operation"),
        }
    }
    let (point, (surfaces, csg)) = (point.into(), solids(design));
    let around = surfaces.iter().filter(|surface| surrounds(surface, &point));
    let parts: Vec<&str> = around.map(Surface::name).collect();
    csg.map_or(!parts.is_empty(), |csg| holds(csg, &parts))
}

fn moved([x, y, z]: [f64; 3], node: &str) -> String {
    format!("multmatrix([[1,0,0,{x}],[0,1,0,{y}],[0,0,1,{z}],[0,0,0,1]]) {{ {node} }}")
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(14);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
