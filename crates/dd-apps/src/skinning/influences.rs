use nalgebra::DMatrix;

/// Leaves at most `count` weights in each row, scaled to sum to one.
///
/// Dropping the small ones would leave a crease wherever two change places. So the largest of those
/// that go is first taken off all that stay, and a weight is zero by the time that it is dropped.
///
/// ```
/// let mut weights = dd_apps::nalgebra::dmatrix![0.5, 0.3, 0.2];
/// dd_apps::limit_influences(&mut weights, 2);
/// assert!((weights[0] - 0.75).abs() < 1e-12 && weights[2] == 0.0);
/// ```
pub fn limit_influences(weights: &mut DMatrix<f64>, count: usize) {
    for mut row in weights.row_iter_mut() {
        let mut order: Vec<usize> = (0..row.len()).collect();
        order.sort_by(|&a, &b| row[b].total_cmp(&row[a]));
        let (kept, dropped) = order.split_at(count.min(order.len()));
        // If they are all equal, nothing would be left.
        let largest = kept.first().map_or(0.0, |&first| row[first]);
        let floor = dropped.first().map(|&next| row[next]).filter(|&next| next < largest);
        kept.iter().for_each(|&column| row[column] -= floor.unwrap_or(0.0));
        dropped.iter().for_each(|&column| row[column] = 0.0);
        let total = row.sum();
        if total > 0.0 {
            row /= total;
        }
    }
}
