//! What slicers say about the objects of a project: their names, and which are not to be printed.
//!
//! PrusaSlicer keeps an object's volumes as ranges of triangles in one mesh. Bambu Studio and
//! OrcaSlicer keep them as components. Either way a modifier looks like a solid in the model file.

use std::{collections::HashMap, ops::RangeInclusive};

use super::{
    archive::Archive,
    xml::{self, Element},
};
use crate::io::Result;

const FILES: [&str; 2] = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

/// What a mesh is for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Part,
    Negative,
    Modifier,
    Support,
    Unprinted,
    Other,
}

/// The settings of the objects in the root model file, by their ids.
pub(super) type Project = HashMap<usize, Settings>;

#[derive(Default)]
pub(super) struct Settings {
    pub(super) name: String,
    pub(super) volumes: Vec<Volume>,
}

pub(super) struct Volume {
    pub(super) extent: Extent,
    pub(super) name: String,
    pub(super) role: Role,
}

#[derive(PartialEq)]
pub(super) enum Extent {
    Triangles(RangeInclusive<usize>),
    /// The id of the component's object.
    Component(usize),
}

impl Role {
    /// This role, unless it is only the default.
    pub(super) fn or(self, other: Self) -> Self {
        if self == Self::Part { other } else { self }
    }

    /// What a warning calls the meshes with this role, if they are left out.
    pub(super) fn omission(self) -> Option<&'static str> {
        Some(match self {
            Self::Part => return None,
            Self::Negative => "negative volumes, so the parts lack the holes that these would cut",
            Self::Modifier => "volumes that only change a slicer's settings",
            Self::Support => "supports",
            Self::Unprinted => "items that are not to be printed",
            Self::Other => "objects that are not marked as models",
        })
    }

    /// Cura marks its modifiers in the metadata of their objects.
    pub(super) fn of_metadata(element: &Element) -> Self {
        let is_set = || element.text().eq_ignore_ascii_case("true");
        match element.attribute("name").and_then(|name| name.strip_prefix("cura:")) {
            Some("infill_mesh" | "cutting_mesh" | "anti_overhang_mesh") if is_set() => {
                Self::Modifier
            }
            Some("support_mesh") if is_set() => Self::Support,
            _ => Self::Part,
        }
    }

    fn named(name: &str) -> Self {
        match name {
            "ModelPart" | "normal_part" => Self::Part,
            "NegativeVolume" | "negative_part" => Self::Negative,
            "ParameterModifier" | "SupportBlocker" | "SupportEnforcer" => Self::Modifier,
            "modifier_part" | "support_blocker" | "support_enforcer" => Self::Modifier,
            _ => Self::Other,
        }
    }
}

impl Settings {
    /// The volume of the component at `index`. Two components may share an object, so the position
    /// decides before the id.
    pub(super) fn of_component(&self, index: usize, id: usize) -> Option<&Volume> {
        let mut candidates = self.volumes.get(index).into_iter().chain(&self.volumes);
        candidates.find(|volume| volume.extent == Extent::Component(id))
    }

    /// The name of a volume. An object with only one is shown under its own name.
    pub(super) fn name_of<'a>(&'a self, volume: &'a Volume) -> &'a str {
        if self.volumes.len() == 1 && !self.name.is_empty() { &self.name } else { &volume.name }
    }
}

pub(super) fn read(archive: &mut Archive) -> Result<Project> {
    let mut project = Project::new();
    for path in FILES {
        project.extend(archive.parse(path, parse)?.into_iter().flatten());
    }
    Ok(project)
}

fn parse(text: &str) -> Result<Vec<(usize, Settings)>> {
    let mut objects = Vec::<(usize, Settings)>::new();
    xml::walk(text, |element| {
        match (element.parent, element.name, objects.last_mut().map(|(_, settings)| settings)) {
            ("", ..) => {}
            ("config", "object", _) => objects.push((element.index("id")?, Settings::default())),
            ("object", "metadata", Some(object)) if element.attribute("key") == Some("name") => {
                object.name = element.label("value")?;
            }
            ("object", "volume" | "part", Some(object)) => {
                object.volumes.push(Volume::new(element)?)
            }
            ("volume" | "part", "metadata", Some(object)) => {
                object.volumes.last_mut().map_or(Ok(()), |volume| volume.set(element))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(objects)
}

impl Volume {
    fn new(element: &Element) -> Result<Self> {
        let extent = match element.attribute("firstid") {
            Some(_) => Extent::Triangles(element.index("firstid")?..=element.index("lastid")?),
            None => Extent::Component(element.index("id")?),
        };
        let role = element.attribute("subtype").map_or(Role::Part, Role::named);
        Ok(Self { extent, name: String::new(), role })
    }

    fn set(&mut self, metadata: &Element) -> Result<()> {
        match (metadata.attribute("key"), metadata.attribute("value")) {
            (Some("name"), _) => self.name = metadata.label("value")?,
            (Some("volume_type" | "part_type"), Some(name)) => self.role = Role::named(name),
            (Some("modifier"), Some("1")) => self.role = self.role.or(Role::Modifier),
            _ => {}
        }
        Ok(())
    }
}
