//! Skinning in 3D: weights for the two bones of an arm, which then bends.

use dd_apps::{
    nalgebra::{Affine3, Isometry3, UnitQuaternion, convert},
    prelude::*,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let upper = shapes::cuboid([0.0, -0.2, -0.2], [1.2, 0.2, 0.2], [12, 4, 4])?;
    let lower = shapes::cuboid([0.9, -0.15, -0.15], [2.0, 0.15, 0.15], [13, 4, 4])?;
    let space = Space::new(Domain::new(Model::from_meshes([upper, lower])?));

    let [shoulder, elbow, wrist] = [0.0, 1.0, 2.0].map(|x| point([x]));
    let weights = Bbw::for_handles([Handle::Bone([shoulder, elbow]), Handle::Bone([elbow, wrist])])
        .solve(&space)?;

    let bend =
        Isometry3::rotation_wrt_point(UnitQuaternion::from_euler_angles(0.0, 0.0, 1.0), elbow);
    let rest: Vec<Point> = space.model().vertices().copied().collect();
    let posed = dd_apps::skin(&rest, &weights.values, &[Affine3::identity(), convert(bend)])?;
    let last = rest.len() - 1;
    println!("a corner of the hand moves from {:.2} to {:.2}", rest[last], posed[last]);
    assert!((posed[0] - rest[0]).norm() < 0.01 && (posed[last] - bend * rest[last]).norm() < 0.01);
    Ok(())
}
