//! Reading a VTU file.

use std::collections::{BTreeMap, HashMap};

use memchr::memmem;

use super::{
    NAME_PREFIX,
    cells::{Connectivity, points},
    document::Tag,
    ghosts::Ghosts,
    payload::{Storage, Stream},
};
use crate::io::{
    Place, Result,
    error::{cut_off, malformed, unsupported},
    listing::{Listing, REPEATED_DATA, UNREAD_DATA},
    number::{Number, as_index},
    text::excerpt,
};

struct Reader<'a> {
    storage: Storage<'a>,
    listing: Listing,
    /// The group for each value of the cell data `part`, by its bits.
    groups: HashMap<u64, Option<u32>>,
    point_data: BTreeMap<String, Vec<f64>>,
    ghosts: Ghosts,
    cell_count: usize,
}

pub(in crate::io) fn read_xml(bytes: &[u8]) -> Result<Listing> {
    let (xml, appended) = split_appended(bytes)?;
    let xml = str::from_utf8(xml).map_or_else(|_| String::from_utf8_lossy(xml), Into::into);
    let root = Tag::parse(&xml, appended.is_some())?;
    let Some(grid) = root.children_named("UnstructuredGrid").next() else {
        let kind = excerpt(root.attribute("type").as_bytes());
        return Err(unsupported(format!("an XML file of type {kind}, with no UnstructuredGrid,")));
    };
    let mut reader = Reader {
        storage: Storage::new(&root, appended, bytes.len())?,
        listing: Listing::default(),
        groups: HashMap::new(),
        point_data: BTreeMap::new(),
        ghosts: Ghosts::default(),
        cell_count: 0,
    };
    reader.part_names(grid)?;
    grid.children_named("Piece").try_for_each(|piece| reader.piece(piece))?;

    let Reader { mut listing, point_data, ghosts, .. } = reader;
    ghosts.remove_from(&mut listing);
    listing.point_data.extend(point_data);
    Ok(listing)
}

/// Parts the XML from the appended data, which need not be text.
fn split_appended(bytes: &[u8]) -> Result<(&[u8], Option<Stream<'_>>)> {
    let Some(start) = memmem::find(bytes, b"<AppendedData") else { return Ok((bytes, None)) };
    let (xml, rest) = bytes.split_at(start);
    let end = memmem::rfind(rest, b"</VTKFile>");
    let rest = &rest[..end.ok_or_else(|| cut_off("</VTKFile>").at(Place::at_byte(bytes.len())))?];
    let (tag, data) = rest.split_at(memchr::memchr(b'_', rest).map_or(rest.len(), |mark| mark + 1));
    let is_raw = memmem::find(tag, b"raw").is_some();
    Ok((xml, Some(if is_raw { Stream::raw(data) } else { Stream::base64(data) })))
}

impl Reader<'_> {
    fn part_names(&mut self, grid: &Tag) -> Result<()> {
        for array in grid.arrays("FieldData") {
            if let Some(name) = array.attribute("Name").strip_prefix(NAME_PREFIX) {
                let part = self.storage.values(array, 1)?[0];
                self.groups.insert(part.to_bits(), self.listing.group_named(name));
            }
        }
        Ok(())
    }

    fn piece(&mut self, piece: &Tag) -> Result<()> {
        let (first_vertex, count) = (self.listing.vertices.len(), piece.count("NumberOfPoints")?);
        if count == 0 {
            return Ok(());
        }
        let array = piece.arrays("Points").next();
        let array = array.ok_or_else(|| malformed("the piece has no points").at(piece.place()))?;
        let coordinates = if array.attribute("NumberOfComponents") == "2" {
            let plane = self.storage.values(array, count.saturating_mul(2))?;
            plane.chunks(2).flat_map(|xy| [xy[0], xy[1], 0.0]).collect()
        } else {
            self.storage.values(array, count.saturating_mul(3))?
        };
        points(&coordinates).try_for_each(|point| self.listing.push_vertex(point))?;

        for (array, is_appearance) in piece.data("PointData") {
            let name = array.attribute("Name");
            if Ghosts::are_in(name) {
                self.ghosts.mark_points(name, first_vertex, &self.storage.values(array, count)?);
            } else if is_scalar(array) {
                let values = self.point_data.entry(name.to_owned()).or_default();
                if values.len() == first_vertex {
                    values.extend(self.storage.values(array, count)?);
                } else if values.len() > first_vertex {
                    self.listing.leave_out(REPEATED_DATA, name);
                }
            } else if !is_appearance {
                self.listing.leave_out(UNREAD_DATA, name);
            }
        }
        self.cells(piece, first_vertex)
    }

    fn cells(&mut self, piece: &Tag, first_vertex: usize) -> Result<()> {
        let count = piece.count("NumberOfCells")?;
        if count == 0 {
            return Ok(());
        }
        let find =
            |section, name| piece.arrays(section).find(|array| array.attribute("Name") == name);
        let values = |name, count| {
            let missing =
                || malformed(format!("the piece has no array '{name}'")).at(piece.place());
            self.storage.values(find("Cells", name).ok_or_else(missing)?, count)
        };
        let (ends, types) = (values("offsets", count)?, values("types", count)?);
        let nodes = values("connectivity", as_index(ends[count - 1]).unwrap_or(0))?;
        let parts = find("CellData", "part").filter(|_| !self.groups.is_empty());
        let parts = parts.map(|array| self.storage.values(array, count)).transpose()?;
        for (array, is_appearance) in piece.data("CellData") {
            let name = array.attribute("Name");
            if Ghosts::are_in(name) {
                self.ghosts.mark_cells(name, self.cell_count, &self.storage.values(array, count)?);
            } else if !is_appearance && (name != "part" || parts.is_none()) {
                self.listing.leave_out(UNREAD_DATA, name);
            }
        }

        let describe = |cell: usize| {
            let group =
                parts.as_ref().and_then(|parts| *self.groups.get(&parts[cell].to_bits())?);
            (types[cell], group)
        };
        let firsts = (first_vertex, self.cell_count);
        self.cell_count += count;
        Connectivity { nodes, ends }.push_all(&mut self.listing, firsts, describe)
    }
}

fn is_scalar(array: &Tag) -> bool {
    matches!(array.attribute("NumberOfComponents").trim(), "" | "1")
        && Number::named(array.attribute("type").as_bytes()).is_some()
}
