use dd_apps::Continuity;

use super::prelude::*;

pub(super) const STUDY: Study = Study {
    name: "bilaplace",
    title: "Bi-Laplace",
    text: "A clamped beam on two intervals, and a clamped plate on the annuli. As the paper says, of its four couplings \
           only the one that ties the value and the Laplacian at the buried boundary converges. **It does so at \
           first order, not like one mesh.**",
    run,
};

const CHOICES: [(&str, Method, Continuity); 6] = [
    (SINGLE.label, SINGLE, Continuity::ValueAndLaplacian),
    ("value and Laplacian", BOUNDARY, Continuity::ValueAndLaplacian),
    (NITSCHE.label, NITSCHE, Continuity::ValueAndLaplacian),
    (ALL_VERTICES.label, ALL_VERTICES, Continuity::ValueAndLaplacian),
    ("value only", BOUNDARY, Continuity::Value),
    ("value and slope", BOUNDARY, Continuity::ValueAndSlope),
];

/// The errors of the first `count` choices, for a solution whose bi-Laplacian is `load`.
fn sweep(
    shape: &Geometry,
    sizes: &[f64],
    count: usize,
    (solution, load): (fn(Point) -> f64, f64),
) -> Result<Errors> {
    let mut all = Errors::new();
    for &(label, method, continuity) in &CHOICES[..count] {
        let problem = Biharmonic::new()
            .with_conditions(Conditions::boundary_value(solution))
            .with_continuity(continuity);
        for &h in sizes {
            let space = method.space(shape, h)?;
            all.add(label, h, errors(&space, &problem.solve(&space, load)?.values, solution));
        }
    }
    Ok(all)
}

fn run(effort: Effort) -> Result<Findings> {
    let beam = sweep(
        &geometry::INTERVAL,
        &effort.sizes(0.05, 9, 11),
        6,
        (|p| (p.x * (1.0 - p.x)).powi(2), 24.0),
    )?;
    let bent = |p: Point| {
        (p.coords.norm_squared() - 1.0) * (p.coords.norm_squared() - 4.0)
            + p.x * p.coords.norm().ln()
    };
    let plate = sweep(&geometry::ANNULI, &effort.sizes(0.1, 5, 7), 4, (bent, 64.0))?;

    let mut checks = Vec::new();
    for (name, errors) in [("beam", &beam), ("plate", &plate)] {
        let order = |choice: usize| {
            (
                format!("{name}, {}: order of the largest error", CHOICES[choice].0),
                errors.largest.order(CHOICES[choice].0),
            )
        };
        for (choice, least) in [(1, 0.8), (2, 1.6)] {
            let (what, order) = order(choice);
            checks.push(Check::at_least(what, order, least));
        }
        checks.extend(
            (3..errors.largest.series.len())
                .map(order)
                .map(|(what, order)| Check::at_most(what, order, 0.5)),
        );
    }
    Ok(Findings {
        figures: vec![Figure::plots("Clamped beam", beam), Figure::plots("Clamped plate", plate)],
        checks,
    })
}
