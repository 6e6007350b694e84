//! The direction in which distance grows, from a heat step that is long enough.

use dd_fem::Space;
use dd_mesh::Vector;
use dd_solve::{Route, Solution, SolverOptions};

use super::GeodesicSolver;
use crate::error::{AppError, Result};

/// Heat falls by `e` over the root of the time step, and doubles can follow it this many times.
const DECAYS: f64 = 500.0;

/// The search ends when heat spreads this many times further than the shape is wide.
const GIVE_UP: f64 = 1000.0;

pub(super) fn first_step(space: &Space) -> f64 {
    let model = space.model();
    let sizes = model
        .meshes()
        .flat_map(|mesh| (0..mesh.element_count()).map(|e| mesh.simplex(e).diameter()));
    let used = sizes.zip(space.adjusted_measures()).filter(|&(_, &measure)| measure > 0.0);
    let (total, count) =
        used.fold((0.0, 0.0), |(total, count), (size, _)| (total + size, count + 1.0));
    (total / count).powi(2)
}

pub(super) struct Flow {
    /// A unit vector in each element that heat reaches.
    pub(super) directions: Vec<Vector>,
    pub(super) time_step: f64,
    pub(super) residual: f64,
}

impl GeodesicSolver {
    /// Only a factor resolves heat that is hundreds of decades below its peak.
    pub(super) fn heat_options(&self) -> SolverOptions {
        match self.options.route {
            Route::Automatic => self.options.clone().with_route(Route::Direct),
            _ => self.options.clone(),
        }
    }

    /// Raises the time step until the heat is usable. `diffuse` gets the number of raises and the
    /// step, and returns the heat, with a peak near 1, and the route that found it.
    pub(super) fn flow(
        &self,
        reached: &[bool],
        diffuse: impl Fn(usize, f64) -> Result<(Solution, Route)>,
    ) -> Result<Flow> {
        let longest = (GIVE_UP * self.space.model().bounds().diagonal()).powi(2);
        let mut time_step = self.first_step;
        for raises in 0.. {
            let (heat, route) = diffuse(raises, time_step)?;
            let range = if route == Route::NullSpace { (-DECAYS).exp() } else { 1e-7 };
            let floor = range * heat.values.max();
            if heat.values.iter().zip(reached).all(|(&value, &reached)| !reached || value > floor) {
                // The logarithm is nearly linear in the distance, so that elements can follow it.
                let depth =
                    heat.values.map_with_location(|v, _, u| if reached[v] { -u.ln() } else { 0.0 });
                let mut directions = self.space.gradient(depth.as_slice());
                directions.iter_mut().for_each(|d| *d = d.try_normalize(0.0).unwrap_or_default());
                return Ok(Flow { directions, time_step, residual: heat.residual });
            }
            if time_step > longest {
                break;
            }
            time_step *= 4.0;
        }
        Err(AppError::HeatNotPositive { time_step })
    }
}
