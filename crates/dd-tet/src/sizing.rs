//! Finds the edge length that gives the number of elements asked for.

use crate::{MAX_ELEMENTS, Size, TetError};

/// The search stops when the count is this close.
const CLOSE: f64 = 0.1;

const MOST_PASSES: usize = 6;

/// Meshes at the size given.
///
/// `estimate` guesses the count for an edge length, and falls as that grows. `mesh` returns a
/// result with its true count. `span` is the diagonal of the shape, and `automatic` the estimate
/// that [`Size::Automatic`] stands for.
pub(crate) fn mesh_at<T>(
    size: Size,
    span: f64,
    automatic: usize,
    estimate: impl Fn(f64) -> f64,
    mut mesh: impl FnMut(f64) -> Result<(T, usize), TetError>,
) -> Result<T, TetError> {
    let length_for = |count: f64| {
        let (mut low, mut high) = (1e-9 * span, 10.0 * span);
        for _ in 0..60 {
            let middle = low * (high / low).sqrt();
            *(if estimate(middle) > count { &mut low } else { &mut high }) = middle;
        }
        high
    };
    let check = |estimate: f64| match estimate <= MAX_ELEMENTS as f64 {
        true => Ok(()),
        false => Err(TetError::TooManyElements { estimate }),
    };
    match size {
        Size::Automatic => Ok(mesh(length_for(automatic as f64))?.0),
        Size::EdgeLength(length) => {
            check(estimate(length))?;
            Ok(mesh(length)?.0)
        }
        Size::Elements(count) => {
            check(count as f64)?;
            search(count as f64, |nominal| mesh(length_for(nominal)))
        }
    }
}

/// Adjusts the estimated count until the true one is close, by secants between their logarithms.
fn search<T>(
    wanted: f64,
    mut mesh: impl FnMut(f64) -> Result<(T, usize), TetError>,
) -> Result<T, TetError> {
    let mut pass = |x: f64| mesh(x.exp()).map(|(made, count)| (made, (count as f64 / wanted).ln()));
    let (mut x, mut slope) = (wanted.ln(), 0.8);
    let (mut best, mut miss) = pass(x)?;
    let mut best_miss = miss.abs();
    for _ in 1..MOST_PASSES {
        if best_miss <= CLOSE {
            break;
        }
        let step = (-miss / slope).clamp(-3.0, 1.5);
        let (made, next_miss) = pass(x + step)?;
        if next_miss.abs() < best_miss {
            (best, best_miss) = (made, next_miss.abs());
        }
        let found_slope = (next_miss - miss) / step;
        // Much longer edges that save next to nothing mean that the shape sets the count.
        if step < -1.0 && next_miss > 0.0 && found_slope < 0.03 {
            break;
        }
        (x, miss, slope) = (x + step, next_miss, found_slope.clamp(0.1, 2.0));
    }
    Ok(best)
}
