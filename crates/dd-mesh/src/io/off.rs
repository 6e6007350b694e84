//! Geomview's OFF, as text or binary.

use super::{
    Result,
    error::unsupported,
    listing::{Ending, Listing},
    number::{
        Endian,
        Number::{F32, I32},
    },
    scanner::Scanner,
    shape::Shape,
    text::excerpt,
};

pub(super) fn read(bytes: &[u8]) -> Result<Listing> {
    let mut scanner = Scanner::with_comments(bytes);
    let extras = read_keyword(&mut scanner)?;
    let mut listing = Listing::of_surfaces(Ending::of_text(bytes, Ending::Marked));
    if scanner.accept("BINARY") {
        scanner.rest_of_line();
        (scanner.binary, listing.ending) = (Some(Endian::Big), Ending::Marked);
    }
    let counts =
        |own: &mut Scanner| Ok([own.count("the vertex count")?, own.count("the face count")?]);
    let [vertices, faces] = record(&mut scanner, "the counts", counts, |_| Ok(1))?;

    for vertex in 0..vertices {
        listing.vertices.push(record(
            &mut scanner,
            "a vertex",
            |own| own.point(F32, 3, vertex),
            |_| Ok(extras),
        )?);
    }
    for face in 0..faces {
        let corners = |own: &mut Scanner| {
            let place = own.place().of_element(face);
            let corners: Result<Vec<_>> =
                (0..own.count("a count")?).map(|_| own.index(I32, "a vertex index")).collect();
            Ok((corners.map_err(|error| error.at(place))?, place))
        };
        match record(&mut scanner, "a face", corners, |own| own.count("a colour"))? {
            (corners, _) if corners.len() == 1 => {}
            (corners, place) if corners.len() == 2 => {
                listing.push(Shape::Segment, &corners, place)?
            }
            (corners, place) => listing.push(Shape::Polygon, &corners, place)?,
        }
    }
    listing.warn_of_surplus(scanner);
    Ok(listing)
}

/// Passes over `[ST][C][N]OFF`, which is optional and may run into the first count. Returns how
/// many numbers follow a vertex's position.
fn read_keyword(scanner: &mut Scanner) -> Result<usize> {
    let word = scanner.clone().word().to_ascii_uppercase();
    let Some(start) = memchr::memmem::find(&word, b"OFF") else { return Ok(0) };
    let mut extras = 0;
    for letter in &word[..start] {
        extras += match letter {
            b'S' | b'T' => 1,
            b'N' => 3,
            b'C' => 4,
            _ => return Err(unsupported(format!("the variant {}", excerpt(&word)))),
        };
    }
    scanner.is_finished();
    scanner.take(start + 3, "OFF").map(|_| extras)
}

/// Reads the start of a record. The rest is the rest of the line, or `surplus` binary numbers.
fn record<T>(
    scanner: &mut Scanner,
    what: &str,
    read: impl FnOnce(&mut Scanner) -> Result<T>,
    surplus: impl FnOnce(&mut Scanner) -> Result<usize>,
) -> Result<T> {
    if scanner.binary.is_none() {
        return read(&mut scanner.line(what)?);
    }
    let (value, count) = (read(scanner)?, surplus(scanner)?);
    scanner.skip(F32, count, what).map(|()| value)
}
