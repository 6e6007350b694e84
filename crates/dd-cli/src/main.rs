//! The `ddom` command: arguments, progress and pictures around the library crates.

mod args;
mod character;
mod commands;
mod designs;
mod error;
mod examples;
mod formula;
mod input;
mod job;
mod joints;
mod limits;
mod output;
mod picture;
mod printable;
mod progress;
mod report;
mod surface_data;

use std::{io::Write, process::ExitCode};

use clap::Parser;

/// A run frees and takes large arrays all along. The system allocator returns each to the kernel,
/// and pays a page fault for every page of the next.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match commands::run(&args::Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // If standard error is closed too, the exit status is all that can be said.
            let hint = error.hint().map(|hint| format!("\nhint: {hint}")).unwrap_or_default();
            let message = printable::printable(&error.to_string());
            _ = writeln!(std::io::stderr(), "error: {message}{hint}");
            error.exit_code()
        }
    }
}
