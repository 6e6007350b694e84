//! Iterative refinement, with GMRES for corrections that an approximate inverse gets wrong.

use nalgebra::{DMatrix, DVector};

use crate::dense;

const MAX_ROUNDS: usize = 8;
const MAX_KRYLOV_STEPS: usize = 40;

/// Beyond this, GMRES is chasing rounding that redundant rows have put out of its reach.
const LARGEST_COEFFICIENT: f64 = 1e6;

/// A linear system with an approximate inverse.
pub(crate) trait Refinable {
    /// The product with the matrix, and for each row the summed sizes of its terms.
    fn apply(&self, vector: &[f64]) -> (Vec<f64>, Vec<f64>);

    fn precondition(&self, vector: Vec<f64>) -> Vec<f64>;

    /// The number of leading unknowns that are not multipliers. Those may grow without meaning.
    fn primary(&self) -> usize;
}

/// A solution with its backward error: the largest residual relative to the terms of its row
/// and the size of the solution.
pub(crate) struct Refined {
    pub(crate) values: Vec<f64>,
    pub(crate) residual: f64,
}

/// Solves an equilibrated system until the backward error reaches `target` or stops falling.
/// A correction to a larger vector is measured against `least_size` if it is smaller than that.
pub(crate) fn solve(system: &impl Refinable, rhs: &[f64], target: f64, least_size: f64) -> Refined {
    improve(system, rhs, system.precondition(rhs.to_vec()), target, least_size)
}

/// As [`solve`], from values that are nearly right.
pub(crate) fn improve(
    system: &impl Refinable,
    rhs: &[f64],
    values: Vec<f64>,
    target: f64,
    least_size: f64,
) -> Refined {
    let mut best = Trial::new(system, rhs, least_size, values);
    for _ in 0..MAX_ROUNDS {
        if best.error <= target || best.error.is_infinite() {
            break;
        }
        let mut values = gmres(system, &best, (0.5 * target / best.error).max(1e-8));
        dense::add_scaled(&mut values, 1.0, &best.values);
        let trial = Trial::new(system, rhs, least_size, values);
        let stalled = trial.error > 0.5 * best.error;
        if trial.error < best.error {
            best = trial;
        }
        if stalled {
            break;
        }
    }
    Refined { values: best.values, residual: best.error }
}

struct Trial {
    values: Vec<f64>,
    /// What each row's residual is measured against, and the residual in those units.
    units: Vec<f64>,
    residual: Vec<f64>,
    error: f64,
}

impl Trial {
    fn new(system: &impl Refinable, rhs: &[f64], least_size: f64, values: Vec<f64>) -> Self {
        let (mut residual, mut units) = system.apply(&values);
        let overall = dense::largest(values[..system.primary()].iter().copied());
        let floor = f64::EPSILON.sqrt() * dense::largest(rhs.iter().copied());
        for ((residual, unit), side) in residual.iter_mut().zip(&mut units).zip(rhs) {
            *unit += side.abs() + overall.max(floor).max(least_size).max(f64::MIN_POSITIVE);
            *residual = (side - *residual) / *unit;
        }
        Self { error: dense::largest(residual.iter().copied()), values, units, residual }
    }
}

/// The correction that shrinks a trial's residual by `reduction`, by flexible GMRES.
fn gmres(system: &impl Refinable, trial: &Trial, reduction: f64) -> Vec<f64> {
    let norm = |vector: &[f64]| dense::dot(vector, vector).sqrt();
    let initial = norm(&trial.residual);
    let mut basis = vec![trial.residual.iter().map(|r| r / initial).collect::<Vec<f64>>()];
    let mut directions = Vec::new();
    let mut hessenberg = DMatrix::zeros(MAX_KRYLOV_STEPS + 1, MAX_KRYLOV_STEPS);
    let mut coefficients = DVector::zeros(0);
    for step in 0..MAX_KRYLOV_STEPS {
        directions.push(system.precondition(dense::times(&basis[step], &trial.units)));
        let (mut next, _) = system.apply(&directions[step]);
        next.iter_mut().zip(&trial.units).for_each(|(value, unit)| *value /= unit);
        for (row, earlier) in basis.iter().enumerate() {
            hessenberg[(row, step)] = dense::dot(earlier, &next);
            dense::add_scaled(&mut next, -hessenberg[(row, step)], earlier);
        }
        let length = norm(&next);
        hessenberg[(step + 1, step)] = length;

        let small = hessenberg.view((0, 0), (step + 2, step + 1)).into_owned();
        let Some((fit, left)) = fit_first_axis(small) else { break };
        coefficients = fit;
        if left <= reduction || length == 0.0 {
            break;
        }
        basis.push(next.iter().map(|value| value / length).collect());
    }

    let mut correction = vec![0.0; trial.values.len()];
    for (coefficient, direction) in coefficients.iter().zip(&directions) {
        dense::add_scaled(&mut correction, initial * coefficient, direction);
    }
    correction
}

/// The least-squares solution of `H y = e₁`, and the length of its residual.
fn fit_first_axis(matrix: DMatrix<f64>) -> Option<(DVector<f64>, f64)> {
    let width = matrix.ncols();
    let mut axis = DVector::from_fn(width + 1, |row, _| f64::from(row == 0));
    let qr = matrix.qr();
    qr.q_tr_mul(&mut axis);
    let fit = qr.r().solve_upper_triangular(&axis.rows(0, width))?;
    fit.iter().all(|value| value.abs() < LARGEST_COEFFICIENT).then(|| (fit, axis[width].abs()))
}
