//! Keeps the record of what is done to each surface.

use std::collections::BTreeMap;

use dd_mesh::Surface;

use super::{Boundary, Shell, sew::Seam};
use crate::{
    Mending, Repair, Sheets, Tally, Warning,
    frame::Frame,
    geometry::{Triangle, area, size_of},
};

pub(crate) struct Ledger<'a> {
    surfaces: &'a [Surface],
    model: Frame,
    /// The area of each surface, in the frame of the model.
    areas: Vec<f64>,
    /// For each repair, the area that it concerns of each surface.
    repairs: BTreeMap<Repair, BTreeMap<usize, f64>>,
    holes: Vec<usize>,
    /// The surface that each is the back of, or itself.
    fronts: Vec<usize>,
    /// The caps, and the seams as triangles without area.
    traces: Vec<(Repair, usize, Triangle)>,
    /// The parts that a repair made from end to end.
    wholly: Vec<(Repair, usize)>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(surfaces: &'a [Surface], model: Frame) -> Self {
        let area_of = |surface: &Surface| {
            let local = |t: &[usize; 3]| t.map(|v| model.to_unrounded(&surface.vertices()[v]));
            surface.triangles().iter().map(|triangle| area(&local(triangle))).sum()
        };
        Self {
            surfaces,
            model,
            areas: surfaces.iter().map(area_of).collect(),
            repairs: BTreeMap::new(),
            holes: vec![0; surfaces.len()],
            fronts: (0..surfaces.len()).collect(),
            traces: Vec::new(),
            wholly: Vec::new(),
        }
    }

    /// Takes the areas of the surfaces from these shells, in which no face is given twice.
    pub(super) fn measure<'s>(&mut self, shells: impl Iterator<Item = &'s Shell>) {
        self.areas.fill(0.0);
        for shell in shells {
            for (corners, source) in shell.triangles.iter().zip(&shell.sources) {
                let triangle = corners.map(|vertex| self.model.to_unrounded(&shell.points[vertex]));
                source.inspect(|&surface| self.areas[surface] += area(&triangle));
            }
        }
    }

    /// The name of a part: that of its namesake, less the number if it has all of those numbered.
    pub(crate) fn name(&self, boundary: &Boundary) -> &'a str {
        let name = self.surfaces[boundary.namesake].name();
        let is_sibling = |surface: &Surface| stem(surface.name()) == stem(name);
        let own = boundary
            .shell
            .surfaces()
            .into_iter()
            .filter(|&s| is_sibling(&self.surfaces[s]))
            .count();
        let has_all = own > 1
            && !boundary.has_cavities
            && own == self.surfaces.iter().filter(|surface| is_sibling(surface)).count();
        if has_all { stem(name) } else { name }
    }

    pub(super) fn surface_count(&self) -> usize {
        self.surfaces.len()
    }

    /// The diagonal of the model.
    pub(crate) fn diagonal(&self) -> f64 {
        self.model.scale
    }

    /// The size of the model, as a share of its diagonal.
    pub(super) fn size(&self) -> f64 {
        size_of(1.0, self.areas.iter().sum())
    }

    /// The area of a shell over that of the surfaces which it is from.
    pub(super) fn share_of_surfaces(&self, shell: &Shell) -> f64 {
        let whole: f64 = shell.surfaces().into_iter().map(|surface| self.areas[surface]).sum();
        shell.given_area_in(self.model) / whole
    }

    /// The first of the shell's surfaces that is nearly as large as any.
    pub(super) fn namesake(&self, shell: &Shell) -> usize {
        let surfaces = shell.surfaces();
        let largest = surfaces.iter().map(|&surface| self.areas[surface]).fold(0.0, f64::max);
        surfaces.into_iter().find(|&surface| self.areas[surface] >= 0.9 * largest).unwrap_or(0)
    }

    pub(super) fn record(&mut self, repair: Repair, shell: &Shell) {
        let areas = self.repairs.entry(repair).or_default();
        for (triangle, source) in shell.triangles_in(self.model).iter().zip(&shell.sources) {
            source.inspect(|&surface| *areas.entry(surface).or_default() += area(triangle));
        }
    }

    /// Records a finished part, with what the mesher gave up in it.
    pub(crate) fn record_part(
        &mut self,
        part: usize,
        boundary: &Boundary,
        given_up: Option<Repair>,
    ) {
        self.wholly.extend(boundary.is_sheet.then_some((Repair::Thickened, part)));
        self.wholly.extend(
            (given_up == Some(Repair::Approximated)).then_some((Repair::Approximated, part)),
        );
        if let Some(repair) = given_up {
            let areas = boundary.shell.surfaces().into_iter().map(|s| (s, self.areas[s]));
            self.repairs.entry(repair).or_default().extend(areas);
        }
    }

    pub(super) fn record_caps(&mut self, shell: &Shell, holes: usize) {
        if holes > 0 {
            let namesake = self.namesake(shell);
            self.holes[namesake] += holes;
            self.record(Repair::Closed, shell);
            let caps = shell.triangles.iter().zip(&shell.sources).filter(|(_, s)| s.is_none());
            let corners = caps.map(|(cap, _)| cap.map(|vertex| shell.points[vertex]));
            self.traces.extend(corners.map(|cap| (Repair::Closed, namesake, cap)));
        }
    }

    pub(super) fn record_seams(&mut self, seams: Vec<Seam>) {
        for Seam { surface, ends: [a, b] } in seams {
            self.repairs.entry(Repair::Sewn).or_default().insert(surface, self.areas[surface]);
            self.traces.push((Repair::Sewn, surface, [a, b, b]));
        }
    }

    pub(super) fn record_twin(&mut self, back: &Shell, front: &Shell) {
        let front = self.namesake(front);
        back.surfaces().into_iter().for_each(|surface| self.fronts[surface] = front);
    }

    /// The parts that each surface went into, solids before sheets.
    pub(crate) fn parts_of_surfaces(&self, boundaries: &[Boundary]) -> Vec<Vec<usize>> {
        let mut parts = vec![Vec::new(); self.surfaces.len()];
        for is_sheet in [false, true] {
            for (part, boundary) in boundaries.iter().enumerate() {
                if boundary.is_sheet == is_sheet {
                    boundary.shell.surfaces().into_iter().for_each(|s| parts[s].push(part));
                }
            }
        }
        self.fronts.iter().map(|&front| parts[self.fronts[front]].clone()).collect()
    }

    /// One for each surface that was skipped or closed.
    pub(crate) fn warnings(&self, parts: &[Vec<usize>], sheets: Sheets) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (index, surface) in self.surfaces.iter().enumerate() {
            let surface = || surface.name().to_owned();
            let is_skipped =
                self.repairs.get(&Repair::Skipped).is_some_and(|areas| areas.contains_key(&index));
            if is_skipped || (sheets == Sheets::Skip && parts[index].is_empty()) {
                warnings.push(Warning::Sheet { surface: surface() });
            }
            if let holes @ 1.. = self.holes[index] {
                warnings.push(Warning::HolesClosed { surface: surface(), holes });
            }
        }
        warnings
    }

    /// The name of each surface that was skipped in part, and the area of that in the model's frame.
    pub(crate) fn skipped(&self) -> impl Iterator<Item = (&str, f64)> {
        let areas = self.repairs.get(&Repair::Skipped).into_iter().flatten();
        areas.map(|(&surface, &area)| (self.surfaces[surface].name(), area))
    }

    /// The area of all surfaces but the backs, in the frame of the model.
    pub(crate) fn whole_area(&self) -> f64 {
        (0..self.areas.len()).filter(|&s| self.fronts[s] == s).map(|s| self.areas[s]).sum()
    }

    /// `envelope` is the widest of those of the parts that were simplified.
    pub(crate) fn close(mut self, parts: &[Vec<usize>], envelope: f64) -> Mending {
        let is_apart = |surface: &usize| {
            let has =
                |repair| self.repairs.get(repair).is_some_and(|all| all.contains_key(surface));
            has(&Repair::Carried) || has(&Repair::Skipped)
        };
        let sole = |(parts, front): (&Vec<usize>, &usize)| match parts[..] {
            [part] if !is_apart(front) => Some(part),
            _ => None,
        };
        let sole_parts = parts.iter().zip(&self.fronts).map(sole).collect();

        // A wall inside a surface's own solid is not worth a mention.
        let carried = self.repairs.entry(Repair::Carried).or_default();
        carried.retain(|&surface, _| parts[surface].is_empty());
        self.repairs.retain(|_, areas| !areas.is_empty());
        let tally = |(&repair, areas): (&Repair, &BTreeMap<usize, f64>)| Tally {
            repair,
            surfaces: areas.keys().map(|&s| self.surfaces[s].name().to_owned()).collect(),
            share: (areas.values().sum::<f64>() / self.whole_area()).min(1.0),
            envelope: (repair == Repair::Simplified).then_some(envelope),
        };
        let in_parts = self.traces.iter().flat_map(|&(repair, surface, triangle)| {
            parts[surface].first().map(|&part| (repair, part, triangle))
        });
        Mending {
            tallies: self.repairs.iter().map(tally).collect(),
            traces: in_parts.collect(),
            wholly: self.wholly,
            sole_parts,
        }
    }
}

/// A name without the `_0`, `_1`, … that a reader gives to the shells of one group.
pub(super) fn stem(name: &str) -> &str {
    let is_number = |end: &str| !end.is_empty() && end.bytes().all(|byte| byte.is_ascii_digit());
    name.rsplit_once('_').filter(|(_, end)| is_number(end)).map_or(name, |(stem, _)| stem)
}
