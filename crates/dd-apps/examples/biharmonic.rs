//! A clamped round plate under an even load.

use dd_apps::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let parts = [shapes::disk([0.0; 2], 0.7, 0.03)?, shapes::annulus([0.0; 2], 0.45..1.0, 0.035)?];
    let options = DomainOptions::default().with_coupling(Coupling::Nitsche);
    let space = Space::new(Domain::with_options(Model::from_meshes(parts)?, &options)?);

    // Δ²u = 64 has the solution (1 − r²)².
    let plate =
        Biharmonic::new().with_conditions(Conditions::boundary_value(0.0)).solve(&space, 64.0)?;
    println!("the middle sinks by {:.4}", plate.values.max());
    assert!((plate.values.max() - 1.0).abs() < 0.01);
    Ok(())
}
