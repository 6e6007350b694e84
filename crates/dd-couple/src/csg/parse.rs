use std::str::FromStr;

use dd_mesh::{Model, Part};

use crate::{CoupleError, Csg};

const MAX_BRACKET_DEPTH: usize = 64;

/// The operators, loosest first.
const OPERATORS: [(char, Join); 3] =
    [('|', |a, b| a | b), ('&', |a, b| a & b), ('-', |a, b| a - b)];

type Join = fn(Csg, Csg) -> Csg;

impl Csg {
    /// Parses an expression over a model's parts. Unlike [`str::parse`], this knows their names,
    /// so those with spaces or hyphens need no quotes.
    ///
    /// # Errors
    /// If the text is not an expression.
    pub fn parse_for(text: &str, model: &Model) -> Result<Self, CoupleError> {
        let names: Vec<&str> = model.parts().iter().map(Part::name).collect();
        Parser { text, rest: text, names: &names }.whole()
    }
}

impl FromStr for Csg {
    type Err = CoupleError;

    /// Parses an expression. A name with spaces, brackets or operators in it goes in quotes.
    fn from_str(text: &str) -> Result<Self, CoupleError> {
        Parser { text, rest: text, names: &[] }.whole()
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    names: &'a [&'a str],
}

impl Parser<'_> {
    fn whole(mut self) -> Result<Csg, CoupleError> {
        let csg = self.chain(0, 0)?;
        if self.rest.is_empty() { Ok(csg) } else { Err(self.expected("'|', '&' or '-'")) }
    }

    fn chain(&mut self, level: usize, depth: usize) -> Result<Csg, CoupleError> {
        let Some(&(symbol, join)) = OPERATORS.get(level) else { return self.operand(depth) };
        let mut csg = self.chain(level + 1, depth)?;
        while self.take(symbol) {
            csg = join(csg, self.chain(level + 1, depth)?);
        }
        Ok(csg)
    }

    fn operand(&mut self, depth: usize) -> Result<Csg, CoupleError> {
        if self.take('(') {
            if depth == MAX_BRACKET_DEPTH {
                return Err(self.expected("brackets at most 64 deep"));
            }
            let inner = self.chain(0, depth + 1)?;
            return if self.take(')') { Ok(inner) } else { Err(self.expected("')'")) };
        }
        if let Some(quote) = ['"', '\''].into_iter().find(|&quote| self.take(quote)) {
            let closed = self.rest.split_once(quote);
            let (name, rest) = closed.ok_or_else(|| self.expected("a closing quote"))?;
            self.rest = rest;
            return Ok(Csg::part(name));
        }

        let ends_name = |c: char| c.is_whitespace() || "|&-()".contains(c);
        let word = self.rest.find(ends_name).unwrap_or(self.rest.len());
        let known = self.names.iter().filter(|name| {
            self.rest
                .strip_prefix(**name)
                .is_some_and(|after| after.chars().next().is_none_or(ends_name))
        });
        let (name, rest) = self.rest.split_at(known.map(|name| name.len()).fold(word, usize::max));
        if name.is_empty() {
            return Err(self.expected("the name of a part or '('"));
        }
        self.rest = rest;
        Ok(Csg::part(name))
    }

    /// Skips white space, and then `symbol` if it comes next.
    fn take(&mut self, symbol: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, expected: &'static str) -> CoupleError {
        let position = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        CoupleError::CsgSyntax { position, expected }
    }
}
