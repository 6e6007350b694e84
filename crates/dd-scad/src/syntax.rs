//! The text of a `.csg` file: nested calls whose arguments are all literals.

use std::fmt;

use dd_mesh::io::Cause;

use crate::{
    MAX_DEPTH,
    fault::{Fault, Result},
};

/// One call, such as `difference() { … }`.
#[derive(Clone, Debug)]
pub(crate) struct Node<'a> {
    pub(crate) name: &'a str,
    pub(crate) line: usize,
    /// Each with its name, unless it is given by position.
    pub(crate) arguments: Vec<(Option<&'a str>, Value)>,
    /// Without those marked `*` or `%`, which are no part of the shape.
    pub(crate) children: Vec<Node<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Undefined,
    Flag(bool),
    Number(f64),
    Text(Box<str>),
    List(Box<[Value]>),
}

/// A whole file.
pub(crate) struct Document<'a> {
    pub(crate) root: Node<'a>,
    /// Whether any number runs to the six digits that OpenSCAD cuts them to.
    pub(crate) is_rounded: bool,
}

pub(crate) fn parse(text: &str) -> Result<Document<'_>> {
    let mut parser = Parser { rest: text, line: 1, is_rounded: false, root: None };
    let children = parser.statements(0).and_then(|children| match parser.rest {
        "" => Ok(children),
        _ => Err(parser.expected("the name of a shape or an operation")),
    });
    let children = children.map_err(|fault| fault.on_line(parser.line))?;
    let children = parser.root.map_or(children, |root| vec![root]);
    let root = Node { name: "group", line: 1, arguments: Vec::new(), children };
    Ok(Document { root, is_rounded: parser.is_rounded })
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
    is_rounded: bool,
    /// The first node that is marked with `!`, which makes it the whole design.
    root: Option<Node<'a>>,
}

