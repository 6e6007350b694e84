//! One model file: its objects, and the items of its build.

use std::{collections::HashMap, rc::Rc};

use nalgebra::Matrix4;

use super::{
    slicer::Role,
    xml::{self, Element},
};
use crate::{
    Point,
    io::{
        Cause, Place, Result,
        error::{fault, malformed, unsupported},
        number,
    },
};

/// Each unit with its length in metres.
const UNITS: [(&str, f64); 6] = [
    ("micron", 1e-6),
    ("millimeter", 1e-3),
    ("centimeter", 1e-2),
    ("inch", 0.0254),
    ("foot", 0.3048),
    ("meter", 1.0),
];

/// How the namespaces end that a file may require: those that are read, and those that only say
/// how triangles look or are labelled.
const KNOWN_EXTENSIONS: [&str; 4] = [
    "/3dmanufacturing/core/2015/02",
    "/3dmanufacturing/production/2015/06",
    "/3dmanufacturing/material/2015/02",
    "/3dmanufacturing/trianglesets/2021/07",
];

pub(super) type Transform = Matrix4<f64>;

#[derive(Default)]
pub(super) struct ModelFile {
    /// In metres, if it is stated.
    pub(super) unit: Option<f64>,
    pub(super) objects: HashMap<usize, Rc<Object>>,
    pub(super) items: Vec<Reference>,
    /// The names of the elements that may hold geometry and are not read.
    pub(super) unread: Vec<String>,
}

#[derive(Default)]
pub(super) struct Object {
    pub(super) name: String,
    pub(super) role: Role,
    pub(super) vertices: Vec<Point>,
    pub(super) triangles: Vec<[usize; 3]>,
    pub(super) components: Vec<Reference>,
}

/// An item of the build, or a component of an object.
pub(super) struct Reference {
    /// The model file of the object, if it is another.
    pub(super) path: Option<String>,
    pub(super) id: usize,
    pub(super) transform: Transform,
    pub(super) role: Role,
}

impl ModelFile {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let (mut file, mut objects) = (Self::default(), Vec::<(usize, Object)>::new());
        xml::walk(text, |element| {
            let name = if element.is_foreign { "" } else { element.name };
            match (element.parent, name, objects.last_mut().map(|(_, object)| object)) {
                ("vertices", "vertex", Some(object)) => object.add_vertex(element)?,
                ("triangles", "triangle", Some(object)) => object.add_triangle(element)?,
                ("components", "component", Some(object)) => {
                    object.components.push(Reference::new(element)?)
                }
                ("metadatagroup", "metadata", Some(object)) => {
                    object.role = object.role.or(Role::of_metadata(element));
                }
                ("resources", "object", _) => {
                    objects.push((element.index("id")?, Object::new(element)?))
                }
                ("build", "item", _) => file.items.push(Reference::new(element)?),
                ("", "model", _) => {
                    file.unit = check_extensions(element).and_then(|()| unit(element))?
                }
                ("", ..) => {
                    return Err(malformed(format!("the root is <{}>, not <model>", element.name)));
                }
                // The indices of triangles would not tell which list they mean.
                ("mesh", "vertices", Some(object)) if !object.vertices.is_empty() => {
                    return Err(malformed("the object has two lists of vertices"));
                }
                ("model", "resources" | "build", _)
                | ("object", "mesh" | "components" | "metadatagroup", _)
                | ("mesh", "vertices" | "triangles", _) => {}
                // Materials and remarks. A resource with a shape is of use only to an object.
                ("model" | "resources" | "metadatagroup", ..)
                | (_, "metadatagroup" | "metadata", _) => {
                    return Ok(false);
                }
                _ => {
                    if element.name != "trianglesets" {
                        file.unread.push(element.name.to_owned());
                    }
                    return Ok(false);
                }
            }
            Ok(true)
        })?;
        for (id, object) in objects {
            if file.objects.insert(id, Rc::new(object)).is_some() {
                return Err(malformed(format!("two objects have the id {id}")));
            }
        }
        Ok(file)
    }
}

impl Object {
    fn new(element: &Element) -> Result<Self> {
        let role = match element.attribute("type").unwrap_or("model") {
            "model" | "surface" => Role::Part,
            "support" | "solidsupport" => Role::Support,
            "other" => Role::Other,
            _ => return Err(element.invalid("type", "a type of object")),
        };
        Ok(Self { name: element.label("name")?, role, ..Self::default() })
    }

    fn add_vertex(&mut self, element: &Element) -> Result<()> {
        let real = |axis| element.real(axis).map_err(|error| error.at_node(self.vertices.len()));
        let vertex = Point::new(real("x")?, real("y")?, real("z")?);
        self.vertices.push(vertex);
        Ok(())
    }

    fn add_triangle(&mut self, element: &Element) -> Result<()> {
        let place = Place::default().of_element(self.triangles.len());
        let corner = |name| match element.index(name).map_err(|error| error.at(place))? {
            vertex if vertex < self.vertices.len() => Ok(vertex),
            vertex => Err(fault(Cause::NoSuchNode).at(place).at_node(vertex)),
        };
        let triangle = [corner("v1")?, corner("v2")?, corner("v3")?];
        self.triangles.push(triangle);
        Ok(())
    }
}

impl Reference {
    fn new(element: &Element) -> Result<Self> {
        let is_printed = !matches!(element.attribute("printable"), Some("0" | "false"));
        Ok(Self {
            path: element
                .prefixed_attribute("path")
                .filter(|path| !path.is_empty())
                .map(Into::into),
            id: element.index("objectid")?,
            transform: transform(element)?,
            role: if is_printed { Role::Part } else { Role::Unprinted },
        })
    }
}

/// The file gives the images of the three axes, and then that of the origin.
fn transform(element: &Element) -> Result<Transform> {
    let mut transform = Transform::identity();
    let Some(text) = element.attribute("transform").filter(|text| !text.is_empty()) else {
        return Ok(transform);
    };
    let finite = |word: &str| number::parse(word.as_bytes()).filter(|x| x.is_finite());
    let numbers: Option<Vec<f64>> = text.split_ascii_whitespace().map(finite).collect();
    let numbers = numbers.filter(|numbers| numbers.len() == 12);
    let numbers = numbers.ok_or_else(|| element.invalid("transform", "12 finite numbers"))?;
    transform.fixed_view_mut::<3, 4>(0, 0).copy_from_slice(&numbers);
    if transform.determinant() == 0.0 {
        return Err(element.invalid("transform", "one that leaves the object a volume"));
    }
    Ok(transform)
}

fn unit(model: &Element) -> Result<Option<f64>> {
    let Some(name) = model.attribute("unit") else { return Ok(None) };
    let known = UNITS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known));
    let wanted = || format!("one of {}", UNITS.map(|(name, _)| name).join(", "));
    known.map(|&(_, metres)| Some(metres)).ok_or_else(|| model.invalid("unit", &wanted()))
}

fn check_extensions(model: &Element) -> Result<()> {
    for prefix in model.attribute("requiredextensions").unwrap_or_default().split_whitespace() {
        let namespace = model.namespace_of(prefix).unwrap_or(prefix);
        if !KNOWN_EXTENSIONS.iter().any(|known| namespace.ends_with(known)) {
            let name = namespace.escape_debug();
            return Err(unsupported(format!(
                "the required extension '{name}' (export plain meshes)"
            )));
        }
    }
    Ok(())
}
