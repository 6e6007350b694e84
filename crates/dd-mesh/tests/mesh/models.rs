use dd_mesh::{Dimension, Mesh, Model, Part, Point, point, shapes};
use proptest::prelude::*;

fn names(model: &Model) -> Vec<&str> {
    model.parts().iter().map(Part::name).collect()
}

#[test]
fn either_orientation_and_unused_vertices_are_ordinary() {
    let vertices = [[0.0, 0.0], [1.0, 0.0], [9.0, 9.0], [1.0, 1.0], [0.0, 1.0]];
    let mesh = Mesh::from_arrays(&vertices, &[[0, 1, 3], [0, 4, 3]]).unwrap();
    assert_eq!(mesh.measure(), 1.0);
    assert_eq!(mesh.bounds().max, point([1.0, 1.0]));
    assert_eq!(mesh.boundary_vertices(), [true, true, false, true, true]);
}

#[test]
fn shared_names_are_numbered_around_those_in_use() {
    let part = |name| Part::new(name, shapes::interval(0.0, 1.0, 1).unwrap());
    let model = Model::new(["leg", "top", "leg_1", "leg"].map(part)).unwrap();
    assert_eq!(names(&model), ["leg_0", "top", "leg_1", "leg_2"]);
    assert_eq!(names(&model.without_part(1).unwrap()), ["leg_0", "leg_1", "leg_2"]);
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn splitting_finds_the_parts_and_keeps_the_input_order(
        order in Just((0..12).collect::<Vec<usize>>()).prop_shuffle(),
    ) {
        // Three chains of four vertices each, numbered in any order.
        let mut vertices = vec![Point::origin(); 12];
        (0..12).for_each(|k| vertices[order[k]].x = k as f64);
        let links = (0..12).filter(|k| k % 4 != 3);
        let corners: Vec<usize> = links.flat_map(|k| [order[k], order[k + 1]]).collect();
        let data = [("x".to_owned(), vertices.iter().map(|p| p.x).collect())];
        let model =
            Model::from_elements(Dimension::One, &vertices, &corners, &data, |_| "bar".into())?;
        prop_assert_eq!(names(&model), ["bar_0", "bar_1", "bar_2"]);
        prop_assert_eq!(model.point_data("x"), Some(model.vertices().map(|p| p.x).collect()));

        let extra = Part::new("extra", shapes::interval(20.0, 21.0, 1)?);
        let twice = Model::concatenate([model.clone(), model])?.with_part(extra.clone())?;
        let listed: Vec<Point> = twice.input_order().iter().map(|&v| twice.vertex(v)).collect();
        prop_assert_eq!(listed, [&vertices, &vertices, extra.mesh().vertices()].concat());
    }
}
