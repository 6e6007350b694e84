use dd_mesh::{Bounds, Point, Vector};
use parry3d_f64::{
    bounding_volume::Aabb,
    math,
    partitioning::{Bvh, BvhBuildStrategy, BvhNode},
    query::Ray,
};

use crate::geometry::{
    Triangle, closest_on_triangle, distance_to_triangle, is_within_triangle, normal, orientation,
    orientation_along, sides,
};

/// Triangles arranged for spatial queries.
pub(crate) struct TriangleIndex {
    triangles: Vec<Triangle>,
    tree: Bvh,
    /// The axis along which the triangles extend least, so that rays along it are short.
    ray_axis: usize,
}

impl TriangleIndex {
    pub(crate) fn new(triangles: Vec<Triangle>) -> Self {
        let boxes: Vec<Aabb> = triangles.iter().map(|t| aabb(&Bounds::around(t))).collect();
        let tree = Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes);
        let ray_axis = Bounds::around(triangles.as_flattened()).extents().imin();
        Self { triangles, tree, ray_axis }
    }

    pub(crate) fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    /// The triangles whose boxes touch this one.
    pub(crate) fn near(&self, bounds: &Bounds) -> impl Iterator<Item = usize> + use<'_> {
        let query = aabb(bounds);
        let touches = move |node: &BvhNode| {
            node.mins().cmple(query.maxs).all() && query.mins.cmple(node.maxs()).all()
        };
        self.tree.leaves(touches).map(|leaf| leaf as usize)
    }

    /// The closest triangle, of at least one, and the closest point on it.
    pub(crate) fn closest(&self, point: &Point) -> (usize, Point) {
        let query = vector(&point.coords);
        let to_box = |node: &BvhNode, _| query.clamp(node.mins(), node.maxs()).distance(query);
        let to_leaf = |leaf, _| Some(distance_to_triangle(&self.triangles[leaf as usize], point));
        let leaf = self.tree.find_best(f64::MAX, to_box, to_leaf).map_or(0, |(leaf, _)| leaf);
        (leaf as usize, closest_on_triangle(&self.triangles[leaf as usize], point))
    }

    /// Whether some triangle is within `reach` of the point.
    pub(crate) fn is_within(&self, point: &Point, reach: f64) -> bool {
        self.one_within(point, reach).is_some()
    }

    /// Any triangle that is within `reach` of the point.
    pub(crate) fn one_within(&self, point: &Point, reach: f64) -> Option<usize> {
        self.near(&Bounds::from(*point).grown(reach))
            .find(|&near| is_within_triangle(&self.triangles[near], point, reach))
    }

    /// How many times a closed surface winds around the point, counted exactly along a ray.
    pub(crate) fn winding_number(&self, point: &Point) -> i32 {
        self.crossings(point).map(|(_, sign)| sign).sum()
    }

    /// The triangles that a ray from the point passes, with 1 where it leaves and -1 where it
    /// enters.
    pub(crate) fn crossings(&self, &point: &Point) -> impl Iterator<Item = (usize, i32)> + use<'_> {
        let mut ray = Bounds::from(point);
        ray.max[self.ray_axis] = f64::MAX;
        let sign =
            move |near: usize| (near, crossing(self.ray_axis, &self.triangles[near], &point));
        self.near(&ray).map(sign).filter(|&(_, sign)| sign != 0)
    }

    /// The distance along a unit direction, beyond `skip`, to the first triangle that the ray
    /// meets from this side. Infinite if there is none.
    pub(crate) fn cast(&self, from: &Point, direction: &Vector, side: Meets, skip: f64) -> f64 {
        self.first_hit(from, direction, side, skip).map_or(f64::INFINITY, |(_, distance)| distance)
    }

    /// As [`cast`](Self::cast), with the triangle.
    pub(crate) fn first_hit(
        &self,
        from: &Point,
        direction: &Vector,
        side: Meets,
        skip: f64,
    ) -> Option<(&Triangle, f64)> {
        let ray = Ray::new(vector(&from.coords), vector(direction));
        let to_leaf = |leaf, _| {
            let triangle = &self.triangles[leaf as usize];
            let normal = normal(triangle);
            let approach = normal.dot(direction);
            let distance = normal.dot(&(triangle[0] - from)) / approach;
            let hits = side != if approach > 0.0 { Meets::Front } else { Meets::Back }
                && distance > skip
                && distance.is_finite()
                && distance_to_triangle(triangle, &(from + direction * distance)) <= skip;
            hits.then_some(distance)
        };
        let hit = self.tree.find_best(f64::MAX, |node, best| node.cast_ray(&ray, best), to_leaf);
        hit.map(|(leaf, distance)| (&self.triangles[leaf as usize], distance))
    }
}

/// The side of a triangle that stops a ray.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meets {
    Front,
    Back,
    Either,
}

/// 1 if the ray from the point up the axis leaves through the triangle, -1 if it enters, else 0.
fn crossing(axis: usize, triangle: &Triangle, point: &Point) -> i32 {
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    // A ray through an edge or corner counts as moved by (ε, ε²), for all triangles alike.
    let [first, second, third] = sides(*triangle).map(|[a, b]| {
        let turns = [orientation_along(axis, &[a, b, *point]), a[v] - b[v], b[u] - a[u]];
        turns.into_iter().find(|&turn| turn != 0.0).map_or(0, |turn| turn.signum() as i32)
    });
    let [a, b, c] = *triangle;
    let pierced = first == second && second == third;
    if pierced && orientation(&[a, b, c, *point]) * f64::from(first) < 0.0 { first } else { 0 }
}

fn vector(vector: &Vector) -> math::Vector {
    math::Vector::new(vector.x, vector.y, vector.z)
}

fn aabb(bounds: &Bounds) -> Aabb {
    Aabb::new(vector(&bounds.min.coords), vector(&bounds.max.coords))
}
