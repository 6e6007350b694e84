//! Progress on standard error, drawn only where that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// One stage of the work. It is wiped when dropped.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn start(stage: &'static str, quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        let progress = Self(bar.with_prefix(stage));
        if !progress.0.is_hidden() {
            progress.restyle("{spinner} {prefix} {elapsed}");
            progress.0.enable_steady_tick(Duration::from_millis(120));
        }
        progress
    }

    /// Turns the spinner into a bar.
    pub(crate) fn count(&self, done: usize, total: usize) {
        if self.0.length() != Some(total as u64) {
            self.0.set_length(total as u64);
            self.restyle("{spinner} {prefix} {bar:30} {pos}/{len} {elapsed}");
        }
        self.0.set_position(done as u64);
    }

    fn restyle(&self, template: &str) {
        self.0.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
