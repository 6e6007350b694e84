//! The numbers in a VTU array: as text or binary, inline or appended, plain or compressed.

use std::{borrow::Cow, cell::Cell, io::Read};

use base64::{Engine, engine::general_purpose::STANDARD};
use rayon::prelude::*;

use super::document::Tag;
use crate::io::{
    Result,
    error::{malformed, unsupported},
    limits,
    number::{Endian, Number, as_index},
    scanner::Scanner,
    text::excerpt,
};

/// Enough memory for the dictionary of the highest level of LZMA.
const LZMA_KIB: u32 = 80 << 10;

#[derive(Clone, Copy)]
enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// How one file stores its arrays.
pub(super) struct Storage<'a> {
    endian: Endian,
    header: Number,
    compressor: Option<Compressor>,
    appended: Option<Stream<'a>>,
    file_size: usize,
    unpacked: Cell<usize>,
}

impl<'a> Storage<'a> {
    pub(super) fn new(root: &Tag, appended: Option<Stream<'a>>, file_size: usize) -> Result<Self> {
        let compressor = match root.attribute("compressor") {
            "" => None,
            "vtkZLibDataCompressor" => Some(Compressor::Zlib),
            "vtkLZ4DataCompressor" => Some(Compressor::Lz4),
            "vtkLZMADataCompressor" => Some(Compressor::Lzma),
            other => return Err(unsupported(format!("compressor {}", excerpt(other.as_bytes())))),
        };
        let is_big = root.attribute("byte_order") == "BigEndian";
        Ok(Self {
            endian: if is_big { Endian::Big } else { Endian::Little },
            header: if root.attribute("header_type") == "UInt64" {
                Number::U64
            } else {
                Number::U32
            },
            compressor,
            appended,
            file_size,
            unpacked: Cell::new(0),
        })
    }

    /// The values of an array, which must have `count` of them.
    pub(super) fn values(&self, array: &Tag, count: usize) -> Result<Vec<f64>> {
        let values = self.any_values(array, count).map_err(|error| error.at(array.place()))?;
        check_count(array, values.len(), count).map(|()| values)
    }

    fn any_values(&self, array: &Tag, count: usize) -> Result<Vec<f64>> {
        let name = array.attribute("type").as_bytes();
        let number =
            Number::named(name).ok_or_else(|| unsupported(format!("type {}", excerpt(name))))?;
        let mut text = Cow::from(array.text.trim_ascii().as_bytes());
        let mut stream = match array.attribute("format") {
            "ascii" | "" => return text_values(array),
            "binary" => {
                if memchr::memchr3(b'\n', b'\r', b' ', &text).is_some() {
                    text.to_mut().retain(|byte| !byte.is_ascii_whitespace());
                }
                Stream::base64(&text)
            }
            "appended" => {
                let stream =
                    self.appended.as_ref().ok_or_else(|| malformed("no data is appended"))?;
                stream.at_offset(array.count("offset")?)
            }
            other => return Err(unsupported(format!("format {}", excerpt(other.as_bytes())))),
        };
        let reserve = |size: usize| {
            check_count(array, size / number.size(), count)?;
            self.reserve(size, count)
        };
        let bytes = match self.compressor {
            Some(compressor) => self.unpack(&mut stream, compressor, reserve)?.into(),
            None => {
                let size = self.header(&mut stream, 1)?[0];
                reserve(size).and_then(|()| stream.take(size))?
            }
        };
        Ok(bytes.chunks_exact(number.size()).map(|x| number.decode(x, self.endian)).collect())
    }

    /// Accounts for an array of `count` numbers in `size` bytes, which are held twice as they unpack.
    fn reserve(&self, size: usize, count: usize) -> Result<()> {
        self.unpacked.set(self.unpacked.get().saturating_add(size));
        limits::check_unpacked(self.unpacked.get(), self.file_size)?;
        limits::check_memory(size.saturating_add(count.saturating_mul(size_of::<f64>())), 2)
    }

    fn header(&self, stream: &mut Stream, count: usize) -> Result<Vec<usize>> {
        let bytes = stream.take(count.saturating_mul(self.header.size()))?;
        let size = |bytes| as_index(self.header.decode(bytes, self.endian));
        let sizes: Option<_> = bytes.chunks(self.header.size()).map(size).collect();
        sizes.ok_or_else(|| malformed("the array's header is damaged"))
    }

