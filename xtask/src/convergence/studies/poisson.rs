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
    text: "Rings of radii 1 to 1.8 and 1.2 to 2. Tying all vertices converges on Laplace and stalls on Poisson, as the \
           paper says. **The paper also says that its coupling converges roughly like one mesh. It does not: it is \
           first order where one mesh is second. And where three parts overlap, it barely converges,** because a thinned tie \
           hands all of a part's flux to one of the others. Averaged ties restore first order. Nitsche's coupling is \
           second order throughout.",
    run: annuli,
};

pub(super) const SHELLS_STUDY: Study = Study {
    name: "shells",
    title: "Laplace and Poisson on spherical shells",
    text: "The same radii in 3D, on meshes from `dd-tet`. On the paper's own problem, radial Poisson, its coupling stays \
           close to one mesh at these sizes, as the paper observed. **Where more flux crosses the buried boundaries, \
           it is several times worse.** The all-vertex system is costly, and is solved on the coarser meshes only. \
           The quick run spans too few sizes to judge orders here.",
    run: shells,
};

/// The paper's problem in 2D: `−Δu = 1`, with zero on both circles.
pub(super) const RADIAL: Problem = values("Poisson, radial", |p| {
    (4.0 - p.coords.norm_squared() + 3.0 * (p.coords.norm() / 2.0).log2()) / 4.0
});

const MANY_PARTS: &str = "Poisson, three parts";

const fn values(title: &'static str, solution: fn(Point) -> f64) -> Problem {
    Problem { title, solution, boundary: Boundary::Values }
}

/// Takes the radial solutions of the dimension.
fn problems(laplace: fn(Point) -> f64, poisson: fn(Point) -> f64) -> [Problem; 6] {
    [
        values("Laplace, radial", laplace),
        values("Laplace, not radial", |p| (0.8 * p.x).exp() * (0.8 * p.y).cos() + p.y * p.z),
        values(RADIAL.title, poisson),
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
) -> Result<Results> {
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
        MANY_PARTS,
        Errors::sweep(&shapes[1], &[SINGLE, BOUNDARY, NITSCHE, AVERAGED], sizes, |space| {
            GENERIC.errors(space)
        })?,
    ));
    Ok(all)
}

type Results = Vec<(&'static str, Errors)>;

fn radial(all: &Results) -> impl Iterator<Item = &Panel> {
    all.iter().filter(|(title, _)| *title == RADIAL.title).map(|(_, errors)| &errors.largest)
}

/// Checks on the worst of the problems.
fn order_checks(all: &Results, least_when_tied: f64) -> Vec<Check> {
    let lowest = |order: &dyn Fn(&str, &Errors) -> f64| {
        -largest(all.iter().map(|(title, e)| -order(title, e)))
    };
    let tied = |title: &str, errors: &Errors| {
        errors.largest.order(if title == MANY_PARTS { AVERAGED } else { BOUNDARY }.label)
    };
    vec![
        Check::at_least(
            "boundary, averaged on three parts: lowest order of the largest error",
            lowest(&tied),
            least_when_tied,
        ),
        Check::at_least(
            "nitsche: lowest order of the L2 error",
            lowest(&|_, e| e.l2.order(NITSCHE.label)),
            1.8,
        ),
    ]
}

fn findings(all: Results, mut checks: Vec<Check>) -> Findings {
    let ratios =
        all.iter().map(|(_, errors)| errors.largest.worst_ratio(NITSCHE.label, SINGLE.label));
    checks.push(Check::at_most(
        "nitsche: largest error over one mesh's, at any size",
        largest(ratios),
        3.0,
    ));
    Findings {
        figures: all.into_iter().map(|(title, errors)| Figure::plots(title, errors)).collect(),
        checks,
    }
}

fn annuli(effort: Effort) -> Result<Findings> {
    let (shapes, sizes) = ([geometry::ANNULI, geometry::MANY_ANNULI], effort.sizes(0.1, 5, 7));
    let all = sweep(
        shapes,
        &problems(|p| p.coords.norm().ln(), RADIAL.solution),
        &sizes,
        effort.pick(4, 7),
    )?;
    let mut checks = order_checks(&all, 0.8);
    let stalled = largest(radial(&all).map(|errors| errors.order(ALL_VERTICES.label)));
    checks.push(Check::at_most("all vertices: order on radial Poisson", stalled, 0.3));
    Ok(findings(all, checks))
}

fn shells(effort: Effort) -> Result<Findings> {
    let sizes = effort.pick(vec![0.3, 0.22], vec![0.2, 0.16, 0.125, 0.1, 0.085, 0.067]);
    let problems = problems(
        |p| 1.0 / p.coords.norm(),
        |p| (7.0 - p.coords.norm_squared() - 6.0 / p.coords.norm()) / 6.0,
    );
    let all = sweep([geometry::SHELLS, geometry::MANY_SHELLS], &problems, &sizes, 2)?;

    let mut checks = effort.pick(Vec::new(), order_checks(&all, 0.5));
    let count = |&h: &f64| Ok(BOUNDARY.domain(&geometry::SHELLS, h)?.model().element_count());
    let counts: Vec<usize> = sizes.iter().map(count).collect::<Result<_>>()?;
    let at = counts.iter().position(|&count| count >= 500_000).unwrap_or(sizes.len() - 1);
    let ratio = |errors: &Panel| {
        errors.values(BOUNDARY.label).zip(errors.values(SINGLE.label)).map(|(a, b)| a / b).nth(at)
    };
    let (tets, close) = (counts[at], largest(radial(&all).filter_map(ratio)));
    let locked =
        largest(radial(&all).map(|errors| errors.worst_ratio(ALL_VERTICES.label, SINGLE.label)));
    checks.extend([
        Check::at_most(
            format!("boundary: largest error over one mesh's, radial Poisson, {tets} tets"),
            close,
            3.0,
        ),
        Check::at_least("all vertices: largest error over one mesh's, radial Poisson", locked, 5.0),
    ]);
    Ok(findings(all, checks))
}
