//! `cargo xtask convergence`: the evidence that the method converges, computed afresh.

mod figure;
mod geometry;
mod manufactured;
mod plot;
mod report;
mod studies;
mod sweep;
mod unstructured;

use std::{path::PathBuf, time::Instant};

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;

use self::{figure::Figure, studies::STUDIES};
use crate::table::Check;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Run only these studies
    #[arg(value_parser = PossibleValuesParser::new(STUDIES.iter().map(|study| study.name)))]
    studies: Vec<String>,
    /// Use coarser meshes
    #[arg(long)]
    quick: bool,
    /// Where the report goes
    #[arg(long, value_name = "FOLDER", default_value = "target/convergence")]
    output: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Quick,
    Full,
}

impl Effort {
    fn pick<T>(self, quick: T, full: T) -> T {
        if self == Self::Quick { quick } else { full }
    }

    /// Mesh sizes that fall from `coarsest` by √2 each.
    fn sizes(self, coarsest: f64, quick: i32, full: i32) -> Vec<f64> {
        (0..self.pick(quick, full)).map(|step| coarsest / 2.0_f64.sqrt().powi(step)).collect()
    }
}

struct Study {
    name: &'static str,
    title: &'static str,
    /// What is solved, and how the result stands to the paper's claim.
    text: &'static str,
    run: fn(Effort) -> Result<Findings>,
}

#[derive(Default)]
struct Findings {
    figures: Vec<Figure>,
    checks: Vec<Check>,
}

pub(crate) fn run(options: &Options) -> Result<bool> {
    let effort = if options.quick { Effort::Quick } else { Effort::Full };
    let is_wanted = |study: &&Study| {
        options.studies.is_empty() || options.studies.iter().any(|name| name == study.name)
    };
    let (mut results, mut passed) = (Vec::new(), true);
    for study in STUDIES.iter().filter(is_wanted) {
        let start = Instant::now();
        let findings =
            (study.run)(effort).with_context(|| format!("in the study '{}'", study.name))?;
        let failed: Vec<&Check> = findings.checks.iter().filter(|check| !check.passes()).collect();
        let (total, seconds) = (findings.checks.len(), start.elapsed().as_secs_f64());
        println!(
            "{:18} {} of {total} checks pass ({seconds:.1} s)",
            study.name,
            total - failed.len()
        );
        failed.iter().for_each(|check| println!("  {check}"));
        passed &= failed.is_empty();
        results.push((study, findings));
    }
    println!("wrote {}", report::write(&options.output, effort, &results)?.display());
    Ok(passed)
}
