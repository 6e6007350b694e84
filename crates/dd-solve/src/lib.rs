//! Constrained sparse linear systems, eigenpairs and quadratic programs.
