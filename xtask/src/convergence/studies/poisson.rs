use std::f64::consts::PI;

use super::prelude::*;

pub(super) const INTERVAL_STUDY: Study = Study {
    name: "poisson-1d",
    title: "Poisson in 1D",
    text: "Two intervals that overlap by about a third. As the paper says, tying all vertices forces a straight line \
           through the overlap however fine the meshes are, and tying only the buried ends converges. \
           One mesh is exact at its vertices for this parabola, and so only the L2 error is shown.",
    run: interval,
};

pub(super) const ANNULI_STUDY: Study = Study {
    name: "annuli",
    title: "Laplace and Poisson on annuli",
    text: "Rings of radii 1 to 1.8 and 1.2 to 2. Tying all vertices stalls on Poisson, as the paper says. \
           **The paper also says that its coupling converges roughly like one mesh. It does not: it is first \
           order where one mesh is second.** Nitsche's coupling is second order.",
    run: annuli,
};

pub(super) const SHELLS_STUDY: Study = Study {
    name: "shells",
    title: "Laplace and Poisson on spherical shells",
    text: "The same radii in 3D; the finest parts of the full run hold over half a million tetrahedra. At such sizes \
           the paper's coupling stays close to one mesh, which is what the paper observed, but its order is lower. \
           The all-vertex system is costly, and is solved on the coarser meshes only.",
    run: shells,
};

pub(super) const RADIAL: Problem = values("Poisson, radial", |p| {
    (4.0 - p.coords.norm_squared()) / 4.0 + (p.coords.norm() / 2.0).ln()
});

const fn values(title: &'static str, solution: fn(Point) -> f64) -> Problem {
    Problem { title, solution, boundary: Boundary::Values }
}

/// `radial` is the radial harmonic function of the dimension.
fn problems(radial: fn(Point) -> f64) -> [Problem; 6] {
    [
        values("Laplace, radial", radial),
        values("Laplace, not radial", |p| (0.8 * p.x).exp() * (0.8 * p.y).cos() + p.y * p.z),
        RADIAL,
        GENERIC,
        Problem {
            title: "Poisson, insulated",
            solution: |p| (PI * p.coords.norm()).cos() * p.x / p.coords.norm(),
            boundary: Boundary::Insulated,
        },
        Problem {
            title: "Poisson, values inside and fluxes outside",
            boundary: Boundary::Mixed(1.5),
            ..GENERIC
        },
    ]
}

fn interval(effort: Effort) -> Result<Findings> {
    let parabola = values("Poisson", |p| p.x * (1.0 - p.x) / 2.0);
    let l2 = Errors::sweep(&geometry::INTERVAL, &EVERY, &effort.sizes(0.05, 12, 15), |space| {
        parabola.errors(space)
    })?
    .l2;
    let checks = vec![
        Check::at_least("boundary: order", l2.order(BOUNDARY.label), 0.8),
        Check::at_least("nitsche: order", l2.order(NITSCHE.label), 1.8),
        Check::at_most("all vertices: order", l2.order(ALL_VERTICES.label), 0.3),
    ];
    Ok(Findings { figures: vec![Figure::plots("Poisson on two intervals", [l2])], checks })
}

/// Each problem on two parts, then one on more. `locked` is how many sizes all vertices are tied at.
fn sweep(
    shapes: [Geometry; 2],
    problems: &[Problem],
    sizes: &[f64],
    locked: usize,
) -> Result<Vec<(&'static str, Errors)>> {
    let mut all: Vec<_> = problems.iter().map(|problem| (problem.title, Errors::new())).collect();
    for method in EVERY {
        let is_locked = method.label == ALL_VERTICES.label;
        for &h in &sizes[..if is_locked { locked } else { sizes.len() }] {
            let space = method.space(&shapes[0], h)?;
            for (problem, (_, errors)) in problems.iter().zip(&mut all) {
                if !is_locked || problem.title.ends_with(", radial") {
                    errors.add(method.label, h, problem.errors(&space)?);
                }
            }
        }
    }
    all.push((
        "Poisson, three or more parts",
        Errors::sweep(&shapes[1], &CONVERGENT, sizes, |space| GENERIC.errors(space))?,
    ));
    Ok(all)
}

/// The checks that hold in both dimensions, on the worst of the problems.
fn findings(all: Vec<(&str, Errors)>, mut checks: Vec<Check>) -> Findings {
    let lowest =
        |order: &dyn Fn(&Errors) -> f64| -largest(all.iter().map(|(_, errors)| -order(errors)));
    let ratios =
        all.iter().map(|(_, errors)| errors.largest.worst_ratio(NITSCHE.label, SINGLE.label));
    let radial = all.iter().filter(|(title, _)| *title == RADIAL.title);
    checks.extend([
        Check::at_least(
            "boundary: lowest order of the largest error",
            lowest(&|e| e.largest.order(BOUNDARY.label)),
            0.8,
        ),
        Check::at_least(
            "nitsche: lowest order of the L2 error",
            lowest(&|e| e.l2.order(NITSCHE.label)),
            1.8,
        ),
        Check::at_most("nitsche: largest error over one mesh's, at any size", largest(ratios), 3.0),
        Check::at_most(
            "all vertices: order on radial Poisson",
            largest(radial.map(|(_, e)| e.largest.order(ALL_VERTICES.label))),
            0.5,
        ),
    ]);
    Findings {
        figures: all.into_iter().map(|(title, errors)| Figure::plots(title, errors)).collect(),
        checks,
    }
}

fn annuli(effort: Effort) -> Result<Findings> {
    let (shapes, sizes) = ([geometry::ANNULI, geometry::MANY_ANNULI], effort.sizes(0.1, 5, 7));
    Ok(findings(
        sweep(shapes, &problems(|p| p.coords.norm().ln()), &sizes, sizes.len())?,
        Vec::new(),
    ))
}

fn shells(effort: Effort) -> Result<Findings> {
    let sizes = effort.pick(vec![0.33, 0.25, 0.2], vec![0.25, 0.2, 0.143, 0.111, 0.083]);
    let all = sweep(
        [geometry::SHELLS, geometry::MANY_SHELLS],
        &problems(|p| 1.0 / p.coords.norm()),
        &sizes,
        3,
    )?;
    let ratios = all
        .iter()
        .map(|(_, errors)| errors.largest.last(BOUNDARY.label) / errors.largest.last(SINGLE.label));
    let check = Check::at_most(
        "boundary: largest error over one mesh's, on the finest",
        largest(ratios),
        3.0,
    );
    Ok(findings(all, vec![check]))
}
