//! The skins of a glTF file in their bind pose, and the skeleton that they make.

use std::{collections::HashSet, path::Path};

use super::{
    MAX_JOINTS,
    document::Document,
    json::{entry, items, name},
    scene::{Scene, Transform},
};
use crate::{
    Bounds, Point, Skeleton,
    io::{
        Cause, Result,
        error::{fault, malformed},
    },
};

/// Joints closer than this share of the skeleton's diagonal are one joint.
const SAME_JOINT: f64 = 1e-5;

pub(super) struct Skins {
    pub(super) skins: Vec<Skin>,
    /// For each node that is a joint, from its own space to the world in the bind pose.
    poses: Vec<Option<Transform>>,
    /// The nodes that are joints, in the order in which the skins first list them.
    pub(super) joints: Vec<usize>,
}

pub(super) struct Skin {
    pub(super) nodes: Vec<usize>,
    /// From the stored vertices to the world.
    pub(super) transform: Transform,
}

/// A skeleton, with the node that each of its handles moves with.
pub(super) struct Rig {
    pub(super) skeleton: Skeleton,
    pub(super) drivers: Vec<usize>,
}

pub(in crate::io) fn read_skeleton(bytes: &[u8], origin: &Path) -> Result<Skeleton> {
    let document = Document::parse(bytes, Some(origin))?;
    let scene = Scene::new(&document.json)?;
    Ok(Skins::new(&document, &scene)?.rig(&document, &scene)?.skeleton)
}

impl Skins {
    pub(super) fn new(document: &Document, scene: &Scene) -> Result<Self> {
        let mut ranks = vec![0; scene.order.len()];
        scene.order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
        let mut this =
            Self { skins: Vec::new(), poses: vec![None; ranks.len()], joints: Vec::new() };
        for skin in items(&document.json["skins"]) {
            let node = |joint| entry(&document.json, "nodes", joint).map(|(node, _)| node);
            let nodes: Vec<usize> =
                items(&skin["joints"]).iter().map(node).collect::<Result<_>>()?;
            let inverses = inverse_binds(document, skin, nodes.len())?;

            // The nodes may stand in any pose, so only one of them places the skin: a joint that an
            // earlier skin has placed, or else the root.
            let anchor =
                (0..nodes.len()).min_by_key(|&k| (this.poses[nodes[k]].is_none(), ranks[nodes[k]]));
            let anchor = anchor.ok_or_else(|| malformed("a skin has no joints"))?;
            let transform = this.bind_pose(scene, nodes[anchor]) * inverses[anchor];
            for (&node, inverse) in nodes.iter().zip(inverses) {
                if this.poses[node].is_none() {
                    let pose = inverse
                        .try_inverse()
                        .map_or(scene.transforms[node], |bind| transform * bind);
                    this.poses[node] = Some(pose);
                    this.joints.push(node);
                }
            }
            if this.joints.len().max(nodes.len()) > MAX_JOINTS {
                return Err(fault(Cause::TooLarge { limit: MAX_JOINTS, what: "joints" }));
            }
            this.skins.push(Skin { nodes, transform });
        }
        Ok(this)
    }

    /// From a node's own space to the world when the skins are in their bind pose. What hangs on a
    /// joint, such as a tool in a hand, goes with it.
    pub(super) fn bind_pose(&self, scene: &Scene, node: usize) -> Transform {
        let lineage = || std::iter::successors(Some(node), |&node| scene.parents[node]);
        let joint = lineage().enumerate().find_map(|(steps, k)| Some((steps, self.poses[k]?)));
        let Some((steps, pose)) = joint else { return scene.transforms[node] };
        pose * lineage().take(steps).fold(Transform::identity(), |below, k| scene.locals[k] * below)
    }

    pub(super) fn check_any(&self) -> Result<()> {
        self.skins
            .first()
            .map(drop)
            .ok_or_else(|| malformed("the file has no skin, and so no skeleton"))
    }

    /// Where a joint is in the bind pose.
    pub(super) fn position(&self, node: usize) -> Point {
        self.poses[node].map_or(Point::origin(), |pose| pose.transform_point(&Point::origin()))
    }

    /// For each node, the nearest joint above it.
    pub(super) fn ancestors(&self, scene: &Scene) -> Vec<Option<usize>> {
        let mut ancestors = vec![None; self.poses.len()];
        for &node in &scene.order {
            ancestors[node] = scene.parents[node]
                .and_then(|p| if self.poses[p].is_some() { Some(p) } else { ancestors[p] });
        }
        ancestors
    }

    /// A bone runs from each joint to each of its children, and moves with the former.
    pub(super) fn rig(&self, document: &Document, scene: &Scene) -> Result<Rig> {
        self.check_any()?;
        let (positions, nodes, joint_of) = self.distinct_joints();
        let mut children = vec![Vec::new(); self.poses.len()];
        let ancestors = self.ancestors(scene);
        for &node in &self.joints {
            ancestors[node].inspect(|&parent| children[parent].push(node));
        }

        let (mut bones, mut drivers, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for &parent in &self.joints {
            for [from, to] in
                children[parent].iter().map(|&child| [joint_of[parent], joint_of[child]])
            {
                if from != to && seen.insert([from.min(to), from.max(to)]) {
                    bones.push([from, to]);
                    drivers.push(parent);
                }
            }
        }
        let mut skeleton = Skeleton::new(positions, bones).map_err(fault)?;
        drivers.extend(skeleton.lone_joints().into_iter().map(|joint| nodes[joint]));
        for (joint, &node) in nodes.iter().enumerate() {
            if let Some(name) = name(&document.json["nodes"][node]) {
                skeleton = skeleton.with_joint_name(joint, name).map_err(fault)?;
            }
        }
        Ok(Rig { skeleton, drivers })
    }

    /// The distinct positions of joints, the first node at each, and the position of each node.
    fn distinct_joints(&self) -> (Vec<Point>, Vec<usize>, Vec<usize>) {
        let all: Vec<Point> = self.joints.iter().map(|&node| self.position(node)).collect();
        let tolerance = SAME_JOINT * Bounds::around(&all).diagonal();
        let (mut positions, mut nodes) = (Vec::<Point>::new(), Vec::new());
        let mut joint_of = vec![0; self.poses.len()];
        for (&node, point) in self.joints.iter().zip(all) {
            joint_of[node] = positions
                .iter()
                .position(|p| (p - point).norm() <= tolerance)
                .unwrap_or_else(|| {
                    positions.push(point);
                    nodes.push(node);
                    nodes.len() - 1
                });
        }
        (positions, nodes, joint_of)
    }
}

fn inverse_binds(
    document: &Document,
    skin: &serde_json::Value,
    count: usize,
) -> Result<Vec<Transform>> {
    let Some(accessor) = skin.get("inverseBindMatrices") else {
        return Ok(vec![Transform::identity(); count]);
    };
    let matrices = document.items::<16>(accessor)?;
    let matrices =
        matrices.get(..count).ok_or_else(|| malformed("a skin has too few bind matrices"))?;
    Ok(matrices.iter().map(|columns| Transform::from_column_slice(columns)).collect())
}
