//! Heat in 1D: a rod of two pieces, hot on the left, evens out.

use dd_apps::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let parts = [shapes::interval(0.0, 0.6, 60)?, shapes::interval(0.4, 1.0, 55)?];
    let space = Space::new(Domain::new(Model::from_meshes(parts)?));

    let solver = Heat::for_time(1.0).with_steps(100).prepare(&space)?;
    let u = solver.solve(|p: Point| 1.0 - p.x)?.values;
    println!("from {:.4} to {:.4}", u.min(), u.max());
    assert!(u.add_scalar(-0.5).amax() < 0.005);
    Ok(())
}
