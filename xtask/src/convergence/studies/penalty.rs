use super::{poisson::RADIAL, prelude::*};

pub(super) const STUDY: Study = Study {
    name: "penalty",
    title: "The penalty weight",
    text: "Radial Poisson on the annuli, with springs at all vertices of the overlap. Weak springs leave the parts \
           apart and stiff ones lock, as the paper says. The other methods have no weight to choose.",
    run,
};

fn run(effort: Effort) -> Result<Findings> {
    let h = effort.pick(0.05, 0.025);
    let error = |method: Method| {
        Ok::<_, anyhow::Error>(RADIAL.errors(&method.space(&geometry::ANNULI, h)?)?[0])
    };
    let weights: Vec<f64> = (-12..=8).map(|step| 10.0_f64.powf(f64::from(step) / 2.0)).collect();
    let mut panel = Panel::new("weight", "largest error").without_orders();
    for method in CONVERGENT {
        let error = error(method)?;
        weights.iter().for_each(|&weight| panel.add(method.label, weight, error));
    }
    for &weight in &weights {
        panel.add("penalty", weight, error(Method::coupled("penalty", Coupling::Penalty(weight)))?);
    }
    let ratios: Vec<f64> =
        panel.values("penalty").map(|error| error / panel.last(BOUNDARY.label)).collect();
    let best = -largest(panel.values("penalty").map(|error| -error));
    let checks = vec![
        Check::at_least("weakest springs: error over the boundary coupling's", ratios[0], 5.0),
        Check::at_least(
            "stiffest springs: error over the boundary coupling's",
            ratios[ratios.len() - 1],
            5.0,
        ),
        Check::at_most(
            "nitsche: error over that of the best weight",
            panel.last(NITSCHE.label) / best,
            1.0,
        ),
    ];
    Ok(Findings {
        figures: vec![Figure::plots(format!("Ten decades of weight, h = {h}"), [panel])],
        checks,
    })
}
