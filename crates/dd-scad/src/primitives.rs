//! The leaves of a tree, with the vertices that OpenSCAD gives them. One with a size that is not
//! above zero is empty.

use dd_mesh::{Point, Surface};

use crate::{
    arguments::Arguments,
    facets::{self, Resolution},
    fault::{Budget, Result},
    region::{Loop, Region, check_range},
    solid::{Triangle, triangles_of},
    sweep::{Layer, sweep},
};

/// What a shape is made from, besides its children.
pub(crate) struct Recipe<'a> {
    pub(crate) arguments: &'a Arguments<'a>,
    pub(crate) resolution: Resolution,
    pub(crate) budget: &'a mut Budget,
}

impl Recipe<'_> {
    pub(crate) fn square(self) -> Result<Region> {
        let size = self.arguments.sizes("size")?;
        if size.iter().any(|&side| side <= 0.0) {
            return Ok(Region::default());
        }
        Region::simple(self.rectangle(size)?)
    }

    pub(crate) fn circle(self) -> Result<Region> {
        let radius = self.arguments.number("r")?.unwrap_or(1.0);
        if radius <= 0.0 {
            return Ok(Region::default());
        }
        Region::simple(facets::circle(radius, self.budget.take(self.resolution.sides(radius), 1)?))
    }

    pub(crate) fn polygon(self) -> Result<Region> {
        let points = self.arguments.rows::<2>("points")?;
        let mut paths = self.arguments.indices("paths", points.len())?;
        if paths.is_empty() {
            paths.push((0..points.len()).collect());
        }
        self.budget.take(1.0, paths.iter().map(Vec::len).sum())?;
        let corners = |path: &Vec<usize>| path.iter().map(|&index| points[index]).collect();
        Region::even_odd(&paths.iter().map(corners).collect::<Vec<Loop>>())
    }

    pub(crate) fn cube(self) -> Result<Vec<Triangle>> {
        let size @ [width, depth, height] = self.arguments.sizes("size")?;
        if size.iter().any(|&side| side <= 0.0) {
            return Ok(Vec::new());
        }
        check_range(&size)?;
        sweep(&[self.rectangle([width, depth])?], &self.span(height)?.map(|z| Layer::level(z, 1.0)))
    }

    pub(crate) fn cylinder(self) -> Result<Vec<Triangle>> {
        let number = |key, default| self.arguments.number(key).map(|x| x.unwrap_or(default));
        let (height, radius) = (number("h", 1.0)?, number("r", 1.0)?);
        let (bottom, top) = (number("r1", radius)?, number("r2", radius)?);
        if height <= 0.0 || bottom.min(top) < 0.0 || bottom.max(top) == 0.0 {
            return Ok(Vec::new());
        }
        let sides = self.budget.take(self.resolution.sides(bottom.max(top)), 2)?;
        let [low, high] = self.span(height)?;
        sweep(&[facets::circle(1.0, sides)], &[Layer::level(low, bottom), Layer::level(high, top)])
    }

    /// Rings at even steps of latitude, with no vertex at either pole.
    pub(crate) fn sphere(self) -> Result<Vec<Triangle>> {
        let radius = self.arguments.number("r")?.unwrap_or(1.0);
        if radius <= 0.0 {
            return Ok(Vec::new());
        }
        let sides = self.resolution.sides(radius);
        let rings = (sides / 2.0).ceil();
        let sides = self.budget.take(sides, rings as usize)?;
        let ring = |ring: usize| {
            let [cos, sin] = facets::direction(180.0 * (ring as f64 + 0.5) / rings);
            Layer::level(-radius * cos, radius * sin)
        };
        sweep(&[facets::circle(1.0, sides)], &(0..rings as usize).map(ring).collect::<Vec<_>>())
    }

    pub(crate) fn polyhedron(self) -> Result<Vec<Triangle>> {
        let points = self.arguments.rows::<3>("points")?;
        check_range(points.as_flattened())?;
        let mut faces = self.arguments.indices("faces", points.len())?;
        faces.extend(self.arguments.indices("triangles", points.len())?);
        if faces.iter().all(|face| face.len() < 3) {
            return Ok(Vec::new());
        }
        self.budget.take(1.0, points.len().max(faces.len() / 2))?;
        let points = points.into_iter().map(Point::from).collect();
        Ok(triangles_of(&Surface::from_polygons("", points, &faces)?).collect())
    }

    /// The ends of a length along one axis.
    pub(crate) fn span(&self, length: f64) -> Result<[f64; 2]> {
        let half = length / 2.0;
        Ok(if self.arguments.flag("center")? { [-half, half] } else { [0.0, length] })
    }

    fn rectangle(&self, [width, depth]: [f64; 2]) -> Result<Loop> {
        let ([left, right], [front, back]) = (self.span(width)?, self.span(depth)?);
        Ok(vec![[left, front], [right, front], [right, back], [left, back]])
    }
}
