//! The poses that a glTF file's animations give its joints.

use std::{collections::BTreeMap, sync::Arc};

use nalgebra::{Affine3, Quaternion, UnitQuaternion, Vector4};
use serde_json::Value;

use super::{
    document::Document,
    json::{entry, items, name},
    reweight::Rigged,
    scene::{Placement, Transform},
};
use crate::io::{Result, error::malformed, limits};

/// One accessor can serve many channels, so the size of a file does not bound that of its keys.
const MAX_KEYS: usize = 20_000_000;

/// One animation of a [`Character`](super::Character).
#[derive(Clone)]
pub struct Animation {
    name: String,
    /// By node: its placement at rest, and what changes that.
    channels: BTreeMap<usize, (Placement, Vec<Channel>)>,
    nodes: Arc<Nodes>,
}

/// What all animations of a file share.
struct Nodes {
    /// Each node after its parent, with that parent.
    order: Vec<(usize, Option<usize>)>,
    locals: Vec<Transform>,
    /// Each joint's node, and the way from the world into it in the bind pose.
    joints: Vec<(usize, Transform)>,
}

#[derive(Clone)]
struct Channel {
    property: Property,
    interpolation: Interpolation,
    /// Rising, and at least one.
    times: Vec<f64>,
    /// One for each time. A spline has three: the slope before, the value, and the slope after.
    values: Vec<Vector4<f64>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Property {
    Translation,
    Rotation,
    Scale,
}

#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Step,
    Linear,
    Spline,
}

impl Animation {
    /// Its name, or else `animation_` and its number.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The time of its last key, in seconds.
    pub fn duration(&self) -> f64 {
        let channels = self.channels.values().flat_map(|(_, channels)| channels);
        channels.filter_map(|channel| channel.times.last().copied()).fold(0.0, f64::max)
    }

    /// For each joint, the map that takes what moves with it from the bind pose to this time.
    pub fn pose(&self, time: f64) -> Vec<Affine3<f64>> {
        let mut transforms = self.nodes.locals.clone();
        for (&node, (rest, channels)) in &self.channels {
            let placement = channels.iter().fold(*rest, |placement, c| c.applied(placement, time));
            transforms[node] = placement.transform();
        }
        for &(node, parent) in &self.nodes.order {
            parent.inspect(|&parent| transforms[node] = transforms[parent] * transforms[node]);
        }
        let joints = self.nodes.joints.iter();
        joints
            .map(|(node, unbind)| Affine3::from_matrix_unchecked(transforms[*node] * unbind))
            .collect()
    }

    /// Those that move any node.
    pub(super) fn all(Rigged { document, scene, skins, .. }: &Rigged) -> Result<Vec<Self>> {
        let unbind =
            |node| skins.bind_pose(scene, node).try_inverse().unwrap_or(Transform::identity());
        let nodes = Arc::new(Nodes {
            order: scene.order.iter().map(|&node| (node, scene.parents[node])).collect(),
            locals: scene.locals.clone(),
            joints: skins.joints.iter().map(|&node| (node, unbind(node))).collect(),
        });
        let (mut all, mut keys) = (Vec::new(), 0);
        for (number, animation) in items(&document.json["animations"]).iter().enumerate() {
            let mut channels = BTreeMap::new();
            for channel in items(&animation["channels"]) {
                let Some(read) = Channel::read(document, animation, channel)? else { continue };
                keys += read.values.len();
                limits::check(keys, MAX_KEYS, "keys in the animations")?;
                let (node, own) = entry(&document.json, "nodes", &channel["target"]["node"])?;
                channels.entry(node).or_insert((Placement::of(own)?, Vec::new())).1.push(read);
            }
            let name = name(animation).map_or(format!("animation_{number}"), str::to_owned);
            all.extend((!channels.is_empty()).then(|| Self {
                name,
                channels,
                nodes: nodes.clone(),
            }));
        }
        Ok(all)
    }
}

impl std::fmt::Debug for Animation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Animation").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Channel {
    /// `None` if it changes something other than the placement of a node.
    fn read(document: &Document, animation: &Value, channel: &Value) -> Result<Option<Self>> {
        let target = &channel["target"];
        let property = match target["path"].as_str().filter(|_| target.get("node").is_some()) {
            Some("translation") => Property::Translation,
            Some("rotation") => Property::Rotation,
            Some("scale") => Property::Scale,
            _ => return Ok(None),
        };
        let (number, sampler) = entry(animation, "samplers", &channel["sampler"])?;
        let interpolation = match sampler["interpolation"].as_str() {
            Some("STEP") => Interpolation::Step,
            Some("CUBICSPLINE") => Interpolation::Spline,
            _ => Interpolation::Linear,
        };
        let times = document.items::<1>(&sampler["input"])?.into_flattened();
        let values: Vec<Vector4<f64>> = if property == Property::Rotation {
            document.items::<4>(&sampler["output"])?.into_iter().map(Vector4::from).collect()
        } else {
            let triples = document.items::<3>(&sampler["output"])?.into_iter();
            triples.map(|[x, y, z]| Vector4::new(x, y, z, 0.0)).collect()
        };
        let each = if interpolation == Interpolation::Spline { 3 } else { 1 };
        let is_finite = times.iter().chain(values.iter().flatten()).all(|x| x.is_finite());
        if times.is_empty()
            || !times.is_sorted()
            || values.len() != each * times.len()
            || !is_finite
        {
            return Err(malformed(format!(
                "the keys of an animation's sampler {number} do not fit"
            )));
        }
        Ok(Some(Self { property, interpolation, times, values }))
    }

    fn applied(&self, placement: Placement, time: f64) -> Placement {
        let value = self.value_at(time);
        match self.property {
            Property::Translation => Placement { translation: value.xyz(), ..placement },
            Property::Rotation => Placement { rotation: value.into(), ..placement },
            Property::Scale => Placement { scale: value.xyz(), ..placement },
        }
    }

    fn value_at(&self, time: f64) -> Vector4<f64> {
        let next = self.times.partition_point(|&key| key <= time);
        let (from, to) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = self.times[to] - self.times[from];
        let t = if span > 0.0 { (time - self.times[from]) / span } else { 0.0 };
        let values = &self.values;
        match self.interpolation {
            Interpolation::Step => values[from],
            Interpolation::Linear if self.property == Property::Rotation => {
                let [a, b] = [from, to]
                    .map(|k| UnitQuaternion::from_quaternion(Quaternion::from(values[k])));
                a.try_slerp(&b, t, f64::EPSILON).unwrap_or(a).coords
            }
            Interpolation::Linear => values[from].lerp(&values[to], t),
            Interpolation::Spline => {
                let (leaving, arriving) = (values[3 * from + 2], values[3 * to]);
                values[3 * from + 1].lerp(&values[3 * to + 1], t * t * (3.0 - 2.0 * t))
                    + (leaving * (1.0 - t) - arriving * t) * (t * (1.0 - t) * span)
            }
        }
    }
}
