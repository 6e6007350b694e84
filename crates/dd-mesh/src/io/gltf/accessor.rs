//! The numbers that an accessor picks out of the buffers.

use serde_json::Value;

use super::{
    document::Document,
    json::{entry, index, index_or},
};
use crate::io::{
    Result,
    error::malformed,
    limits,
    number::{Endian, Number, as_index},
};

/// The codes of the types of number.
pub(super) const UNSIGNED_SHORT: usize = 5123;
pub(super) const UNSIGNED_INT: usize = 5125;
pub(super) const FLOAT: usize = 5126;

/// The name of the type of an item with this many numbers.
pub(super) fn item_type(width: usize) -> &'static str {
    match width {
        1 => "SCALAR",
        3 => "VEC3",
        4 => "VEC4",
        _ => "MAT4",
    }
}

impl Document<'_> {
    /// The number of items that an accessor claims.
    pub(super) fn count(&self, reference: &Value) -> Result<usize> {
        index(&entry(&self.json, "accessors", reference)?.1["count"], "count")
    }

    /// The items of an accessor, which must have `N` numbers each.
    pub(super) fn items<const N: usize>(&self, reference: &Value) -> Result<Vec<[f64; N]>> {
        let (position, accessor) = entry(&self.json, "accessors", reference)?;
        let bad = |reason: &str| malformed(format!("accessor {position} {reason}"));
        let (count, (number, largest)) = (self.count(reference)?, component(accessor)?);
        if accessor["type"] != item_type(N) {
            return Err(bad(&format!("is not of type {}", item_type(N))));
        }
        limits::check_memory(count.min(self.size), 2 * size_of::<[f64; N]>())?;
        let mut items = match accessor.get("bufferView") {
            Some(_) => self.stored(accessor, number, count)?,
            None if count <= self.size => vec![[0.0; N]; count],
            None => return Err(bad("counts more items than the file has data for")),
        };
        if let Some(sparse) = accessor.get("sparse") {
            let count = index(&sparse["count"], "count")?;
            let targets =
                self.stored(&sparse["indices"], component(&sparse["indices"])?.0, count)?;
            for ([target], item) in
                targets.into_iter().zip(self.stored(&sparse["values"], number, count)?)
            {
                let target = as_index(target).and_then(|target| items.get_mut(target));
                *target.ok_or_else(|| bad("has a sparse index out of range"))? = item;
            }
        }
        if accessor["normalized"] == true {
            items.as_flattened_mut().iter_mut().for_each(|x| *x = (*x / largest).max(-1.0));
        }
        Ok(items)
    }

    fn stored<const N: usize>(
        &self,
        source: &Value,
        number: Number,
        count: usize,
    ) -> Result<Vec<[f64; N]>> {
        let (bytes, stride) = self.view(&source["bufferView"])?;
        let (size, start) = (N * number.size(), index_or(source, "byteOffset", 0)?);
        let items = bytes.get(start..).unwrap_or_default().windows(size).step_by(stride.max(size));
        if items.len() < count {
            return Err(malformed(format!(
                "an accessor runs past buffer view {}",
                source["bufferView"]
            )));
        }
        let decode = |item: &[u8]| {
            std::array::from_fn(|k| number.decode(&item[k * number.size()..], Endian::Little))
        };
        Ok(items.take(count).map(decode).collect())
    }
}

/// The type of an accessor's numbers, and the one among them that stands for 1 if normalised.
fn component(accessor: &Value) -> Result<(Number, f64)> {
    Ok(match index(&accessor["componentType"], "componentType")? {
        5120 => (Number::I8, i8::MAX.into()),
        5121 => (Number::U8, u8::MAX.into()),
        5122 => (Number::I16, i16::MAX.into()),
        UNSIGNED_SHORT => (Number::U16, u16::MAX.into()),
        UNSIGNED_INT => (Number::U32, u32::MAX.into()),
        FLOAT => (Number::F32, 1.0),
        other => return Err(malformed(format!("{other} is not a component type"))),
    })
}
