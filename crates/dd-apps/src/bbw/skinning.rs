use dd_mesh::{Point, Vector};
use nalgebra::{Affine3, DMatrix};

use crate::{AppError, error::require_length};

/// Linear blend skinning: each point is moved by every handle's transform, in proportion to its
/// weights. These have a row for each point and a column for each transform.
///
/// # Errors
/// If the weights have another shape.
pub fn skin(
    points: &[Point],
    weights: &DMatrix<f64>,
    transforms: &[Affine3<f64>],
) -> Result<Vec<Point>, AppError> {
    require_length("list of points", points.len(), weights.nrows())?;
    require_length("list of transforms", transforms.len(), weights.ncols())?;
    let moved = points.iter().zip(weights.row_iter()).map(|(point, weights)| {
        let shifts = transforms
            .iter()
            .zip(&weights)
            .map(|(transform, &weight)| (transform * point - point) * weight);
        point + shifts.sum::<Vector>()
    });
    Ok(moved.collect())
}
