//! Triangles on their way from a file to the boundary of a solid.

use dd_mesh::{Bounds, Components, Point, Surface};

use crate::{
    frame::Frame,
    geometry::{Triangle, area, cone_volume},
};

/// Triangles that remember which surface they came from.
#[derive(Clone, Default)]
pub(crate) struct Shell {
    /// In the coordinates of the file.
    pub(crate) points: Vec<Point>,
    pub(crate) triangles: Vec<[usize; 3]>,
    /// The index of each triangle's surface, or `None` for a cap.
    pub(crate) sources: Vec<Option<usize>>,
}

impl Shell {
    pub(super) fn of(surface: &Surface, source: usize) -> Self {
        let (points, triangles) = (surface.vertices().to_vec(), surface.triangles().to_vec());
        Self { points, sources: vec![Some(source); triangles.len()], triangles }.compacted()
    }

    /// The triangles of all, with no vertex shared between two.
    pub(crate) fn joined<'a>(shells: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut whole = Self::default();
        for shell in shells {
            let first = whole.points.len();
            whole.triangles.extend(shell.triangles.iter().map(|t| t.map(|vertex| first + vertex)));
            whole.points.extend(&shell.points);
            whole.sources.extend(&shell.sources);
        }
        whole
    }

    /// These of its triangles, with only the vertices that they use, in their order.
    pub(super) fn selection(&self, chosen: impl IntoIterator<Item = usize>) -> Self {
        let (mut triangles, sources): (Vec<[usize; 3]>, Vec<_>) =
            chosen.into_iter().map(|t| (self.triangles[t], self.sources[t])).unzip();
        let mut used = triangles.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
        for corner in triangles.as_flattened_mut() {
            *corner = used.partition_point(|vertex| vertex < corner);
        }
        Self { points: used.into_iter().map(|v| self.points[v]).collect(), triangles, sources }
    }

    pub(super) fn compacted(&self) -> Self {
        self.selection(0..self.triangles.len())
    }

    /// One shell for each component of its triangles.
    pub(super) fn split(&self, components: &Components) -> Vec<Self> {
        let mut members = vec![Vec::new(); components.count()];
        components.labels().iter().enumerate().for_each(|(t, &label)| members[label].push(t));
        members.into_iter().map(|members| self.selection(members)).collect()
    }

    pub(super) fn reverse(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// The surfaces that it has triangles of, in order.
    pub(crate) fn surfaces(&self) -> Vec<usize> {
        let mut surfaces: Vec<usize> = self.sources.iter().flatten().copied().collect();
        surfaces.sort_unstable();
        surfaces.dedup();
        surfaces
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::around(&self.points)
    }

    pub(crate) fn frame(&self) -> Frame {
        Frame::around(&self.bounds())
    }

    pub(crate) fn points_in(&self, frame: Frame) -> Vec<Point> {
        self.points.iter().map(|point| frame.to_local(point)).collect()
    }

    pub(crate) fn triangles_in(&self, frame: Frame) -> Vec<Triangle> {
        let points = self.points_in(frame);
        self.triangles.iter().map(|triangle| triangle.map(|vertex| points[vertex])).collect()
    }

    /// The area of the triangles that are not caps.
    pub(super) fn given_area_in(&self, frame: Frame) -> f64 {
        let triangles = self.triangles_in(frame);
        triangles.iter().zip(&self.sources).filter(|(_, s)| s.is_some()).map(|(t, _)| area(t)).sum()
    }

    /// The volume of a closed shell over its area, as a share of its diagonal. Negative if it
    /// faces inward.
    pub(super) fn depth(&self) -> f64 {
        let triangles = self.triangles_in(self.frame());
        let area: f64 = triangles.iter().map(area).sum();
        triangles.iter().map(cone_volume).sum::<f64>() / area.max(f64::MIN_POSITIVE)
    }
}
