//! The types of element of each format, which are read by their corners.

use super::{model, refusal};

/// A shape's corners, its measure, and its number of edges.
struct Solid(&'static [[i32; 3]], f64, usize);

const LINE: Solid = Solid(&[[0, 0, 0], [2, 0, 0]], 2.0, 1);
const TRIANGLE: Solid = Solid(&[[0, 0, 0], [2, 0, 0], [0, 3, 0]], 3.0, 3);
const QUAD: Solid = Solid(&[[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 0]], 6.0, 4);
const TET: Solid = Solid(&[[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 1]], 1.0, 6);
const PYRAMID: Solid = Solid(&[[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 0], [0, 0, 1]], 2.0, 8);
const PRISM: Solid =
    Solid(&[[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 1], [2, 0, 1], [0, 3, 1]], 3.0, 9);
const HEX: Solid = Solid(
    &[[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 0], [0, 0, 1], [2, 0, 1], [2, 3, 1], [0, 3, 1]],
    6.0,
    12,
);

impl Solid {
    /// The position of a node, from 1. Those past the corners are far off.
    fn node(&self, node: i32) -> [i32; 3] {
        self.0.get(node as usize - 1).copied().unwrap_or([99; 3])
    }

    #[track_caller]
    fn assert_is(&self, name: &str, bytes: impl AsRef<[u8]>) {
        assert!((model(name, bytes).summed_measure() - self.1).abs() < 1e-12, "{name}");
    }
}

fn words(numbers: impl IntoIterator<Item = i32>) -> String {
    numbers.into_iter().map(|number| format!("{number} ")).collect::<String>() + "\n"
}

fn integers(numbers: impl IntoIterator<Item = i32>) -> Vec<u8> {
    numbers.into_iter().flat_map(i32::to_le_bytes).collect()
}

fn reals(position: [i32; 3]) -> Vec<u8> {
    position.map(|x| f64::from(x).to_le_bytes()).concat()
}

#[test]
fn every_gmsh_element_up_to_order_4_is_read_in_text_and_binary() {
    // For each order, the types with and without inner nodes, and the count of the former's nodes.
    type Row = (Solid, [[i32; 2]; 4], fn(usize) -> usize);
    let rows: [Row; 7] = [
        (LINE, [[1, 1], [8, 8], [26, 26], [27, 27]], |n| n),
        (TRIANGLE, [[2, 2], [9, 9], [21, 20], [23, 22]], |n| n * (n + 1) / 2),
        (QUAD, [[3, 3], [10, 16], [36, 39], [37, 40]], |n| n * n),
        (TET, [[4, 4], [11, 11], [29, 137], [30, 32]], |n| n * (n + 1) * (n + 2) / 6),
        (PYRAMID, [[7, 7], [14, 19], [118, 125], [119, 126]], |n| n * (n + 1) * (2 * n + 1) / 6),
        (PRISM, [[6, 6], [13, 18], [90, 111], [91, 112]], |n| n * n * (n + 1) / 2),
        (HEX, [[5, 5], [12, 17], [92, 99], [93, 100]], |n| n * n * n),
    ];
    for (solid, types, complete) in rows {
        for (order, codes) in (1..).zip(types) {
            let counts = [complete(order + 1), solid.0.len() + solid.2 * (order - 1)];
            for (code, count) in codes.into_iter().zip(counts) {
                let (name, nodes) = (format!("{code}.msh"), 1..=count as i32);
                let file = |kind: &str, points: Vec<u8>, element: Vec<u8>| {
                    let head =
                        format!("$MeshFormat\n2.2 {kind}\n$EndMeshFormat\n$Nodes\n{count}\n");
                    [
                        head.into(),
                        points,
                        "$EndNodes\n$Elements\n1\n".into(),
                        element,
                        "$EndElements\n".into(),
                    ]
                    .concat()
                };
                let points: String =
                    nodes.clone().map(|k| words([k].into_iter().chain(solid.node(k)))).collect();
                let element = words([1, code, 0].into_iter().chain(nodes.clone()));
                solid.assert_is(&name, file("0 8", points.into(), element.into()));

                let points =
                    nodes.clone().flat_map(|k| [integers([k]), reals(solid.node(k))].concat());
                let element = integers([code, 1, 0, 1].into_iter().chain(nodes.clone()));
                solid.assert_is(&name, file("1 8\n\x01\0\0\0", points.collect(), element));
            }
        }
    }
}

/// A Medit file as text and as binary, with one element.
fn medit(solid: &Solid, keyword: &str, code: i32, count: i32) -> [Vec<u8>; 2] {
    let points: String = (1..=count).map(|k| words(solid.node(k).into_iter().chain([0]))).collect();
    let element = || (1..=count).chain([0]);
    let text =
        format!("Dimension 3\nVertices {count}\n{points}{keyword} 1\n{}End\n", words(element()));
    let mut binary = integers([1, 2, 3, 0, 3, 4, 0, count]);
    binary.extend((1..=count).flat_map(|k| [reals(solid.node(k)), integers([0])].concat()));
    binary.extend(integers([code, 0, 1].into_iter().chain(element()).chain([54])));
    [text.into(), binary]
}

#[test]
fn every_medit_element_of_order_2_is_read_and_higher_ones_are_refused() {
    for (solid, keyword, code, count) in [
        (LINE, "EdgesP2", 25, 3),
        (TRIANGLE, "TrianglesP2", 24, 6),
        (QUAD, "QuadrilateralsQ2", 27, 9),
        (TET, "TetrahedraP2", 30, 10),
        (PYRAMID, "PyramidsP2", 87, 14),
        (PRISM, "PrismsP2", 86, 18),
        (HEX, "HexahedraQ2", 33, 27),
    ] {
        medit(&solid, keyword, code, count).iter().for_each(|file| solid.assert_is("a.mesh", file));
    }
    for file in medit(&TET, "TetrahedraP3", 96, 20) {
        assert!(refusal("a.mesh", file).contains("not supported"));
    }
}

#[test]
fn vtk_prisms_on_polygons_and_quadratic_polygons_are_read() {
    let pentagon = &[[0, 0], [2, 0], [3, 1], [2, 2], [0, 2]][..];
    let hexagon = &[pentagon, &[[-1, 1]]].concat()[..];
    for (code, base, measure) in [(15, pentagon, 15.0), (16, hexagon, 18.0), (36, pentagon, 5.0)] {
        let count = 2 * base.len() as i32;
        let points: String =
            [0, 3].iter().flat_map(|&z| base.iter().map(move |&[x, y]| words([x, y, z]))).collect();
        let text = format!(
            "# vtk\nt\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {count} int\n{points}CELLS 1 {}\n{count} {}CELL_TYPES 1\n{code}\n",
            count + 1,
            words(0..count)
        );
        assert!((model("a.vtk", text).summed_measure() - measure).abs() < 1e-12, "{code}");
    }
}
