//! How good a tetrahedron is.

use dd_mesh::Point;

#[inline]
pub(super) fn volume([a, b, c, d]: &[Point; 4]) -> f64 {
    (b - a).cross(&(c - a)).dot(&(d - a)) / 6.0
}

/// Whether the tetrahedron is not positive beyond all rounding.
#[inline]
fn is_flat([a, b, c, d]: &[Point; 4]) -> bool {
    let (ab, ac, ad) = (b - a, c - a, d - a);
    let determinant = ab.cross(&ac).dot(&ad);
    let bound = 1e-26 * ab.norm_squared() * ac.norm_squared() * ad.norm_squared();
    determinant <= 0.0 || determinant * determinant <= bound
}

/// Whether it is flat, or so low that rounding its corners to the file's coordinates could turn it.
pub(super) fn is_frail(tet: &[Point; 4]) -> bool {
    is_flat(tet) || is_film(tet, 1e-13)
}

/// Whether its volume is no more than that of a plate of its width and this thickness.
pub(super) fn is_film(tet @ [a, b, c, d]: &[Point; 4], thickness: f64) -> bool {
    let reach = [b, c, d].map(|corner| (corner - a).norm_squared()).into_iter().fold(0.0, f64::max);
    volume(tet) <= thickness * reach
}

/// One over the squared sine of the worst dihedral angle, be it small or large. Infinite if the
/// tetrahedron is flat.
#[inline(always)]
fn squared_cosecant(tet @ [a, b, c, d]: &[Point; 4]) -> f64 {
    if is_flat(tet) {
        return f64::INFINITY;
    }
    let (ab, ac, ad) = (b - a, c - a, d - a);
    let (across_b, across_c, across_d) = (ac.cross(&ad), ad.cross(&ab), ab.cross(&ac));
    let determinant = across_d.dot(&ad);
    // The sine at an edge is the determinant times its length over the normals beside it.
    let (na, nb) = ((across_b + across_c + across_d).norm_squared(), across_b.norm_squared());
    let (nc, nd) = (across_c.norm_squared(), across_d.norm_squared());
    let larger = |a: f64, b: f64| if b > a { b } else { a };
    let at_a = larger(nc * nd / ab.norm_squared(), nb * nd / ac.norm_squared());
    let at_d = larger(nb * nc / ad.norm_squared(), na * nb / (d - c).norm_squared());
    let at_b = larger(na * nd / (c - b).norm_squared(), na * nc / (d - b).norm_squared());
    larger(larger(at_a, at_d), at_b) / (determinant * determinant)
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
