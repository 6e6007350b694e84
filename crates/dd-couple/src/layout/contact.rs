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

/// How far apart the file's precision may have put two faces through these points that were meant
/// to be one, or zero if they show no rounding.
pub(crate) fn rounding_of<'a>(points: impl IntoIterator<Item = &'a Point>) -> f64 {
    let coordinates: Vec<f64> =
        points.into_iter().flat_map(|point| point.iter().copied()).collect();
    single_precision_rounding(&coordinates).max(decimal_rounding(&coordinates))
}

/// The same for numbers written with a fixed number of decimals or of digits. Numbers that a person
/// chose are short too, so it takes many different ones that all run to the same last place.
fn decimal_rounding(coordinates: &[f64]) -> f64 {
    const SAMPLES: usize = 2000;
    const WITNESSES: usize = 6;
    let largest = coordinates.iter().map(|x| x.abs()).fold(0.0, f64::max);
    let sample = coordinates.iter().step_by((coordinates.len() / SAMPLES) | 1).map(|x| x.abs());
    // With a fixed number of digits, the largest numbers are the coarsest.
    let mut large: Vec<f64> = sample.filter(|&x| x > largest / 20.0).collect();
    large.sort_by(f64::total_cmp);
    large.dedup();
    let digits_and_last_place = |x: &f64| {
        let text = format!("{x:e}");
        let (mantissa, exponent) = text.split_once('e')?;
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
        Some((digits, exponent.parse::<i32>().ok()? + 1 - digits))
    };
    let numbers: Vec<(i32, i32)> = large.iter().filter_map(digits_and_last_place).collect();
    let most_digits = numbers.iter().map(|number| number.0).max().unwrap_or(0);
    let finest = numbers.iter().map(|number| number.1).min().unwrap_or(0);
    let is_common = |count: usize| count >= WITNESSES && 3 * count > 2 * numbers.len();
    let last_place = if is_common(numbers.iter().filter(|number| number.1 == finest).count()) {
        finest
    } else if is_common(numbers.iter().filter(|number| number.0 == most_digits).count()) {
        largest.log10().floor() as i32 + 1 - most_digits
    } else {
        return 0.0;
    };
    if (4..=12).contains(&most_digits) && last_place < -1 {
        2.5 * 10_f64.powi(last_place)
    } else {
        0.0
    }
}

/// How far apart single precision may have put two of these points, or zero if they were not
/// rounded to it. Short numbers such as 1000.5 fit it too, but leave its last bits unused.
fn single_precision_rounding(coordinates: &[f64]) -> f64 {
    let (mut largest, mut uses_last_bits) = (0.0_f64, false);
    for &coordinate in coordinates {
        let single = coordinate as f32;
        if f64::from(single) != coordinate {
            return 0.0;
        }
        largest = largest.max(coordinate.abs());
        uses_last_bits |= single.to_bits() & 0b111 != 0;
    }
    if uses_last_bits { 2.0 * f64::from(f32::EPSILON) * largest } else { 0.0 }
}
