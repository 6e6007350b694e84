//! From a weight for every handle to the four for each vertex that glTF holds.

use std::ops::Range;

use serde_json::Value;

use super::glb::{Builder, VERTEX_DATA};
use crate::io::{FileError, Result, output::invalid_field};

/// One column of finite weights for each handle, with one row for each vertex.
pub(super) struct Weights<'a>(Vec<&'a [f64]>);

impl<'a> Weights<'a> {
    pub(super) fn new(
        columns: &'a [impl AsRef<[f64]>],
        handles: usize,
        vertices: usize,
    ) -> Result<Self> {
        let columns: Vec<&[f64]> = columns.iter().map(AsRef::as_ref).collect();
        if columns.len() != handles {
            return Err(invalid(format!("has {} columns for {handles} handles", columns.len())));
        }
        for (handle, column) in columns.iter().enumerate() {
            if column.len() != vertices {
                return Err(invalid(format!(
                    "has {} values of handle {handle} for {vertices} vertices",
                    column.len()
                )));
            }
            if let Some(vertex) = column.iter().position(|weight| !weight.is_finite()) {
                return Err(invalid(format!(
                    "is not finite for handle {handle} at vertex {vertex}"
                )));
            }
        }
        Ok(Self(columns))
    }

    /// Sets a primitive's `attributes` from some of the rows. `slots` gives each handle's joint in
    /// the skin, if it has one; the weights of handles with one joint add up.
    pub(super) fn attach(
        &self,
        rows: Range<usize>,
        slots: &[Option<u16>],
        glb: &mut Builder,
        attributes: &mut Value,
    ) -> Result<()> {
        let mut handles: Vec<(u16, usize)> =
            slots.iter().enumerate().filter_map(|(k, &slot)| Some((slot?, k))).collect();
        handles.sort_unstable();
        let influences = rows.map(|row| {
            let total = |same: &[(u16, usize)]| {
                (same[0].0, same.iter().map(|&(_, k)| self.0[k][row]).sum())
            };
            largest_four(handles.chunk_by(|a, b| a.0 == b.0).map(total).collect())
                .ok_or_else(|| invalid(format!("has no positive value at vertex {row}")))
        });
        let (joints, weights): (Vec<_>, Vec<_>) = influences.collect::<Result<_>>()?;
        attributes["JOINTS_0"] = glb.add_accessor(&joints, VERTEX_DATA).into();
        attributes["WEIGHTS_0"] = glb.add_accessor(&weights, VERTEX_DATA).into();
        Ok(())
    }
}

/// The joints with the largest positive weights, and those weights scaled to sum to one.
fn largest_four(mut weights: Vec<(u16, f64)>) -> Option<([u16; 4], [f32; 4])> {
    weights.retain(|&(_, weight)| weight > 0.0);
    weights.sort_by(|a, b| b.1.total_cmp(&a.1));
    weights.truncate(4);
    let sum: f64 = weights.iter().map(|&(_, weight)| weight).sum();
    let (mut joints, mut shares) = ([0; 4], [0.0; 4]);
    for (k, (joint, weight)) in weights.into_iter().enumerate() {
        shares[k] = (weight / sum) as f32;
        // A slot with no weight must name joint zero.
        joints[k] = if shares[k] > 0.0 { joint } else { 0 };
    }
    shares[0] = 1.0 - (shares[1] + shares[2] + shares[3]);
    (sum > 0.0 && sum.is_finite()).then_some((joints, shares))
}

fn invalid(reason: String) -> FileError {
    invalid_field("weights", reason)
}
