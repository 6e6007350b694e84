//! Names between quotes.
//!
//! Gmsh has no escapes: a name ends at its first quote. So a quote within one is written as the
//! full-width quote. Older files of this toolkit have a backslash before each quote and backslash.

use crate::io::text;

const INNER_QUOTE: &str = "\u{FF02}";

/// Gmsh reads a name's line into 256 bytes, and fails on a longer one.
const MAX_BYTES: usize = 230;

/// The name as it is written between quotes.
pub(super) fn spelled(name: &str) -> String {
    let mut inner = String::new();
    for character in name.replace('"', INNER_QUOTE).replace(char::is_control, " ").chars() {
        if inner.len() >= MAX_BYTES {
            break;
        }
        // Two backslashes in a row are read as one.
        if character == '\\' && inner.ends_with('\\') {
            inner.push('\\');
        }
        inner.push(character);
    }
    inner
}

pub(super) fn unquoted(bytes: &[u8]) -> String {
    let text = text::name(bytes);
    let inner = text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(&text);
    let pieces: Vec<String> =
        inner.split("\\\\").map(|piece| piece.replace("\\\"", "\"")).collect();
    pieces.join("\\").replace(INNER_QUOTE, "\"")
}
