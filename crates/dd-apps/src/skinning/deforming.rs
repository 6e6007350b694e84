//! Which joints deform the skin.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use dd_mesh::{Joint, Point};

use super::{
    bones::{self, Bone, ancestors},
    skin::Skin,
};

/// A joint that is further than this share of the skin's diagonal from it has strayed.
const STRAY: f64 = 0.04;

/// A joint within this share of the diagonal from a bone is on it.
const NEAR: f64 = 0.01;

/// A joint that holds a prop is a socket only if less than this share of the shape lies beyond it.
const BEYOND_SOCKET: f64 = 0.05;

/// Why a joint gets no weight on the skin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Omission {
    /// It was asked to be left out.
    Excluded,
    /// Other joints had weights, and this one had none.
    Unweighted,
    /// It is at the top of the hierarchy, and much of its bones is outside the shape.
    Root,
    /// It is outside the shape with nothing beyond it, or it doubles joints of the main skeleton.
    Target,
    /// It marks the end of a chain, at the tip of the shape.
    End,
    /// It holds a prop, and lies within the reach of its parent.
    Socket,
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Excluded => "excluded",
            Self::Unweighted => "had no weights",
            Self::Root => "root",
            Self::Target => "target",
            Self::End => "end of a chain",
            Self::Socket => "socket",
        })
    }
}

/// For each joint, why it is left out, if it is. `carriers` are the joints that hold props.
pub(super) fn omissions(
    joints: &[Joint],
    choices: &BTreeMap<usize, bool>,
    carriers: &BTreeSet<usize>,
    skin: &Skin,
) -> Vec<Option<Omission>> {
    // A skin needs weights to be valid, so one that was never painted hangs on a single joint.
    let is_painted = joints.iter().filter(|joint| joint.has_weights).count() > 1;
    let mut omissions = if is_painted {
        joints.iter().map(|joint| (!joint.has_weights).then_some(Omission::Unweighted)).collect()
    } else {
        let mut survey = Survey { joints, skin, omissions: vec![None; joints.len()] };
        survey.leave_out_strays();
        survey.leave_out_roots();
        survey.leave_out_doubles();
        survey.leave_out_tips();
        survey.leave_out_sockets(carriers);
        survey.omissions
    };
    for (&joint, &deforms) in choices {
        omissions[joint] = (!deforms).then_some(Omission::Excluded);
    }
    omissions
}

/// Judges joints by their geometry.
struct Survey<'a> {
    joints: &'a [Joint],
    skin: &'a Skin,
    omissions: Vec<Option<Omission>>,
}

