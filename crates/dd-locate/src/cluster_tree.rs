//! A two-level hierarchy whose lower level is built on demand.
//!
//! Parts mostly overlap in small places. Sorting simplices into clusters is far cheaper than a
//! full hierarchy, and only the clusters that a query reaches get one.

use std::{ops::Range, sync::OnceLock};

use dd_mesh::{Bounds, Facet, Mesh};

use crate::BoxTree;

const CLUSTER_SIZE: usize = 128;

/// Which simplices of a mesh a tree holds.
#[derive(Clone, Copy)]
pub(crate) enum Items {
    Elements,
    BoundaryFacets,
}

pub(crate) struct ClusterTree {
    mesh: Mesh,
    items: Items,
    /// The items, cluster after cluster.
    order: Vec<u32>,
    clusters: Vec<Cluster>,
    top: BoxTree,
}

struct Cluster {
    range: Range<usize>,
    bounds: Bounds,
    tree: OnceLock<BoxTree>,
}

/// An item's box in the mesh's own frame. Single precision is enough to sort by.
#[derive(Clone, Copy)]
struct Key {
    center: [f32; 3],
    item: u32,
}

impl ClusterTree {
    pub(crate) fn new(mesh: &Mesh, items: Items) -> Self {
        let count = match items {
            Items::Elements => mesh.element_count(),
            Items::BoundaryFacets => mesh.boundary_facets().len(),
        };
        let (origin, scale) = (mesh.bounds().center(), 1.0 / mesh.bounds().diagonal());
        let boxes: Vec<Bounds> = (0..count).map(|item| item_bounds(mesh, items, item)).collect();
        let mut keys: Vec<Key> = (boxes.iter().zip(0..))
            .map(|(bounds, item)| Key {
                center: ((bounds.center() - origin) * scale).cast::<f32>().into(),
                item,
            })
            .collect();

        let mut ranges = Vec::new();
        split_at_medians(&mut keys, 0, &mut ranges);
        let order: Vec<u32> = keys.iter().map(|key| key.item).collect();
        let cluster = |range: Range<usize>| {
            let members = order[range.clone()].iter().map(|&item| &boxes[item as usize]);
            let bounds = members.fold(Bounds::EMPTY, |all, bounds| all.union(bounds));
            Cluster { range, bounds, tree: OnceLock::new() }
        };
        let clusters: Vec<Cluster> = ranges.into_iter().map(cluster).collect();
        let top = BoxTree::new(clusters.iter().map(|cluster| cluster.bounds));
        Self { mesh: mesh.clone(), items, order, clusters, top }
    }

    /// The items whose boxes share a point with `region`.
    #[inline]
    pub(crate) fn intersecting(&self, region: Bounds) -> impl Iterator<Item = usize> {
        self.top.intersecting(region).flat_map(move |cluster| {
            let (members, tree) = self.cluster(cluster);
            tree.intersecting(region).map(|member| members[member] as usize)
        })
    }

    /// As [`BoxTree::passing`].
    #[inline]
    pub(crate) fn passing(
        &self,
        test: impl Fn(Bounds) -> bool + Copy,
    ) -> impl Iterator<Item = usize> {
        self.top.passing(test).flat_map(move |cluster| {
            let (members, tree) = self.cluster(cluster);
            tree.passing(test).map(|member| members[member] as usize)
        })
    }

    /// Whether the box of any cluster shares a point with `region`.
    pub(crate) fn may_meet(&self, region: Bounds) -> bool {
        self.top.intersecting(region).next().is_some()
    }

    /// The items in `region` whose boxes pass a test that their cluster's box passes too.
    pub(crate) fn selected(
        &self,
        region: Bounds,
        test: impl Fn(Bounds) -> bool + Copy,
    ) -> impl Iterator<Item = usize> {
        let clusters = self.top.intersecting(region).map(|cluster| &self.clusters[cluster]);
        let members =
            clusters.filter(move |c| test(c.bounds)).flat_map(|c| &self.order[c.range.clone()]);
        members
            .map(|&item| item as usize)
            .filter(move |&item| test(item_bounds(&self.mesh, self.items, item)))
    }

    /// As [`BoxTree::nearest`].
    pub(crate) fn nearest<T>(
        &self,
        region: &Bounds,
        limit: f64,
        measure: impl Fn(usize, f64) -> Option<(f64, T)>,
    ) -> Option<(f64, T)> {
        self.top.nearest(region, limit, |cluster, limit| {
            let (members, tree) = self.cluster(cluster);
            tree.nearest(region, limit, |member, limit| measure(members[member] as usize, limit))
        })
    }

    #[inline]
    fn cluster(&self, index: usize) -> (&[u32], &BoxTree) {
        let Cluster { range, tree, .. } = &self.clusters[index];
        let members = &self.order[range.clone()];
        let bounds = |&item| item_bounds(&self.mesh, self.items, item as usize);
        (members, tree.get_or_init(|| BoxTree::new(members.iter().map(bounds))))
    }
}

#[inline]
fn item_bounds(mesh: &Mesh, items: Items, item: usize) -> Bounds {
    let vertices = mesh.vertices();
    match items {
        Items::Elements => Bounds::around(mesh.element(item).iter().map(|&v| &vertices[v])),
        Items::BoundaryFacets => {
            let facet: Facet = mesh.boundary_facets()[item];
            Bounds::around(mesh.facet_vertices(facet).map(|v| &vertices[v]))
        }
    }
}

fn split_at_medians(keys: &mut [Key], start: usize, ranges: &mut Vec<Range<usize>>) {
    if keys.len() <= CLUSTER_SIZE {
        ranges.push(start..start + keys.len());
        return;
    }
    let sample = || keys.iter().step_by(keys.len() / 32);
    let spread = |axis: usize| {
        let along = || sample().map(|key| key.center[axis]);
        along().fold(f32::MIN, f32::max) - along().fold(f32::MAX, f32::min)
    };
    let axis = nalgebra::Vector3::from_fn(|axis, _| spread(axis)).imax();

    let middle = keys.len() / 2;
    keys.select_nth_unstable_by(middle, |a, b| a.center[axis].total_cmp(&b.center[axis]));
    let (lower, upper) = keys.split_at_mut(middle);
    split_at_medians(lower, start, ranges);
    split_at_medians(upper, start + middle, ranges);
}
