use dd_apps::solve::{Constraints, EigenOptions, LinearSolver, SolverOptions, smallest_eigenpairs};
use nalgebra::DVector;

use super::prelude::*;
use crate::convergence::figure::Content;

pub(super) const STUDY: Study = Study {
    name: "constraint-space",
    title: "What the constraints allow",
    text: "The nearest function to a saddle and to a paraboloid that meets the constraints, on a disk and a ring. \
           As the paper says, the all-vertex constraints act like a Laplacian: they come close to the saddle, which is \
           harmonic, and stay far from the paraboloid. Their matrix `C` on two meshes of one disk has the \
           Laplacian's low modes. Nitsche's coupling has no constraints, so it shows the error of interpolation.",
    run,
};

const DISK: Geometry = Geometry::union(
    |h| geometry::disk([0.0; 2], 1.0, h),
    |h| {
        vec![
            geometry::disk([0.0; 2], 0.85, h),
            geometry::turned(geometry::ring(0.25..1.0, 0.97 * h)),
        ]
    },
);

const TWIN_DISKS: Geometry =
    Geometry::union(DISK.whole, |h| vec![(DISK.whole)(h), geometry::turned((DISK.whole)(0.9 * h))]);

/// The squared zeros of the Bessel functions J0, J1 and J2: the unit disk's lowest eigenvalues.
const DISK_SPECTRUM: [f64; 6] = [5.783186, 14.681971, 14.681971, 26.374616, 26.374616, 30.471262];

fn run(effort: Effort) -> Result<Findings> {
    let sizes = effort.sizes(0.1, 4, 6);
    let sweep = |target: fn(Point) -> f64| {
        Errors::sweep(&DISK, &EVERY, &sizes, |space| fit(space, target)).map(|errors| errors.l2)
    };
    let saddle = Panel { y_label: "L2 error of the saddle", ..sweep(|p| p.x * p.x - p.y * p.y)? };
    let bowl = Panel { y_label: "L2 error of the paraboloid", ..sweep(|p| p.x * p.x + p.y * p.y)? };
    let (maps, mut checks) = modes()?;
    checks.extend([
        Check::at_least("boundary: order on the paraboloid", bowl.order(BOUNDARY.label), 1.8),
        Check::at_most(
            "all vertices: order on the paraboloid",
            bowl.order(ALL_VERTICES.label),
            0.5,
        ),
        Check::at_most(
            "all vertices: saddle's error over paraboloid's",
            saddle.last(ALL_VERTICES.label) / bowl.last(ALL_VERTICES.label),
            0.2,
        ),
    ]);
    Ok(Findings {
        figures: vec![Figure::plots("Least-squares fits", [saddle, bowl]), maps],
        checks,
    })
}

fn fit(space: &Space, target: fn(Point) -> f64) -> Result<[f64; 2]> {
    let values = ScalarField::from(target).interpolate(space)?;
    let constraints =
        Constraints::new(values.len()).with_rows(&space.domain().constraint_matrix())?;
    let solver = LinearSolver::new(&space.mass_matrix(), &constraints, &SolverOptions::default())?;
    Ok(errors(space, &solver.solve(&values.component_mul(space.mass()), &values)?.values, target))
}

fn modes() -> Result<(Figure, Vec<Check>)> {
    let (h, count) = (0.11, DISK_SPECTRUM.len());
    let (twins, single) = (ALL_VERTICES.space(&TWIN_DISKS, h)?, SINGLE.space(&TWIN_DISKS, h)?);
    let rim =
        twins.model().meshes().flat_map(Mesh::boundary_vertices).enumerate().filter(|&(_, on)| on);
    let held = Constraints::new(twins.mass().len()).with_fixed(rim.map(|(vertex, _)| vertex))?;
    let inner = twins.domain().ties().iter().filter(|tie| !held.fixed()[tie.vertex]);
    let matrix = dd_apps::couple::Tie::matrix(&inner.copied().collect::<Vec<_>>(), twins.model());
    let squared = matrix.transpose() * &matrix;
    let of_ties =
        smallest_eigenpairs(&squared, twins.mass(), &held, count, &EigenOptions::default())?;
    let of_laplacian =
        Eigenmodes::new().with_conditions(Conditions::boundary_value(0.0)).solve(&single, count)?;

    // The first twin is the single mesh. Modes with close values mix, so spans are compared.
    let (mass, mut rows, mut within) = (single.mass(), vec![Vec::new(), Vec::new()], Vec::new());
    for (k, exact) in DISK_SPECTRUM.iter().enumerate() {
        let mode: DVector<f64> = of_ties.vectors.column(k).rows(0, mass.len()).into();
        let weighted = mode.component_mul(mass);
        within.push(of_laplacian.modes.tr_mul(&weighted).norm_squared() / mode.dot(&weighted));
        let ratio = (of_ties.values[k] / of_ties.values[0]).sqrt();
        rows[0].push((format!("C, ratio {ratio:.2}"), mode.as_slice().to_vec()));
        let ratio = exact / DISK_SPECTRUM[0];
        rows[1].push((
            format!("Laplacian, ratio {ratio:.2}"),
            of_laplacian.modes.column(k).as_slice().to_vec(),
        ));
    }
    let mean = within.iter().sum::<f64>() / count as f64;
    let figure = Figure {
        title: "Low modes, with each eigenvalue over the first".into(),
        content: Content::Maps(single.model().mesh(0).clone(), rows),
    };
    Ok((
        figure,
        vec![Check::at_least("share of the modes of C in the span of the Laplacian's", mean, 0.9)],
    ))
}
