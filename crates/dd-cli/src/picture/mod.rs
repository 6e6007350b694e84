//! Pictures of a result: a page that works offline, and a PNG drawn without a GPU.
//!
//! Both start from the same [`stage::Stage`], so the page opens on the view that the PNG shows.

mod camera;
mod cut;
mod image;
mod page;
mod palette;
mod raster;
mod scale;
mod scene;
mod shape;
mod skin;
mod stage;
#[cfg(test)]
mod tests;
mod ticks;
mod upright;
mod viewpoint;

pub(crate) use image::png;
pub(crate) use page::page;
pub(crate) use scene::{Clip, Field, Handle, Kind, Motion, PictureError, Scene};
