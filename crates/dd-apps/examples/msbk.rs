//! Kernels of three sizes around one point of a figure eight.

use dd_apps::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let parts = [shapes::disk([0.0, 0.0], 1.0, 0.07)?, shapes::disk([1.5, 0.0], 1.0, 0.08)?];
    let space = Space::new(Domain::new(Model::from_meshes(parts)?));

    let scales = [0.02, 0.1, 0.3];
    let kernels = Msbk::around(point([0.75, 0.0])).solve(&space, &scales)?;
    for (kernel, scale) in kernels.values.column_iter().zip(scales) {
        let share = kernel.dot(space.mass()) / space.volume();
        println!("scale {scale}: the kernel fills {share:.4} of the shape");
        assert!((share - scale).abs() < 1e-4);
    }
    Ok(())
}
