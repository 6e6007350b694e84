//! Running the `openscad` program: to turn source into a tree, and to render single nodes.

use std::{
    collections::{BTreeSet, HashMap},
    fs,
    io::ErrorKind,
    path::{self, Path, PathBuf},
    process::{Command, Stdio},
};

use dd_mesh::{
    Surface,
    io::{self, Cause, FileError, Geometry, Warning},
};

use crate::{
    fault::{Fault, Result},
    files::{has_extension, load},
    region::{Loop, Region},
    solid::{Triangle, triangles_of},
    syntax::{Node, Value},
};

/// OpenSCAD's warnings are passed on up to this number.
const MOST_WARNINGS: usize = 5;

#[derive(Clone)]
pub(crate) enum Rendering {
    Flat(Region),
    Solids(Vec<Vec<Triangle>>),
}

pub(crate) struct Openscad {
    program: Option<PathBuf>,
    /// The design's folder, from which it names other files.
    folder: PathBuf,
    /// By the text of their nodes, since a loop repeats a node many times.
    renderings: HashMap<String, Rendering>,
    complaints: Vec<String>,
    /// The files that the nodes so far have named.
    pub(crate) imports: BTreeSet<PathBuf>,
}

impl Openscad {
    pub(crate) fn new(program: Option<PathBuf>, design: &Path) -> Self {
        let folder = design.parent().map(Path::to_owned).unwrap_or_default();
        let (renderings, complaints, imports) = Default::default();
        Self { program, folder, renderings, complaints, imports }
    }

    /// OpenSCAD goes on without what it warns of, such as a library that it cannot find.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.complaints
            .iter()
            .map(|text| Warning::FromProgram { program: self.name(), text: text.clone() })
    }

    /// The `.csg` text of a source file.
    pub(crate) fn export(&mut self, source: &Path) -> Result<String> {
        fs::File::open(source)?;
        let scratch = tempfile::tempdir()?;
        let tree = scratch.path().join("tree.csg");
        let what = "a .scad file, unlike the .csg that OpenSCAD exports,";
        if self.run(source, &tree, what)? { load(&tree) } else { Ok(String::new()) }
    }

    /// `what` names the node in the error if there is no program.
    pub(crate) fn render(&mut self, node: &Node, what: &str) -> Result<Rendering> {
        let mut node = node.clone();
        self.anchor_files(&mut node)?;
        let source = node.to_string();
        if let Some(known) = self.renderings.get(&source) {
            return Ok(known.clone());
        }
        let rendering = if is_flat(&node) == Some(true) {
            // The floor of an extrusion spares a reader for OpenSCAD's 2D formats.
            let extrusion = format!("linear_extrude(height=1){{{source}}}");
            Rendering::Flat(floor(&self.surfaces(&extrusion, what)?)?)
        } else {
            Rendering::Solids(solids(&self.surfaces(&source, what)?))
        };
        Ok(self.renderings.entry(source).or_insert(rendering).clone())
    }

    /// Makes the paths of imported files absolute, since the node is rendered in another folder.
    fn anchor_files(&mut self, node: &mut Node) -> Result<()> {
        // OpenSCAD writes this argument, but warns when it reads it.
        node.arguments.retain(|argument| argument.0 != Some("timestamp"));
        for (name, value) in &mut node.arguments {
            let names_file = *name == Some("file")
                || ["import", "surface"].contains(&node.name) && name.is_none();
            if let (true, Value::Text(file)) = (names_file, value)
                && !file.is_empty()
            {
                let path = path::absolute(self.folder.join(&**file))?;
                if !path.is_file() {
                    let reason = format!("the file '{}' is missing", file.escape_debug());
                    return Err(Fault::malformed(reason).on_line(node.line));
                }
                *file = path.to_string_lossy().into();
                self.imports.insert(path);
            }
        }
        node.children.iter_mut().try_for_each(|child| self.anchor_files(child))
    }

    fn surfaces(&mut self, source: &str, what: &str) -> Result<Vec<Surface>> {
        let scratch = tempfile::tempdir()?;
        let [input, output] = ["node.scad", "node.off"].map(|name| scratch.path().join(name));
        fs::write(&input, source)?;
        if !self.run(&input, &output, what)? {
            return Ok(Vec::new());
        }
        let unreadable = |error: FileError| self.failed(format!("{what}: {}", error.cause()));
        match io::read(&output).map_err(unreadable)?.geometry {
            Geometry::Surfaces(shells) => Ok(shells),
            Geometry::Model(_) => Err(self.failed(format!("{what} came out flat"))),
        }
    }

    /// Returns whether there was anything to write.
    fn run(&mut self, input: &Path, output: &Path, what: &str) -> Result<bool> {
        let missing = || Cause::ProgramMissing { what: what.to_owned(), program: self.name() };
        let mut command = Command::new(self.program.as_ref().ok_or_else(missing)?);
        // An absolute path cannot be taken for an option.
        command.arg("-o").arg(output).arg(path::absolute(input)?).stdin(Stdio::null());
        let run = command.output().map_err(|error| match error.kind() {
            ErrorKind::NotFound => missing().into(),
            _ => self.failed(error.to_string()),
        })?;
        let log = String::from_utf8_lossy(&run.stderr);
        let marked = |mark| log.lines().filter_map(move |line| line.strip_prefix(mark));
        // After an error, such as a failed assertion, OpenSCAD may still write what it has.
        if let Some(error) = marked("ERROR: ").next() {
            return Err(self.failed(error.to_owned()));
        }
        for warning in marked("WARNING: ") {
            if self.complaints.len() < MOST_WARNINGS
                && !self.complaints.iter().any(|c| c == warning)
            {
                self.complaints.push(warning.to_owned());
            }
        }
        if run.status.success() && output.exists() {
            Ok(true)
        } else if log.contains("top level object is empty") {
            Ok(false)
        } else {
            Err(self.failed(log.lines().last().map_or(run.status.to_string(), str::to_owned)))
        }
    }

    fn name(&self) -> String {
        self.program.as_deref().unwrap_or("openscad".as_ref()).display().to_string()
    }

    fn failed(&self, message: String) -> Fault {
        Cause::ProgramFailed { program: self.name(), message }.into()
    }
}

/// Whether a node is 2D, as far as names tell. `None` if it has no shape.
fn is_flat(node: &Node) -> Option<bool> {
    match node.name {
        "square" | "circle" | "polygon" | "text" | "offset" | "projection" | "fill" => Some(true),
        "cube" | "sphere" | "cylinder" | "polyhedron" | "surface" | "roof" => Some(false),
        "linear_extrude" | "rotate_extrude" => Some(false),
        "import" => node.arguments.iter().find_map(|(_, value)| match value {
            Value::Text(file) => Some(has_extension(Path::new(&**file), &["dxf", "svg"])),
            _ => None,
        }),
        _ => node.children.iter().find_map(is_flat),
    }
}

/// One solid for each shell, unless some are cavities, which must stay with their hosts.
fn solids(shells: &[Surface]) -> Vec<Vec<Triangle>> {
    let solids: Vec<Vec<_>> = shells.iter().map(|shell| triangles_of(shell).collect()).collect();
    if shells.iter().all(|shell| shell.signed_volume() > 0.0) {
        solids
    } else {
        vec![solids.concat()]
    }
}

fn floor(shells: &[Surface]) -> Result<Region> {
    let on_floor = shells.iter().flat_map(triangles_of).filter(|t| t.iter().all(|p| p.z == 0.0));
    let loops: Vec<Loop> = on_floor.map(|t| t.map(|p| [p.x, p.y]).to_vec()).collect();
    Region::even_odd(&loops)
}