impl<'a> Parser<'a> {
    /// Up to a closing brace or the end.
    fn statements(&mut self, depth: usize) -> Result<Vec<Node<'a>>> {
        let mut nodes = Vec::new();
        while self.peek()?.is_some_and(|next| next != '}') {
            nodes.extend(self.statement(depth, false)?);
        }
        Ok(nodes)
    }

    /// The nodes that are left in place: none for `;`, several for a block. A block that is a
    /// node's body is no further level.
    fn statement(&mut self, depth: usize, is_body: bool) -> Result<Vec<Node<'a>>> {
        check_depth(depth)?;
        if self.take(';')? {
            return Ok(Vec::new());
        } else if self.take('{')? {
            let nodes = self.statements(depth + usize::from(!is_body))?;
            return self.expect('}').map(|()| nodes);
        }
        let mut marks = String::new();
        while let Some(mark) = self.peek()?.filter(|&next| "!#%*".contains(next)) {
            marks.push(mark);
            self.advance(1);
        }
        let (line, name) = (self.line, self.word());
        if name.is_empty() {
            return Err(self.expected("the name of a shape or an operation"));
        }
        self.expect('(')?;
        let arguments = self.separated(')', |parser| parser.argument(depth))?;
        let earlier_root = self.root.take();
        let children = self.statement(depth + 1, true)?;
        let node = Node { name, line, arguments, children };

        let inner_root = self.root.take().filter(|_| !marks.contains('*'));
        if marks.contains('!') && !marks.contains('*') {
            self.root = earlier_root.or(Some(node));
            return Ok(Vec::new());
        }
        self.root = earlier_root.or(inner_root);
        Ok(if marks.contains(['*', '%']) { Vec::new() } else { vec![node] })
    }

    fn argument(&mut self, depth: usize) -> Result<(Option<&'a str>, Value)> {
        self.peek()?;
        let (rest, line, name) = (self.rest, self.line, self.word());
        if !name.is_empty() && self.take('=')? {
            return Ok((Some(name), self.value(depth)?));
        }
        (self.rest, self.line) = (rest, line);
        Ok((None, self.value(depth)?))
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        check_depth(depth)?;
        if self.take('[')? {
            return Ok(Value::List(self.separated(']', |parser| parser.value(depth + 1))?.into()));
        } else if self.take('"')? {
            return self.text();
        }
        let token = self.leading(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        let value = match token {
            "undef" => Value::Undefined,
            "true" | "false" => Value::Flag(token == "true"),
            _ => Value::Number(token.parse().map_err(|_| self.expected("a literal value"))?),
        };
        let mantissa = token.split(['e', 'E']).next().unwrap_or_default();
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
        self.is_rounded |= digits.count() == 6;
        self.advance(token.len());
        Ok(value)
    }

    /// OpenSCAD 2021 writes quotes within a text as they are, so only one that comes before the
    /// next argument or a closing bracket ends it.
    fn text(&mut self) -> Result<Value> {
        let (mut text, mut characters) = (String::new(), self.rest.char_indices());
        while let Some((at, character)) = characters.next() {
            let after = &self.rest[at + character.len_utf8()..];
            match character {
                '"' if after.trim_start().starts_with([',', ')', ']']) => {
                    self.advance(at + 1);
                    return Ok(Value::Text(text.into()));
                }
                '\\' if after.starts_with(['\\', '"']) => {
                    text.extend(characters.next().map(|(_, escaped)| escaped));
                }
                _ => text.push(character),
            }
        }
        Err(Cause::CutOff("the closing quote".into()).into())
    }

    fn separated<T>(&mut self, end: char, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(end)? {
            items.push(item(self)?);
            if !self.take(',')? {
                return self.expect(end).map(|()| items);
            }
        }
        Ok(items)
    }

    fn word(&mut self) -> &'a str {
        let word = self.leading(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$');
        self.advance(word.len());
        word
    }

    fn leading(&self, belongs: impl Fn(char) -> bool) -> &'a str {
        &self.rest[..self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len())]
    }

    /// Skips white space and comments, and returns what comes next.
    fn peek(&mut self) -> Result<Option<char>> {
        loop {
            self.advance(self.leading(char::is_whitespace).len());
            if self.rest.starts_with("//") {
                self.advance(self.leading(|c| c != '\n' && c != '\r').len());
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let end = comment.find("*/").ok_or(Cause::CutOff("the end of a comment".into()))?;
                self.advance(end + "/**/".len());
            } else {
                return Ok(self.rest.chars().next());
            }
        }
    }

    fn take(&mut self, symbol: char) -> Result<bool> {
        let is_next = self.peek()? == Some(symbol);
        self.advance(usize::from(is_next));
        Ok(is_next)
    }

    fn expect(&mut self, symbol: char) -> Result<()> {
        if self.take(symbol)? { Ok(()) } else { Err(self.expected(&format!("'{symbol}'"))) }
    }

    fn advance(&mut self, bytes: usize) {
        let (passed, rest) = self.rest.split_at(bytes);
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
    }

    fn expected(&self, what: &str) -> Fault {
        let found: String = self.rest.chars().take_while(|&c| c != '\n').take(20).collect();
        if self.rest.is_empty() {
            return Cause::CutOff(what.into()).into();
        }
        Fault::malformed(format!(
            "expected {what}, but found '{}' (OpenSCAD's source must be named .scad)",
            found.escape_debug()
        ))
    }
}

fn check_depth(depth: usize) -> Result<()> {
    if depth <= MAX_DEPTH { Ok(()) } else { Err(Fault::too_large(MAX_DEPTH, "levels of nesting")) }
}

/// Writes the node as OpenSCAD reads it.
impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}(", self.name)?;
        for (place, (name, value)) in self.arguments.iter().enumerate() {
            f.write_str(if place > 0 { "," } else { "" })?;
            name.iter().try_for_each(|name| write!(f, "{name}="))?;
            write!(f, "{value}")?;
        }
        f.write_str("){")?;
        self.children.iter().try_for_each(|child| write!(f, "{child}"))?;
        f.write_str("}")
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined => f.write_str("undef"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Text(text) => {
                write!(
                    f,
                    "\"{}\"",
                    text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
                )
            }
            Self::List(values) => {
                let values: Vec<String> = values.iter().map(Self::to_string).collect();
                write!(f, "[{}]", values.join(","))
            }
        }
    }
}
