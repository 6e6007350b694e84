//! Text as editors save it, and users' text as formats need it.

use std::borrow::Cow;

/// The bytes without a byte-order mark, turned into UTF-8 if they are UTF-16.
pub(super) fn decoded(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (units, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => return rest.into(),
        [0xFF, 0xFE, rest @ ..] => (rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => (rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => (bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => (bytes, u16::from_be_bytes),
        _ => return bytes.into(),
    };
    let characters = char::decode_utf16(units.as_chunks().0.iter().copied().map(unit));
    let text: String = characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    text.into_bytes().into()
}

/// A name from a file. Bytes that are not UTF-8 show as replacement characters.
pub(super) fn name(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim().to_owned()
}

/// Where a comment starts on a line: at a `#` that begins a word, but not as in `Body #2`.
pub(super) fn comment_start(line: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'#', line).find(|&at| {
        line[..at].last().is_none_or(u8::is_ascii_whitespace)
            && !line.get(at + 1).is_some_and(u8::is_ascii_digit)
    })
}

/// The name at the end of a line, without any comment after it.
pub(super) fn name_before_comment(rest: &[u8]) -> String {
    name(&rest[..comment_start(rest).unwrap_or(rest.len())])
}

/// The start of some input in quotes, safe to print in a message.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(40)]);
    format!("'{}'", text.escape_debug())
}

/// Replaces each `%XX` by the byte that it stands for.
pub(super) fn percent_decoded(mut bytes: &[u8]) -> String {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    let mut plain = Vec::new();
    while let [first, rest @ ..] = bytes {
        bytes = rest;
        match (first, digit(rest.first()), digit(rest.get(1))) {
            (b'%', Some(high), Some(low)) => {
                plain.push((high * 16 + low) as u8);
                bytes = &rest[2..];
            }
            _ => plain.push(*first),
        }
    }
    name(&plain)
}

/// Text that is safe in a quoted XML attribute.
pub(super) fn xml_escaped(text: &str) -> String {
    let escape = |c| match c {
        '<' | '>' | '&' | '"' | '\'' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER.into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}
