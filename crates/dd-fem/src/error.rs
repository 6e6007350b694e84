/// Why operators cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FemError {
    /// A quadrature asks for no points, or for more than there is a rule for.
    #[error("this quadrature takes 1 to {most} points here, not {points}")]
    PointCount {
        /// The number asked for.
        points: usize,
        /// The limit.
        most: usize,
    },
    /// Nitsche's coupling or a CSG region was given an approximate quadrature.
    #[error("Nitsche's coupling and CSG regions need the exact quadrature")]
    NeedsExactQuadrature,
}
