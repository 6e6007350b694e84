//! The cells that VTK lists but does not show.

use crate::io::{Warning, listing::Listing};

/// The flags of cells that another piece owns, that finer cells replace, and that are hidden.
const ABSENT_CELL: u8 = 1 | 8 | 32;
/// The flag of a point that hides the cells around it.
const HIDDEN_POINT: u8 = 2;

/// Whether each cell and each point is hidden, in the numbers of the file. Those past the end are not.
#[derive(Default)]
pub(super) struct Ghosts {
    cells: Vec<bool>,
    points: Vec<bool>,
}

impl Ghosts {
    /// Whether the array with this name marks ghosts. Before version 6.3 VTK gave levels, not flags.
    pub(super) fn are_in(name: &str) -> bool {
        matches!(name, "vtkGhostType" | "vtkGhostLevels")
    }

    /// Takes in an array whose first value is for the cell `first`.
    pub(super) fn mark_cells(&mut self, name: &str, first: usize, values: &[f64]) {
        let flags = if name == "vtkGhostType" { ABSENT_CELL } else { u8::MAX };
        mark(&mut self.cells, first, values, flags);
    }

    /// Takes in an array whose first value is for the point `first`.
    pub(super) fn mark_points(&mut self, name: &str, first: usize, values: &[f64]) {
        let flags = if name == "vtkGhostType" { HIDDEN_POINT } else { 0 };
        mark(&mut self.points, first, values, flags);
    }

    pub(super) fn remove_from(&self, listing: &mut Listing) {
        if !self.cells.contains(&true) && !self.points.contains(&true) {
            return;
        }
        let is_set = |marks: &[bool], index: usize| marks.get(index) == Some(&true);
        let count = listing.retain_cells(|number, corners| {
            !is_set(&self.cells, number) && !corners.iter().any(|&v| is_set(&self.points, v))
        });
        if count > 0 {
            listing.warn(Warning::Ignored { what: format!("{count} hidden or ghost cells") });
        }
    }
}

fn mark(marks: &mut Vec<bool>, first: usize, values: &[f64], flags: u8) {
    marks.resize(marks.len().max(first + values.len()), false);
    marks[first..].iter_mut().zip(values).for_each(|(mark, &x)| *mark |= x as u8 & flags != 0);
}
