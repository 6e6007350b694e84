use dd_apps::couple::Thinning;

use super::prelude::*;

pub(super) const STUDY: Study = Study {
    name: "thinning",
    title: "Thinning",
    text: "Poisson on four overlapping balls. Their union has no simple single mesh, so the baseline is one of the \
           balls with the same solution. Thinning keeps one row for each buried vertex, and the paper's rule beats taking \
           the first, as the paper says. **But no choice of a single row converges well, and on finer meshes keeping all \
           rows is no worse.** One row for the mean of all ties is as cheap and more accurate.",
    run,
};

const BALLS: Geometry = Geometry::union(geometry::BALL.whole, |h| {
    let centers = [[0.0, 0.0, 0.0], [0.7, 0.1, 0.0], [0.3, 0.65, 0.05], [0.35, 0.2, 0.6]];
    centers.into_iter().map(|center| geometry::ball(center, 1.0, h)).collect()
});

const METHODS: [Method; 7] = [
    SINGLE,
    Method::thinned("paper's rule", Thinning::LeastSaturated),
    NITSCHE,
    Method::thinned("no thinning", Thinning::None),
    AVERAGED,
    Method::thinned("first", Thinning::First),
    Method::thinned("random", Thinning::Random { seed: 0 }),
];

fn run(effort: Effort) -> Result<Findings> {
    let (mut errors, mut rows) = (Errors::new(), Panel::new("h", "rows kept").without_orders());
    for method in METHODS {
        for h in effort.sizes(0.3, 3, 5) {
            let space = method.space(&BALLS, h)?;
            errors.add(method.label, h, GENERIC.errors(&space)?);
            if method.coupling == BOUNDARY.coupling {
                rows.add(method.label, h, space.domain().constraint_matrix().nrows() as f64);
            }
        }
    }
    let checks = vec![
        Check::at_most(
            "paper's rule: rows kept, of all",
            rows.last("paper's rule") / rows.last("no thinning"),
            0.7,
        ),
        Check::at_most(
            "paper's rule: L2 error over that of the first tie",
            errors.l2.last("paper's rule") / errors.l2.last("first"),
            1.0,
        ),
        Check::at_least(
            "averaged ties: order of the L2 error",
            errors.l2.order(AVERAGED.label),
            0.8,
        ),
        Check::at_least("nitsche: order of the L2 error", errors.l2.order(NITSCHE.label), 1.8),
    ];
    Ok(Findings {
        figures: vec![Figure::plots("Four balls", [errors.largest, errors.l2, rows])],
        checks,
    })
}
