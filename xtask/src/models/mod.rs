//! `cargo xtask models`: the command line on real models, against an independent implementation.

mod formats;
mod solids;
mod surfaces;

use std::path::PathBuf;

use anyhow::Result;

use crate::{
    reference::Subjects,
    table::{Check, HEADER},
};

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    subjects: Subjects,
    /// Run only these groups
    #[arg(long, value_delimiter = ',')]
    only: Vec<Group>,
    /// Also read every file that this folder's expected.csv lists
    #[arg(long, value_name = "FOLDER")]
    formats: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Group {
    Heat,
    Eigen,
    Geodesic,
    Weights,
    Nitsche,
    NitscheWeights,
    Surfaces,
}

pub(crate) fn run(options: &Options) -> Result<bool> {
    let (references, ddom) = options.subjects.open()?;
    let all = <Group as clap::ValueEnum>::value_variants();
    let groups = if options.only.is_empty() { all } else { &options.only };

    println!("{HEADER}");
    let mut passed = true;
    for reference in &references {
        for group in groups {
            let checks = match group {
                Group::Heat => solids::heat(&ddom, reference),
                Group::Eigen => solids::eigenvalues(&ddom, reference),
                Group::Geodesic => solids::geodesic(&ddom, reference, "boundary"),
                Group::Weights => solids::weights(&ddom, reference),
                Group::Nitsche => solids::nitsche(&ddom, reference),
                Group::NitscheWeights => solids::partition_of_unity(&ddom, reference, "nitsche"),
                Group::Surfaces => surfaces::check(&ddom, reference),
            };
            passed &= print(&reference.name, checks);
        }
    }
    if let Some(folder) = &options.formats {
        passed &= print("formats", formats::check(&ddom, folder));
    }
    Ok(passed)
}

/// A run that fails is one failed row, so that the rest are still seen.
fn print(subject: &str, checks: Result<Vec<Check>>) -> bool {
    let checks = checks.unwrap_or_else(|error| {
        vec![Check::at_most(format!("{error:#}").replace('\n', " "), f64::NAN, 0.0)]
    });
    for mut check in checks.iter().cloned() {
        check.what = format!("{subject}: {}", check.what);
        println!("{check}");
    }
    checks.iter().all(Check::passes)
}
