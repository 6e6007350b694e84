use std::io::{Result, Write};

use super::name::spelled;
use crate::{Bounds, Dimension, io::output::Output};

/// Writes each part as an entity in a physical group of its own, both tagged with its index plus one.
pub(in crate::io) fn write(out: &mut dyn Write, output: &Output) -> Result<()> {
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    write_parts(out, output)?;
    write_nodes(out, output)?;
    write_elements(out, output)?;
    for (name, (_, values)) in output.column_names(&[], spelled).iter().zip(&output.fields) {
        write_view(out, "NodeData", name, values)?;
    }
    let parts: Vec<usize> = output.cells().map(|(part, _)| part).collect();
    write_view(out, "ElementData", "part", &parts)
}

fn write_parts(out: &mut dyn Write, output: &Output) -> Result<()> {
    let (axes, count) = (output.cell_dimension.axes(), output.parts.len());
    writeln!(out, "$PhysicalNames\n{count}")?;
    for (tag, part) in (1..).zip(&output.parts) {
        writeln!(out, "{axes} {tag} \"{}\"", spelled(part.name))?;
    }
    let [curves, surfaces, volumes] = [1, 2, 3].map(|own| if own == axes { count } else { 0 });
    writeln!(out, "$EndPhysicalNames\n$Entities\n0 {curves} {surfaces} {volumes}")?;
    for (tag, part) in (1..).zip(&output.parts) {
        let Bounds { min, max } = Bounds::around(part.corners.iter().map(|&v| &output.vertices[v]));
        write!(out, "{tag}")?;
        min.iter().chain(max.iter()).try_for_each(|x| write!(out, " {x:?}"))?;
        writeln!(out, " 1 {tag} 0")?;
    }
    writeln!(out, "$EndEntities")
}

/// One block for each run of vertices of one part, which keeps their order.
fn write_nodes(out: &mut dyn Write, output: &Output) -> Result<()> {
    let runs = || output.vertex_parts.chunk_by(|a, b| a == b);
    writeln!(out, "$Nodes\n{} {1} 1 {1}", runs().count(), output.vertices.len())?;
    let mut start = 0;
    for run in runs() {
        writeln!(out, "{} {} 0 {}", output.cell_dimension.axes(), run[0] + 1, run.len())?;
        (1..=run.len()).try_for_each(|k| writeln!(out, "{}", start + k))?;
        for p in &output.vertices[start..][..run.len()] {
            writeln!(out, "{:?} {:?} {:?}", p.x, p.y, p.z)?;
        }
        start += run.len();
    }
    writeln!(out, "$EndNodes")
}

fn write_elements(out: &mut dyn Write, output: &Output) -> Result<()> {
    let dimension = output.cell_dimension;
    let code = match dimension {
        Dimension::One => 1,
        Dimension::Two => 2,
        Dimension::Three => 4,
    };
    writeln!(out, "$Elements\n{} {1} 1 {1}", output.parts.len(), output.cell_count())?;
    let mut tags = 1usize..;
    for (entity, part) in (1..).zip(&output.parts) {
        let cells = part.corners.chunks(dimension.corners());
        writeln!(out, "{} {entity} {code} {}", dimension.axes(), cells.len())?;
        for (cell, tag) in cells.zip(&mut tags) {
            write!(out, "{tag}")?;
            cell.iter().try_for_each(|vertex| write!(out, " {}", vertex + 1))?;
            writeln!(out)?;
        }
    }
    writeln!(out, "$EndElements")
}

fn write_view(
    out: &mut dyn Write,
    section: &str,
    name: &str,
    values: &[impl std::fmt::Debug],
) -> Result<()> {
    writeln!(out, "${section}\n1\n\"{name}\"\n1\n0\n3\n0\n1\n{}", values.len())?;
    (1usize..).zip(values).try_for_each(|(tag, value)| writeln!(out, "{tag} {value:?}"))?;
    writeln!(out, "$End{section}")
}
