use super::{axis_orders, require, require_room};
use crate::{Dimension, Mesh, MeshError, point};

/// The interval from `start` to `end` in equal segments.
pub fn interval(start: f64, end: f64, cells: usize) -> Result<Mesh, MeshError> {
    grid(Dimension::One, [start], [end], [cells])
}

/// The rectangle between two corners, with two triangles to a cell.
pub fn rectangle(min: [f64; 2], max: [f64; 2], cells: [usize; 2]) -> Result<Mesh, MeshError> {
    grid(Dimension::Two, min, max, cells)
}

/// The box between two corners, with six tetrahedra to a cell.
pub fn cuboid(min: [f64; 3], max: [f64; 3], cells: [usize; 3]) -> Result<Mesh, MeshError> {
    grid(Dimension::Three, min, max, cells)
}

fn grid<const D: usize>(
    dimension: Dimension,
    min: [f64; D],
    max: [f64; D],
    cells: [usize; D],
) -> Result<Mesh, MeshError> {
    require((0..D).all(|k| min[k] < max[k]), "a box must end after it starts, on every axis")?;
    require(!cells.contains(&0), "a box needs at least one cell along every axis")?;
    require_room(
        cells.iter().map(|&n| n as f64).product::<f64>() * axis_orders::<D>().count() as f64,
    )?;

    let strides: [usize; D] = std::array::from_fn(|k| cells[..k].iter().map(|n| n + 1).product());
    let (mut vertices, mut corners) = (Vec::new(), Vec::new());
    for vertex in 0..cells.iter().map(|n| n + 1).product() {
        let index: [usize; D] = std::array::from_fn(|k| vertex / strides[k] % (cells[k] + 1));
        // The last layer is set directly, so that faces given as flush are exactly so.
        vertices.push(point::<D>(std::array::from_fn(|k| match index[k] {
            last if last == cells[k] => max[k],
            step => min[k] + (max[k] - min[k]) * (step as f64 / cells[k] as f64),
        })));
        if (0..D).all(|k| index[k] < cells[k]) {
            for order in axis_orders::<D>() {
                corners.extend((0..=D).map(|walked| {
                    vertex + order[..walked].iter().map(|&axis| strides[axis]).sum::<usize>()
                }));
            }
        }
    }
    Mesh::new(dimension, vertices, corners)
}
