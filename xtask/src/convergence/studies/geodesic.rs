use super::prelude::*;

pub(super) const STUDY: Study = Study {
    name: "geodesic",
    title: "Geodesic distance round a corner",
    text: "An L of two rectangles, with the source in one arm. The exact path to the other arm bends at the inner \
           corner. The heat method is below first order there on one mesh too, and that error hides the coupling's.",
    run,
};

const SOURCE: Point = Point::new(1.75, 0.5, 0.0);
const CORNER: Point = Point::new(1.0, 1.0, 0.0);

const L_SHAPE: Geometry = Geometry::union(
    |h| {
        let square = shapes::rectangle([0.0; 2], [2.0; 2], [2 * geometry::cells(1.0, h); 2])?;
        let kept = (0..square.element_count())
            .filter(|&element| square.simplex(element).centroid().coords.xy().min() < 1.0);
        Ok(Mesh::new(
            square.dimension(),
            square.vertices().to_vec(),
            kept.flat_map(|e| square.element(e).to_vec()).collect(),
        )?)
    },
    |h| {
        vec![
            geometry::rectangle([0.0; 2], [2.0, 1.0], 1.04 * h),
            geometry::rectangle([0.0; 2], [1.0, 2.0], 0.93 * h),
        ]
    },
);

fn exact(point: Point) -> f64 {
    let is_hidden = point.y > 1.0 && (CORNER - SOURCE).cross(&(point - SOURCE)).z < 0.0;
    if is_hidden {
        (CORNER - SOURCE).norm() + (point - CORNER).norm()
    } else {
        (point - SOURCE).norm()
    }
}

fn run(effort: Effort) -> Result<Findings> {
    let all = Errors::sweep(&L_SHAPE, &CONVERGENT, &effort.sizes(0.1, 5, 8), |space| {
        Ok(errors(space, &Geodesic::new().solve(space, &[Source::Point(SOURCE)])?.values, exact))
    })?;
    let mut checks = Vec::new();
    for Method { label, .. } in [BOUNDARY, NITSCHE] {
        checks.push(Check::at_least(
            format!("{label}: order of the L2 error"),
            all.l2.order(label),
            0.6,
        ));
        checks.push(Check::at_most(
            format!("{label}: largest error over one mesh's, at any size"),
            all.largest.worst_ratio(label, SINGLE.label),
            3.0,
        ));
    }
    Ok(Findings { figures: vec![Figure::plots("Round a corner", all)], checks })
}
