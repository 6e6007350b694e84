//! Where the nodes of a glTF file are, and which meshes they show.

use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use serde_json::Value;

use super::{
    document::Document,
    json::{entry, index, items, name, numbers},
};
use crate::{
    Point, Vector,
    io::{
        Cause, Result,
        error::{fault, malformed},
        limits::{self, Shown},
    },
};

/// Room for a chain of all joints. It bounds the walk from a mesh up to the joint that carries it.
const MAX_DEPTH: usize = 2 * super::MAX_JOINTS;

pub(super) type Transform = Matrix4<f64>;

pub(super) struct Scene {
    pub(super) parents: Vec<Option<usize>>,
    /// Every node, after its parent.
    pub(super) order: Vec<usize>,
    /// From each node's own space to the world.
    pub(super) transforms: Vec<Transform>,
    /// From each node's own space to its parent's.
    pub(super) locals: Vec<Transform>,
    /// The nodes of the default scene that are marked as invisible. They hide their children too.
    pub(super) hidden: Vec<usize>,
    is_shown: Vec<bool>,
}

/// A mesh as one node shows it.
pub(super) struct Instance<'a> {
    pub(super) mesh: usize,
    pub(super) primitives: &'a [Value],
    pub(super) name: &'a str,
    pub(super) skin: Option<usize>,
    /// Absent in a file with no nodes.
    pub(super) node: Option<usize>,
    /// The index and the weight of each morph target that has any weight.
    morphs: Vec<(usize, f64)>,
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

        let locals = nodes.iter().map(local_transform).collect::<Result<Vec<_>>>()?;
        let (mut transforms, mut hidden) = (locals.clone(), Vec::new());
        let mut order: Vec<usize> =
            (0..nodes.len()).filter(|&node| parents[node].is_none()).collect();
        let mut depths = vec![0; nodes.len()];
        for next in 0..nodes.len() {
            let parent = *order.get(next).ok_or_else(|| malformed("a node is its own ancestor"))?;
            if is_shown[parent]
                && nodes[parent]["extensions"]["KHR_node_visibility"]["visible"] == false
            {
                is_shown[parent] = false;
                hidden.push(parent);
            }
            for child in items(&nodes[parent]["children"]) {
                let child = index(child, "children")?;
                transforms[child] = transforms[parent] * transforms[child];
                depths[child] = depths[parent] + 1;
                limits::check(depths[child], MAX_DEPTH, "levels of nodes")?;
                is_shown[child] |= is_shown[parent];
                order.push(child);
            }
        }
        Ok(Self { parents, order, transforms, locals, hidden, is_shown })
    }

    /// The meshes in the default scene. A file with no nodes shows each of its meshes as it is.
    pub(super) fn instances<'a>(&self, document: &'a Document) -> Result<Vec<Instance<'a>>> {
        let json = &document.json;
        let (nodes, mut shown) = (items(&json["nodes"]), Shown::default());
        let mut instance = |number: Option<usize>, reference: &Value| {
            let node = number.map_or(&Value::Null, |number| &nodes[number]);
            let (mesh, own) = entry(json, "meshes", reference)?;
            let skin = node.get("skin").map(|skin| entry(json, "skins", skin)).transpose()?;
            let instance = Instance {
                mesh,
                primitives: items(&own["primitives"]),
                name: name(node).or(name(own)).unwrap_or_default(),
                skin: skin.map(|(k, _)| k),
                node: number,
                morphs: morphs(node.get("weights").unwrap_or(&own["weights"]))?,
            };
            instance.count(document, &mut shown).map(|()| instance)
        };
        if nodes.is_empty() {
            return (0..items(&json["meshes"]).len())
                .map(|mesh| instance(None, &mesh.into()))
                .collect();
        }
        let with_mesh =
            (0..nodes.len()).filter(|&k| self.is_shown[k] && nodes[k].get("mesh").is_some());
        with_mesh.map(|k| instance(Some(k), &nodes[k]["mesh"])).collect()
    }
}

impl Instance<'_> {
    fn count(&self, document: &Document, shown: &mut Shown) -> Result<()> {
        let count =
            |reference: &Value| if reference.is_null() { Ok(1) } else { document.count(reference) };
        if self.primitives.is_empty() {
            return shown.add(self.morphs.len());
        }
        self.primitives.iter().try_for_each(|primitive| {
            let vertices = count(&primitive["attributes"]["POSITION"])?.max(1);
            let morphed = vertices.saturating_mul(1 + self.morphs.len());
            shown.add(morphed.saturating_add(count(&primitive["indices"])?))
        })
    }

    /// The vertices of one of the primitives, if it has any: morphed, and then transformed.
    pub(super) fn positions(
        &self,
        document: &Document,
        primitive: &Value,
        transform: &Transform,
    ) -> Result<Vec<Point>> {
        let Some(accessor) = primitive["attributes"].get("POSITION") else { return Ok(Vec::new()) };
        let mut points: Vec<Point> =
            document.items(accessor)?.into_iter().map(Point::from).collect();
        for &(target, weight) in &self.morphs {
            let Some(accessor) = primitive["targets"][target].get("POSITION") else { continue };
            if document.count(accessor)? != points.len() {
                let reason = format!(
                    "morph target {target} of mesh {} has another number of vertices",
                    self.mesh
                );
                return Err(malformed(reason));
            }
            for (point, shift) in points.iter_mut().zip(document.items::<3>(accessor)?) {
                *point += weight * Vector::from(shift);
            }
        }
        points.iter_mut().for_each(|point| *point = transform.transform_point(point));
        match points.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
            Some(vertex) => Err(fault(Cause::NonFinite).at_node(vertex)),
            None => Ok(points),
        }
    }
}

fn morphs(weights: &Value) -> Result<Vec<(usize, f64)>> {
    let weights: Option<Vec<f64>> = items(weights).iter().map(Value::as_f64).collect();
    let weights = weights.ok_or_else(|| malformed("'weights' is not a list of numbers"))?;
    Ok(weights.into_iter().enumerate().filter(|&(_, weight)| weight != 0.0).collect())
}

fn local_transform(node: &Value) -> Result<Transform> {
    if let Some(columns) = numbers::<16>(node, "matrix")? {
        return Ok(Transform::from_column_slice(&columns));
    }
    Ok(Placement::of(node)?.transform())
}

/// The three properties of a node that animations change.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub(super) translation: Vector,
    pub(super) rotation: Quaternion<f64>,
    pub(super) scale: Vector,
}

impl Placement {
    pub(super) fn of(node: &Value) -> Result<Self> {
        Ok(Self {
            translation: numbers(node, "translation")?.unwrap_or([0.0; 3]).into(),
            rotation: numbers(node, "rotation")?.unwrap_or([0.0, 0.0, 0.0, 1.0]).into(),
            scale: numbers(node, "scale")?.unwrap_or([1.0; 3]).into(),
        })
    }

    pub(super) fn transform(&self) -> Transform {
        Transform::new_translation(&self.translation)
            * UnitQuaternion::from_quaternion(self.rotation).to_homogeneous()
            * Transform::new_nonuniform_scaling(&self.scale)
    }
}
