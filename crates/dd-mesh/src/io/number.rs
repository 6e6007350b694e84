//! Numbers as files store them.

/// The order of the bytes in a binary number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Endian {
    Little,
    Big,
}

/// A type of binary number. All are read as `f64`, which holds every index below 2⁵³ exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Number {
    /// The type with this name in PLY or in either kind of VTK file.
    pub(super) fn named(name: &[u8]) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        Some(match name.strip_prefix(b"vtktype").unwrap_or(&name) {
            b"int8" | b"char" | b"signed_char" => Self::I8,
            b"uint8" | b"uchar" | b"unsigned_char" => Self::U8,
            b"int16" | b"short" => Self::I16,
            b"uint16" | b"ushort" | b"unsigned_short" => Self::U16,
            b"int32" | b"int" | b"vtkidtype" => Self::I32,
            b"uint32" | b"uint" | b"unsigned_int" => Self::U32,
            b"int64" | b"long" => Self::I64,
            b"uint64" | b"unsigned_long" => Self::U64,
            b"float32" | b"float" => Self::F32,
            b"float64" | b"double" => Self::F64,
            _ => return None,
        })
    }

    pub(super) fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The number at the start of `bytes`, which must be long enough.
    #[inline]
    pub(super) fn decode(self, bytes: &[u8], endian: Endian) -> f64 {
        macro_rules! decode {
            ($type:ty) => {{
                let bytes = *bytes.first_chunk().expect("the caller checks the length");
                match endian {
                    Endian::Little => <$type>::from_le_bytes(bytes) as f64,
                    Endian::Big => <$type>::from_be_bytes(bytes) as f64,
                }
            }};
        }
        match self {
            Self::I8 => decode!(i8),
            Self::U8 => decode!(u8),
            Self::I16 => decode!(i16),
            Self::U16 => decode!(u16),
            Self::I32 => decode!(i32),
            Self::U32 => decode!(u32),
            Self::I64 => decode!(i64),
            Self::U64 => decode!(u64),
            Self::F32 => decode!(f32),
            Self::F64 => decode!(f64),
        }
    }
}

/// The value as an index or a count, if it is whole, not negative and exact.
#[inline]
pub(super) fn as_index(value: f64) -> Option<usize> {
    let index = value as usize;
    (index as f64 == value && value < 9e15).then_some(index)
}

/// The number that a word spells, with Fortran's `D` allowed for the exponent.
#[inline]
pub(super) fn parse(word: &[u8]) -> Option<f64> {
    if (1..16).contains(&word.len()) && word.iter().all(u8::is_ascii_digit) {
        return Some(word.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')) as f64);
    }
    let text = str::from_utf8(word).ok()?;
    text.parse().or_else(|_| text.replace(['D', 'd'], "e").parse()).ok()
}
