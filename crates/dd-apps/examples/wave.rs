//! A wave in 2D: a ripple crosses two disks, and keeps its energy.

use dd_apps::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let parts = [shapes::disk([0.0, 0.0], 1.0, 0.05)?, shapes::disk([1.5, 0.0], 1.0, 0.06)?];
    let space = Space::new(Domain::new(Model::from_meshes(parts)?));

    let solver = Wave::for_time(2.0).with_steps(100).prepare(&space)?;
    let mut state = solver.start(|p: Point| (-20.0 * p.coords.norm_squared()).exp(), 0.0)?;
    let energy = solver.energy(&state)?;
    for _ in 0..100 {
        state = solver.step(&state)?;
    }
    println!(
        "energy {energy:.6} at the start, {:.6} at t = {:.1}",
        solver.energy(&state)?,
        state.time
    );
    assert!((solver.energy(&state)? / energy - 1.0).abs() < 1e-10);
    Ok(())
}
