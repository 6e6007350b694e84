use crate::{ScalarField, Selection};

/// Where a solution's values or fluxes are given. The rest of the boundary is insulated.
///
/// Where several conditions apply, a value holds over a flux, and a later one over an earlier.
///
/// ```
/// use dd_apps::prelude::*;
///
/// let conditions = Conditions::insulated()
///     .with_boundary_value_where(|p: Point| p.x < 1e-9, 0.0)
///     .with_flux_where(|p: Point| p.x > 1.0 - 1e-9, 2.0)
///     .with_fixed(|p: Point| p.coords.norm() < 0.1, 1.0);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub(crate) rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) kind: Kind,
    /// `None` for everywhere that the kind can apply.
    pub(crate) selection: Option<Selection>,
    pub(crate) field: ScalarField,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    BoundaryValue,
    FixedValue,
    Flux,
}

impl Conditions {
    /// No flux through any of the boundary. This is the default.
    pub fn insulated() -> Self {
        Self::default()
    }

    /// A value on all of the outer boundary.
    pub fn boundary_value(value: impl Into<ScalarField>) -> Self {
        Self::default().with(Kind::BoundaryValue, None, value.into())
    }

    /// Adds a value on some of the outer boundary.
    #[must_use]
    pub fn with_boundary_value_where(
        self,
        on: impl Into<Selection>,
        value: impl Into<ScalarField>,
    ) -> Self {
        self.with(Kind::BoundaryValue, Some(on.into()), value.into())
    }

    /// Adds a value on a region, inside the domain or on its boundary.
    #[must_use]
    pub fn with_fixed(self, on: impl Into<Selection>, value: impl Into<ScalarField>) -> Self {
        self.with(Kind::FixedValue, Some(on.into()), value.into())
    }

    /// Adds the outward derivative `∂u/∂n` on all outer boundary that has no value.
    #[must_use]
    pub fn with_flux(self, flux: impl Into<ScalarField>) -> Self {
        self.with(Kind::Flux, None, flux.into())
    }

    /// Adds the outward derivative `∂u/∂n` on some of the outer boundary.
    #[must_use]
    pub fn with_flux_where(self, on: impl Into<Selection>, flux: impl Into<ScalarField>) -> Self {
        self.with(Kind::Flux, Some(on.into()), flux.into())
    }

    fn with(mut self, kind: Kind, selection: Option<Selection>, field: ScalarField) -> Self {
        self.rules.push(Rule { kind, selection, field });
        self
    }
}

impl Kind {
    /// The word for the condition in messages.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::BoundaryValue => "boundary",
            Self::FixedValue => "fix",
            Self::Flux => "flux",
        }
    }

    /// The words for its function in messages.
    pub(crate) fn field_name(self) -> &'static str {
        match self {
            Self::BoundaryValue => "boundary value",
            Self::FixedValue => "fixed value",
            Self::Flux => "flux",
        }
    }
}
