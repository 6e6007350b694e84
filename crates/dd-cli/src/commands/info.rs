//! `info` and `mesh`, which solve nothing.

use std::collections::BTreeSet;

use dd_couple::{Domain, Joint, JointKind};
use dd_mesh::{Bounds, Part, Point};
use serde_json::{Value, json};

use crate::{
    args::Common,
    error::Result,
    job::Job,
    output::{Field, Outcome, Product},
    printable::printable,
    report::{Report, Stage, number},
};

pub(super) fn info(common: &Common) -> Result<()> {
    let mut job = Job::open(common, Product::Parts)?;
    let domain = job.space.domain();
    describe_parts(domain, &mut job.report);
    describe_joints(domain, &job.joints, &mut job.report);
    describe_bodies(domain, &mut job.report);
    // Overlaps and fits show as darker surface. The rest have too little of that.
    let slight =
        job.joints.iter().filter(|joint| !joint.has_area() || joint.kind == JointKind::Gap);
    let markers = slight.map(|joint| joint.bounds.center()).collect();
    job.finish(&Outcome { title: "Parts", markers, ..Outcome::default() })
}

/// Point data passes through, so that a conversion loses nothing.
pub(super) fn mesh(common: &Common) -> Result<()> {
    let mut job = Job::open(common, Product::Fields)?;
    let (model, mut fields) = (job.space.model(), Vec::new());
    for name in model.parts().iter().flat_map(Part::point_data_names).collect::<BTreeSet<_>>() {
        match model.point_data(name) {
            Some(values) => fields.push(Field::new(name, &values.into())),
            None => job
                .report
                .warn([format!("left out the point data '{name}', which some parts lack")]),
        }
    }
    job.finish(&Outcome { title: "Mesh", fields, ..Outcome::default() })
}

fn describe_parts(domain: &Domain, report: &mut Report) {
    let model = domain.model();
    let place = |point: Point| point.iter().map(|&x| number(x)).collect::<Vec<_>>().join(", ");
    let span = |bounds: Bounds| format!("({}) to ({})", place(bounds.min), place(bounds.max));
    let corners =
        |bounds: Bounds| json!([bounds.min.coords.as_slice(), bounds.max.coords.as_slice()]);
    report.line(format!("bounds: {}", span(model.bounds())));
    report.detail("bounds", corners(model.bounds()));

    let width = model
        .parts()
        .iter()
        .map(|part| printable(part.name()).chars().count())
        .fold(4, usize::max)
        .min(40);
    report.line(String::new());
    report.line(format!("{:width$}  {:>9}  {:>11}  bounds", "part", "elements", "size"));
    let mut list = Vec::new();
    for (name, mesh) in model.parts().iter().map(|part| (part.name(), part.mesh())) {
        let (elements, size) = (mesh.element_count(), number(mesh.measure()));
        let shown = printable(name);
        report.line(format!("{shown:width$}  {elements:>9}  {size:>11}  {}", span(mesh.bounds())));
        list.push(json!({
            "name": name,
            "vertices": mesh.vertex_count(),
            "elements": elements,
            "volume": mesh.measure(),
            "bounds": corners(mesh.bounds()),
        }));
    }
    report.line(String::new());
    report.detail("part_list", list);
}

fn describe_joints(domain: &Domain, joints: &[Joint], report: &mut Report) {
    let names =
        |joint: &Joint| joint.parts.map(|part| domain.model().parts()[part].name()).join(", ");
    if !joints.is_empty() {
        report.line(format!("{:7}  {:>11}  {:>11}  parts", "joint", "area", "gap"));
        for joint @ Joint { kind, area, gap, .. } in joints {
            report.line(format!(
                "{:7}  {:>11}  {:>11}  {}",
                kind.name(),
                number(*area),
                number(*gap),
                names(joint)
            ));
        }
        report.line(String::new());
    }
    let slight: Vec<&Joint> = joints.iter().filter(|joint| !joint.has_area()).collect();
    report.warn(slight.first().map(|first| {
        format!(
            "{} of {} joints have no area, such as that of {}",
            slight.len(),
            joints.len(),
            names(first)
        )
    }));
}

fn describe_bodies(domain: &Domain, report: &mut Report) {
    let name = |part: usize| domain.model().parts()[part].name();
    let (gaps, main_body) = (report.stage(Stage::Couple, |_| domain.gaps()), domain.main_body());
    let mut list: Vec<Value> = Vec::new();
    for (body, (parts, gap)) in domain.body_parts().into_iter().zip(gaps).enumerate() {
        let names: Vec<&str> = parts.into_iter().map(name).collect();
        let loose = body != main_body;
        report.line(format!(
            "body {body}{}: {}",
            if loose { " (loose)" } else { "" },
            names.join(", ")
        ));
        let gap = gap.filter(|_| loose);
        if let Some(gap) = gap {
            report.line(format!(
                "  a gap of {} between {} and {}: --join {} joins them",
                number(gap.distance),
                name(gap.part),
                name(gap.other_part),
                // Past the sixth digit, so that rounding for print cannot fall short.
                number(gap.distance * 1.0001),
            ));
        }
        list.push(json!({
            "parts": names,
            "loose": loose,
            "gap": gap.map(|gap| gap.distance),
            "gap_between": gap.map(|gap| [name(gap.part), name(gap.other_part)]),
        }));
    }
    report.detail("body_list", list);
}
