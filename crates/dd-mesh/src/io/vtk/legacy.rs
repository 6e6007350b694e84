//! Reading a legacy VTK file: an unstructured grid or polygonal data, as text or binary.

use super::{
    cells::{Connectivity, POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP},
    ghosts::Ghosts,
};
use crate::io::{
    Result,
    error::{cut_off, malformed, unsupported},
    limits,
    listing::{Listing, UNREAD_DATA},
    number::{Endian, Number, as_index},
    scanner::Scanner,
    text::{self, excerpt},
};

/// What the arrays of a section describe.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    File,
    Points,
    Cells,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    listing: Listing,
    /// The cells of a grid, until their types come.
    untyped: Option<Connectivity>,
    cell_count: usize,
    /// The number of tuples in each array of the current section.
    tuples: usize,
    subject: Subject,
    ghosts: Ghosts,
    /// The number of components in the latest array.
    components: usize,
}

pub(in crate::io) fn read_legacy(bytes: &[u8]) -> Result<Listing> {
    let scanner = read_header(Scanner::new(bytes))?;
    let mut reader = Reader {
        scanner,
        listing: Listing::default(),
        untyped: None,
        cell_count: 0,
        tuples: 0,
        subject: Subject::File,
        ghosts: Ghosts::default(),
        components: 3,
    };
    while let Some(line) = reader.next_line() {
        let place = reader.scanner.place();
        reader.section(line).map_err(|error| error.at(place))?;
    }
    if reader.untyped.is_some() || reader.cell_count == 0 {
        return Err(cut_off("its cells and their types").at(reader.scanner.place()));
    }
    reader.ghosts.remove_from(&mut reader.listing);
    Ok(reader.listing)
}

fn read_header(mut scanner: Scanner) -> Result<Scanner> {
    let mut first = scanner.line("the header")?;
    if memchr::memmem::find(&first.rest().to_ascii_lowercase(), b"vtk").is_none() {
        let found = first.rest_of_line();
        return Err(first.unexpected(found, "'# vtk DataFile Version'"));
    }
    // The title may be empty, missing or any text.
    let starts_data = |mut ahead: Scanner| {
        (ahead.accept("ASCII") || ahead.accept("BINARY")) && ahead.accept("DATASET")
    };
    if !starts_data(scanner.clone()) {
        scanner.next_line();
    }
    let is_binary = scanner.accept("BINARY");
    if !is_binary {
        scanner.expect("ASCII")?;
    }
    scanner.expect("DATASET")?;
    if !scanner.accept("UNSTRUCTURED_GRID") && !scanner.accept("POLYDATA") {
        let word = scanner.word();
        return Err(scanner.unexpected(word, "UNSTRUCTURED_GRID or POLYDATA, the supported kinds"));
    }
    scanner.binary = is_binary.then_some(Endian::Big);
    Ok(scanner)
}

