use dd_mesh::{Barycentric, Point, Simplex, Vector};
use nalgebra::{Matrix2, Vector2};

use super::Polygon;

/// The mean and spread of a piece, in the second and third barycentric coordinates of its facet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    mean: Vector2<f64>,
    /// The lower Cholesky factor of the covariance, row by row.
    spread: [f64; 3],
}

impl Moments {
    /// The fraction of the facet that the piece covers, and its moments.
    pub(crate) fn of(piece: &Polygon, facet: &Simplex, gradients: &[Vector; 4]) -> (f64, Self) {
        let corners = piece.corners();
        let local = |to: &Point, from: &Point| {
            let offset = to - from;
            Vector2::new(gradients[1].dot(&offset), gradients[2].dot(&offset))
        };
        let count = facet.corners().len() as f64;
        let (mut total, mut first, mut second) = (0.0, Vector2::zeros(), Matrix2::zeros());
        piece.for_each_simplex(|indices| {
            let edge = |k: usize| {
                indices.get(k).map_or(Vector2::zeros(), |&i| local(&corners[i], &corners[0]))
            };
            let (a, b) = (edge(1), edge(2));
            let fraction = [1.0, a.x.abs(), a.perp(&b).abs()][indices.len() - 1];
            let sum = a + b;
            total += fraction;
            first += sum * (fraction / count);
            second += (a * a.transpose() + b * b.transpose() + sum * sum.transpose())
                * (fraction / (count * (count + 1.0)));
        });

        let mean = first / total;
        let covariance = second / total - mean * mean.transpose();
        let xx = covariance.m11.max(0.0).sqrt();
        let limit = covariance.m22.max(0.0).sqrt();
        let yx = if xx > 0.0 { (covariance.m21 / xx).clamp(-limit, limit) } else { 0.0 };
        let spread = [xx, yx, (covariance.m22 - yx * yx).max(0.0).sqrt()];
        (total, Self { mean: mean + local(&corners[0], &facet.corners()[0]), spread })
    }

    /// Three points with the same mean and covariance, as weights on the facet.
    #[inline]
    pub(crate) fn points(&self) -> [Barycentric; 3] {
        use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
        let [xx, yx, yy] = self.spread;
        let across = 1.5_f64.sqrt();
        [(SQRT_2, 0.0), (-FRAC_1_SQRT_2, across), (-FRAC_1_SQRT_2, -across)].map(|(s, t)| {
            let (x, y) = (self.mean.x + xx * s, self.mean.y + yx * s + yy * t);
            [1.0 - x - y, x, y, 0.0]
        })
    }
}
