//! The data behind a plot.

use dd_mesh::Mesh;

use crate::table::largest;

pub(super) struct Figure {
    pub(super) title: String,
    pub(super) content: Content,
}

pub(super) enum Content {
    /// Log-log plots, side by side.
    Plots(Vec<Panel>),
    /// Rows of labelled functions on one plane mesh.
    Maps(Mesh, Vec<Vec<(String, Vec<f64>)>>),
}

#[derive(Clone)]
pub(super) struct Panel {
    pub(super) x_label: &'static str,
    pub(super) y_label: &'static str,
    /// Whether the slopes mean anything.
    pub(super) has_orders: bool,
    pub(super) series: Vec<Series>,
}

#[derive(Clone)]
pub(super) struct Series {
    pub(super) label: String,
    pub(super) points: Vec<(f64, f64)>,
}

impl Figure {
    pub(super) fn plots(title: impl Into<String>, panels: impl Into<Vec<Panel>>) -> Self {
        Self { title: title.into(), content: Content::Plots(panels.into()) }
    }

    pub(super) fn panels(&self) -> &[Panel] {
        if let Content::Plots(panels) = &self.content { panels } else { &[] }
    }
}

impl Panel {
    pub(super) fn new(x_label: &'static str, y_label: &'static str) -> Self {
        Self { x_label, y_label, has_orders: true, series: Vec::new() }
    }

    pub(super) fn without_orders(self) -> Self {
        Self { has_orders: false, ..self }
    }

    pub(super) fn add(&mut self, label: &str, x: f64, y: f64) {
        match self.series.iter_mut().find(|series| series.label == label) {
            Some(series) => series.points.push((x, y)),
            None => self.series.push(Series { label: label.to_owned(), points: vec![(x, y)] }),
        }
    }

    /// The values of a series, in the order in which they were added.
    pub(super) fn values(&self, label: &str) -> impl Iterator<Item = f64> {
        self.find(label).into_iter().flat_map(|series| &series.points).map(|&(_, y)| y)
    }

    // A series that is missing gives NaN below, which fails any check.

    pub(super) fn order(&self, label: &str) -> f64 {
        self.find(label).map_or(f64::NAN, Series::order)
    }

    pub(super) fn last(&self, label: &str) -> f64 {
        self.values(label).last().unwrap_or(f64::NAN)
    }

    /// The largest ratio of one series to another, point by point.
    pub(super) fn worst_ratio(&self, label: &str, baseline: &str) -> f64 {
        largest(self.values(label).zip(self.values(baseline)).map(|(value, base)| value / base))
    }

    fn find(&self, label: &str) -> Option<&Series> {
        self.series.iter().find(|series| series.label == label)
    }
}

impl Series {
    /// The least-squares slope on log-log axes.
    pub(super) fn order(&self) -> f64 {
        let logs = || self.points.iter().map(|&(x, y)| (x.ln(), y.ln()));
        let mean = logs().map(|(x, _)| x).sum::<f64>() / self.points.len() as f64;
        logs().map(|(x, y)| (x - mean) * y).sum::<f64>()
            / logs().map(|(x, _)| (x - mean).powi(2)).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::Panel;

    #[test]
    fn the_order_of_a_power_law_is_its_exponent() {
        let mut panel = Panel::new("h", "error");
        [0.3, 0.1, 0.07].into_iter().for_each(|h: f64| panel.add("law", h, 5.0 * h.powf(1.7)));
        assert!((panel.order("law") - 1.7).abs() < 1e-12);
        assert!(panel.order("other").is_nan());
    }
}
