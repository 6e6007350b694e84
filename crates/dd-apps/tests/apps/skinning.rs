//! Automatic skinning.

use dd_apps::{
    AppError, Binding, Omission, Skinning, limit_influences,
    mesh::Joint,
    nalgebra::{DMatrix, Isometry3, RowDVector},
    prelude::*,
};

struct Skinned {
    binding: Binding,
    space: Space,
    weights: DMatrix<f64>,
}

impl Skinned {
    fn new(model: Model, skinning: &Skinning) -> Self {
        let binding = skinning.bind(&model).unwrap();
        let options =
            binding.separating(DomainOptions::default().with_coupling(Coupling::Automatic));
        let space = Space::new(Domain::with_options(model, &options).unwrap());
        let weights = binding.solve(&space, &Default::default()).unwrap().values;
        Self { binding, space, weights }
    }

    /// A handle's weight at the vertices of a part that pass a test.
    fn of(&self, part: usize, handle: usize, counts: impl Fn(Point) -> bool) -> Vec<f64> {
        let model = self.space.model();
        let vertices = model.vertex_range(part).filter(|&vertex| counts(model.vertex(vertex)));
        let weights: Vec<f64> = vertices.map(|vertex| self.weights[(vertex, handle)]).collect();
        assert!(!weights.is_empty());
        weights
    }
}

fn joints(list: &[([f64; 3], Option<usize>)]) -> Vec<Joint> {
    list.iter().map(|&(at, parent)| Joint::new("joint", point(at), parent)).collect()
}

fn painted(mut joints: Vec<Joint>) -> Skinning {
    joints.iter_mut().for_each(|joint| joint.has_weights = true);
    Skinning::new(joints)
}

fn block(min: [f64; 3], max: [f64; 3]) -> Mesh {
    shapes::cuboid(min, max, [0, 1, 2].map(|k| (3.0 * (max[k] - min[k])).ceil() as usize)).unwrap()
}

fn arm(cells: [usize; 3]) -> Model {
    Model::from_meshes([shapes::cuboid([0.0; 3], [6.0, 1.0, 1.0], cells).unwrap()]).unwrap()
}

fn elbow(y: f64) -> Vec<Joint> {
    joints(&[([0.0, y, 0.5], None), ([3.0, y, 0.5], Some(0))])
}

/// A pelvis, and two legs that touch each other all the way down.
fn walker() -> (Vec<Mesh>, Vec<Joint>) {
    let parts = [
        ([-1.0, 0.0, 3.6], [1.0, 1.0, 6.0]),
        ([-1.0, 0.0, 0.0], [0.02, 1.0, 4.4]),
        ([-0.02, 0.0, 0.0], [1.0, 1.0, 4.4]),
    ];
    let joints = joints(&[
        ([0.0, 0.5, 5.5], None),
        ([-0.5, 0.5, 4.0], Some(0)),
        ([-0.5, 0.5, 2.0], Some(1)),
        ([0.5, 0.5, 4.0], Some(0)),
        ([0.5, 0.5, 2.0], Some(3)),
    ]);
    (parts.map(|(min, max)| block(min, max)).to_vec(), joints)
}

#[test]
fn two_equal_bones_share_the_plane_of_their_joint_on_any_mesh() {
    for cells in [[13, 2, 2], [18, 3, 3], [23, 4, 3], [31, 5, 6]] {
        let Skinned { space, weights, .. } = Skinned::new(arm(cells), &painted(elbow(0.5)));
        let at =
            |x, y| dd_apps::sample(&space, &weights.column(1).into(), &point([x, y, 0.3])).unwrap();
        for y in [0.0, 0.5, 1.0] {
            assert!((at(3.0, y) - 0.5).abs() < 0.03, "{cells:?}: {}", at(3.0, y));
            assert!(at(1.0, y) < 0.01 && at(6.0, y) > 0.99);
        }
    }
}

