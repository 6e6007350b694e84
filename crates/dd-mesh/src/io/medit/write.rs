use std::{
    io::{self, Write},
    path::Path,
};

use crate::{
    Dimension,
    io::{
        Result,
        atomic::{Staged, remove_stale},
        companions::solution,
        output::Output,
    },
};

/// Writes the mesh with each part's index as its reference, and any fields to a `.sol` beside it.
/// With no fields an older `.sol` is removed, since other programs would take it for this mesh's.
pub(in crate::io) fn write(path: &Path, output: &Output) -> Result<()> {
    let mesh = Staged::new(path, |out| write_mesh(out, output))?;
    if output.fields.is_empty() {
        remove_stale(&solution(path))?;
    } else {
        Staged::new(&solution(path), |out| write_fields(out, output))?.commit()?;
    }
    mesh.commit()
}

/// Returns the number of axes. The format has no 1D.
fn write_header(out: &mut dyn Write, output: &Output) -> io::Result<usize> {
    let axes = output.axes.max(2);
    writeln!(out, "MeshVersionFormatted 2\nDimension {axes}").map(|()| axes)
}

fn write_mesh(out: &mut dyn Write, output: &Output) -> io::Result<()> {
    let axes = write_header(out, output)?;
    writeln!(out, "Vertices\n{}", output.vertices.len())?;
    for (point, part) in output.vertices.iter().zip(&output.vertex_parts) {
        point.iter().take(axes).try_for_each(|x| write!(out, "{x:?} "))?;
        writeln!(out, "{part}")?;
    }
    let keyword = match output.cell_dimension {
        Dimension::One => "Edges",
        Dimension::Two => "Triangles",
        Dimension::Three => "Tetrahedra",
    };
    writeln!(out, "{keyword}\n{}", output.cell_count())?;
    for (part, cell) in output.cells() {
        cell.iter().try_for_each(|vertex| write!(out, "{} ", vertex + 1))?;
        writeln!(out, "{part}")?;
    }
    writeln!(out, "End")
}

fn write_fields(out: &mut dyn Write, output: &Output) -> io::Result<()> {
    write_header(out, output)?;
    let count = output.fields.len();
    writeln!(out, "SolAtVertices\n{}\n{count}{}", output.vertices.len(), " 1".repeat(count))?;
    for vertex in 0..output.vertices.len() {
        output.fields.iter().try_for_each(|(_, values)| write!(out, "{:?} ", values[vertex]))?;
        writeln!(out)?;
    }
    writeln!(out, "End")
}
