//! Distance round the corner of an L, and again after a bridge is added.

use dd_apps::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arms = [
        shapes::rectangle([0.0, 0.0], [3.0, 1.0], [60, 20])?,
        shapes::rectangle([0.0, 0.0], [1.0, 3.0], [19, 57])?,
    ];
    let domain = Domain::new(Model::from_meshes(arms)?);
    let bridged = domain.with_part(Part::new("bridge", shapes::disk([1.6, 1.6], 1.5, 0.05)?))?;

    let (from, to) = (point([2.5, 0.5]), point([0.5, 2.5]));
    for (domain, exact) in [(domain, 2.0 * 1.5_f64.hypot(0.5)), (bridged, (to - from).norm())] {
        let space = Space::new(domain);
        let distance = Geodesic::new().solve(&space, &[Source::Point(from)])?.values;
        let found = dd_apps::sample(&space, &distance, &to).ok_or("outside")?;
        println!("{found:.3}, exactly {exact:.3}");
        assert!((found / exact - 1.0).abs() < 0.03);
    }
    Ok(())
}
