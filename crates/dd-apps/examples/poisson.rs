//! Poisson's equation in 3D, on a ball made of a core and a shell.

use dd_apps::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let parts = [shapes::ball([0.0; 3], 0.75, 0.1)?, shapes::shell([0.0; 3], 0.5..1.0, 0.1)?];
    let options = DomainOptions::default().with_coupling(Coupling::Nitsche);
    let space = Space::new(Domain::with_options(Model::from_meshes(parts)?, &options)?);

    // −Δu = 6 with u = 0 on the sphere has the solution 1 − r².
    let u = Poisson::new().with_conditions(Conditions::boundary_value(0.0)).solve(&space, 6.0)?;
    let middle = dd_apps::sample(&space, &u.values, &Point::origin()).ok_or("outside")?;
    println!("u(0) = {middle:.4}");
    assert!((middle - 1.0).abs() < 0.01);
    Ok(())
}
