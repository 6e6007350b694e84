use std::collections::BTreeMap;

use crate::io::{
    Result,
    error::malformed,
    number::{Endian, Number},
    scanner::Scanner,
    text,
};

#[derive(Default)]
pub(super) struct Header {
    pub(super) elements: Vec<Element>,
    pub(super) part_names: BTreeMap<usize, String>,
}

/// A table in the file.
pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: usize,
    pub(super) properties: Vec<Property>,
}

/// A column of a table.
pub(super) struct Property {
    pub(super) name: String,
    pub(super) number: Number,
    /// For a list, the type of its length.
    pub(super) length: Option<Number>,
}

impl Header {
    /// Reads the header, and sets the scanner to the encoding of what follows.
    pub(super) fn read(scanner: &mut Scanner) -> Result<Self> {
        scanner.expect("ply")?;
        let (mut header, mut binary) = (Self::default(), None);
        loop {
            let mut line = scanner.line("'end_header'")?;
            match &line.word().to_ascii_lowercase()[..] {
                b"format" => {
                    binary = match &line.word().to_ascii_lowercase()[..] {
                        b"ascii" => None,
                        b"binary_little_endian" => Some(Endian::Little),
                        b"binary_big_endian" => Some(Endian::Big),
                        word => return Err(line.unexpected(word, "an encoding")),
                    }
                }
                b"element" => {
                    let name = text::name(line.word()).to_lowercase();
                    header.elements.push(Element {
                        name,
                        count: line.count("a count")?,
                        properties: Vec::new(),
                    });
                }
                b"property" => {
                    let orphan =
                        || malformed("a property comes before any element").at(line.place());
                    header
                        .elements
                        .last_mut()
                        .ok_or_else(orphan)?
                        .properties
                        .push(Property::read(&mut line)?);
                }
                b"comment" if line.accept("part") => {
                    if let Ok(part) = line.count("a part") {
                        header.part_names.insert(part, text::name(line.rest()));
                    }
                }
                b"end_header" => break,
                // Some programs sign the header without the word "comment".
                _ => {}
            }
        }
        scanner.binary = binary;
        Ok(header)
    }
}

impl Property {
    fn read(line: &mut Scanner) -> Result<Self> {
        let number = |line: &mut Scanner| {
            let word = line.word();
            Number::named(word).ok_or_else(|| line.unexpected(word, "a type of number"))
        };
        let length = line.accept("list").then(|| number(line)).transpose()?;
        Ok(Self { length, number: number(line)?, name: text::name(line.word()) })
    }
}

impl Element {
    /// The position of the single value, or of the list, that has one of these names.
    pub(super) fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        self.properties.iter().position(|property| {
            property.length.is_some() == is_list
                && names.iter().any(|name| property.name.eq_ignore_ascii_case(name))
        })
    }
}
