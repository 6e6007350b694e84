//! A folder of models: `reference.json`, `solids/NAME.vtu`, `surfaces/NAME.*`, `probes/NAME.csv`.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value};

use crate::ddom::Ddom;

/// The models to work on, and the program to run on them.
#[derive(clap::Args)]
pub(crate) struct Subjects {
    /// The folder with reference.json, solids/, surfaces/ and probes/
    folder: PathBuf,
    /// Use only these models
    #[arg(long, value_delimiter = ',')]
    model: Vec<String>,
    /// The program to run [default: a release build]
    #[arg(long, value_name = "PATH")]
    ddom: Option<PathBuf>,
}

impl Subjects {
    pub(crate) fn open(&self) -> Result<(Vec<Reference>, Ddom)> {
        Ok((Reference::read_all(&self.folder, &self.model)?, Ddom::new(self.ddom.as_deref())?))
    }
}

/// One model with its reference values.
pub(crate) struct Reference {
    pub(crate) name: String,
    folder: PathBuf,
    values: Value,
}

impl Reference {
    /// The models of a folder, or those of them that are named.
    fn read_all(folder: &Path, names: &[String]) -> Result<Vec<Self>> {
        let all: Map<String, Value> = serde_json::from_str(&read(&folder.join("reference.json"))?)?;
        for name in names {
            ensure!(all.contains_key(name), "reference.json has no model named '{name}'");
        }
        let wanted = all.into_iter().filter(|(name, _)| names.is_empty() || names.contains(name));
        Ok(wanted.map(|(name, values)| Self { name, folder: folder.to_owned(), values }).collect())
    }

    pub(crate) fn solid(&self) -> PathBuf {
        self.folder.join("solids").join(format!("{}.vtu", self.name))
    }

    pub(crate) fn surface(&self) -> Result<PathBuf> {
        let paths = ["obj", "ply", "stl", "off"]
            .map(|end| self.folder.join("surfaces").join(format!("{}.{end}", self.name)));
        paths
            .into_iter()
            .find(|path| path.exists())
            .with_context(|| format!("{} has no surface file", self.name))
    }

    pub(crate) fn get(&self, pointer: &str) -> Option<&Value> {
        self.values.pointer(pointer)
    }

    /// The number at a JSON pointer such as `/heat_time`, or NaN.
    pub(crate) fn number(&self, pointer: &str) -> f64 {
        self.get(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    /// The options of the reference's heat step.
    pub(crate) fn heat_options(&self) -> String {
        format!("--initial x --time {}", self.number("/heat_time"))
    }

    /// The reference's handles, or else its source and the model's vertex furthest from that.
    pub(crate) fn handle_options(&self) -> Result<String> {
        if let Some(Value::Array(handles)) = self.get("/bbw/handles") {
            return Ok(handles
                .iter()
                .map(|handle| format!("--handle {} ", with_commas(handle)))
                .collect());
        }
        let source =
            dd_mesh::Point::from([0, 1, 2].map(|axis| self.number(&format!("/source/{axis}"))));
        let model = dd_mesh::Model::read(self.solid())?;
        let far =
            model.vertices().max_by(|a, b| (*a - source).norm().total_cmp(&(*b - source).norm()));
        let (far, radius) = (far.unwrap_or(&source), model.bounds().diagonal() / 50.0);
        Ok([&source, far]
            .map(|at| format!("--handle {},{},{},{radius}", at.x, at.y, at.z))
            .join(" "))
    }

    /// The options of the reference's kernel, if it has one.
    pub(crate) fn kernel_options(&self) -> Option<String> {
        Some(format!(
            "--source {} --scale {}",
            with_commas(self.get("/msbk/source")?),
            self.number("/msbk/scale")
        ))
    }

    /// The columns of the probe file, by their headings.
    pub(crate) fn probes(&self) -> Result<BTreeMap<String, Vec<f64>>> {
        let path = self.folder.join("probes").join(format!("{}.csv", self.name));
        let text = read(&path)?;
        let mut rows = text
            .lines()
            .filter(|line| !line.trim().is_empty())
            .map(|line| line.split(',').map(str::trim));
        let mut columns: Vec<(String, Vec<f64>)> =
            rows.next().into_iter().flatten().map(|name| (name.to_owned(), Vec::new())).collect();
        for row in rows {
            for ((_, column), cell) in columns.iter_mut().zip(row) {
                column
                    .push(cell.parse().with_context(|| {
                        format!("{}: '{cell}' is not a number", path.display())
                    })?);
            }
        }
        Ok(columns.into_iter().collect())
    }
}

/// A JSON list of numbers as the command line takes it.
pub(crate) fn with_commas(list: &Value) -> String {
    list.to_string().trim_matches(['[', ']']).to_owned()
}

pub(crate) fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
