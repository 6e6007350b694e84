//! Skinned glTF output.

use std::path::{Path, PathBuf};

use dd_apps::{Binding, Sampler, Weights, limit_influences};
use dd_fem::Space;
use dd_mesh::{
    Point, Skeleton,
    io::{self, Character},
};
use nalgebra::{DMatrix, DVector};

use super::shape::Skin;
use crate::error::Result;

/// Skinning weights, and what they belong to.
pub(crate) struct Rig {
    /// The two ends of each weight's handle.
    pub(crate) handles: Vec<[Point; 2]>,
    pub(crate) weights: Weights,
    /// The most handles that move one vertex.
    pub(crate) influences: usize,
    pub(crate) wearer: Wearer,
}

/// What a `.glb` output is made from.
pub(crate) enum Wearer {
    /// The input's surfaces. The loose handles come first, then those of the skeleton.
    Surfaces { skeleton: Option<Skeleton>, binding: Option<Box<Binding>> },
    /// A file whose own skeleton gave the handles.
    Rigged(PathBuf),
    /// A file whose joints are the handles. Its vertices come with their parts.
    Character {
        character: Box<Character>,
        binding: Box<Binding>,
        vertices: Vec<(Point, Option<usize>)>,
    },
}

impl Rig {
    pub(super) fn write(&self, path: &Path, space: &Space, skin: &Skin) -> Result<()> {
        match &self.wearer {
            Wearer::Character { character, binding, vertices } => {
                let columns = self.limited(binding.weights_at(space, &self.weights, vertices)?);
                Ok(character.write_glb(path, binding.joints(), &columns, self.influences)?)
            }
            Wearer::Rigged(input) => io::reweight_glb(input, path, |points| {
                Ok(self.limited(self.sampled(&Sampler::at_points(space, points)?)?))
            }),
            Wearer::Surfaces { skeleton, binding } => {
                let mut columns = self.limited(match binding {
                    Some(binding) => binding.weights_at(space, &self.weights, &skin.vertices())?,
                    None => self.sampled(&skin.sampler)?,
                });
                // A skeleton lists its lone joints last.
                let loose = self.handles.len() - skeleton.as_ref().map_or(0, |s| s.handles().len());
                columns.rotate_left(loose);
                let skeleton = with_lone_joints(skeleton.as_ref(), &self.handles[..loose])?;
                Ok(io::write_skinned_glb_with_influences(
                    path,
                    &skin.surfaces,
                    &skeleton,
                    &columns,
                    self.influences,
                )?)
            }
        }
    }

    fn sampled(&self, sampler: &Sampler) -> Result<DMatrix<f64>> {
        let columns =
            self.weights.values.column_iter().map(|c| Ok(sampler.sample(c.as_slice())?.into()));
        Ok(DMatrix::from_columns(&columns.collect::<Result<Vec<DVector<f64>>>>()?))
    }

    fn limited(&self, mut weights: DMatrix<f64>) -> Vec<Vec<f64>> {
        limit_influences(&mut weights, self.influences);
        weights.column_iter().map(|column| column.as_slice().to_vec()).collect()
    }
}

fn with_lone_joints(given: Option<&Skeleton>, handles: &[[Point; 2]]) -> Result<Skeleton> {
    let joints = given.iter().flat_map(|s| s.joints()).chain(handles.iter().map(|ends| &ends[0]));
    let bones = given.iter().flat_map(|s| s.bones()).copied().collect();
    let mut all = Skeleton::new(joints.copied().collect(), bones)?;
    for joint in 0..all.joints().len() {
        if let Some(name) = given.and_then(|given| given.joint_name(joint)) {
            all = all.with_joint_name(joint, name)?;
        }
    }
    Ok(all)
}
