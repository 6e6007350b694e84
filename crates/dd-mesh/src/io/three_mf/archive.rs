//! The files within a 3MF file.

use std::{
    borrow::Cow,
    collections::HashMap,
    io::{Cursor, Read},
};

use zip::{ZipArchive, result::ZipError};

use super::xml;
use crate::io::{
    FileError, MAX_FILE_BYTES, Place, Result,
    error::{cut_off, malformed, unsupported},
    limits, text,
};

/// The signature of the record that ends a ZIP archive, and the least size of that record.
const END_MARK: &[u8] = b"PK\x05\x06";
const END_BYTES: usize = 22;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each file by its [`key`], or `None` if several have that key.
    members: HashMap<String, Option<usize>>,
    size: usize,
    unpacked: usize,
}

/// One spelling for all the ways in which a path may name a file.
pub(super) fn key(path: &str) -> String {
    let path = text::percent_decoded(path.as_bytes()).to_lowercase();
    let steps: Vec<&str> =
        path.split(['/', '\\']).filter(|step| !matches!(*step, "" | ".")).collect();
    steps.join("/")
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            let end = memchr::memmem::rfind(bytes, END_MARK);
            if !b"PK".starts_with(&bytes[..bytes.len().min(2)]) {
                malformed("this is not a ZIP archive, as a 3MF file is")
            } else if end.is_none_or(|end| end + END_BYTES > bytes.len()) {
                cut_off("the list of its files").at(Place::at_byte(bytes.len()))
            } else {
                zip_fault(error)
            }
        })?;
        if zip.has_duplicate_names() {
            return Err(malformed("two files in the archive have the same name"));
        }
        let mut members = HashMap::new();
        for index in 0..zip.len() {
            let file = zip.by_index_raw(index).map_err(zip_fault)?;
            let name = key(&String::from_utf8_lossy(file.name_raw()));
            // No checksum covers a name, and a damaged one would hide a slicer's settings.
            if local_name(bytes, file.header_start())
                .is_none_or(|own| key(&own) != name && own.is_ascii())
            {
                return Err(damaged("a file does not have the name that is listed"));
            }
            members.entry(name).and_modify(|known| *known = None).or_insert(Some(index));
        }
        Ok(Self { zip, members, size: bytes.len(), unpacked: 0 })
    }

    /// The path of the model file that has the build.
    pub(super) fn root(&mut self) -> Result<String> {
        let mut root = None;
        self.parse("_rels/.rels", |text| {
            xml::walk(text, |element| {
                if element.attribute("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                    root.get_or_insert(element.required("Target")?.to_owned());
                }
                Ok(true)
            })
        })?;
        Ok(root.unwrap_or_else(|| "3D/3dmodel.model".into()))
    }

    /// What `parse` makes of the text of a file, if the archive has that file.
    pub(super) fn parse<T>(
        &mut self,
        path: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(&index) = self.members.get(&key(path)) else { return Ok(None) };
        let index = index.ok_or_else(|| malformed("two files in the archive have this name"));
        let parsed = index
            .and_then(|index| self.unpack(index))
            .and_then(|bytes| parse(&String::from_utf8_lossy(&text::decoded(&bytes))));
        parsed.map(Some).map_err(|error| error.in_member(path))
    }

    fn unpack(&mut self, index: usize) -> Result<Vec<u8>> {
        let file = self.zip.by_index(index).map_err(zip_fault)?;
        let size = usize::try_from(file.size()).unwrap_or(usize::MAX);
        self.unpacked = self.unpacked.saturating_add(size);
        limits::check_unpacked(self.unpacked, self.size)?;
        limits::check(self.unpacked, MAX_FILE_BYTES, "unpacked bytes")?;
        // The text as it grows, and what is made of it.
        limits::check_memory(size, 4)?;
        // Asking for one more byte reaches the end, where the checksum is tested.
        let mut bytes = Vec::new();
        file.take(size as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() != size {
            return Err(damaged("the file does not have the size that is listed"));
        }
        Ok(bytes)
    }
}

/// The name in the header that comes before a file's data. Unless it is ASCII, the list of files
/// may have it in another encoding.
fn local_name(bytes: &[u8], start: u64) -> Option<Cow<'_, str>> {
    let (header, rest) = bytes.get(usize::try_from(start).ok()?..)?.split_first_chunk::<30>()?;
    let length = u16::from_le_bytes([header[26], header[27]]);
    rest.get(..length.into()).map(String::from_utf8_lossy)
}

fn zip_fault(error: ZipError) -> FileError {
    match error {
        ZipError::CompressionMethodNotSupported(method) => {
            unsupported(format!("ZIP compression method {method} (3MF allows only Deflate)"))
        }
        ZipError::UnsupportedArchive(reason) => {
            unsupported(format!("this kind of archive ({reason})"))
        }
        other => damaged(other),
    }
}

fn damaged(reason: impl std::fmt::Display) -> FileError {
    malformed(format!("the archive is damaged: {reason}"))
}
