//! Cutting a polygon in space, convex or not, into triangles that face as it does.

use crate::{Point, Vector};

/// Appends the corners of the triangles. Every corner of the polygon is used, since the face on
/// the other side of an edge uses it too.
pub(crate) fn triangulate(polygon: &[usize], vertices: &[Point], out: &mut Vec<usize>) {
    let mut ring = polygon.to_vec();
    ring.dedup();
    if ring.first() == ring.last() {
        ring.pop();
    }
    if ring.len() < 3 {
        return out.extend_from_slice(&polygon[..3]);
    }
    // A polygon that is listed twice must be cut the same way, wherever its list starts.
    let lowest = (0..ring.len()).min_by_key(|&k| ring[k]).unwrap_or(0);
    ring.rotate_left(lowest);

    let triangles = match projected(&ring, vertices) {
        Some(flat) if !is_strictly_convex(&flat) => clip_ears(&flat),
        _ => None,
    };
    let fan = || (1..ring.len() - 1).map(|k| [0, k, k + 1]).collect();
    out.extend(triangles.unwrap_or_else(fan).as_flattened().iter().map(|&k| ring[k]));
}

/// The corners in a coordinate plane where they run anticlockwise, if they enclose any area.
fn projected(ring: &[usize], vertices: &[Point]) -> Option<Vec<[f64; 2]>> {
    let offsets: Vec<Vector> = ring.iter().map(|&v| vertices[v] - vertices[ring[0]]).collect();
    let normal: Vector = offsets.windows(2).map(|pair| pair[0].cross(&pair[1])).sum();
    let axis = normal.iamax();
    let (u, v, sign) = ((axis + 1) % 3, (axis + 2) % 3, normal[axis].signum());
    normal[axis].is_normal().then(|| offsets.iter().map(|p| [p[u], sign * p[v]]).collect())
}

/// Whether the path through three points turns left by more than rounding.
fn turns_left([a, b, c]: [[f64; 2]; 3]) -> bool {
    let ([x, y], [u, v]) = ([b[0] - a[0], b[1] - a[1]], [c[0] - b[0], c[1] - b[1]]);
    x * v - y * u > 1e-12 * (x * x + y * y + u * u + v * v)
}

fn is_strictly_convex(flat: &[[f64; 2]]) -> bool {
    (0..flat.len()).all(|k| turns_left([0, 1, 2].map(|step| flat[(k + step) % flat.len()])))
}

/// The triangles as positions in the ring, or `None` if the polygon crosses itself.
fn clip_ears(flat: &[[f64; 2]]) -> Option<Vec<[usize; 3]>> {
    let count = flat.len();
    // Corners in the middle of a straight side would give flat ears, so they are put in afterwards.
    let is_corner = |&k: &usize| {
        let [a, b, c] = [count - 1, 0, 1].map(|step| flat[(k + step) % count]);
        let goes_on = (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]) > 0.0;
        turns_left([a, b, c]) || turns_left([c, b, a]) || !goes_on
    };
    let corners: Vec<usize> = (0..count).filter(is_corner).collect();
    let mut ears: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(corners.iter().map(|&k| flat[k]), &[], &mut ears);
    ears.iter_mut().for_each(|ear| *ear = corners[*ear]);

    let mut used = vec![false; count];
    ears.iter().for_each(|&k| used[k] = true);
    let mut pending = ears.as_chunks::<3>().0.to_vec();
    let mut triangles = Vec::new();
    while let Some(mut triangle) = pending.pop() {
        // Within a simple polygon, ring order is anticlockwise order.
        triangle.sort_unstable();
        let [a, b, c] = triangle;
        let skips_corners = |&[from, to, _]: &[usize; 3]| {
            let between = (to + count - from) % count;
            between > 1 && (1..between).all(|step| !used[(from + step) % count])
        };
        match [[a, b, c], [b, c, a], [c, a, b]].into_iter().find(skips_corners) {
            Some([from, to, apex]) => {
                let middle = (from + 1) % count;
                used[middle] = true;
                pending.extend([[from, middle, apex], [middle, to, apex]]);
            }
            None => triangles.push(triangle),
        }
    }
    (!triangles.is_empty()).then_some(triangles)
}
