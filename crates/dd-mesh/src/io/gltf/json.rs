//! Checked access to the members of a glTF file's JSON.

use serde_json::Value;

use crate::io::{Result, error::malformed};

/// The items of an array that may be missing.
pub(super) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// An index or a size. `what` is its name in the file.
pub(super) fn index(value: &Value, what: &str) -> Result<usize> {
    let whole = value.as_f64().and_then(crate::io::number::as_index);
    whole.ok_or_else(|| malformed(format!("'{what}' is missing or out of range")))
}

/// The member `key` as an index or a size, which has a default.
pub(super) fn index_or(object: &Value, key: &str, default: usize) -> Result<usize> {
    object.get(key).map_or(Ok(default), |value| index(value, key))
}

/// The position and the item in the top-level array `list` that `reference` names.
pub(super) fn entry<'a>(
    root: &'a Value,
    list: &str,
    reference: &Value,
) -> Result<(usize, &'a Value)> {
    let position = index(reference, list)?;
    let item = items(&root[list]).get(position).filter(|item| item.is_object());
    Ok((position, item.ok_or_else(|| malformed(format!("'{list}' has no entry {position}")))?))
}

/// The member `key` as `N` numbers, if it is there.
pub(super) fn numbers<const N: usize>(object: &Value, key: &str) -> Result<Option<[f64; N]>> {
    let Some(value) = object.get(key) else { return Ok(None) };
    let numbers: Option<Vec<f64>> = items(value).iter().map(Value::as_f64).collect();
    let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
    numbers.map(Some).ok_or_else(|| malformed(format!("'{key}' is not a list of {N} numbers")))
}

pub(super) fn name(object: &Value) -> Option<&str> {
    object["name"].as_str().filter(|name| !name.is_empty())
}
