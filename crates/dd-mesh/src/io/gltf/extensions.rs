//! Which versions and extensions of glTF can be read.

use serde_json::Value;

use super::json::items;
use crate::io::{
    Cause, FileError, Result,
    error::{fault, unsupported},
    text::excerpt,
};

/// How the names start of the extensions that are honoured, or that leave the shape as it is.
const HARMLESS: [&str; 13] = [
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_animation_pointer",
    "KHR_lights_",
    "KHR_materials_",
    "KHR_techniques_",
    "KHR_texture_",
    "KHR_xmp",
    "EXT_lights_",
    "EXT_texture_",
    "MSFT_texture_",
];

/// A file need not require this, but without it all copies of a mesh but one would be missing.
const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// Refuses a file whose shape would be missing or wrong if it were read as plain glTF 2.
pub(super) fn check(json: &Value) -> Result<()> {
    let version = &json["asset"]["version"];
    let major = version.as_str().and_then(|version| version.split('.').next());
    // glTF 1 may leave out its version, but it lists meshes by name and not by number.
    if major == Some("1") || version.as_f64() == Some(1.0) || json["meshes"].is_object() {
        return Err(version_1());
    }
    if major != Some("2") {
        return Err(unsupported("a file whose 'asset.version' is not that of glTF 2"));
    }
    let names = |list| items(&json[list]).iter().map(|name| name.as_str().unwrap_or_default());
    let is_needed = |name: &&str| !HARMLESS.iter().any(|start| name.starts_with(start));
    let needed = names("extensionsRequired").find(is_needed);
    match needed.or(names("extensionsUsed").find(|&name| name == INSTANCING)) {
        Some(name) => {
            let name = excerpt(name.as_bytes());
            Err(unsupported(format!("the extension {name} (export without it)")))
        }
        None => Ok(()),
    }
}

pub(super) fn version_1() -> FileError {
    let advice =
        "export it again as glTF 2, or convert it with `gltf-pipeline -i FILE -o parts.glb`";
    fault(Cause::NeedsConversion { format: "glTF 1.0", advice })
}
