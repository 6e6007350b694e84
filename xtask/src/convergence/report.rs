//! The report: one Markdown page, a plot for each figure, and every number in one CSV file.

use std::{
    fmt::Write,
    path::{Path, PathBuf},
};

use anyhow::Result;
use dd_mesh::io::write_atomically;

use super::{Effort, Findings, Study, figure::Figure, plot};
use crate::table::{Check, HEADER, short};

const INTRODUCTION: &str = "\
The meshes of the parts never match, and their inner vertices are shaken so that no symmetry flatters
any method. *Largest error* is taken at the vertices and *L2 error* by the midpoint rule, both against
the exact solution. An order is the least-squares slope over all sizes. *One mesh* is ordinary linear
elements on a single mesh with the same edge length `h`; *boundary* is the paper's coupling.
[errors.csv](errors.csv) has every point of every plot.";

pub(super) fn write(
    folder: &Path,
    effort: Effort,
    results: &[(&Study, Findings)],
) -> Result<PathBuf> {
    std::fs::create_dir_all(folder)?;
    let save = |name: &str, text: &str| {
        write_atomically(folder.join(name), |file| file.write_all(text.as_bytes()))
    };
    let command = effort.pick("cargo xtask convergence --quick", "cargo xtask convergence");
    let mut page = format!(
        "# Convergence\n\nWritten by `{command}`.\n\n{INTRODUCTION}\n\n| study | name | verdict |\n|---|---|---|\n"
    );
    for (study, findings) in results {
        let verdict = if findings.checks.iter().all(Check::passes) { "pass" } else { "**FAIL**" };
        writeln!(page, "| {} | `{}` | {verdict} |", study.title, study.name)?;
    }

    let mut csv = String::from("study,figure,series,x_name,x,y_name,y\n");
    for (study, findings) in results {
        writeln!(page, "\n## {}\n\n{}", study.title, study.text)?;
        for (figure, number) in findings.figures.iter().zip(1..) {
            let name = format!("{}-{number}.svg", study.name);
            save(&name, &plot::svg(figure)?)?;
            writeln!(page, "\n![{}]({name})", figure.title)?;
            write_orders(&mut page, figure)?;
            write_points(&mut csv, study, figure)?;
        }
        writeln!(page, "\n{HEADER}")?;
        findings.checks.iter().try_for_each(|check| writeln!(page, "{check}"))?;
    }
    save("errors.csv", &csv)?;
    save("README.md", &page)?;
    Ok(folder.join("README.md"))
}

/// For each series, its value on the finest mesh and its order.
fn write_orders(page: &mut String, figure: &Figure) -> Result<()> {
    let panels: Vec<_> = figure.panels().iter().filter(|panel| panel.has_orders).collect();
    let Some(first) = panels.first() else { return Ok(()) };
    let headings: String =
        panels.iter().map(|panel| format!(" {}, finest | order |", panel.y_label)).collect();
    writeln!(page, "\n| |{headings}\n|---|{}", "---|---|".repeat(panels.len()))?;
    for label in first.series.iter().map(|series| &series.label) {
        let cells = panels.iter().map(|panel| match panel.last(label) {
            value if value < 1e-12 => " rounding | |".to_owned(),
            value => format!(" {} | {:.2} |", short(value), panel.order(label)),
        });
        writeln!(page, "| {label} |{}", cells.collect::<String>())?;
    }
    Ok(())
}

fn write_points(csv: &mut String, study: &Study, figure: &Figure) -> Result<()> {
    for panel in figure.panels() {
        for series in &panel.series {
            for (x, y) in &series.points {
                let (title, label) = (&figure.title, &series.label);
                writeln!(
                    csv,
                    "{},\"{title}\",\"{label}\",{},{x:.4e},{},{y:.4e}",
                    study.name, panel.x_label, panel.y_label
                )?;
            }
        }
    }
    Ok(())
}
