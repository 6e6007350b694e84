//! The steps that every command shares: read, mesh, couple and assemble; then write and report.

use dd_couple::{Coupling, Domain, Joint};
use dd_fem::Space;
use dd_solve::{BilaplaceOptions, Form, Route, SolverOptions};
use serde_json::{Map, json};

use crate::{
    args::Common,
    error::{Error, Result},
    input::{self, Input},
    joints,
    output::{self, Outcome, Outputs, Product},
    report::{Report, Stage, number},
};

/// With surface input, loose bodies are joined across this share of the diagonal.
const USUAL_JOIN: f64 = 1e-3;

pub(crate) struct Job<'a> {
    pub(crate) common: &'a Common,
    pub(crate) space: Space,
    /// Empty unless they are to be listed.
    pub(crate) joints: Vec<Joint>,
    pub(crate) report: Report,
    pub(crate) outputs: Outputs,
}

impl<'a> Job<'a> {
    /// Outputs are checked first, so that no long run ends at a file that cannot be written.
    pub(crate) fn open(common: &'a Common, product: Product) -> Result<Self> {
        Self::open_for_ties(common, product, None)
    }

    /// `tie_option` names an option of the command's own that was given, and that only ties have.
    pub(crate) fn open_for_ties(
        common: &'a Common,
        product: Product,
        tie_option: Option<&str>,
    ) -> Result<Self> {
        let load =
            |report: &mut _| Ok((input::load(common, product == Product::Parts, report)?, ()));
        Ok(Self::open_with(common, product, tie_option, load)?.0)
    }

    /// With the command's own way to load the input, which may return something besides.
    pub(crate) fn open_with<T>(
        common: &'a Common,
        product: Product,
        tie_option: Option<&str>,
        load: impl FnOnce(&mut Report) -> Result<(Input, T)>,
    ) -> Result<(Self, T)> {
        let coupling = coupling(common, tie_option)?;
        check_join(common, common.csg.is_some())?;
        let targets = output::Targets::check(common, product)?;
        if let Some(threads) = common.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        let mut report = Report::new(common);
        let (Input { model, options, surfaces, quadrature, imports, is_articulated }, besides) =
            load(&mut report)?;
        targets.spare(&imports)?;
        check_join(common, options.csg.is_some())?;

        let mut options =
            options.with_coupling(coupling).with_thinning(common.thinning.unwrap_or_default());
        let is_joined = !surfaces.given.is_empty() && !is_articulated;
        let usual_join = if is_joined { USUAL_JOIN * model.bounds().diagonal() } else { 0.0 };
        options.join = common.join.unwrap_or(usual_join);
        options.contact = common.contact;
        let domain = report.stage(Stage::Couple, |_| Domain::with_options(model, &options))?;
        let joints = joints::report(&domain, common.json || product == Product::Parts, &mut report);
        if !is_articulated {
            let warnings = report.stage(Stage::Write, |_| joints::warnings(&domain));
            report.warn(warnings);
        }
        let space = report.stage(Stage::Assemble, |_| match quadrature {
            Some(quadrature) => Space::with_quadrature(domain, quadrature),
            None => Ok(Space::new(domain)),
        })?;
        if let Some(&outside) =
            common.probe.iter().find(|point| space.domain().locate(point).is_none())
        {
            return Err(Error::ProbeOutside(outside));
        }
        let outputs = report.stage(Stage::Write, |_| Outputs::new(targets, &space, surfaces))?;
        Ok((Self { common, space, joints, report, outputs }, besides))
    }

    pub(crate) fn solver(&self) -> SolverOptions {
        SolverOptions::default().with_route(self.common.solver)
    }

    /// Fourth-order problems are always factored. The KKT route keeps the paper's multipliers.
    pub(crate) fn fourth_order_solver(&self) -> BilaplaceOptions {
        let form = if self.common.solver == Route::Kkt { Form::Saddle } else { Form::Reduced };
        BilaplaceOptions::default().with_form(form)
    }

    pub(crate) fn finish(mut self, outcome: &Outcome) -> Result<()> {
        self.describe(outcome);
        let written = self.report.stage(Stage::Write, |_| self.outputs.write(outcome))?;
        written.iter().for_each(|path| self.report.line(format!("wrote {}", path.display())));
        self.report.print(&self.space)
    }

    /// Reports each field's range, and its value at each probe.
    fn describe(&mut self, outcome: &Outcome) {
        let (domain, model) = (self.space.domain(), self.space.model());
        // CSG leaves unknowns beyond its cuts, whose values are no part of the result.
        let is_shown = |(at, body): (_, Option<_>)| {
            body.is_some() && (domain.options().csg.is_none() || domain.locate(at).is_some())
        };
        let shown: Vec<bool> = model.vertices().zip(domain.vertex_bodies()).map(is_shown).collect();
        let mut ranges = Map::new();
        for field in &outcome.fields {
            let values = field
                .values
                .iter()
                .zip(&shown)
                .filter(|&(value, &shown)| shown && value.is_finite());
            let (min, max) = values
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(min, max), (&value, _)| {
                    (min.min(value), max.max(value))
                });
            ranges.insert(field.name.clone(), json!([min, max]));
            if outcome.fields.len() == 1 {
                self.report.line(format!(
                    "{}: from {} to {}",
                    field.name,
                    number(min),
                    number(max)
                ));
            }
        }
        self.report.detail("ranges", ranges);

        let mut probes = Vec::new();
        for (point, site) in
            self.common.probe.iter().filter_map(|point| Some((point, domain.locate(point)?)))
        {
            let mut probe = json!({ "point": point.coords.as_slice() });
            for field in &outcome.fields {
                let value = site.evaluate(&field.values);
                self.report.line(format!(
                    "{} at ({}, {}, {}): {}",
                    field.name,
                    point.x,
                    point.y,
                    point.z,
                    number(value)
                ));
                probe[&field.name] = value.into();
            }
            probes.push(probe);
        }
        self.report.detail("probes", probes);
    }
}

fn check_join(common: &Common, is_cut: bool) -> Result<()> {
    if is_cut && common.join.is_some_and(|join| join > 0.0 && join.is_finite()) {
        return Err(Error::Usage(
            "with --csg or a design that has cuts, --join must be 0 or all; --contact closes \
             narrow gaps"
                .into(),
        ));
    }
    Ok(())
}

/// An option that only ties have implies the paper's coupling, and is refused with Nitsche's.
fn coupling(common: &Common, own_option: Option<&str>) -> Result<Coupling> {
    let unused = common.thinning.map(|_| "--thinning").or(own_option);
    let implies_ties =
        unused.is_some() || common.quadrature.is_some() || common.operators.is_some();
    match (common.coupling, unused) {
        (Coupling::Automatic, _) if implies_ties => Ok(Coupling::Boundary),
        (Coupling::Nitsche, Some(option)) => Err(Error::Usage(format!(
            "{option} has no effect with --coupling nitsche, which has no ties"
        ))),
        (coupling, _) => Ok(coupling),
    }
}
