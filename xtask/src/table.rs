//! Measured figures beside their limits.

use std::fmt;

/// A figure and what is required of it. NaN meets no requirement.
#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub(crate) what: String,
    pub(crate) measured: f64,
    limit: f64,
    is_upper_limit: bool,
}

impl Check {
    pub(crate) fn at_most(what: impl Into<String>, measured: f64, limit: f64) -> Self {
        Self { what: what.into(), measured, limit, is_upper_limit: true }
    }

    pub(crate) fn at_least(what: impl Into<String>, measured: f64, limit: f64) -> Self {
        Self { what: what.into(), measured, limit, is_upper_limit: false }
    }

    pub(crate) fn passes(&self) -> bool {
        if self.is_upper_limit { self.measured <= self.limit } else { self.measured >= self.limit }
    }

    /// The whole check in one cell.
    pub(crate) fn in_brief(&self) -> String {
        let verdict = if self.passes() { "met" } else { "**missed**" };
        format!("{} {} ({}): {verdict}", self.what, short(self.measured), self.requirement())
    }

    fn requirement(&self) -> String {
        format!("{} {}", if self.is_upper_limit { '≤' } else { '≥' }, short(self.limit))
    }
}

/// The head of a Markdown table of checks.
pub(crate) const HEADER: &str = "| check | measured | required | verdict |\n|---|---|---|---|";

/// A row of that table.
impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.passes() { "pass" } else { "**FAIL**" };
        write!(
            f,
            "| {} | {} | {} | {verdict} |",
            self.what,
            short(self.measured),
            self.requirement()
        )
    }
}

/// A number to three significant digits.
pub(crate) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 || (0.01..1e4).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// The largest value, or NaN if there is none or one is NaN, so that a check on it fails.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(|a, b| if a.is_nan() || a > b { a } else { b }).unwrap_or(f64::NAN)
}
