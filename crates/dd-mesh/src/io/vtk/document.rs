//! The XML of a VTU file, as far as its arrays.

use quick_xml::{
    Reader, XmlVersion,
    events::{BytesStart, Event},
};

use crate::io::{
    Place, Result,
    error::{cut_off, malformed},
    limits,
    text::excerpt,
};

/// An XML element.
#[derive(Default)]
pub(super) struct Tag<'a> {
    pub(super) name: String,
    attributes: Vec<(String, String)>,
    /// The text before the first child.
    pub(super) text: &'a str,
    pub(super) line: usize,
    pub(super) children: Vec<Tag<'a>>,
}

/// Real files nest eight deep at most, and dropping a tree recurses.
const MAX_DEPTH: usize = 64;

impl<'a> Tag<'a> {
    /// The root element. If `is_open`, the text stops before the root's end, where appended data starts.
    pub(super) fn parse(xml: &'a str, is_open: bool) -> Result<Self> {
        let nodes = memchr::memchr2_iter(b'<', b'=', xml.as_bytes()).count();
        limits::check_memory(nodes, 3 * size_of::<Self>())?;
        let mut reader = Reader::from_str(xml);
        let (mut open, mut line) = (Vec::<Tag>::new(), 1);
        loop {
            let start = reader.buffer_position() as usize;
            let (event, place) = (reader.read_event(), Place::on_line(line));
            let source = xml.get(start..reader.buffer_position() as usize).unwrap_or_default();
            line += memchr::memchr_iter(b'\n', source.as_bytes()).count();
            let closed = match event {
                Ok(Event::Start(_)) if open.len() == MAX_DEPTH => {
                    return Err(malformed("the XML is nested too deeply").at(place));
                }
                Ok(Event::Start(tag)) => {
                    open.push(Self::new(&tag, line)?);
                    None
                }
                Ok(Event::Empty(tag)) => Some(Self::new(&tag, line)?),
                Ok(Event::End(_)) => open.pop(),
                Ok(Event::Text(_)) => {
                    if let Some(tag) =
                        open.last_mut().filter(|tag| tag.text.trim_start().is_empty())
                    {
                        tag.text = source;
                    }
                    None
                }
                Ok(Event::Eof) if is_open && open.len() == 1 => open.pop(),
                Ok(Event::Eof) if open.is_empty() && !xml.contains('<') => {
                    return Err(malformed("this is not an XML file"));
                }
                Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_))
                    if !xml.contains("</VTKFile>") =>
                {
                    return Err(cut_off("</VTKFile>").at(place));
                }
                Ok(Event::Eof) => return Err(malformed("an XML element is not closed").at(place)),
                Err(error) => return Err(malformed(format!("bad XML: {error}")).at(place)),
                Ok(_) => None,
            };
            match (closed, open.last_mut()) {
                (Some(tag), Some(parent)) => parent.children.push(tag),
                (Some(root), None) => return Ok(root),
                (None, _) => {}
            }
        }
    }

    fn new(tag: &BytesStart, line: usize) -> Result<Self> {
        let attributes = || -> quick_xml::Result<_> {
            let mut pairs = Vec::new();
            for attribute in tag.attributes().with_checks(false) {
                let attribute = attribute?;
                let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
                pairs.push((attribute.key.0.to_owned(), value.into_owned()));
            }
            Ok(pairs)
        };
        let bad = |error| malformed(format!("bad XML: {error}")).at(Place::on_line(line));
        let attributes = attributes().map_err(bad)?;
        Ok(Self { name: tag.name().0.to_owned(), attributes, line, ..Self::default() })
    }

    pub(super) fn place(&self) -> Place {
        Place::on_line(self.line)
    }

    /// The value of an attribute, which is empty if it is missing.
    pub(super) fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    pub(super) fn count(&self, name: &str) -> Result<usize> {
        let value = self.attribute(name);
        value.trim().parse().map_err(|_| {
            malformed(format!("{name} is {}, not a count", excerpt(value.as_bytes())))
                .at(self.place())
        })
    }

    pub(super) fn children_named(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The arrays of any type in a section of this element, each with whether it holds normals or
    /// texture coordinates.
    pub(super) fn data(&self, section: &'static str) -> impl Iterator<Item = (&Self, bool)> {
        self.children_named(section).flat_map(|section| {
            let roles = ["Normals", "TCoords"].map(|role| section.attribute(role));
            let arrays = section.children.iter().filter(|child| child.name.ends_with("Array"));
            arrays.map(move |array| {
                let name = array.attribute("Name");
                (array, !name.is_empty() && roles.contains(&name))
            })
        })
    }

    /// The data arrays in a section of this element.
    pub(super) fn arrays(&self, section: &'static str) -> impl Iterator<Item = &Self> {
        self.children_named(section).flat_map(|section| section.children_named("DataArray"))
    }
}
