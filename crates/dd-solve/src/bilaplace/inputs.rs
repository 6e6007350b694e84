//! What a fourth-order solve is given, and what it returns.

use nalgebra::DVector;

use crate::{FloatingBody, QpOptions};

/// How the coupled mixed system is posed. All but the first have the same solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Ties are eliminated, and `Nᵀ M N` is lumped by rows. This is the fastest.
    /// If the null space is too dense, this form and the next give way to [`Self::Saddle`].
    #[default]
    Reduced,
    /// Ties are eliminated, and `Nᵀ M N` is kept as it is.
    ReducedUnlumped,
    /// The saddle system in `u`, `z` and a multiplier for each row on either.
    Saddle,
    /// The convex program `min ½ ‖y‖² − bᵀ u` with `A u = 0` and `L u + Aᵀ λ − g = √M y`.
    Rearranged,
}

/// Settings of a [`BilaplaceSolver`](crate::BilaplaceSolver).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BilaplaceOptions {
    /// The default is [`Form::Reduced`].
    pub form: Form,
    /// The largest backward error to accept from a solve without limits. The default is `1e-10`.
    pub tolerance: f64,
    /// The settings for solves with limits. Here the tolerance defaults to `1e-6`, which is far
    /// below the error of any mesh.
    pub qp: QpOptions,
}

impl Default for BilaplaceOptions {
    fn default() -> Self {
        Self {
            form: Form::Reduced,
            tolerance: 1e-10,
            qp: QpOptions::default().with_tolerance(1e-6),
        }
    }
}

impl BilaplaceOptions {
    /// Sets [`Self::form`].
    pub fn with_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Sets [`Self::tolerance`].
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets [`Self::qp`].
    pub fn with_qp(self, qp: QpOptions) -> Self {
        Self { qp, ..self }
    }
}

/// The data of one fourth-order solve. Whatever is not given is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BilaplaceData {
    pub(super) load: Option<DVector<f64>>,
    pub(super) flux: Option<DVector<f64>>,
    pub(super) fixed_values: Option<DVector<f64>>,
    pub(super) fixed_laplacian: Option<DVector<f64>>,
    pub(super) equality_values: Option<DVector<f64>>,
}

impl BilaplaceData {
    /// Sets the load `b`.
    pub fn with_load(self, load: DVector<f64>) -> Self {
        Self { load: Some(load), ..self }
    }

    /// Sets `g` in `M z = L u − g`: the outward slope, integrated against each basis function.
    pub fn with_flux(self, flux: DVector<f64>) -> Self {
        Self { flux: Some(flux), ..self }
    }

    /// Sets `u` at its fixed unknowns. The vector has full length, and is read only there.
    pub fn with_fixed_values(self, values: DVector<f64>) -> Self {
        Self { fixed_values: Some(values), ..self }
    }

    /// Sets `z` at its fixed unknowns. The vector has full length, and is read only there.
    pub fn with_fixed_laplacian(self, values: DVector<f64>) -> Self {
        Self { fixed_laplacian: Some(values), ..self }
    }

    /// Sets the right side of each of the solver's equalities.
    pub fn with_equality_values(self, values: DVector<f64>) -> Self {
        Self { equality_values: Some(values), ..self }
    }
}

/// Bounds on every value of `u`, and a few further inequalities.
#[derive(Clone, Debug, PartialEq)]
pub struct Limits {
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) inequalities: Vec<(DVector<f64>, f64)>,
}

impl Limits {
    /// `lower ≤ u ≤ upper`. Either may be infinite.
    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper, inequalities: Vec::new() }
    }

    /// Adds `coefficientsᵀ u ≤ limit`.
    pub fn with_inequality(mut self, coefficients: DVector<f64>, limit: f64) -> Self {
        self.inequalities.push((coefficients, limit));
        self
    }
}

/// The answer of a fourth-order solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BilaplaceSolution {
    /// `u`. It lies within any bounds exactly.
    pub values: DVector<f64>,
    /// `z`. Since `L` is positive semi-definite, it approximates `−Δu`.
    pub laplacian: DVector<f64>,
    /// `½ zᵀ M z`, with the mass of the form.
    pub energy: f64,
    /// The backward error or, with limits, the largest of it, the relative duality gap and the
    /// relative violation of a limit before `u` was clamped.
    pub residual: f64,
    /// The number of interior-point iterations, or of rounds in the search for contacts. It is zero
    /// if no limit came into play.
    pub iterations: usize,
    /// The bodies that no fixed value or equality holds, with their loads.
    pub floating: Vec<FloatingBody>,
}
