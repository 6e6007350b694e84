//! How the cost grows with the number of elements and of parts.

use std::path::Path;

use anyhow::Result;
use dd_apps::prelude::*;

use super::{Row, best_time};
use crate::ddom::Ddom;

pub(super) fn run(ddom: &Ddom) -> Result<Vec<Row>> {
    let poisson = |tets: usize| {
        let run = ddom.run(
            "poisson",
            Path::new("--example=balls"),
            &format!("--tets {tets} --rhs 1 --boundary 0"),
        )?;
        let job = format!("Poisson on {} tets, whole", run.number("/elements"));
        anyhow::Ok(Row::new(job, run.seconds).with_memory(run.peak_memory))
    };
    let coupling = |parts: usize| {
        let model = lattice(parts)?;
        anyhow::Ok(Row::new(
            format!("coupling {parts} parts"),
            best_time(5, || Domain::new(model.clone())),
        ))
    };
    let against =
        |large: Row, small: &Row| large.against(Some((small.job.clone(), small.seconds)), 15.0);
    let (million, hundred) = (poisson(1_000_000)?, coupling(100)?);
    let (larger, more) =
        (against(poisson(10_000_000)?, &million), against(coupling(1000)?, &hundred));
    Ok(vec![million, larger, hundred, more])
}

/// Balls in a square sheet, each overlapping its four neighbours.
fn lattice(parts: usize) -> Result<Model> {
    let (ball, side) = (shapes::ball([0.0; 3], 0.65, 0.15)?, parts.isqrt());
    let place = |index: usize| ball.translated([(index % side) as f64, (index / side) as f64, 0.0]);
    Ok(Model::from_meshes((0..parts).map(place).collect::<Result<Vec<_>, _>>()?)?)
}
