//! Skinned glTF output.

use std::path::{Path, PathBuf};

use dd_apps::Sampler;
use dd_fem::Space;
use dd_mesh::{Point, Skeleton, io};

use super::{Field, shape::Skin};
use crate::error::Result;

/// What skinning weights belong to.
pub(crate) struct Rig {
    /// The two ends of each weight's handle: the loose handles, then those of the skeleton.
    pub(crate) handles: Vec<[Point; 2]>,
    pub(crate) skeleton: Option<Skeleton>,
    /// The file that the skeleton came with, which is copied with only its weights replaced.
    pub(crate) rigged_input: Option<PathBuf>,
}

impl Rig {
    pub(super) fn write(
        &self,
        path: &Path,
        space: &Space,
        skin: &Skin,
        weights: &[Field],
    ) -> Result<()> {
        let sampled = |sampler: &Sampler| -> Result<Vec<Vec<f64>>> {
            weights.iter().map(|weight| Ok(sampler.sample(&weight.values)?)).collect()
        };
        if let Some(input) = &self.rigged_input {
            return io::reweight_glb(input, path, |points| {
                sampled(&Sampler::at_points(space, points)?)
            });
        }
        // A skeleton lists its lone joints last.
        let loose = self.handles.len()
            - self.skeleton.as_ref().map_or(0, |skeleton| skeleton.handles().len());
        let mut columns = sampled(&skin.sampler)?;
        columns.rotate_left(loose);
        let skeleton = match &self.skeleton {
            Some(skeleton) if loose == 0 => skeleton.clone(),
            given => {
                let joints = given
                    .iter()
                    .flat_map(Skeleton::joints)
                    .chain(self.handles[..loose].iter().map(|ends| &ends[0]));
                let bones = given.iter().flat_map(Skeleton::bones).copied().collect();
                let mut all = Skeleton::new(joints.copied().collect(), bones)?;
                for joint in 0..all.joints().len() {
                    if let Some(name) = given.as_ref().and_then(|given| given.joint_name(joint)) {
                        all = all.with_joint_name(joint, name)?;
                    }
                }
                all
            }
        };
        Ok(io::write_skinned_glb(path, &skin.surfaces, &skeleton, &columns)?)
    }
}