#[test]
fn bones_beside_the_shape_take_what_is_nearest_along_their_length() {
    let mut chain = elbow(1.6);
    chain.push(Joint::new("hand", point([5.5, 1.6, 0.5]), Some(1)));
    let skinned = Skinned::new(arm([18, 3, 3]), &painted(chain));
    assert!(skinned.of(0, 0, |p| p.x < 2.0).iter().all(|&weight| weight > 0.9));
    assert!(skinned.of(0, 1, |p| (4.0..4.5).contains(&p.x)).iter().all(|&weight| weight > 0.9));
}

#[test]
fn weights_do_not_depend_on_pose_or_units() {
    let motion = Isometry3::new([70.0, -30.0, 9.0].into(), [0.3, -1.1, 0.5].into());
    let moved = |at: &Point| motion * (at * 0.013);
    // Off the planes of the mesh, so that rounding does not choose the element.
    let mut joints = joints(&[([0.1, 0.46, 0.57], None), ([2.9, 0.53, 0.44], Some(0))]);
    let plain = Skinned::new(arm([17, 3, 3]), &painted(joints.clone()));
    joints.iter_mut().for_each(|joint| joint.position = moved(&joint.position));
    let model = Model::from_meshes([arm([17, 3, 3]).mesh(0).mapped(moved).unwrap()]).unwrap();
    assert!((Skinned::new(model, &painted(joints)).weights - plain.weights).amax() < 1e-3);
}

#[test]
fn legs_that_touch_share_no_weights_and_a_belt_passes_none_between_them() {
    let (mut parts, joints) = walker();
    parts.push(block([-0.9, 0.95, 0.4], [0.9, 1.3, 1.0]));
    let skinned = Skinned::new(Model::from_meshes(parts).unwrap(), &painted(joints));
    for (part, shin) in [(1, 2), (2, 4)] {
        assert!(skinned.of(part, shin, |p| p.z < 1.0).iter().all(|&weight| weight > 0.99));
    }
    // The belt itself follows each leg where it lies on it.
    assert!(skinned.of(3, 2, |p| p.x < -0.8).iter().all(|&weight| weight > 0.8));
    assert!(skinned.of(3, 4, |p| p.x > 0.8).iter().all(|&weight| weight > 0.8));
}

#[test]
fn props_and_rigid_parts_move_with_one_joint() {
    let (mut parts, mut joints) = walker();
    parts.push(block([-0.9, 0.9, 0.4], [0.9, 1.3, 1.0]));
    joints.iter_mut().for_each(|joint| joint.has_weights = true);
    joints.push(Joint::new("socket", point([0.5, 1.0, 0.7]), Some(4)));
    let skinning = Skinning::new(joints).with_prop(3, 5).with_rigid_part(0);
    let skinned = Skinned::new(Model::from_meshes(parts).unwrap(), &skinning);
    assert_eq!(skinned.binding.omissions(), [(5, Omission::Unweighted)]);
    assert!(skinned.of(3, 5, |_| true).iter().all(|&weight| weight == 1.0));
    assert!(skinned.of(0, 0, |_| true).iter().all(|&weight| weight == 1.0));
    assert!(skinned.of(2, 5, |_| true).iter().all(|&weight| weight == 0.0));
}

#[test]
fn without_old_weights_helpers_are_known_by_their_geometry() {
    let (mut parts, mut all) = walker();
    all[0].parent = Some(5);
    all.extend(joints(&[
        ([0.0, 0.5, -4.0], None),
        // A pole in front of a knee, a target on one, the tip of a foot, and a socket in a knee.
        ([0.5, 4.0, 2.0], Some(5)),
        ([-0.5, 0.5, 2.0], Some(5)),
        ([-0.5, 0.5, 0.0], Some(2)),
        ([0.9, 0.9, 3.6], Some(3)),
    ]));
    parts.push(block([0.9, 0.9, 3.0], [1.2, 1.2, 4.0]));
    let model = Model::from_meshes(parts).unwrap();
    let skinning = Skinning::new(all).with_prop(3, 9);
    let reasons =
        [Omission::Root, Omission::Target, Omission::Target, Omission::End, Omission::Socket];
    assert_eq!(skinning.bind(&model).unwrap().omissions(), (5..).zip(reasons).collect::<Vec<_>>());

    let binding = skinning.with_joint(8, true).with_joint(4, false).bind(&model).unwrap();
    assert_eq!(binding.joints(), [0, 1, 2, 3, 8, 9]);
}

