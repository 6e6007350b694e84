use std::{fs, path::Path};

use dd_mesh::io;

use crate::{
    MAX_BYTES,
    fault::{Fault, Result},
};

pub(crate) fn load(path: &Path) -> Result<String> {
    if fs::metadata(path)?.len() > MAX_BYTES as u64 {
        return Err(Fault::too_large(MAX_BYTES, "bytes"));
    }
    Ok(io::decode_text(&fs::read(path)?))
}

pub(crate) fn has_extension(path: &Path, any_of: &[&str]) -> bool {
    path.extension().is_some_and(|own| any_of.iter().any(|other| own.eq_ignore_ascii_case(other)))
}
