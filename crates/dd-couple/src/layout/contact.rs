//! How close two surfaces must be to touch, when the user does not say.

use dd_mesh::{Mesh, Point};

/// The default contact distance over a part's diagonal.
const USUAL: f64 = 4e-6;
/// And the most that it grows to for a part whose coordinates were rounded far from the origin.
const LARGEST: f64 = 1e-3;

/// The distance for a part whose coordinates may be off by `rounding`.
pub(super) fn default_contact(mesh: &Mesh, rounding: f64) -> f64 {
    let size = mesh.bounds().diagonal();
    rounding.max(USUAL * size).min(LARGEST * size)
}

/// How far apart single precision may have put two of these points, or zero if they were not
/// rounded to it. Short numbers such as 1000.5 fit it too, but leave its last bits unused.
pub(crate) fn single_precision_rounding<'a>(points: impl IntoIterator<Item = &'a Point>) -> f64 {
    let (mut largest, mut uses_last_bits) = (0.0_f64, false);
    for &coordinate in points.into_iter().flat_map(|point| point.iter()) {
        let single = coordinate as f32;
        if f64::from(single) != coordinate {
            return 0.0;
        }
        largest = largest.max(coordinate.abs());
        uses_last_bits |= single.to_bits() & 0b111 != 0;
    }
    if uses_last_bits { 2.0 * f64::from(f32::EPSILON) * largest } else { 0.0 }
}
