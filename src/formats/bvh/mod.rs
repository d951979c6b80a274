//! Biovision's motion capture files: a tree of joints, and a row of numbers for each frame.

mod figure;
mod parse;

use std::path::Path;

use glam::DVec3;

use super::loader::Loader;
use super::model::Model;
use crate::Result;
use crate::scene::limits;

pub(crate) struct Bvh {
    /// Parents come before their children. An end site is a joint with no channels.
    pub joints: Vec<Joint>,
    frame_time: f64,
    /// At least one frame after another, each with the channels of one joint after another.
    pub values: Vec<f64>,
    /// The numbers in a frame; at least one.
    pub width: usize,
}

pub(crate) struct Joint {
    pub name: String,
    parent: Option<usize>,
    offset: DVec3,
    /// Indices into [`CHANNELS`], in the file's order, and none twice.
    pub channels: Vec<usize>,
}

pub(crate) const CHANNELS: [&str; 9] =
    ["Xposition", "Yposition", "Zposition", "Xrotation", "Yrotation", "Zrotation", "Xscale", "Yscale", "Zscale"];

impl Bvh {
    pub(crate) fn load(loader: &mut Loader, path: &Path) -> Result<Self> {
        let text = loader.text(path, limits::FILE_BYTES)?;
        parse::parse(loader, path, &text)
    }

    /// Each frame's, in seconds from 0.
    pub(crate) fn times(&self) -> Vec<f64> {
        (0..self.values.len() / self.width).map(|frame| frame as f64 * self.frame_time).collect()
    }
}

/// The skeleton as one mesh of bones, with the motion as its clip.
pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Model> {
    figure::model(&Bvh::load(loader, path)?, path).map_err(|error| crate::Error::in_file(path, error))
}
