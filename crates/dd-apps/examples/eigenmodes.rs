//! The tones of a square drum, cut by CSG from a larger sheet.

use dd_apps::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sheet = Part::new("sheet", shapes::disk([0.5, 0.5], 1.0, 0.02)?);
    let frame = Part::new("frame", shapes::rectangle([0.0, 0.0], [1.0, 1.0], [1, 1])?);
    let options = DomainOptions::default().with_csg(Csg::part("sheet") & Csg::part("frame"));
    let space = Space::new(Domain::with_options(Model::new([sheet, frame])?, &options)?);

    let drum =
        Eigenmodes::new().with_conditions(Conditions::boundary_value(0.0)).solve(&space, 4)?;
    for (value, exact) in drum.eigenvalues.iter().zip([2.0, 5.0, 5.0, 8.0]) {
        let found = value / std::f64::consts::PI.powi(2);
        println!("{found:.3} π², exactly {exact} π²");
        assert!((found / exact - 1.0).abs() < 0.01);
    }
    Ok(())
}
