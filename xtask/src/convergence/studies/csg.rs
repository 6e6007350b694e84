use super::prelude::*;

pub(super) const STUDY: Study = Study {
    name: "csg",
    title: "Differences and intersections",
    text: "Poisson with values on the whole boundary, cut surfaces included. The paper leaves 3D trees as future work. \
           With one part carrying all unknowns there is nothing to couple, so the two couplings coincide. The baseline of \
           the lens and of the tree is an uncut disk with the same solution.",
    run,
};

const DISK: fn(f64) -> Result<Mesh> = |h| geometry::disk([0.0; 2], 1.0, h);

const SHAPES: [(&str, Geometry); 4] = [
    (
        "A disk minus a disk",
        Geometry::union(
            |h| geometry::ring(0.43..1.0, h),
            |h| vec![DISK(h), geometry::disk([0.02, 0.01], 0.43, h)],
        )
        .cut("part_0 - part_1"),
    ),
    (
        "A lens",
        Geometry::union(DISK, |h| vec![DISK(h), geometry::disk([0.7, 0.1], 1.0, 1.1 * h)])
            .cut("part_0 & part_1"),
    ),
    (
        "A tree three deep",
        Geometry::union(DISK, |h| {
            let disks = [([0.9, 0.1], 0.8), ([0.45, 0.55], 0.35), ([0.4, -0.5], 1.3)];
            [DISK(h)]
                .into_iter()
                .chain(disks.map(|(center, radius)| {
                    geometry::disk(center, radius, h * (0.7 + 0.4 * radius))
                }))
                .collect()
        })
        .cut("((part_0 | part_1) - part_2) & part_3"),
    ),
    (
        "A ball minus a ball",
        Geometry::union(
            |h| Ok(shapes::shell([0.0; 3], 0.53..1.0, h)?),
            |h| vec![(geometry::BALL.whole)(h), geometry::ball([0.02, 0.01, 0.03], 0.53, h)],
        )
        .cut("part_0 - part_1"),
    ),
];

fn run(effort: Effort) -> Result<Findings> {
    let mut findings = Findings::default();
    for (index, (title, shape)) in SHAPES.iter().enumerate() {
        let sizes = if index < 3 { effort.sizes(0.1, 5, 8) } else { effort.sizes(0.2, 3, 5) };
        let errors = Errors::sweep(shape, &CONVERGENT, &sizes, |space| GENERIC.errors(space))?;
        for (Method { label, .. }, least) in [(BOUNDARY, 0.8), (NITSCHE, 1.8)] {
            findings.checks.push(Check::at_least(
                format!("{title}, {label}: order of the L2 error"),
                errors.l2.order(label),
                least,
            ));
        }
        findings.figures.push(Figure::plots(*title, errors));
    }
    Ok(findings)
}
