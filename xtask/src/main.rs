//! The project's reports, run as `cargo xtask COMMAND`.

mod bench;
mod convergence;
mod ddom;
mod models;
mod reference;
mod table;

use std::process::ExitCode;

use clap::Parser;

/// As in `ddom`, so that times taken here and there compare.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Compute the convergence studies and write their report
    Convergence(convergence::Options),
    /// Check `ddom` on a folder of real models against their reference values
    Models(models::Options),
    /// Time whole jobs on a folder of real models, beside any peers that are installed
    Bench(bench::Options),
}

fn main() -> ExitCode {
    let passed = match Task::parse() {
        Task::Convergence(options) => convergence::run(&options),
        Task::Models(options) => models::run(&options),
        Task::Bench(options) => bench::run(&options),
    };
    match passed {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => eprintln!("error: some checks failed"),
        Err(error) => eprintln!("error: {error:#}"),
    }
    ExitCode::FAILURE
}
