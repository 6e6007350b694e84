//! A cursor over text, binary data, or both in turn, that knows its place.

use super::{
    Cause, FileError, Place, Result,
    error::{cut_off, fault, malformed},
    limits,
    number::{self, Endian, Number},
    text::excerpt,
};
use crate::Point;

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    position: usize,
    line: usize,
    /// Whether `#` at the start of a word begins a comment.
    comments: bool,
    /// Whether the file goes on after `bytes`.
    is_excerpt: bool,
    /// How numbers are stored from here on: as text if `None`. Words are always text.
    pub(super) binary: Option<Endian>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, line: 1, comments: false, is_excerpt: false, binary: None }
    }

    pub(super) fn with_comments(bytes: &'a [u8]) -> Self {
        Self { comments: true, ..Self::new(bytes) }
    }

    /// A scanner of a piece of a file that starts on `line` and stops before the file does.
    pub(super) fn of_excerpt(bytes: &'a [u8], line: usize) -> Self {
        Self { line, is_excerpt: true, ..Self::new(bytes) }
    }

    #[inline]
    pub(super) fn place(&self) -> Place {
        match self.binary {
            Some(_) => Place::at_byte(self.position),
            None => Place::on_line(self.line),
        }
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    /// The error for finding `found`, just read, in place of `wanted`.
    pub(super) fn unexpected(&self, found: &[u8], wanted: &str) -> FileError {
        let error = if self.rest().is_empty() && !self.is_excerpt {
            cut_off(wanted)
        } else if found.is_empty() {
            malformed(format!("{wanted} is missing"))
        } else {
            malformed(format!("expected {wanted}, found {}", excerpt(found)))
        };
        error.at(self.place())
    }

    /// Moves to the next word, and tells whether there is none.
    #[inline]
    pub(super) fn is_finished(&mut self) -> bool {
        loop {
            match self.rest().first() {
                None => return true,
                Some(b'\n' | b'\r') => self.end_line(),
                Some(b'#') if self.comments => self.position += self.line_length(),
                Some(&byte) if is_space(byte) => self.position += 1,
                Some(_) => return false,
            }
        }
    }

    /// The next word, which is empty only at the end.
    #[inline]
    pub(super) fn word(&mut self) -> &'a [u8] {
        self.is_finished();
        let rest = self.rest();
        let length = rest.iter().position(|&byte| is_space(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// Passes over the next word if it is `keyword` in either case.
    pub(super) fn accept(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let found = ahead.word().eq_ignore_ascii_case(keyword.as_bytes());
        if found {
            *self = ahead;
        }
        found
    }

    pub(super) fn expect(&mut self, keyword: &str) -> Result<()> {
        match self.word() {
            word if word.eq_ignore_ascii_case(keyword.as_bytes()) => Ok(()),
            word => Err(self.unexpected(word, &format!("'{keyword}'"))),
        }
    }

    /// What is left of this line. The scanner moves to the start of the next.
    pub(super) fn rest_of_line(&mut self) -> &'a [u8] {
        let line = &self.rest()[..self.line_length()];
        self.position += line.len();
        self.end_line();
        line
    }

    /// A scanner of the text on the next line that holds a word.
    pub(super) fn next_line(&mut self) -> Option<Self> {
        if self.is_finished() {
            return None;
        }
        let (line, left) = (self.line, self.rest().len());
        let bytes = self.rest_of_line();
        let is_excerpt = self.is_excerpt || bytes.len() < left;
        Some(Self { line, is_excerpt, comments: self.comments, ..Self::new(bytes) })
    }

    /// As [`Self::next_line`], where the line must hold `what`.
    pub(super) fn line(&mut self, what: &str) -> Result<Self> {
        self.next_line().ok_or_else(|| self.unexpected(b"", what))
    }

    /// Moves past the next occurrence of `mark`.
    pub(super) fn skip_past(&mut self, mark: &[u8]) -> Result<()> {
        let found = memchr::memmem::find(self.rest(), mark);
        let length = found.ok_or_else(|| cut_off(excerpt(mark)).at(self.place()))? + mark.len();
        self.line += memchr::memchr_iter(b'\n', &self.rest()[..length]).count();
        self.position += length;
        Ok(())
    }

    #[inline]
    pub(super) fn take(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        let bytes = self.rest().get(..length).ok_or_else(|| cut_off(what).at(self.place()))?;
        self.position += length;
        Ok(bytes)
    }

    /// The next number, which has the given type if it is binary.
    #[inline]
    pub(super) fn real(&mut self, number: Number, what: &str) -> Result<f64> {
        if let Some(endian) = self.binary {
            return Ok(number.decode(self.take(number.size(), what)?, endian));
        }
        let word = self.word();
        number::parse(word).ok_or_else(|| self.unexpected(word, what))
    }

    /// The next number, which must be whole and not negative.
    #[inline]
    pub(super) fn index(&mut self, number: Number, what: &str) -> Result<usize> {
        let value = self.real(number, what)?;
        number::as_index(value).ok_or_else(|| {
            malformed(format!("{value:?} is out of range for {what}")).at(self.place())
        })
    }

    /// The next index or count in text.
    pub(super) fn count(&mut self, what: &str) -> Result<usize> {
        self.index(Number::I32, what)
    }

    /// The next `count` numbers. Memory grows with those that are really there.
    pub(super) fn reals(&mut self, number: Number, count: usize, what: &str) -> Result<Vec<f64>> {
        // In text a number takes two bytes at least, and a vector may grow to twice its length.
        let least_size = if self.binary.is_some() { number.size() } else { 2 };
        limits::check_memory(count.min(self.rest().len() / least_size), 2 * size_of::<f64>())?;
        (0..count).map(|_| self.real(number, what)).collect()
    }

    pub(super) fn skip(&mut self, number: Number, count: usize, what: &str) -> Result<()> {
        (0..count).try_for_each(|_| self.real(number, what).map(drop))
    }

    /// The position of `node`, from the next one to three numbers.
    #[inline]
    pub(super) fn point(&mut self, number: Number, axes: usize, node: usize) -> Result<Point> {
        let mut point = Point::origin();
        for x in point.iter_mut().take(axes) {
            *x = self.real(number, "a coordinate").map_err(|error| error.at_node(node))?;
            if !x.is_finite() {
                return Err(fault(Cause::NonFinite).at(self.place()).at_node(node));
            }
        }
        Ok(point)
    }

    fn line_length(&self) -> usize {
        memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len())
    }

    #[inline]
    fn end_line(&mut self) {
        self.position += match self.rest() {
            [] => return,
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.line += 1;
    }
}

/// White space, with the end-of-file mark that DOS tools append.
#[inline]
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1A)
}
