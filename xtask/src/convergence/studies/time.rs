use std::f64::consts::PI;

use dd_apps::Scheme;

use super::prelude::*;

pub(super) const STUDY: Study = Study {
    name: "time",
    title: "Heat and waves in time",
    text: "One mode of an insulated rectangle, made of two with flush sides, decays and swings. The mesh is fixed and \
           the time step shrinks, until the error in space takes over. The paper's steps for heat and waves are first \
           order; the energy-conserving step is second order.",
    run,
};

const RECTANGLE: Geometry = Geometry::union(
    |h| geometry::rectangle([0.0; 2], [2.0, 1.0], h),
    |h| {
        vec![
            geometry::rectangle([0.0; 2], [1.3, 1.0], h),
            geometry::rectangle([0.8, 0.0], [2.0, 1.0], 0.9 * h),
        ]
    },
);

const EIGENVALUE: f64 = 1.25 * PI * PI;
const HEAT_TIME: f64 = 0.1;
const WAVE_TIME: f64 = 0.55;

fn mode(p: Point) -> f64 {
    (PI * p.x / 2.0).cos() * (PI * p.y).cos()
}

fn run(effort: Effort) -> Result<Findings> {
    let mut panels =
        ["heat", "implicit wave", "conserving wave"].map(|name| Panel::new("time step", name));
    for method in CONVERGENT {
        let space = method.space(&RECTANGLE, effort.pick(0.02, 0.01))?;
        for steps in [3, 4, 6, 8, 12] {
            let decay = (-EIGENVALUE * HEAT_TIME).exp();
            let heat = Heat::for_time(HEAT_TIME).with_steps(steps).solve(&space, mode)?.values;
            panels[0].add(
                method.label,
                HEAT_TIME / steps as f64,
                errors(&space, &heat, |p| decay * mode(p))[1],
            );
            for (panel, scheme, steps) in
                [(1, Scheme::Implicit, 4 * steps), (2, Scheme::Conserving, steps)]
            {
                let swing = (EIGENVALUE.sqrt() * WAVE_TIME).cos();
                let wave = Wave::for_time(WAVE_TIME)
                    .with_steps(steps)
                    .with_scheme(scheme)
                    .solve(&space, mode, 0.0)?;
                panels[panel].add(
                    method.label,
                    WAVE_TIME / steps as f64,
                    errors(&space, &wave.displacement, |p| swing * mode(p))[1],
                );
            }
        }
    }
    let mut checks = Vec::new();
    for (panel, least) in panels.iter().zip([0.8, 0.8, 1.6]) {
        let check = |method: Method| {
            Check::at_least(
                format!("{}, {}: order", panel.y_label, method.label),
                panel.order(method.label),
                least,
            )
        };
        checks.extend([BOUNDARY, NITSCHE].map(check));
    }
    Ok(Findings { figures: vec![Figure::plots("L2 error at the end", panels)], checks })
}
