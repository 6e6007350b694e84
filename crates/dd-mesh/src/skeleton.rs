use std::collections::HashSet;

use crate::Point;

/// Joints, and bones between pairs of them.
///
/// The *handles* of a skeleton are its bones in order, then the joints that no bone touches.
/// Skinning weights have one column for each handle.
///
/// ```
/// use dd_mesh::{Skeleton, point};
///
/// let skeleton = Skeleton::new(vec![point([0.0]), point([1.0]), point([5.0])], vec![[0, 1]])?;
/// assert_eq!(skeleton.handles(), [[0, 1], [2, 2]]);
/// # Ok::<(), dd_mesh::SkeletonError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Skeleton {
    joints: Vec<Point>,
    names: Vec<Option<String>>,
    bones: Vec<[usize; 2]>,
}

/// A joint of a rigged character, in the bind pose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// Its name.
    pub name: String,
    /// The point that it turns about.
    pub position: Point,
    /// The index of the joint that it hangs on.
    pub parent: Option<usize>,
    /// Whether any vertex has a weight for it already.
    pub has_weights: bool,
}

impl Joint {
    /// A joint that has no weights yet.
    pub fn new(name: impl Into<String>, position: Point, parent: Option<usize>) -> Self {
        Self { name: name.into(), position, parent, has_weights: false }
    }
}

/// Why joints and bones do not make a skeleton. Indices count from zero.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SkeletonError {
    /// There is nothing to work on.
    #[error("there are no joints")]
    Empty,
    /// A coordinate is NaN or infinite.
    #[error("joint {joint} has a coordinate that is not a finite number")]
    NonFiniteJoint {
        /// The joint.
        joint: usize,
    },
    /// A bone or a name refers to a joint that does not exist.
    #[error("there is no joint {joint}: the skeleton has {joint_count}")]
    NoSuchJoint {
        /// The index.
        joint: usize,
        /// The number of joints.
        joint_count: usize,
    },
    /// Both ends of a bone are at one place.
    #[error("bone {bone} has no length")]
    ZeroLengthBone {
        /// The bone.
        bone: usize,
    },
    /// Two bones join the same joints.
    #[error("bone {bone} joins the same joints as an earlier one")]
    RepeatedBone {
        /// The later bone.
        bone: usize,
    },
}

impl Skeleton {
    /// A skeleton with unnamed joints. A bone runs from its first joint, about which it turns,
    /// to its second.
    ///
    /// # Errors
    /// If there are no joints, a coordinate is not finite, or a bone names a missing joint, has
    /// no length or is given twice.
    pub fn new(joints: Vec<Point>, bones: Vec<[usize; 2]>) -> Result<Self, SkeletonError> {
        if joints.is_empty() {
            return Err(SkeletonError::Empty);
        }
        if let Some(joint) = joints.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
            return Err(SkeletonError::NonFiniteJoint { joint });
        }
        let mut seen = HashSet::new();
        for (bone, &[from, to]) in bones.iter().enumerate() {
            check_joint(from.max(to), joints.len())?;
            if joints[from] == joints[to] {
                return Err(SkeletonError::ZeroLengthBone { bone });
            }
            if !seen.insert([from.min(to), from.max(to)]) {
                return Err(SkeletonError::RepeatedBone { bone });
            }
        }
        Ok(Self { names: vec![None; joints.len()], joints, bones })
    }

    /// The skeleton with a name for one joint.
    ///
    /// # Errors
    /// If there is no such joint.
    pub fn with_joint_name(
        mut self,
        joint: usize,
        name: impl Into<String>,
    ) -> Result<Self, SkeletonError> {
        check_joint(joint, self.joints.len())?;
        self.names[joint] = Some(name.into());
        Ok(self)
    }

    /// The position of each joint.
    pub fn joints(&self) -> &[Point] {
        &self.joints
    }

    /// The name of a joint, if it has one.
    pub fn joint_name(&self, joint: usize) -> Option<&str> {
        self.names.get(joint)?.as_deref()
    }

    /// The two joints of each bone.
    pub fn bones(&self) -> &[[usize; 2]] {
        &self.bones
    }

    /// The joints that no bone touches, in order.
    pub fn lone_joints(&self) -> Vec<usize> {
        let mut lone = vec![true; self.joints.len()];
        self.bones.as_flattened().iter().for_each(|&joint| lone[joint] = false);
        (0..lone.len()).filter(|&joint| lone[joint]).collect()
    }

    /// The joints at the two ends of each handle. Both ends of a lone joint are that joint.
    pub fn handles(&self) -> Vec<[usize; 2]> {
        let lone = self.lone_joints().into_iter().map(|joint| [joint; 2]);
        self.bones.iter().copied().chain(lone).collect()
    }
}

fn check_joint(joint: usize, joint_count: usize) -> Result<(), SkeletonError> {
    if joint < joint_count {
        Ok(())
    } else {
        Err(SkeletonError::NoSuchJoint { joint, joint_count })
    }
}
