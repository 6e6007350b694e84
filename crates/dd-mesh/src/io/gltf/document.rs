//! A glTF file's JSON together with its buffers.

use std::{
    borrow::Cow,
    path::{Component, Path},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::Value;

use super::{
    glb,
    json::{entry, index, index_or, items},
};
use crate::io::{
    Cause, MAX_FILE_BYTES, Place, Result,
    error::{cut_off, fault, malformed, unsupported},
    read::load,
    text::{self, excerpt},
};

/// Extensions without which the geometry would be missing or wrong.
const GEOMETRY_EXTENSIONS: [(&str, &str); 4] = [
    ("extensionsRequired", "KHR_draco_mesh_compression"),
    ("extensionsRequired", "KHR_meshopt_compression"),
    ("extensionsRequired", "EXT_meshopt_compression"),
    ("extensionsUsed", "EXT_mesh_gpu_instancing"),
];

pub(super) struct Document<'a> {
    pub(super) json: Value,
    pub(super) buffers: Vec<Cow<'a, [u8]>>,
    /// The length of all buffers together.
    pub(super) size: usize,
}

impl<'a> Document<'a> {
    /// `origin` is the file's path, if the files beside it may be opened.
    pub(super) fn parse(bytes: &'a [u8], origin: Option<&Path>) -> Result<Self> {
        let (json, mut embedded) = glb::chunks(bytes)?;
        let json: Value = serde_json::from_slice(&text::decoded(json)).map_err(|error| {
            let fault = if error.is_eof() {
                cut_off("the end of its JSON")
            } else {
                malformed(format!("bad JSON: {error}"))
            };
            fault.at(Place::on_line(error.line()))
        })?;
        if !json["asset"]["version"].as_str().is_some_and(|version| version.starts_with('2')) {
            return Err(unsupported("a file whose 'asset.version' is not that of glTF 2"));
        }
        for (list, name) in GEOMETRY_EXTENSIONS {
            if items(&json[list]).iter().any(|extension| extension == name) {
                return Err(unsupported(format!("the extension {name} (export without it)")));
            }
        }
        let (mut buffers, mut size) = (Vec::new(), 0);
        for (number, buffer) in items(&json["buffers"]).iter().enumerate() {
            let data = match buffer["uri"].as_str() {
                Some(uri) => Cow::from(resource(uri, origin)?),
                None => embedded.take().unwrap_or_default().into(),
            };
            let is_fallback = data.is_empty() && buffer.get("extensions").is_some();
            if data.len() < index(&buffer["byteLength"], "byteLength")? && !is_fallback {
                return Err(cut_off(format!("the end of buffer {number}")));
            }
            size += data.len();
            if size > MAX_FILE_BYTES {
                return Err(fault(Cause::TooLarge {
                    limit: MAX_FILE_BYTES,
                    what: "bytes in buffers",
                }));
            }
            buffers.push(data);
        }
        Ok(Self { json, buffers, size })
    }

    /// The bytes of a buffer view, and its stride or zero.
    pub(super) fn view(&self, reference: &Value) -> Result<(&[u8], usize)> {
        let (number, view) = entry(&self.json, "bufferViews", reference)?;
        let buffer = &self.buffers[entry(&self.json, "buffers", &view["buffer"])?.0];
        let (start, length) =
            (index_or(view, "byteOffset", 0)?, index(&view["byteLength"], "byteLength")?);
        let bytes = buffer.get(start..).and_then(|rest| rest.get(..length));
        let bytes =
            bytes.ok_or_else(|| malformed(format!("buffer view {number} runs past its buffer")))?;
        Ok((bytes, index_or(view, "byteStride", 0)?))
    }
}

/// The bytes in a data URI, or in a file in or below the folder of `origin`.
pub(super) fn resource(uri: &str, origin: Option<&Path>) -> Result<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let bytes = data.split_once(";base64,").and_then(|(_, text)| STANDARD.decode(text).ok());
        return bytes.ok_or_else(|| malformed("a data URI is not valid Base64"));
    }
    let refused = || {
        let uri = excerpt(uri.as_bytes());
        unsupported(format!("the URI {uri}, which is neither data nor a file beside this one,"))
    };
    let name = text::percent_decoded(uri.as_bytes()).replace('\\', "/");
    let stays_inside = |step| matches!(step, Component::Normal(_) | Component::CurDir);
    let folder = origin.and_then(Path::parent).ok_or_else(refused)?;
    if name.contains(':') || !Path::new(&name).components().all(stays_inside) {
        return Err(refused());
    }
    let path = folder.join(name);
    // A symbolic link could lead anywhere.
    match (path.canonicalize(), folder.join(".").canonicalize()) {
        (Ok(real), Ok(folder)) if !real.starts_with(&folder) || !real.is_file() => Err(refused()),
        _ => load(&path),
    }
}
