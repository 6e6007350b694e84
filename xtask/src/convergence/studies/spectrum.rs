use super::prelude::*;

pub(super) const STUDY: Study = Study {
    name: "spectrum",
    title: "The ball's first 100 eigenvalues",
    text: "The insulated unit ball, as a smaller ball and a shell. The exact values come from the zeros of the \
           derivatives of the spherical Bessel functions, each repeated by its multiplicity. A ghost mode or a \
           missed one would shift all later values. The paper's coupling follows the spectrum nearly as well as one mesh, as \
           the paper says, **but the gap opens with refinement: at h = 0.06 its error is twice one mesh's.**",
    run,
};

const COUNT: usize = 100;

fn run(effort: Effort) -> Result<Findings> {
    let (exact, sizes) =
        (exact_spectrum(), effort.pick(vec![0.2, 0.15], vec![0.2, 0.15, 0.11, 0.08, 0.06]));
    let mut by_size = Panel::new("h", "largest relative error");
    let mut by_index = Panel::new("index", "relative error on the finest mesh").without_orders();
    for method in CONVERGENT {
        let mut errors = Vec::new();
        for &h in &sizes {
            let found =
                Eigenmodes::new().solve(&method.space(&geometry::BALL, h)?, COUNT)?.eigenvalues;
            errors = (1..COUNT).map(|k| (found[k] / exact[k] - 1.0).abs()).collect();
            by_size.add(method.label, h, largest(errors.iter().copied()));
        }
        errors
            .into_iter()
            .zip(1..)
            .for_each(|(error, index)| by_index.add(method.label, f64::from(index), error));
    }
    let mut checks = Vec::new();
    for (Method { label, .. }, finest) in [(BOUNDARY, 0.08), (NITSCHE, 0.06)] {
        let ratios = by_size.values(label).zip(by_size.values(SINGLE.label)).zip(&sizes);
        let worst = largest(
            ratios.filter(|&(_, &h)| h >= finest).map(|((error, single), _)| error / single),
        );
        checks.push(Check::at_most(
            format!("{label}: error over one mesh's, down to h = {finest}"),
            worst,
            2.0,
        ));
        checks.push(Check::at_least(format!("{label}: order"), by_size.order(label), 0.8));
    }
    Ok(Findings {
        figures: vec![Figure::plots("The ball's spectrum", [by_size, by_index])],
        checks,
    })
}

fn exact_spectrum() -> Vec<f64> {
    const STEP: f64 = 0.05;
    let mut spectrum = vec![0.0];
    for degree in 0..12 {
        let is_rising = |x| bessel_slope(degree, x) > 0.0;
        for start in
            (10..240).map(|k| f64::from(k) * STEP).filter(|&x| is_rising(x) != is_rising(x + STEP))
        {
            let halve = |(low, high): (f64, f64), _| {
                let middle = f64::midpoint(low, high);
                if is_rising(middle) == is_rising(low) { (middle, high) } else { (low, middle) }
            };
            let (root, _) = (0..50).fold((start, start + STEP), halve);
            spectrum.extend(std::iter::repeat_n(root * root, 2 * degree + 1));
        }
    }
    spectrum.sort_by(f64::total_cmp);
    spectrum
}

/// A positive multiple of the derivative of the spherical Bessel function, by its power series.
fn bessel_slope(degree: usize, x: f64) -> f64 {
    let (degree, mut term, mut sum) = (degree as f64, 1.0, 0.0);
    for k in (0..60).map(f64::from) {
        sum += (degree + 2.0 * k) * term;
        term *= -x * x / (2.0 * (k + 1.0) * (2.0 * (degree + k) + 3.0));
    }
    sum
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_exact_spectrum_starts_with_the_tabulated_zeros() {
        let roots: Vec<f64> = super::exact_spectrum().iter().map(|value| value.sqrt()).collect();
        for (index, root) in
            [(1, 2.081576), (3, 2.081576), (4, 3.342094), (9, 4.493409), (10, 4.5141)]
        {
            assert!((roots[index] - root).abs() < 1e-5, "{index}: {}", roots[index]);
        }
    }
}
