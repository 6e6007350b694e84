//! A node's arguments by name and type, with OpenSCAD's defaults.

use dd_mesh::io::Cause;

use crate::{
    fault::{Fault, Result},
    syntax::{Node, Value},
};

/// The nodes that are evaluated here, each with its parameters in the order of their positions.
const SIGNATURES: [(&str, &[&str]); 17] = [
    ("cube", &["size", "center"]),
    ("sphere", &["r"]),
    ("cylinder", &["h", "r1", "r2", "center", "r"]),
    ("polyhedron", &["points", "faces", "convexity", "triangles"]),
    ("square", &["size", "center"]),
    ("circle", &["r"]),
    ("polygon", &["points", "paths", "convexity"]),
    ("linear_extrude", &["height", "center", "convexity", "twist", "slices", "scale"]),
    ("rotate_extrude", &["angle", "start", "convexity"]),
    ("hull", &[]),
    ("multmatrix", &["m"]),
    ("group", &[]),
    ("color", &["c", "alpha"]),
    ("render", &["convexity"]),
    ("union", &[]),
    ("difference", &[]),
    ("intersection", &[]),
];

/// Any node may set these, for itself and its children.
const RESOLUTION: [&str; 3] = ["$fn", "$fa", "$fs"];

pub(crate) struct Arguments<'a> {
    node: &'a str,
    named: Vec<(&'a str, &'a Value)>,
}

impl<'a> Arguments<'a> {
    /// The error names what is not evaluated here: the node, or one of its arguments.
    pub(crate) fn of(node: &'a Node) -> std::result::Result<Self, String> {
        let name = node.name;
        let signature = SIGNATURES.iter().find(|signature| signature.0 == name);
        let (_, parameters) = signature.ok_or_else(|| format!("`{name}`"))?;
        let mut positions = parameters.iter().copied();
        let named = node.arguments.iter().map(|(key, value)| match *key {
            Some(key) if parameters.contains(&key) || RESOLUTION.contains(&key) => Ok((key, value)),
            Some(key) => Err(format!("`{name}` with `{key}`")),
            None => Ok((positions.next().ok_or(format!("`{name}` with so many values"))?, value)),
        });
        Ok(Self { node: name, named: named.collect::<std::result::Result<_, _>>()? })
    }

    fn get(&self, key: &str) -> Option<&'a Value> {
        let (_, value) = self.named.iter().rfind(|named| named.0 == key)?;
        Some(*value).filter(|value| !matches!(value, Value::Undefined))
    }

    pub(crate) fn flag(&self, key: &str) -> Result<bool> {
        match self.get(key) {
            None => Ok(false),
            Some(&Value::Flag(flag)) => Ok(flag),
            Some(_) => Err(self.wrong(key, "true or false")),
        }
    }

    pub(crate) fn number(&self, key: &str) -> Result<Option<f64>> {
        self.get(key).map(|value| self.as_number(key, value)).transpose()
    }

    /// One number for each axis, or one for all of them. The default is 1.
    pub(crate) fn sizes<const N: usize>(&self, key: &str) -> Result<[f64; N]> {
        match self.get(key) {
            Some(list @ Value::List(_)) => self.as_row(key, list),
            _ => Ok([self.number(key)?.unwrap_or(1.0); N]),
        }
    }

    /// A list of lists of `N` numbers, such as points.
    pub(crate) fn rows<const N: usize>(&self, key: &str) -> Result<Vec<[f64; N]>> {
        self.items(key)?.iter().map(|row| self.as_row(key, row)).collect()
    }

    /// A list of lists of indices below `count`.
    pub(crate) fn indices(&self, key: &str, count: usize) -> Result<Vec<Vec<usize>>> {
        let index = |value| match self.as_number(key, value)? {
            index if index >= 0.0 && index < count as f64 => Ok(index as usize),
            index => Err(self.wrong(key, &format!("indices of its {count} points, not {index}"))),
        };
        let list = |list| self.as_list(key, list)?.iter().map(index).collect();
        self.items(key)?.iter().map(list).collect()
    }

    fn items(&self, key: &str) -> Result<&'a [Value]> {
        self.get(key).map_or(Ok(&[]), |list| self.as_list(key, list))
    }

    fn as_list(&self, key: &str, value: &'a Value) -> Result<&'a [Value]> {
        match value {
            Value::List(values) => Ok(values),
            _ => Err(self.wrong(key, "a list")),
        }
    }

    fn as_row<const N: usize>(&self, key: &str, value: &'a Value) -> Result<[f64; N]> {
        let numbers = self.as_list(key, value)?.iter().map(|value| self.as_number(key, value));
        let numbers: Vec<f64> = numbers.collect::<Result<_>>()?;
        numbers.try_into().map_err(|_| self.wrong(key, &format!("{N} numbers to a list")))
    }

    fn as_number(&self, key: &str, value: &Value) -> Result<f64> {
        match *value {
            Value::Number(number) if number.is_finite() => Ok(number),
            Value::Number(_) => Err(Cause::NonFinite.into()),
            _ => Err(self.wrong(key, "a number")),
        }
    }

    fn wrong(&self, key: &str, what: &str) -> Fault {
        Fault::malformed(format!("`{key}` of `{}` takes {what}", self.node))
    }
}
