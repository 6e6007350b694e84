//! What a run says about how its parts are coupled.

use dd_couple::{Coupling, Domain, Joint, Warning};
use serde_json::{Value, json};

use crate::report::{Report, Stage, number};

/// More joints without area than this are counted, and not each described.
const DESCRIBED: usize = 5;

/// Reports the coupling, and if `in_full` also every joint.
pub(crate) fn report(domain: &Domain, in_full: bool, report: &mut Report) -> Vec<Joint> {
    let name = |part: usize| domain.model().parts()[part].name();
    let coupling = match domain.options().coupling {
        Coupling::Nitsche => "nitsche".to_owned(),
        Coupling::AllVertices => "all-vertices".to_owned(),
        Coupling::Penalty(weight) => format!("penalty:{weight}"),
        _ => "boundary".to_owned(),
    };
    let doubt = (coupling == "nitsche").then(|| domain.doubt()).flatten();
    let reason = doubt.map(|doubt| {
        let [a, b] = doubt.parts.map(name);
        format!(" (the paper's would be off between {a} and {b}, as {})", doubt.flaw)
    });
    report.line(format!("coupling: {coupling}{}", reason.unwrap_or_default()));
    report.detail("coupling", coupling);

    let joints = if in_full { report.stage(Stage::Write, |_| domain.joints()) } else { Vec::new() };
    let entry = |joint: &Joint| json!({ "parts": joint.parts.map(name), "kind": joint.kind.name(), "area": joint.area, "gap": joint.gap });
    report.detail("joints", joints.iter().map(entry).collect::<Value>());
    joints
}

/// The domain's warnings, with what to do about them on the command line.
pub(crate) fn warnings(domain: &Domain) -> Vec<String> {
    let all = domain.warnings();
    let mut gaps = domain.gaps();
    gaps.remove(domain.main_body());
    let (mut gaps, mut lines, mut hinges) = (gaps.into_iter(), Vec::new(), 0);
    for warning in &all {
        let advice = match warning {
            // Past the sixth digit, so that rounding for print cannot fall short.
            Warning::Uncoupled { .. } => {
                gaps.next().flatten().map_or("; --join all joins it".to_owned(), |gap| {
                    let other = domain.model().parts()[gap.other_part].name();
                    format!(
                        "; it is {} from '{other}', and --join {} joins them",
                        number(gap.distance),
                        number(gap.distance * 1.0001)
                    )
                })
            }
            Warning::Joined { .. } => "; --join 0 leaves them apart".to_owned(),
            Warning::NoArea { .. } => {
                hinges += 1;
                if hinges > DESCRIBED {
                    continue;
                }
                String::new()
            }
            _ => String::new(),
        };
        lines.push(format!("{warning}{advice}"));
    }
    lines.extend((hinges > DESCRIBED).then(|| {
        format!("{} more joints have no area; `ddom info` lists them", hinges - DESCRIBED)
    }));
    lines
}