impl<'a> Reader<'a> {
    /// The next line that is neither a comment nor in a block of metadata.
    fn next_line(&mut self) -> Option<Scanner<'a>> {
        loop {
            let mut line = self.scanner.next_line()?;
            if line.accept("METADATA") {
                self.skip_metadata();
            } else if !line.rest().starts_with(b"#") {
                return Some(line);
            }
        }
    }

    /// Metadata ends at an empty line, but an unnamed component leaves one too.
    fn skip_metadata(&mut self) {
        if self.scanner.accept("COMPONENT_NAMES") {
            for _ in 0..=self.components.min(self.scanner.rest().len()) {
                self.scanner.rest_of_line();
            }
        }
        while !self.scanner.rest_of_line().trim_ascii().is_empty() {}
    }

    fn line(&mut self, what: &str) -> Result<Scanner<'a>> {
        self.next_line().ok_or_else(|| cut_off(what))
    }

    fn section(&mut self, mut line: Scanner<'a>) -> Result<()> {
        let keyword = line.word();
        match &keyword.to_ascii_uppercase()[..] {
            b"POINTS" => self.points(line),
            b"CELLS" => self.connectivity(line).map(|cells| self.untyped = Some(cells)),
            b"CELL_TYPES" => self.cell_types(line),
            b"VERTICES" => self.cells_of_type(line, POLY_VERTEX),
            b"LINES" => self.cells_of_type(line, POLY_LINE),
            b"POLYGONS" => self.cells_of_type(line, POLYGON),
            b"TRIANGLE_STRIPS" => self.cells_of_type(line, TRIANGLE_STRIP),
            section @ (b"POINT_DATA" | b"CELL_DATA") => {
                self.tuples = line.count("a count")?;
                self.subject =
                    if section == b"POINT_DATA" { Subject::Points } else { Subject::Cells };
                Ok(())
            }
            b"SCALARS" => self.scalars(line),
            b"FIELD" => self.field(line),
            b"VECTORS" => self.attribute(line, 3),
            b"NORMALS" => {
                line.word();
                self.values(line, 3, self.tuples).map(drop)
            }
            b"TENSORS" => self.attribute(line, 9),
            b"TENSORS6" => self.attribute(line, 6),
            b"GLOBAL_IDS" | b"PEDIGREE_IDS" | b"EDGE_FLAGS" => self.attribute(line, 1),
            b"TEXTURE_COORDINATES" => {
                let (_, components) = (line.word(), line.count("a count")?);
                self.values(line, components, self.tuples).map(drop)
            }
            b"COLOR_SCALARS" => self.bytes(line),
            b"LOOKUP_TABLE" => {
                let (_, count) = (line.word(), line.count("a count")?);
                self.scanner.skip(Number::U8, count.saturating_mul(4), "a colour")
            }
            _ => Err(line.unexpected(keyword, "a keyword (is a count too low?)")),
        }
    }

    fn points(&mut self, mut line: Scanner<'a>) -> Result<()> {
        let (count, number) = (line.count("the number of points")?, number_type(&mut line)?);
        self.components = 3;
        // Text may start on the keyword's own line.
        for vertex in 0..count {
            let source = if line.is_finished() { &mut self.scanner } else { &mut line };
            self.listing.push_vertex(source.point(number, 3, vertex)?)?;
        }
        Ok(())
    }

    fn connectivity(&mut self, mut line: Scanner) -> Result<Connectivity> {
        let (count, size) =
            (line.count("the number of cells")?, line.count("the size of the cells")?);
        if self.scanner.accept("OFFSETS") {
            let number = number_type(&mut self.line("a type")?)?;
            let ends =
                self.scanner.reals(number, count, "an offset")?.into_iter().skip(1).collect();
            let mut line = self.line("CONNECTIVITY")?;
            line.expect("CONNECTIVITY")?;
            return Ok(Connectivity {
                ends,
                nodes: self.scanner.reals(number_type(&mut line)?, size, "a node")?,
            });
        }
        limits::check_memory(size.min(self.scanner.rest().len() / 2), 2 * size_of::<f64>())?;
        let mut cells = Connectivity::default();
        for _ in 0..count {
            for _ in 0..self.scanner.count("a cell")? {
                cells.nodes.push(self.scanner.real(Number::I32, "a node")?);
            }
            cells.ends.push(cells.nodes.len() as f64);
        }
        Ok(cells)
    }

    fn cell_types(&mut self, mut line: Scanner) -> Result<()> {
        let types =
            self.scanner.reals(Number::I32, line.count("the number of cells")?, "a cell type")?;
        let cells = self.untyped.take().filter(|cells| cells.ends.len() == types.len());
        let cells =
            cells.ok_or_else(|| malformed("CELL_TYPES does not match the CELLS before it"))?;
        let may_lack_digit = self.scanner.binary.is_none() && self.scanner.rest().is_empty();
        match self.push(&cells, |cell| types[cell]) {
            Err(error)
                if may_lack_digit && error.place().element == self.cell_count.checked_sub(1) =>
            {
                Err(cut_off("the end of the last cell type"))
            }
            // A lone 2 is valid for any cell, as a set of points.
            Ok(())
                if may_lack_digit
                    && types.last().and_then(|&code| as_index(code)) == Some(POLY_VERTEX) =>
            {
                Err(cut_off("the end of the last cell type"))
            }
            outcome => outcome,
        }
    }

    fn cells_of_type(&mut self, line: Scanner, code: usize) -> Result<()> {
        let cells = self.connectivity(line)?;
        self.push(&cells, |_| code as f64)
    }

    fn push(&mut self, cells: &Connectivity, code: impl Fn(usize) -> f64) -> Result<()> {
        let first_cell = self.cell_count;
        self.cell_count += cells.ends.len();
        cells.push_all(&mut self.listing, (0, first_cell), |cell| (code(cell), None))
    }

    fn scalars(&mut self, mut line: Scanner) -> Result<()> {
        let name = line.word();
        let mut ahead = line.clone();
        ahead.word();
        let components = if ahead.is_finished() { 1 } else { ahead.count("a count")? };
        if self.scanner.accept("LOOKUP_TABLE") {
            self.scanner.rest_of_line();
        }
        self.array(name, line, components, self.tuples)
    }

    fn attribute(&mut self, mut line: Scanner, components: usize) -> Result<()> {
        self.array(line.word(), line, components, self.tuples)
    }

    fn field(&mut self, mut line: Scanner) -> Result<()> {
        line.word();
        for _ in 0..line.count("the number of arrays")? {
            let mut line = self.line("an array")?;
            let name = line.word();
            if name != b"NULL_ARRAY" {
                let (components, tuples) = (line.count("a count")?, line.count("a count")?);
                self.array(name, line, components, tuples)?;
            }
        }
        Ok(())
    }

    /// VTK writes scalars that are bytes as colours, which in text run from 0 to 1.
    fn bytes(&mut self, mut line: Scanner) -> Result<()> {
        let name = line.word();
        self.components = line.count("a count")?;
        let count = self.components.saturating_mul(self.tuples);
        let mut values = self.scanner.reals(Number::U8, count, "a colour")?;
        if self.scanner.binary.is_none() {
            values.iter_mut().for_each(|value| *value = (*value * 255.0).round());
        }
        self.keep(name, (self.components == 1).then_some(values));
        Ok(())
    }

    fn array(
        &mut self,
        name: &[u8],
        line: Scanner,
        components: usize,
        tuples: usize,
    ) -> Result<()> {
        let values = self.values(line, components, tuples)?;
        self.keep(name, values.filter(|_| components == 1));
        Ok(())
    }

    /// Reads an array whose type is next on `line`. Strings and bits are passed over.
    fn values(
        &mut self,
        mut line: Scanner,
        components: usize,
        tuples: usize,
    ) -> Result<Option<Vec<f64>>> {
        self.components = components;
        let count = components.saturating_mul(tuples);
        if line.accept("string") || line.accept("utf8_string") {
            return (0..count).try_for_each(|_| self.skip_string()).map(|()| None);
        }
        if line.accept("bit") {
            let count = if self.scanner.binary.is_some() { count.div_ceil(8) } else { count };
            return self.scanner.skip(Number::U8, count, "a bit").map(|()| None);
        }
        self.scanner.reals(number_type(&mut line)?, count, "a value").map(Some)
    }

    /// Puts an array to its use, given its values if it is scalar.
    fn keep(&mut self, name: &[u8], scalars: Option<Vec<f64>>) {
        let name = text::percent_decoded(name);
        match (self.subject, scalars) {
            (Subject::File, _) => {}
            (Subject::Cells, Some(values)) if Ghosts::are_in(&name) => {
                self.ghosts.mark_cells(&name, 0, &values);
            }
            (Subject::Points, Some(values)) if Ghosts::are_in(&name) => {
                self.ghosts.mark_points(&name, 0, &values);
            }
            (Subject::Points, Some(values)) => self.listing.point_data.push((name, values)),
            _ => self.listing.leave_out(UNREAD_DATA, &name),
        }
    }

    fn skip_string(&mut self) -> Result<()> {
        let Some(&first) = self.scanner.rest().first() else { return Err(cut_off("a string")) };
        if self.scanner.binary.is_none() {
            self.scanner.rest_of_line();
            return Ok(());
        }
        // The two highest bits tell how many bytes the length takes.
        let prefix = self.scanner.take(8 >> (first >> 6), "a string")?;
        let length = prefix[1..]
            .iter()
            .fold(usize::from(first & 0x3F), |sum, &byte| sum << 8 | usize::from(byte));
        self.scanner.take(length, "the end of a string").map(drop)
    }
}

fn number_type(line: &mut Scanner) -> Result<Number> {
    let word = line.word();
    Number::named(word).ok_or_else(|| match line.rest() {
        [] => line.unexpected(word, "a type of number"),
        _ => unsupported(format!("the type {}", excerpt(word))),
    })
}
