//! A walk over XML elements that builds no tree, since a mesh has an element for each vertex.

use std::borrow::Cow;

use quick_xml::{
    NsReader, XmlVersion,
    events::{BytesStart, Event},
    name::{NamespaceResolver, QName, ResolveResult},
};

use crate::io::{
    FileError, Place, Result,
    error::{cut_off, malformed},
    limits, number,
    text::excerpt,
};

/// Real files nest seven deep.
const MAX_DEPTH: usize = 64;
/// Each instance of an object has a copy of its name.
const MAX_NAME_BYTES: usize = 1000;

pub(super) struct Element<'a> {
    /// Without its prefix.
    pub(super) name: &'a str,
    /// The name of the element around this one, which is empty for the root.
    pub(super) parent: &'a str,
    /// Whether the namespace is not that of the root.
    pub(super) is_foreign: bool,
    attributes: Vec<(&'a str, Cow<'a, str>)>,
    resolver: &'a NamespaceResolver,
    /// All that follows the tag.
    rest: &'a str,
}

/// Visits the elements in order. `visit` tells whether it wants those within an element too.
pub(super) fn walk(text: &str, mut visit: impl FnMut(&Element) -> Result<bool>) -> Result<()> {
    let mut reader = NsReader::from_str(text);
    // The name of each open element, and whether it is entered.
    let mut open: Vec<(String, bool)> = Vec::new();
    let mut root_namespace: Option<String> = None;
    loop {
        let start = reader.buffer_position() as usize;
        let mut step = || {
            let (tag, is_empty) = match reader.read_event().map_err(bad_xml)? {
                Event::Start(tag) => (tag, false),
                Event::Empty(tag) => (tag, true),
                Event::End(_) => {
                    open.pop();
                    return Ok(true);
                }
                Event::Eof if root_namespace.is_none() => return Err(malformed("this is not XML")),
                Event::Eof => {
                    return open
                        .last()
                        .map_or(Ok(false), |(name, _)| Err(cut_off(format!("</{name}>"))));
                }
                _ => return Ok(true),
            };
            if open.is_empty() && root_namespace.is_some() {
                return Err(malformed("the XML has a second root"));
            }
            let name = tag.local_name().into_inner();
            let (parent, is_wanted) =
                open.last().map_or(("", true), |(name, is_entered)| (name, *is_entered));
            let is_entered = is_wanted && {
                let resolver = reader.resolver();
                let own = namespace(resolver, tag.name()).unwrap_or_default();
                let is_foreign = own != root_namespace.get_or_insert_with(|| own.to_owned());
                let rest = text.get(reader.buffer_position() as usize..).unwrap_or_default();
                visit(&Element {
                    name,
                    parent,
                    is_foreign,
                    attributes: attributes(&tag)?,
                    resolver,
                    rest,
                })?
            };
            if !is_empty {
                open.push((name.to_owned(), is_entered));
            }
            limits::check(open.len(), MAX_DEPTH, "levels of XML").map(|()| true)
        };
        if !step().map_err(|error| error.at(place_of(text, start)))? {
            return Ok(());
        }
    }
}

fn attributes<'a>(tag: &'a BytesStart) -> Result<Vec<(&'a str, Cow<'a, str>)>> {
    let pair = |attribute: std::result::Result<_, _>| {
        let attribute: quick_xml::events::attributes::Attribute<'a> = attribute.map_err(bad_xml)?;
        Ok((attribute.key.0, attribute.normalized_value(XmlVersion::Implicit1_0).map_err(bad_xml)?))
    };
    tag.attributes().map(pair).collect()
}

fn namespace<'a>(resolver: &'a NamespaceResolver, name: QName) -> Option<&'a str> {
    match resolver.resolve_element(name).0 {
        ResolveResult::Bound(namespace) => Some(namespace.0),
        _ => None,
    }
}

fn place_of(text: &str, offset: usize) -> Place {
    let before = &text.as_bytes()[..offset.min(text.len())];
    Place::on_line(1 + memchr::memchr_iter(b'\n', before).count())
}

fn bad_xml(error: impl std::fmt::Display) -> FileError {
    malformed(format!("bad XML: {error}"))
}

impl Element<'_> {
    /// The value of the attribute with this name and no prefix.
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| value.trim())
    }

    /// The value of the attribute with this name after any prefix or none.
    pub(super) fn prefixed_attribute(&self, name: &str) -> Option<&str> {
        let mut named = self
            .attributes
            .iter()
            .filter(|(key, _)| key.rsplit(':').next() == Some(name) && !key.starts_with("xmlns:"));
        named.next().map(|(_, value)| value.trim())
    }

    pub(super) fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name).ok_or_else(|| malformed(format!("<{}> has no '{name}'", self.name)))
    }

    /// An attribute that names an object. It is empty if it is missing.
    pub(super) fn label(&self, name: &str) -> Result<String> {
        let label = self.attribute(name).unwrap_or_default();
        limits::check(label.len(), MAX_NAME_BYTES, "bytes in a name").map(|()| label.to_owned())
    }

    pub(super) fn real(&self, name: &str) -> Result<f64> {
        let value = number::parse(self.required(name)?.as_bytes());
        value.filter(|x| x.is_finite()).ok_or_else(|| self.invalid(name, "a finite number"))
    }

    pub(super) fn index(&self, name: &str) -> Result<usize> {
        self.required(name)?.parse().map_err(|_| self.invalid(name, "an index"))
    }

    /// The error for an attribute that is not what is `wanted`.
    pub(super) fn invalid(&self, name: &str, wanted: &str) -> FileError {
        let found = excerpt(self.attribute(name).unwrap_or_default().as_bytes());
        malformed(format!("'{name}' of <{}> is {found}, not {wanted}", self.name))
    }

    /// The text up to the next tag.
    pub(super) fn text(&self) -> &str {
        self.rest.split('<').next().unwrap_or_default().trim()
    }

    /// The namespace that a prefix stands for here.
    pub(super) fn namespace_of(&self, prefix: &str) -> Option<&str> {
        namespace(self.resolver, QName(&format!("{prefix}:name")))
    }
}
