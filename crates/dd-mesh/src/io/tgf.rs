//! Skeletons in the trivial graph format: joints, a line with `#`, then bones.
//!
//! A second line with `#` ends the bones. libigl keeps the faces of a cage after it.

use std::collections::HashMap;

use super::{
    Cause, Place, Result,
    error::{fault, malformed},
    number::{self, Number},
    scanner::Scanner,
    text,
};
use crate::{Point, Skeleton, SkeletonError};

/// The joints as the file lists them.
#[derive(Default)]
struct Joints {
    positions: Vec<Point>,
    names: Vec<(usize, String)>,
    by_number: HashMap<usize, usize>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Skeleton> {
    let mut scanner = Scanner::new(bytes);
    let mut joints = Joints::default();
    let (mut bones, mut places): (_, Vec<Place>) = (Vec::new(), Vec::new());
    let (mut past_joints, mut has_bones_or_mark) = (false, false);
    while let Some(mut line) = scanner.next_line() {
        if let Some(remark) = line.rest().strip_prefix(b"#") {
            let is_mark = remark.trim_ascii().is_empty();
            if is_mark && has_bones_or_mark {
                break;
            }
            // A `#` with words after it is a comment as long as joints follow.
            let joints_follow = !is_mark && starts_with_joint(&scanner, &joints);
            past_joints |= !joints.positions.is_empty() && !joints_follow;
            has_bones_or_mark |= past_joints && is_mark;
        } else if !past_joints {
            joints.read(&mut line)?;
        } else if let Some(bone) = read_bone(&mut line, &joints)? {
            has_bones_or_mark = true;
            bones.push(bone);
            places.push(line.place());
        }
    }
    let named = |skeleton: Skeleton| {
        let mut names = joints.names.into_iter();
        names.try_fold(skeleton, |skeleton, (joint, name)| skeleton.with_joint_name(joint, name))
    };
    Skeleton::new(joints.positions, bones).and_then(named).map_err(|error| match error {
        SkeletonError::ZeroLengthBone { bone } | SkeletonError::RepeatedBone { bone } => {
            fault(error).at(places[bone])
        }
        _ => fault(error),
    })
}

/// Whether the next line that is no comment starts with a number that no joint has yet.
fn starts_with_joint(scanner: &Scanner, joints: &Joints) -> bool {
    let number = Scanner::with_comments(scanner.rest()).count("a joint");
    number.is_ok_and(|number| !joints.by_number.contains_key(&number))
}

impl Joints {
    /// Reads `number x y [z]`, any further numbers, and a name.
    fn read(&mut self, line: &mut Scanner) -> Result<()> {
        let (number, index) = (line.count("a joint's number")?, self.positions.len());
        if self.by_number.insert(number, index).is_some() {
            let reason = "the joint is listed twice: is the '#' before the bones missing?";
            return Err(malformed(reason).at(line.place()).at_node(number));
        }
        let mut ahead = line.clone();
        let _ = (ahead.word(), ahead.word());
        let is_plane =
            !ahead.word().first().is_some_and(|&c| c.is_ascii_digit() || b"+-.".contains(&c))
                && line.clone().skip(Number::F64, 3, "").is_err();
        self.positions.push(line.point(Number::F64, if is_plane { 2 } else { 3 }, number)?);

        while number::parse(line.clone().word()).is_some() {
            line.word();
        }
        let name = text::name_before_comment(line.rest());
        if !name.is_empty() && !name.starts_with('#') {
            self.names.push((index, name));
        }
        Ok(())
    }
}

/// Reads `from to [is_bone is_pseudo_edge is_cage_edge]`. The last two kinds are not bones.
fn read_bone(line: &mut Scanner, joints: &Joints) -> Result<Option<[usize; 2]>> {
    let mut joint = || {
        let number = line.count("a joint's number")?;
        let missing = || fault(Cause::NoSuchNode).at(line.place()).at_node(number);
        joints.by_number.get(&number).copied().ok_or_else(missing)
    };
    let bone = [joint()?, joint()?];
    let flags = [line.word(), line.word(), line.word()];
    let is_other_edge = flags[0] == b"0" && flags[1..].contains(&b"1".as_slice());
    Ok((!is_other_edge).then_some(bone))
}
