//! Figures as SVG.

use std::ops::Range;

use anyhow::Result;
use dd_mesh::Mesh;
use plotters::{coord::Shift, prelude::*};

use super::figure::{Content, Figure, Panel};
use crate::table::{largest, short};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const PANEL: (u32, u32) = (400, 300);
const LEGEND_WIDTH: u32 = 150;
const MAP: u32 = 170;
const FONT: &str = "sans-serif";

/// Values at rounding level are drawn here.
const FLOOR: f64 = 1e-16;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 0, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(140, 140, 140),
];

pub(super) fn svg(figure: &Figure) -> Result<String> {
    let mut text = String::new();
    let size = match &figure.content {
        Content::Plots(panels) => (PANEL.0 * panels.len() as u32 + LEGEND_WIDTH, PANEL.1),
        Content::Maps(_, rows) => (MAP * rows[0].len() as u32, MAP * rows.len() as u32 + 60),
    };
    let root = SVGBackend::with_string(&mut text, size).into_drawing_area();
    root.fill(&WHITE)?;
    let area = root.titled(&figure.title, (FONT, 18))?;
    match &figure.content {
        Content::Plots(panels) => plots(&area, panels)?,
        Content::Maps(mesh, rows) => {
            let cells = area.split_evenly((rows.len(), rows[0].len()));
            cells
                .iter()
                .zip(rows.iter().flatten())
                .try_for_each(|(cell, (label, values))| map(cell, mesh, label, values))?;
        }
    }
    root.present()?;
    drop((area, root));
    Ok(text)
}

fn plots(area: &Area, panels: &[Panel]) -> Result<()> {
    let mut labels: Vec<&str> = Vec::new();
    for series in panels.iter().flat_map(|panel| &panel.series) {
        labels.extend(Some(series.label.as_str()).filter(|label| !labels.contains(label)));
    }
    let colour = |label: &str| {
        COLOURS[labels.iter().position(|&known| known == label).unwrap_or(0) % COLOURS.len()]
    };

    let (left, legend) = area.split_horizontally(PANEL.0 * panels.len() as u32);
    for (cell, panel) in left.split_evenly((1, panels.len())).iter().zip(panels) {
        let points = || panel.series.iter().flat_map(|series| &series.points);
        let (xs, ys) = (
            span(points().map(|point| point.0), 1.15),
            span(points().map(|point| point.1.max(FLOOR)), 1.5),
        );
        let mut chart = ChartBuilder::on(cell)
            .margin(10)
            .x_label_area_size(38)
            .y_label_area_size(58)
            .build_cartesian_2d(
                xs.clone().log_scale().with_key_points(ticks(&xs)),
                ys.clone().log_scale().with_key_points(ticks(&ys)),
            )?;
        chart
            .configure_mesh()
            .x_desc(panel.x_label)
            .y_desc(panel.y_label)
            .x_label_formatter(&|&x| short(x))
            .y_label_formatter(&|&y| short(y))
            .label_style((FONT, 14))
            .bold_line_style(BLACK.mix(0.1))
            .light_line_style(TRANSPARENT)
            .draw()?;
        for series in &panel.series {
            let points = series.points.iter().map(|&(x, y)| (x, y.max(FLOOR)));
            let style = colour(&series.label).filled().stroke_width(2);
            chart.draw_series(
                LineSeries::new(points, style).point_size(if series.points.len() > 20 {
                    0
                } else {
                    3
                }),
            )?;
        }
    }
    for (label, y) in labels.iter().zip((30..).step_by(22)) {
        legend.draw(&PathElement::new([(0, y), (18, y)], colour(label).stroke_width(3)))?;
        legend.draw(&Text::new(*label, (24, y - 6), (FONT, 14)))?;
    }
    Ok(())
}

fn span(values: impl Iterator<Item = f64> + Clone, margin: f64) -> Range<f64> {
    -largest(values.clone().map(|value| -value)) / margin..largest(values) * margin
}

/// Round numbers in a range: finer on a short one, every few decades on a long one.
fn ticks(range: &Range<f64>) -> Vec<f64> {
    let decades = (range.end / range.start).log10();
    let steps: &[f64] = match decades {
        ..0.9 => &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
        ..2.5 => &[1.0, 2.0, 5.0],
        _ => &[1.0],
    };
    let exponents = (-18..=18).step_by(1 + decades as usize / 7);
    let round =
        exponents.flat_map(|exponent| steps.iter().map(move |step| step * 10.0_f64.powi(exponent)));
    round.filter(|tick| range.contains(tick)).collect()
}

fn map(area: &Area, mesh: &Mesh, label: &str, values: &[f64]) -> Result<()> {
    let (bounds, peak) = (mesh.bounds(), largest(values.iter().map(|value| value.abs())));
    let mut chart = ChartBuilder::on(area)
        .caption(label, (FONT, 14))
        .margin(10)
        .build_cartesian_2d(bounds.min.x..bounds.max.x, bounds.min.y..bounds.max.y)?;
    chart.draw_series(mesh.elements().map(|corners| {
        let value = corners.iter().map(|&vertex| values[vertex]).sum::<f64>() / (3.0 * peak);
        let RGBColor(r, g, b) = COLOURS[if value < 0.0 { 1 } else { 3 }];
        let faded = |full: u8| (240.0 + (f64::from(full) - 240.0) * value.abs()) as u8;
        let outline =
            corners.iter().map(|&vertex| (mesh.vertices()[vertex].x, mesh.vertices()[vertex].y));
        Polygon::new(outline.collect::<Vec<_>>(), RGBColor(faded(r), faded(g), faded(b)))
    }))?;
    Ok(())
}