#[test]
fn a_symmetric_character_gets_symmetric_weights_from_a_mesh_that_is_not() {
    let (_, joints) = walker();
    let mesh = shapes::cuboid([-1.0, 0.0, 0.0], [1.0, 1.0, 6.0], [7, 3, 19]).unwrap();
    let model = Model::from_meshes([mesh]).unwrap();
    let binding = painted(joints).bind(&model).unwrap();
    let space = Space::new(Domain::new(model));
    let weights = binding.solve(&space, &Default::default()).unwrap();
    let pairs = (0..12).flat_map(|z| [-1.0, 1.0].map(|x| point([x, 0.0, f64::from(z) / 2.0])));
    let vertices: Vec<_> = pairs.map(|at| (at, None)).collect();
    let sampled = binding.weights_at(&space, &weights, &vertices).unwrap();
    for (pair, left) in (0..vertices.len()).step_by(2).enumerate() {
        let mirrored = sampled.row(left + 1).select_columns(&[0, 3, 4, 1, 2]);
        assert!((sampled.row(left) - mirrored).amax() < 1e-12, "pair {pair}");
        // Averaging must be a small correction, and not what makes the weights.
        let own = |handle| {
            dd_apps::sample(&space, &weights.values.column(handle).into(), &vertices[left].0)
        };
        assert!((0..5).all(|handle| (own(handle).unwrap() - sampled[(left, handle)]).abs() < 0.1));
    }
}

#[test]
fn cutting_influences_leaves_no_crease_where_two_weights_change_places() {
    let row = |t: f64| RowDVector::from_row_slice(&[0.3, 0.25, 0.15, 0.1 + t, 0.1 - t, 0.1 - 0.05]);
    let mut weights = DMatrix::from_rows(&[row(-1e-6), row(1e-6)]);
    limit_influences(&mut weights, 4);
    assert!((weights.row(0) - weights.row(1)).amax() < 1e-4);
    assert!(weights.row_iter().all(|row| row.iter().filter(|&&weight| weight > 0.0).count() == 4));
}

#[test]
fn a_rig_that_is_no_hierarchy_is_refused() {
    let looped = joints(&[([0.0; 3], Some(1)), ([1.0; 3], Some(0))]);
    let plain = Skinning::new(elbow(0.5));
    for skinning in
        [Skinning::new(looped), plain.clone().with_joint(2, true), plain.clone().with_prop(1, 0)]
    {
        assert!(matches!(skinning.bind(&arm([2; 3])), Err(AppError::InvalidRig { .. })));
    }
    let none = plain.with_joint(0, false).with_joint(1, false);
    assert!(matches!(none.bind(&arm([2; 3])), Err(AppError::NoneGiven(_))));
}

#[test]
fn a_head_belongs_to_its_own_joint_and_not_to_the_ears_on_it() {
    let model = Model::from_meshes([block([-1.5, -1.5, 0.0], [1.5, 1.5, 4.0])]).unwrap();
    let head =
        joints(&[([0.0, 0.0, 0.2], None), ([-1.4, 0.0, 1.2], Some(0)), ([1.4, 0.0, 1.2], Some(0))]);
    let skinned = Skinned::new(model, &painted(head));
    assert!(skinned.of(0, 0, |p| p.z == 4.0).iter().all(|&weight| weight > 0.7));
}

#[test]
fn parts_that_overlap_round_a_joint_bend_as_one() {
    let parts = [block([0.0; 3], [3.3, 1.0, 1.0]), block([2.7, 0.0, 0.0], [6.0, 1.0, 1.0])];
    let skinned = Skinned::new(Model::from_meshes(parts).unwrap(), &painted(elbow(0.5)));
    assert!(skinned.of(0, 1, |p| p.x > 3.29).iter().all(|&weight| weight > 0.6));
    assert!(skinned.of(1, 0, |p| p.x < 2.71).iter().all(|&weight| weight > 0.6));
}