    fn unpack(
        &self,
        stream: &mut Stream,
        compressor: Compressor,
        reserve: impl Fn(usize) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let header = self.header(stream, 3)?;
        let (count, full, last) = (header[0], header[1], header[2]);
        let size_of = |block: usize| if block + 1 == count && last != 0 { last } else { full };
        let packed_sizes = self.header(stream, count)?;
        reserve((0..count).map(size_of).fold(0, usize::saturating_add))?;

        let packed = stream.take(packed_sizes.iter().copied().fold(0, usize::saturating_add))?;
        let mut rest = &packed[..];
        let blocks: Vec<&[u8]> =
            packed_sizes.iter().filter_map(|&size| rest.split_off(..size)).collect();
        let unpack = |(index, block)| compressor.unpack(block, size_of(index));
        let blocks: Option<Vec<_>> = blocks.into_par_iter().enumerate().map(unpack).collect();
        Ok(blocks.ok_or_else(|| malformed("the compressed data is damaged"))?.concat())
    }
}

fn check_count(array: &Tag, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    let name = excerpt(array.attribute("Name").as_bytes());
    Err(malformed(format!("array {name} has {found} values, not {expected}")).at(array.place()))
}

fn text_values(array: &Tag) -> Result<Vec<f64>> {
    limits::check_memory(array.text.split_ascii_whitespace().count(), 2 * size_of::<f64>())?;
    let mut scanner = Scanner::of_excerpt(array.text.as_bytes(), array.line);
    let next = || (!scanner.is_finished()).then(|| scanner.real(Number::F64, "a number"));
    std::iter::from_fn(next).collect()
}

impl Compressor {
    /// The block's contents if they have the given size. Memory follows the data, not that size.
    fn unpack(self, block: &[u8], size: usize) -> Option<Vec<u8>> {
        let drain = |reader: &mut dyn Read| {
            let mut bytes = Vec::with_capacity(size.min(1 << 16) + 1);
            reader.take(size as u64 + 1).read_to_end(&mut bytes).ok().map(|_| bytes)
        };
        let bytes = match self {
            Self::Zlib => drain(&mut flate2::bufread::ZlibDecoder::new(block)),
            Self::Lzma => drain(&mut lzma_rust2::XzReader::new_mem_limit(block, false, LZMA_KIB)),
            // One byte of LZ4 gives at most 255.
            Self::Lz4 if size / 255 > block.len() => None,
            Self::Lz4 => lz4_flex::block::decompress(block, size).ok(),
        };
        bytes.filter(|bytes| bytes.len() == size)
    }
}

/// Raw bytes, or Base64 in pieces that are each padded.
pub(super) struct Stream<'a> {
    source: &'a [u8],
    is_base64: bool,
    /// Bytes that were decoded along with the last ones taken.
    spare: Vec<u8>,
}

impl<'a> Stream<'a> {
    pub(super) fn raw(source: &'a [u8]) -> Self {
        Self { source, is_base64: false, spare: Vec::new() }
    }

    pub(super) fn base64(source: &'a [u8]) -> Self {
        Self { is_base64: true, ..Self::raw(source) }
    }

    fn at_offset(&self, offset: usize) -> Self {
        Self {
            is_base64: self.is_base64,
            ..Self::raw(self.source.get(offset..).unwrap_or_default())
        }
    }

    fn take(&mut self, count: usize) -> Result<Cow<'a, [u8]>> {
        let short = || malformed("the array's data is cut off: it is shorter than its header says");
        if !self.is_base64 {
            return self.source.split_off(..count).map(Cow::from).ok_or_else(short);
        }
        let mut bytes = std::mem::take(&mut self.spare);
        while bytes.len() < count {
            let length = (count - bytes.len()).div_ceil(3).saturating_mul(4);
            let text = self.source.get(..length).ok_or_else(short)?;
            let length = memchr::memchr(b'=', text).map_or(length, |padding| padding / 4 * 4 + 4);
            let decoded = STANDARD.decode_vec(&text[..length], &mut bytes);
            decoded.map_err(|_| malformed("the array's data is not valid Base64"))?;
            self.source = &self.source[length..];
        }
        self.spare = bytes.split_off(count);
        Ok(bytes.into())
    }
}
