use std::{collections::BTreeMap, sync::Arc};

use crate::{Mesh, MeshError};

/// A named mesh with any values that came with its vertices. Clones share their data.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    name: String,
    mesh: Mesh,
    point_data: BTreeMap<String, Arc<[f64]>>,
    slack: Arc<[f64]>,
}

impl Part {
    /// A part with no point data.
    pub fn new(name: impl Into<String>, mesh: Mesh) -> Self {
        Self { name: name.into(), mesh, point_data: BTreeMap::new(), slack: Arc::default() }
    }

    /// The part under another name.
    #[must_use]
    pub fn renamed(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The part with one value for each vertex stored under `name`.
    ///
    /// # Errors
    /// If the number of values is not the number of vertices.
    pub fn with_point_data(
        mut self,
        name: impl Into<String>,
        values: impl Into<Arc<[f64]>>,
    ) -> Result<Self, MeshError> {
        let (name, values) = (name.into(), values.into());
        check_length(&name, values.len(), self.mesh.vertex_count())?;
        self.point_data.insert(name, values);
        Ok(self)
    }

    /// The part with this [`slack`](Self::slack).
    ///
    /// # Errors
    /// If the number of values is not the number of boundary facets.
    pub fn with_slack(self, slack: impl Into<Arc<[f64]>>) -> Result<Self, MeshError> {
        let slack: Arc<[f64]> = slack.into();
        check_length("slack", slack.len(), self.mesh.boundary_facets().len())?;
        let is_of_use = |&length: &f64| length > 0.0 && length.is_finite();
        let kept = slack.iter().map(|length| if is_of_use(length) { *length } else { 0.0 });
        Ok(Self {
            slack: if slack.iter().any(is_of_use) { kept.collect() } else { Arc::default() },
            ..self
        })
    }

    /// For each boundary facet, how far it may be from the curved surface that it stands
    /// for. Two parts that meet somewhere also fit where their gap is within their slack. Empty if
    /// there is none anywhere.
    pub fn slack(&self) -> &[f64] {
        &self.slack
    }

    /// The part, with its point data, after a rigid motion.
    ///
    /// # Errors
    /// As [`Mesh::moved`].
    pub fn moved(&self, motion: &nalgebra::Isometry3<f64>) -> Result<Self, MeshError> {
        Ok(Self { mesh: self.mesh.moved(motion)?, ..self.clone() })
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The mesh.
    #[inline]
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The values stored under `name`, one for each vertex.
    pub fn point_data(&self, name: &str) -> Option<&[f64]> {
        self.point_data.get(name).map(|values| &**values)
    }

    /// The names of the point data, in alphabetical order.
    pub fn point_data_names(&self) -> impl Iterator<Item = &str> {
        self.point_data.keys().map(String::as_str)
    }
}

pub(crate) fn check_length(name: &str, found: usize, expected: usize) -> Result<(), MeshError> {
    if found == expected {
        return Ok(());
    }
    Err(MeshError::DataLength { name: name.to_owned(), found, expected })
}
