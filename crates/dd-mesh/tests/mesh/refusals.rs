use dd_mesh::{Dimension, Mesh, MeshError, Model, point, shapes};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

#[test]
fn bad_arrays_are_refused_with_their_place() {
    let refusal = |elements: &[[usize; 3]]| Mesh::from_arrays(&SQUARE, elements).unwrap_err();
    assert_eq!(refusal(&[]), MeshError::Empty);
    assert_eq!(
        refusal(&[[0, 1, 2], [0, 2, 4]]),
        MeshError::IndexOutOfRange { element: 1, vertex: 4, vertex_count: 4 }
    );
    assert_eq!(refusal(&[[0, 1, 2], [0, 2, 2]]), MeshError::FlatElement { element: 1 });
    let folded = MeshError::FoldedElements { first: 0, second: 2 };
    assert_eq!(refusal(&[[0, 1, 2], [0, 2, 3], [2, 1, 0]]), folded);
    assert_eq!(
        Mesh::from_arrays(&[[0.0], [f64::NAN]], &[[0, 1]]),
        Err(MeshError::NonFiniteVertex { vertex: 1 })
    );
}

#[test]
fn a_plane_mesh_must_stay_in_its_plane() {
    let square = Mesh::from_arrays(&SQUARE, &[[0, 1, 2]]).unwrap();
    let error = MeshError::OutOfPlane { vertex: 0, dimension: Dimension::Two };
    assert_eq!(square.translated([0.0, 0.0, 1.0]), Err(error));
}

#[test]
fn a_split_reports_the_index_in_the_whole_list() {
    let vertices = [0.0, 1.0, 2.0, 2.0].map(|x| point([x]));
    let model = Model::from_elements(Dimension::One, &vertices, &[0, 1, 2, 3], &[], |_| "".into());
    assert_eq!(model, Err(MeshError::FlatElement { element: 1 }));
}

#[test]
fn a_model_has_one_dimension() {
    let meshes = [shapes::interval(0.0, 1.0, 2), shapes::disk([0.0; 2], 1.0, 0.5)];
    let error = Model::from_meshes(meshes.map(Result::unwrap)).unwrap_err();
    assert!(matches!(error, MeshError::MixedDimensions { part, .. } if part == "part_1"));
}

#[test]
fn generators_refuse_empty_and_huge_shapes() {
    for empty in [
        shapes::interval(1.0, 0.0, 4),
        shapes::rectangle([0.0; 2], [1.0; 2], [0, 1]),
        shapes::ball([0.0; 3], f64::NAN, 0.1),
        shapes::disk([0.0; 2], 1.0, 0.0),
        shapes::shell([0.0; 3], 0.0..1.0, 0.1),
    ] {
        assert!(matches!(empty, Err(MeshError::InvalidShape { .. })));
    }
    for huge in [
        shapes::cuboid([0.0; 3], [1.0; 3], [usize::MAX; 3]),
        shapes::ball([0.0; 3], 1.0, 1e-300),
        shapes::annulus([0.0; 2], 1.0..2.0, 1e-9),
    ] {
        assert_eq!(huge, Err(MeshError::TooLarge));
    }
}
