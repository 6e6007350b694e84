//! What a run says about itself: warnings as they come, then a summary or one JSON object.

use std::{
    fmt::Display,
    io::{self, Write},
    time::Instant,
};

use dd_fem::Space;
use serde_json::{Map, Value, json};

use crate::{
    args::Common,
    error::{Error, Result},
    printable::printable,
    progress::Progress,
};

const STAGES: [&str; 6] = ["read", "mesh", "couple", "assemble", "solve", "write"];

/// More warnings than this would bury the result. The JSON has them all.
const PRINTED_WARNINGS: usize = 20;

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Read,
    Mesh,
    Couple,
    Assemble,
    Solve,
    Write,
}

pub(crate) struct Report {
    json: bool,
    quiet: bool,
    seconds: [f64; STAGES.len()],
    warnings: Vec<String>,
    results: Map<String, Value>,
    lines: Vec<String>,
}

impl Report {
    pub(crate) fn new(common: &Common) -> Self {
        let (seconds, warnings, results, lines) = Default::default();
        Self { json: common.json, quiet: common.quiet, seconds, warnings, results, lines }
    }

    /// Runs and times one stage, showing its progress.
    pub(crate) fn stage<T>(&mut self, stage: Stage, work: impl FnOnce(&Progress) -> T) -> T {
        let start = Instant::now();
        let result = work(&Progress::start(STAGES[stage as usize], self.quiet));
        self.seconds[stage as usize] += start.elapsed().as_secs_f64();
        result
    }

    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = impl Display>) {
        for warning in warnings {
            match self.warnings.len() {
                ..PRINTED_WARNINGS => {
                    _ = writeln!(io::stderr(), "warning: {}", printable(&warning.to_string()))
                }
                PRINTED_WARNINGS => {
                    _ = writeln!(io::stderr(), "warning: there are more; --json lists all")
                }
                _ => {}
            }
            self.warnings.push(warning.to_string());
        }
    }

    /// Adds a result to both the JSON and the summary.
    pub(crate) fn result(&mut self, key: &str, value: impl Into<Value>) {
        let value = value.into();
        self.line(format!("{}: {}", key.replace('_', " "), readable(&value)));
        self.detail(key, value);
    }

    /// Adds a result to the JSON alone.
    pub(crate) fn detail(&mut self, key: &str, value: impl Into<Value>) {
        self.results.insert(key.to_owned(), value.into());
    }

    /// Adds a line to the summary alone.
    pub(crate) fn line(&mut self, line: String) {
        self.lines.push(printable(&line));
    }

    pub(crate) fn print(self, space: &Space) -> Result<()> {
        let text = match (self.json, self.quiet) {
            (true, _) => printable(&self.into_json(space).to_string()),
            (false, false) => self.summary(space),
            (false, true) => return Ok(()),
        };
        match writeln!(io::stdout(), "{text}") {
            // A reader that has seen enough, such as `head`, is no failure.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Stdout(error)),
            _ => Ok(()),
        }
    }

    fn into_json(self, space: &Space) -> Value {
        let (domain, model) = (space.domain(), space.model());
        let seconds =
            STAGES.iter().zip(self.seconds).map(|(&name, time)| (name.to_owned(), time.into()));
        let mut object = json!({
            "dimension": model.dimension().axes(),
            "parts": model.parts().len(),
            "vertices": model.vertex_count(),
            "elements": model.element_count(),
            "tied_vertices": domain.tied_vertex_count(),
            "bodies": domain.body_count(),
            "volume": space.volume(),
            "summed_volume": model.summed_measure(),
            "warnings": self.warnings,
            "seconds": Map::from_iter(seconds),
        });
        self.results.into_iter().for_each(|(key, value)| object[key] = value);
        object
    }

    fn summary(&self, space: &Space) -> String {
        let (domain, model) = (space.domain(), space.model());
        let counts = format!(
            "parts: {}, bodies: {}, vertices: {} ({} tied), elements: {}",
            model.parts().len(),
            domain.body_count(),
            model.vertex_count(),
            domain.tied_vertex_count(),
            model.element_count(),
        );
        let measure = ["length", "area", "volume"][model.dimension().axes() - 1];
        let size = format!(
            "{measure}: {} (the parts add up to {})",
            number(space.volume()),
            number(model.summed_measure())
        );
        let stages = STAGES.iter().zip(self.seconds).filter(|&(_, time)| time >= 0.005);
        let stages: String = stages.map(|(name, time)| format!(", {name} {time:.2}")).collect();
        let time = format!("seconds: {:.2} in all{stages}", self.seconds.iter().sum::<f64>());
        [&[counts, size], &self.lines[..], &[time]].concat().join("\n")
    }
}

fn readable(value: &Value) -> String {
    match value {
        Value::Array(items) => items.iter().map(readable).collect::<Vec<_>>().join(", "),
        other => other.as_f64().map_or_else(|| other.to_string(), number),
    }
}

/// A number to six significant digits, without trailing zeros.
pub(crate) fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
