//! Random assemblies, damaged as artists and exporters damage them, give the same solid back.

use dd_locate::Locator;
use dd_mesh::{Point, Surface, Vector};
use nalgebra::{Isometry3, Similarity3};
use proptest::{
    prelude::*,
    test_runner::{RngSeed, TestRng},
};

use crate::{open::mended, shapes::*};

/// A convex part, as its faces.
struct Convex(Vec<Vec<Point>>);

impl Convex {
    fn prism(sides: usize, size: Vector, pose: Isometry3<f64>) -> Self {
        let ring = |z| -> Vec<Point> {
            let scaled = |p: &Point| pose * Point::from(p.coords.component_mul(&size));
            circle(1.0, z, sides).iter().map(scaled).collect()
        };
        let (low, high) = (ring(0.0), ring(1.0));
        let wall = |i: usize| vec![low[i], low[(i + 1) % sides], high[(i + 1) % sides], high[i]];
        let ends = [low.iter().rev().copied().collect(), high.clone()];
        Self((0..sides).map(wall).chain(ends).collect())
    }

    /// How far the point is inside the nearest face. Negative outside.
    fn depth(&self, point: &Point) -> f64 {
        let below =
            |f: &Vec<Point>| (f[1] - f[0]).cross(&(f[2] - f[0])).normalize().dot(&(f[0] - point));
        self.0.iter().map(below).fold(f64::INFINITY, f64::min)
    }
}

/// A base, and parts that each stand on the top of an earlier one, or lean out of it.
fn assembly(rng: &mut TestRng) -> Vec<Convex> {
    let mut placed = vec![(Vector::new(1.0, 0.8, 0.5), Isometry3::identity())];
    for _ in 0..rng.random_range(2..6) {
        let (host, host_pose) = placed[rng.random_range(0..placed.len().min(3))];
        let size = Vector::from_fn(|_, _| host.x.min(host.y) * rng.random_range(0.2..0.45));
        let size = Vector::new(size.x, size.y, size.z * rng.random_range(0.7..3.0));
        let mut shift = host.map(|extent| extent * rng.random_range(-0.25..0.25));
        let mut turn = Vector::z() * rng.random_range(0.0..6.0);
        shift.z = host.z;
        if rng.random() {
            shift.z -= 0.4 * size.z.min(host.z);
            turn += Vector::x() * rng.random_range(-0.4..0.4);
        }
        placed.push((size, host_pose * Isometry3::new(shift, turn)));
    }
    placed
        .into_iter()
        .map(|(size, pose)| Convex::prism(rng.random_range(4..9), size, pose))
        .collect()
}

/// Every face but those hidden in one other part, as a surface of its own with its corners a little off, a
/// T-junction on one side, and some of its triangles turned over.
fn damaged(parts: &[Convex], pose: &Similarity3<f64>, rng: &mut TestRng) -> Vec<Surface> {
    let (mut surfaces, crack) = (Vec::new(), 10f64.powf(rng.random_range(-6.0..-3.3)));
    for (index, part) in parts.iter().enumerate() {
        // Faces that two parts hide between them can shut in a pocket, of which no trace is left.
        let hides = |host: &Convex, face: &[Point]| face.iter().all(|c| host.depth(c) > -1e-9);
        let hidden = |host: &&Convex| part.0.iter().filter(|face| hides(host, face)).count();
        let host = parts[..index].iter().max_by_key(hidden);
        for face in part.0.iter().filter(|face| !host.is_some_and(|host| hides(host, face))) {
            let mut corners = face.clone();
            corners.insert(2, face[1].lerp(&face[2], rng.random_range(0.2..0.8)));
            let off = |p: &Point| {
                pose * (p + Vector::from_fn(|_, _| crack * rng.random_range(-1.0..1.0)))
            };
            let corners: Vec<Point> = corners.iter().map(off).collect();
            let triangle = |k| if rng.random_bool(0.3) { [0, k, k - 1] } else { [0, k - 1, k] };
            let triangles = (2..corners.len()).map(triangle).collect();
            surfaces.push(Surface::new(format!("part{index}"), corners, triangles).unwrap());
        }
    }
    surfaces
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(12),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_same_points_are_inside(mut rng in Just(()).prop_perturb(|(), rng| rng)) {
        let parts = assembly(&mut rng);
        let mut vector = |reach: f64| Vector::from_fn(|_, _| rng.random_range(-reach..reach));
        let pose = Similarity3::new(vector(10.0), vector(3.0), 10f64.powf(vector(3.0).x));
        let meshed = mended(&damaged(&parts, &pose, &mut rng));
        let locators: Vec<Locator> = meshed.model.meshes().map(Locator::new).collect();

        // Each part gets its own samples, however small it is.
        for part in &parts {
            let around = dd_mesh::Bounds::around(part.0.iter().flatten()).grown(0.03);
            for _ in 0..500 {
                let point = around.min + around.extents().map(|extent| extent * rng.random::<f64>());
                let depth = parts.iter().map(|part| part.depth(&point)).fold(f64::MIN, f64::max);
                let is_meshed = locators.iter().any(|l| l.locate(&(pose * point)).is_some());
                prop_assert!(depth.abs() < 0.004 || is_meshed == (depth > 0.0), "{point} at {depth}");
            }
        }
    }
}
