//! Automatic skinning: from a character's joints to bounded biharmonic weights.
//!
//! 1. The joints that deform the skin are chosen, and each gets its bones.
//! 2. A part belongs to the bones that run through it. Parts are coupled only where a bone passes
//!    from one into the other, so limbs that merely touch stay apart.
//! 3. The weights are held along the bones, and are bounded biharmonic everywhere else.
//! 4. Parts with no bone follow the nearest skin, and have no effect on it.

mod anchors;
mod binding;
mod bones;
mod deforming;
mod followers;
mod influences;
mod mirror;
mod passage;
mod skin;

use std::collections::{BTreeMap, BTreeSet};

use dd_mesh::{Joint, Model};

pub use self::{binding::Binding, deforming::Omission, influences::limit_influences};
use self::{passage::Passages, skin::Skin};
use crate::error::{AppError, Result};

/// Skinning weights for a hierarchy of joints: one weight for each joint that deforms the shape.
///
/// ```
/// use dd_apps::{Skinning, mesh::Joint, prelude::*};
///
/// let arm = Model::from_meshes([shapes::cuboid([0.0; 3], [4.0, 1.0, 1.0], [12, 3, 3])?])?;
/// let shoulder = Joint::new("shoulder", point([0.0, 0.5, 0.5]), None);
/// let elbow = Joint::new("elbow", point([2.0, 0.5, 0.5]), Some(0));
///
/// let binding = Skinning::new([shoulder, elbow]).bind(&arm)?;
/// let options = binding.separating(DomainOptions::default());
/// let space = Space::new(Domain::with_options(arm, &options)?);
/// let weights = binding.solve(&space, &Default::default())?;
/// let at_tip = binding.weights_at(&space, &weights, &[(point([4.0, 1.0, 1.0]), None)])?;
/// assert!(at_tip[(0, 1)] > 0.99);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Skinning {
    joints: Vec<Joint>,
    /// Whether a joint deforms the skin, where the user has said so.
    choices: BTreeMap<usize, bool>,
    rigid: BTreeSet<usize>,
    /// The joint of each part that is a prop.
    props: BTreeMap<usize, usize>,
}

impl Skinning {
    /// If two or more joints have weights already, those deform the skin. Otherwise all do, but for
    /// the ones that look like roots, sockets, ends of chains and targets for inverse kinematics.
    pub fn new(joints: impl IntoIterator<Item = Joint>) -> Self {
        let (choices, rigid, props) = Default::default();
        Self { joints: joints.into_iter().collect(), choices, rigid, props }
    }

    /// Says whether a joint deforms the skin.
    #[must_use]
    pub fn with_joint(mut self, joint: usize, deforms: bool) -> Self {
        self.choices.insert(joint, deforms);
        self
    }

    /// Binds a part whole to the joint that would have the most of it.
    #[must_use]
    pub fn with_rigid_part(mut self, part: usize) -> Self {
        self.rigid.insert(part);
        self
    }

    /// Makes a part a prop: it moves with this joint, and has no effect on other parts.
    #[must_use]
    pub fn with_prop(mut self, part: usize, joint: usize) -> Self {
        self.props.insert(part, joint);
        self
    }

    /// Chooses the joints, and lays their bones through the parts.
    ///
    /// # Errors
    /// If the joints are no hierarchy, an index is out of range, all parts are props, or no joint
    /// is left to deform the skin.
    pub fn bind(&self, model: &Model) -> Result<Binding> {
        self.check(model)?;
        let skin = Skin::new(model, |part| !self.props.contains_key(&part))?;
        let carriers: BTreeSet<usize> = self.props.values().copied().collect();
        let omissions = deforming::omissions(&self.joints, &self.choices, &carriers, &skin);
        let deforms: Vec<bool> = omissions.iter().map(Option::is_none).collect();
        let mut joints: Vec<usize> = (0..deforms.len()).filter(|&joint| deforms[joint]).collect();
        if joints.is_empty() {
            return Err(AppError::NoneGiven("joint that deforms the skin"));
        }
        let bones = bones::of_joints(&self.joints, &joints, &skin);
        joints.extend(carriers.into_iter().filter(|&joint| !deforms[joint]));
        let handle_of: BTreeMap<usize, usize> = joints.iter().copied().zip(0..).collect();
        Ok(Binding {
            passages: Passages::new(&bones, &skin),
            pivots: joints.iter().map(|&joint| self.joints[joint].position).collect(),
            omissions: (0..)
                .zip(omissions)
                .filter_map(|(joint, why)| Some((joint, why?)))
                .collect(),
            props: self.props.iter().map(|(&part, joint)| (part, handle_of[joint])).collect(),
            rigid: self.rigid.clone(),
            normalized: true,
            joints,
            bones,
            skin,
        })
    }

    fn check(&self, model: &Model) -> Result<()> {
        let invalid = |what, index, problem| Err(AppError::InvalidRig { what, index, problem });
        let count = self.joints.len();
        let parents = self.joints.iter().filter_map(|joint| joint.parent.as_ref());
        if let Some(&joint) =
            parents.chain(self.choices.keys()).chain(self.props.values()).find(|&&j| j >= count)
        {
            return invalid("joint", joint, "does not exist");
        }
        if let Some(&part) =
            self.rigid.iter().chain(self.props.keys()).find(|&&p| p >= model.parts().len())
        {
            return invalid("part", part, "does not exist");
        }
        for (index, joint) in self.joints.iter().enumerate() {
            if !joint.position.iter().all(|x| x.is_finite()) {
                return invalid("joint", index, "is not at a finite position");
            } else if bones::ancestors(&self.joints, index).nth(count).is_some() {
                return invalid("joint", index, "hangs on a loop of joints");
            }
        }
        Ok(())
    }
}
