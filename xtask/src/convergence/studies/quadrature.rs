use super::{poisson::RADIAL, prelude::*};

pub(super) const STUDY: Study = Study {
    name: "quadrature",
    title: "Quadrature",
    text: "Radial Poisson on the annuli, with each way to measure the overlap. More points help with diminishing \
           returns, as the paper says: even exact volumes leave the ties' own first-order error. The volume is \
           compared with the area between the two outermost polygons.",
    run,
};

const RULES: [(&str, Method, Quadrature); 8] = [
    (SINGLE.label, SINGLE, Quadrature::Corners),
    ("corners", BOUNDARY, Quadrature::Corners),
    (NITSCHE.label, NITSCHE, Quadrature::Exact),
    ("3 points", BOUNDARY, Quadrature::Symmetric { points: 3 }),
    ("12 points", BOUNDARY, Quadrature::Symmetric { points: 12 }),
    ("16 random", BOUNDARY, Quadrature::MonteCarlo { samples: 16, seed: 0 }),
    ("256 random", BOUNDARY, Quadrature::MonteCarlo { samples: 256, seed: 0 }),
    ("exact", BOUNDARY, Quadrature::Exact),
];

fn run(effort: Effort) -> Result<Findings> {
    let (mut volume, mut solution) =
        (Panel::new("h", "relative error of the volume"), Panel::new("h", "largest error"));
    let mut exact_volumes = Vec::new();
    for (label, method, quadrature) in RULES {
        for h in effort.sizes(0.1, 4, 7) {
            let space = Space::with_quadrature(method.domain(&geometry::ANNULI, h)?, quadrature)?;
            solution.add(label, h, RADIAL.errors(&space)?[0]);
            let error = (space.volume() / polygon_area(space.model()) - 1.0).abs();
            if quadrature == Quadrature::Exact || method.coupling.is_none() {
                exact_volumes.push(error);
            } else {
                volume.add(label, h, error);
            }
        }
    }
    let checks = vec![
        Check::at_most("exact quadrature: error of the volume", largest(exact_volumes), 1e-12),
        Check::at_most("corners: error of the volume", largest(volume.values("corners")), 0.03),
        Check::at_most(
            "12 points: error of the volume",
            largest(volume.values("12 points")),
            0.005,
        ),
        Check::at_most(
            "256 random: error of the volume",
            largest(volume.values("256 random")),
            0.001,
        ),
        Check::at_most(
            "exact: largest error over the corners', on the finest",
            solution.last("exact") / solution.last("corners"),
            1.0,
        ),
    ];
    Ok(Findings {
        figures: vec![
            Figure::plots("Error in the solution", [solution]),
            Figure::plots("Error in the volume", [volume]),
        ],
        checks,
    })
}

/// By the divergence theorem, over the edges on the radii 1 and 2.
fn polygon_area(model: &Model) -> f64 {
    let edges = model.meshes().flat_map(|mesh| {
        mesh.boundary_facets().iter().map(|&f| (mesh.facet_simplex(f), mesh.facet_normal(f)))
    });
    let outermost = edges.filter(|(edge, _)| (edge.corners()[0].coords.norm() - 1.5).abs() > 0.49);
    outermost.map(|(edge, normal)| edge.measure() * normal.dot(&edge.centroid().coords) / 2.0).sum()
}
