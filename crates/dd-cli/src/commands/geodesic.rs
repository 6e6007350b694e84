use dd_apps::Source;
use dd_couple::Domain;

use crate::{
    args::{self, Ball, Common},
    error::Result,
    job::Job,
    output::{Field, Outcome, Product},
    report::Stage,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Geodesic {
    /// Where distance is zero: a point, a ball, or the word 'boundary'; repeats
    #[arg(long, value_name = "X,Y,Z[,RADIUS]", required = true, value_parser = source, allow_hyphen_values = true)]
    source: Vec<Source>,
    /// The heat method's first time step [default: the element size squared]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    time_step: Option<f64>,
    /// Give the plain heat method, not held to the bounds that true distance obeys
    #[arg(long)]
    raw: bool,
    #[command(flatten)]
    common: Common,
}

fn source(text: &str) -> std::result::Result<Source, String> {
    if text == "boundary" {
        return Ok(Source::Boundary);
    }
    args::ball(text).map(|Ball { center, radius }| Source::Ball { center, radius })
}

/// Names the parts in which some distance is infinite.
fn unreached(domain: &Domain, distances: &[f64]) -> Option<String> {
    const NAMED: usize = 5;
    let (model, bodies) = (domain.model(), domain.vertex_bodies());
    let is_cut_off = |&part: &usize| {
        model.vertex_range(part).any(|v| bodies[v].is_some() && distances[v].is_infinite())
    };
    let names: Vec<&str> = (0..model.parts().len())
        .filter(is_cut_off)
        .map(|part| model.parts()[part].name())
        .collect();
    let more = if names.len() > NAMED {
        format!(" and {} more", names.len() - NAMED)
    } else {
        String::new()
    };
    (!names.is_empty()).then(|| {
        let named = names[..names.len().min(NAMED)].join("', '");
        format!("no source reaches '{named}'{more}, so the distance there is infinite; --join all joins all bodies")
    })
}

impl Geodesic {
    pub(super) fn run(&self) -> Result<()> {
        let mut job = Job::open(&self.common, Product::Fields)?;
        let mut problem = dd_apps::Geodesic::new().with_bounds(!self.raw).with_solver(job.solver());
        if let Some(time_step) = self.time_step {
            problem = problem.with_time_step(time_step);
        }
        let distance =
            job.report.stage(Stage::Solve, |_| problem.solve(&job.space, &self.source))?;

        job.report.warn(&distance.warnings);
        job.report.warn(unreached(job.space.domain(), distance.values.as_slice()));
        job.report.result("time_step", distance.time_step);
        job.report.result("residual", distance.residual);
        let centers = self.source.iter().filter_map(|source| match *source {
            Source::Ball { center, .. } => Some(center),
            _ => None,
        });
        let (fields, markers) = (vec![Field::new("distance", &distance.values)], centers.collect());
        job.finish(&Outcome { title: "Geodesic distance", fields, markers, ..Outcome::default() })
    }
}
