//! The files that belong with another.

use std::path::{Path, PathBuf};

use super::Format;

/// The files that belong with the one at `path`, whether or not they exist: both of TetGen's pair,
/// Medit's `.sol`, and the buffers and images that a glTF file names, if it can be read.
///
/// A program that must not overwrite its input should spare these too.
///
/// ```
/// use std::path::Path;
///
/// assert_eq!(dd_mesh::io::companions("parts/gear.mesh"), [Path::new("parts/gear.sol")]);
/// ```
pub fn companions(path: impl AsRef<Path>) -> Vec<PathBuf> {
    let path = path.as_ref();
    match Format::from_path(path) {
        Ok(Format::TetGen) => vec![beside(path, "node"), beside(path, "ele")],
        Ok(Format::Medit | Format::MeditBinary) => vec![solution(path)],
        #[cfg(feature = "gltf")]
        Ok(Format::Gltf | Format::Glb) => super::gltf::named_files(path).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// Where the fields of a Medit mesh go.
pub(super) fn solution(path: &Path) -> PathBuf {
    path.with_extension("sol")
}

/// The file with this extension beside `path`, in whichever case it exists.
pub(super) fn beside(path: &Path, extension: &str) -> PathBuf {
    if path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) {
        return path.to_owned();
    }
    let [lower, upper] = [extension, &extension.to_uppercase()].map(|e| path.with_extension(e));
    if !lower.exists() && upper.exists() { upper } else { lower }
}
