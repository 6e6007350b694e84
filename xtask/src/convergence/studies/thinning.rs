use dd_apps::couple::Thinning;

use super::prelude::*;

pub(super) const STUDY: Study = Study {
    name: "thinning",
    title: "Thinning",
    text: "Poisson on four overlapping balls. Their union has no simple single mesh, so the baseline is one of the \
           balls with the same solution. Keeping every row locks, as the paper says. **Which one row is kept \
           matters little here: the paper's rule is no clear gain on the first or a random one.**",
    run,
};

const BALLS: Geometry = Geometry::union(geometry::BALL.whole, |h| {
    let centers = [[0.0, 0.0, 0.0], [0.7, 0.1, 0.0], [0.3, 0.65, 0.05], [0.35, 0.2, 0.6]];
    centers.into_iter().map(|center| shapes::ball(center, 1.0, h)).collect()
});

const STRATEGIES: [(&str, Method, Thinning); 6] = [
    (SINGLE.label, SINGLE, Thinning::None),
    ("paper's rule", BOUNDARY, Thinning::LeastSaturated),
    (NITSCHE.label, NITSCHE, Thinning::None),
    ("no thinning", BOUNDARY, Thinning::None),
    ("first", BOUNDARY, Thinning::First),
    ("random", BOUNDARY, Thinning::Random { seed: 0 }),
];

fn run(effort: Effort) -> Result<Findings> {
    let (mut errors, mut rows) = (Errors::new(), Panel::new("h", "rows kept").without_orders());
    for (label, method, thinning) in STRATEGIES {
        for h in effort.sizes(0.3, 3, 4) {
            let space = Space::new(method.domain(
                &BALLS,
                h,
                DomainOptions::default().with_thinning(thinning),
            )?);
            errors.add(label, h, GENERIC.errors(&space)?);
            if method.label == BOUNDARY.label {
                rows.add(label, h, space.domain().ties().len() as f64);
            }
        }
    }
    let over_unthinned = |panel: &Panel| panel.last("paper's rule") / panel.last("no thinning");
    let checks = vec![
        Check::at_most("paper's rule: rows kept, of all", over_unthinned(&rows), 0.6),
        Check::at_most(
            "paper's rule: largest error over that of no thinning",
            over_unthinned(&errors.largest),
            1.0,
        ),
        Check::at_least(
            "paper's rule: order of the L2 error",
            errors.l2.order("paper's rule"),
            0.8,
        ),
        Check::at_least("nitsche: order of the L2 error", errors.l2.order(NITSCHE.label), 1.8),
    ];
    Ok(Findings {
        figures: vec![Figure::plots("Four balls", [errors.largest, errors.l2, rows])],
        checks,
    })
}
