//! The scene file: TOML, as `docs/scenes.md` describes it.

mod assets;
mod keys;
mod material;
mod read;
mod read_keys;
mod read_mesh;
pub(crate) mod write;

pub(crate) use read::is_other_toml;
pub(super) use read::read;
pub use write::save_scene;

use crate::choice::choice;
use crate::scene::{Camera, View};

/// The version that is written, and the newest that is read.
const VERSION: u32 = 1;

choice! {
    /// The values of a camera's `kind`.
    CameraKind {
        Perspective = "perspective",
        Orthographic = "orthographic",
        Clip = "clip",
        Pixels = "pixels",
        Matrix = "matrix",
    }
}

impl CameraKind {
    pub(super) fn of(camera: Camera) -> (Self, Option<View>) {
        match camera {
            Camera::Perspective(view) => (Self::Perspective, Some(view)),
            Camera::Orthographic(view) => (Self::Orthographic, Some(view)),
            Camera::Clip => (Self::Clip, None),
            Camera::Pixels => (Self::Pixels, None),
            Camera::Matrix(_) => (Self::Matrix, None),
        }
    }
}
