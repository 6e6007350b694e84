//! How good a tetrahedron is.

use dd_mesh::Point;

#[inline]
pub(super) fn volume([a, b, c, d]: &[Point; 4]) -> f64 {
    (b - a).cross(&(c - a)).dot(&(d - a)) / 6.0
}

/// One over the squared sine of the worst dihedral angle, be it small or large. Infinite unless
/// the tetrahedron is positive beyond all rounding.
#[inline]
fn squared_cosecant([a, b, c, d]: &[Point; 4]) -> f64 {
    let (ab, ac, ad, bc, bd, cd) = (b - a, c - a, d - a, c - b, d - b, d - c);
    let base = ab.cross(&ac);
    let determinant = base.dot(&ad);
    let [ab2, ac2, ad2] = [ab.norm_squared(), ac.norm_squared(), ad.norm_squared()];
    if determinant <= 0.0 || determinant * determinant <= 1e-26 * ab2 * ac2 * ad2 {
        return f64::INFINITY;
    }
    // The sine at an edge is the determinant times its length over the normals beside it.
    let (na, nb) = (bc.cross(&bd).norm_squared(), ac.cross(&ad).norm_squared());
    let (nc, nd) = (ab.cross(&ad).norm_squared(), base.norm_squared());
    let ratios = [
        nc * nd / ab2,
        nb * nd / ac2,
        nb * nc / ad2,
        na * nd / bc.norm_squared(),
        na * nc / bd.norm_squared(),
        na * nb / cd.norm_squared(),
    ];
    ratios.into_iter().fold(0.0, |a, b| if b > a { b } else { a }) / (determinant * determinant)
}

/// The smallest sine of a dihedral angle, or zero if the tetrahedron is flat or inverted.
pub(crate) fn smallest_sine(tet: &[Point; 4]) -> f64 {
    squared_cosecant(tet).sqrt().recip()
}

/// What every edit must lower the sum of. The high power lets the worst element dominate.
#[inline]
pub(super) fn cost(tet: &[Point; 4]) -> f64 {
    squared_cosecant(tet).powi(2)
}

/// The cost of a tetrahedron whose worst angle is this many degrees.
pub(super) fn cost_at(degrees: f64) -> f64 {
    degrees.to_radians().sin().powi(-4)
}