impl Survey<'_> {
    /// Joints that are outside the shape, with all that hangs on them.
    fn leave_out_strays(&mut self) {
        let near = STRAY * self.skin.size;
        let is_inside: Vec<bool> =
            self.joints.iter().map(|joint| self.skin.distance(&joint.position) < near).collect();
        // A whole skeleton may run beside its shape.
        if is_inside.contains(&true) {
            self.omissions.fill(Some(Omission::Target));
            for joint in (0..is_inside.len()).filter(|&joint| is_inside[joint]) {
                ancestors(self.joints, joint).chain([joint]).for_each(|j| self.omissions[j] = None);
            }
        }
    }

    /// Ends of chains that have no more of the shape beyond them than a tip.
    fn leave_out_tips(&mut self) {
        let kept = self.kept();
        let all = bones::of_joints(self.joints, &kept, self.skin);
        for (joint, parent) in self.leaves() {
            let length = (self.joints[joint].position - self.joints[parent].position).norm();
            let is_tip = |bone: &Bone| kept[bone.handle] == joint && bone.length() < 0.25 * length;
            if all.iter().any(is_tip) {
                self.omissions[joint] = Some(Omission::End);
            }
        }
    }

    /// Joints at the top whose bones run through the open on their way to the shape.
    fn leave_out_roots(&mut self) {
        let is_outside = |point: &Point| self.skin.around(point).is_empty();
        loop {
            let kept = self.kept();
            let is_root = |&joint: &usize| {
                let position = self.joints[joint].position;
                let children = kept.iter().filter(|&&other| self.parent(other) == Some(joint));
                let ways: Vec<Bone> =
                    children.map(|&c| Bone::new(0, [position, self.joints[c].position])).collect();
                let outside = ways.iter().flat_map(|way| way.samples(9)).filter(is_outside).count();
                // A whole chain may run beside its shape, as that of a cape does.
                let mut below =
                    kept.iter().filter(|&&j| ancestors(self.joints, j).any(|a| a == joint));
                outside > 3 * ways.len() && below.any(|&j| !is_outside(&self.joints[j].position))
            };
            let tops = kept.iter().copied().filter(|&joint| self.parent(joint).is_none());
            let roots: Vec<usize> = tops.filter(is_root).collect();
            if roots.is_empty() {
                return;
            }
            roots.into_iter().for_each(|joint| self.omissions[joint] = Some(Omission::Root));
        }
    }

    /// Controls hang beside the main skeleton, in small trees that lie on its bones.
    fn leave_out_doubles(&mut self) {
        let mut trees: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for joint in self.kept() {
            let lineage = std::iter::successors(Some(joint), |&below| self.parent(below));
            trees.entry(lineage.last().unwrap_or(joint)).or_default().push(joint);
        }
        let Some(main) =
            trees.values().rev().max_by_key(|tree| tree.len()).filter(|tree| tree.len() > 2)
        else {
            return;
        };
        let main_bones = bones::of_joints(self.joints, main, self.skin);
        let is_on_main = |&joint: &usize| {
            main_bones
                .iter()
                .any(|bone| bone.distance(&self.joints[joint].position) < NEAR * self.skin.size)
        };
        for tree in trees.values().filter(|&tree| tree != main) {
            // A limb that merely starts on the main skeleton leads away from it.
            if 2 * tree.iter().filter(|joint| is_on_main(joint)).count() > tree.len() {
                tree.iter().for_each(|&joint| self.omissions[joint] = Some(Omission::Target));
            }
        }
    }

    fn leave_out_sockets(&mut self, carriers: &BTreeSet<usize>) {
        let mut leaves = self.leaves();
        leaves.retain(|(joint, _)| carriers.contains(joint));
        let pivots: Vec<_> = leaves.iter().map(|&(joint, _)| self.joints[joint].position).collect();
        let (lumps, all) =
            (self.skin.lumps(), bones::between(self.joints, &self.kept(), self.skin.size));
        let whole: f64 = lumps.iter().map(|lump| lump.measure).sum();
        for ((joint, parent), beyond) in
            leaves.into_iter().zip(bones::territories(&lumps, &all, &pivots, self.skin))
        {
            let [own, parent] = [joint, parent].map(|joint| self.joints[joint].position);
            let length = (own - parent).norm();
            let is_within_reach = 2.0 * self.skin.depth(&parent, length) > length;
            if is_within_reach
                && beyond.iter().map(|&k| lumps[k].measure).sum::<f64>() < BEYOND_SOCKET * whole
            {
                self.omissions[joint] = Some(Omission::Socket);
            }
        }
    }

    fn kept(&self) -> Vec<usize> {
        (0..self.joints.len()).filter(|&joint| self.omissions[joint].is_none()).collect()
    }

    /// Among the joints that are kept.
    fn parent(&self, joint: usize) -> Option<usize> {
        ancestors(self.joints, joint).find(|&above| self.omissions[above].is_none())
    }

    /// Each joint that has a parent and no child, with that parent.
    fn leaves(&self) -> Vec<(usize, usize)> {
        let mut links: Vec<_> =
            self.kept().into_iter().filter_map(|j| Some((j, self.parent(j)?))).collect();
        let parents: BTreeSet<usize> = links.iter().map(|&(_, parent)| parent).collect();
        links.retain(|(joint, _)| !parents.contains(joint));
        links
    }
}
