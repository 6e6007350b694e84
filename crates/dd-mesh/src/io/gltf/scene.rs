//! Where the nodes of a glTF file are, and which meshes they show.

use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use serde_json::Value;

use super::{
    document::Document,
    json::{entry, index, items, name, numbers},
};
use crate::{
    Point,
    io::{
        Cause, Result,
        error::{fault, malformed},
    },
};

/// One mesh can be shown many times, so the file's size does not bound the work.
const MAX_SHOWN: usize = 60_000_000;

pub(super) type Transform = Matrix4<f64>;

pub(super) struct Scene {
    pub(super) parents: Vec<Option<usize>>,
    /// Every node, after its parent.
    pub(super) order: Vec<usize>,
    /// From each node's own space to the world.
    pub(super) transforms: Vec<Transform>,
    is_shown: Vec<bool>,
}

/// A mesh as one node shows it.
pub(super) struct Instance<'a> {
    pub(super) mesh: usize,
    pub(super) primitives: &'a [Value],
    pub(super) name: &'a str,
    pub(super) skin: Option<usize>,
    /// The node's transform, which does not apply if there is a skin.
    pub(super) transform: Transform,
}

impl Scene {
    pub(super) fn new(json: &Value) -> Result<Self> {
        let nodes = items(&json["nodes"]);
        let mut parents = vec![None; nodes.len()];
        for (parent, node) in nodes.iter().enumerate() {
            for child in items(&node["children"]) {
                if parents[entry(json, "nodes", child)?.0].replace(parent).is_some() {
                    return Err(malformed(format!("node {child} has two parents")));
                }
            }
        }
        let mut is_shown = vec![items(&json["scenes"]).is_empty(); nodes.len()];
        if !items(&json["scenes"]).is_empty() {
            let (_, scene) = entry(json, "scenes", json.get("scene").unwrap_or(&0.into()))?;
            for root in items(&scene["nodes"]) {
                is_shown[entry(json, "nodes", root)?.0] = true;
            }
        }

        let mut transforms = nodes.iter().map(local_transform).collect::<Result<Vec<_>>>()?;
        let mut order: Vec<usize> =
            (0..nodes.len()).filter(|&node| parents[node].is_none()).collect();
        for next in 0..nodes.len() {
            let parent = *order.get(next).ok_or_else(|| malformed("a node is its own ancestor"))?;
            for child in items(&nodes[parent]["children"]) {
                let child = index(child, "children")?;
                transforms[child] = transforms[parent] * transforms[child];
                is_shown[child] |= is_shown[parent];
                order.push(child);
            }
        }
        Ok(Self { parents, order, transforms, is_shown })
    }

    /// The meshes in the default scene. A file with no nodes shows each of its meshes as it is.
    pub(super) fn instances<'a>(&self, document: &'a Document) -> Result<Vec<Instance<'a>>> {
        let json = &document.json;
        let instance = |node: &'a Value, reference: &Value, transform| {
            let (mesh, own) = entry(json, "meshes", reference)?;
            let skin = node.get("skin").map(|skin| entry(json, "skins", skin)).transpose()?;
            let name = name(node).or(name(own)).unwrap_or_default();
            Ok(Instance {
                mesh,
                primitives: items(&own["primitives"]),
                name,
                skin: skin.map(|(k, _)| k),
                transform,
            })
        };
        let nodes = items(&json["nodes"]);
        let instances: Vec<Instance> = if nodes.is_empty() {
            let meshes = 0..items(&json["meshes"]).len();
            meshes
                .map(|mesh| instance(&Value::Null, &mesh.into(), Transform::identity()))
                .collect::<Result<_>>()?
        } else {
            let shown =
                (0..nodes.len()).filter(|&k| self.is_shown[k] && nodes[k].get("mesh").is_some());
            shown
                .map(|k| instance(&nodes[k], &nodes[k]["mesh"], self.transforms[k]))
                .collect::<Result<_>>()?
        };
        check_size(document, &instances).map(|()| instances)
    }
}

fn check_size(document: &Document, instances: &[Instance]) -> Result<()> {
    let mut total = 0usize;
    for primitive in instances.iter().flat_map(|instance| instance.primitives) {
        let count =
            |reference: &Value| if reference.is_null() { Ok(1) } else { document.count(reference) };
        total = total.saturating_add(
            count(&primitive["attributes"]["POSITION"])? + count(&primitive["indices"])? + 1,
        );
        if total > MAX_SHOWN {
            return Err(fault(Cause::TooLarge {
                limit: MAX_SHOWN,
                what: "vertices and indices in a scene",
            }));
        }
    }
    Ok(())
}

fn local_transform(node: &Value) -> Result<Transform> {
    if let Some(columns) = numbers::<16>(node, "matrix")? {
        return Ok(Transform::from_column_slice(&columns));
    }
    let translation = numbers(node, "translation")?.unwrap_or([0.0; 3]);
    let rotation = numbers(node, "rotation")?.unwrap_or([0.0, 0.0, 0.0, 1.0]);
    let scale = numbers(node, "scale")?.unwrap_or([1.0; 3]);
    Ok(Transform::new_translation(&translation.into())
        * UnitQuaternion::from_quaternion(Quaternion::from(rotation)).to_homogeneous()
        * Transform::new_nonuniform_scaling(&scale.into()))
}

/// The vertices of a primitive in the world, if it has any.
pub(super) fn positions(
    document: &Document,
    primitive: &Value,
    transform: &Transform,
) -> Result<Vec<Point>> {
    let Some(accessor) = primitive["attributes"].get("POSITION") else { return Ok(Vec::new()) };
    let points: Vec<Point> = document
        .items(accessor)?
        .into_iter()
        .map(|p| transform.transform_point(&p.into()))
        .collect();
    match points.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
        Some(vertex) => Err(fault(Cause::NonFinite).at_node(vertex)),
        None => Ok(points),
    }
}
