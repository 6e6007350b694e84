//! Tests of `dd-couple` through its public interface.

mod contact;
mod csg;
mod exact;
mod joints;
mod ties;

use dd_couple::{Domain, DomainOptions};
use dd_mesh::{Mesh, Model, shapes};
use nalgebra::{Isometry3, Vector3};
use proptest::{prelude::*, test_runner::RngSeed};

/// Quick and repeatable settings for property tests.
fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn domain(meshes: impl IntoIterator<Item = Mesh>, options: DomainOptions) -> Domain {
    Domain::with_options(Model::from_meshes(meshes).unwrap(), &options).unwrap()
}

/// The box from `start` to `end` along x, with a unit square as its cross-section.
fn bar(start: f64, end: f64, cells: usize) -> Mesh {
    shapes::cuboid([start, 0.0, 0.0], [end, 1.0, 1.0], [cells; 3]).unwrap()
}

/// A box with whole-number corners, so that faces are often flush or abut.
#[derive(Clone, Copy, Debug)]
struct Block {
    min: [usize; 3],
    size: [usize; 3],
    cells: [usize; 3],
}

impl Block {
    fn mesh(&self, axes: usize) -> Mesh {
        let min = self.min.map(|x| x as f64);
        let max: [f64; 3] = std::array::from_fn(|k| min[k] + self.size[k] as f64);
        match axes {
            1 => shapes::interval(min[0], max[0], self.cells[0]),
            2 => shapes::rectangle(
                [min[0], min[1]],
                [max[0], max[1]],
                [self.cells[0], self.cells[1]],
            ),
            _ => shapes::cuboid(min, max, self.cells),
        }
        .unwrap()
    }

    fn holds(&self, voxel: [i32; 3], axes: usize) -> bool {
        (0..axes).all(|k| (0..self.size[k] as i32).contains(&(voxel[k] - self.min[k] as i32)))
    }
}

fn blocks(count: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<Block>> {
    let each = |range| prop::array::uniform3(range);
    let block = (each(0..3_usize), each(1..4), each(1..5));
    prop::collection::vec(block.prop_map(|(min, size, cells)| Block { min, size, cells }), count)
}

/// A rigid motion that keeps a mesh with this many axes in its line or plane.
fn motion(axes: usize, turn: [f64; 3], shift: [f64; 3]) -> Isometry3<f64> {
    let turn = [Vector3::zeros(), Vector3::z() * turn[2], turn.into()][axes - 1];
    Isometry3::new(Vector3::from_fn(|k, _| if k < axes { shift[k] } else { 0.0 }), turn)
}

fn triple(limit: f64) -> impl Strategy<Value = [f64; 3]> {
    prop::array::uniform3(-limit..limit)
}

fn exact_volume(domain: &Domain) -> f64 {
    let parts = domain.model().meshes().enumerate();
    let adjusted = parts.flat_map(|(part, mesh)| {
        let shares = domain.exact_shares(part).means().iter().enumerate();
        shares.map(|(element, share)| share * mesh.simplex(element).measure())
    });
    adjusted.sum()
}

fn outer_area(domain: &Domain) -> f64 {
    domain.outer_boundary().iter().map(|piece| piece.weight * piece.simplex.measure()).sum()
}
