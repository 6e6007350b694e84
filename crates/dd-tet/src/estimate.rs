use crate::{
    geometry::{area, mean, normal},
    skin::size_for_thickness,
    solid::Solid,
};

/// The number of places, spread evenly by area, at which the thickness is measured.
const SOUNDINGS: usize = 64;

/// Guesses how many elements a solid takes at an edge length, without meshing it.
pub(crate) struct Estimate<'a> {
    solid: &'a Solid,
    thicknesses: Vec<f64>,
}

impl<'a> Estimate<'a> {
    pub(crate) fn new(solid: &'a Solid) -> Self {
        let (mut thicknesses, mut passed) = (Vec::new(), 0.0);
        for triangle in solid.index.triangles() {
            passed += area(triangle) / solid.area;
            let due = (passed * SOUNDINGS as f64).round() as usize;
            if due > thicknesses.len() {
                let inward = -normal(triangle).normalize();
                thicknesses
                    .resize(due, solid.index.cast(&mean(*triangle), &inward, true, solid.noise));
            }
        }
        Self { solid, thicknesses }
    }

    /// For its span, its skin and its bulk, were it nowhere thin.
    pub(crate) fn plain(&self, length: f64) -> f64 {
        let across = self.solid.frame.scale / length;
        across * (6.0 + across * (3.0 * self.solid.area + across * 9.0 * self.solid.volume))
    }

    /// The same with the smaller elements of its thin walls.
    pub(crate) fn full(&self, length: f64) -> f64 {
        let local = length / self.solid.frame.scale;
        let extra =
            |&thickness: &f64| size_for_thickness(thickness, local).powi(-2) - local.powi(-2);
        let per_area = self.thicknesses.iter().map(extra).sum::<f64>() / SOUNDINGS as f64;
        self.plain(length) + 3.5 * self.solid.area * per_area.max(0.0)
    }
}
