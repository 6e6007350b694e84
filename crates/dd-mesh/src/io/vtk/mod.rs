//! VTK's files: XML unstructured grids, legacy files and ParaView's time series.

mod cells;
mod document;
mod ghosts;
mod legacy;
mod payload;
mod read;
mod series;
mod write;

pub(super) use legacy::read_legacy;
pub(super) use read::read_xml;
pub use series::SeriesWriter;
pub(super) use write::write_xml;

/// The field array `part:NAME` holds the value that the cell data `part` has in the part `NAME`.
/// An array of strings would be plainer, but meshio cannot read a file that has one.
const NAME_PREFIX: &str = "part:";
