//! Files in and out: scene files, OBJ, glTF, PLY, STL and BVH models, images, keys and the built-in gallery.
//!
//! ```
//! let opened = baryscope::formats::open_scene("trapezoid")?;
//! assert_eq!(opened.scene.meshes.len(), 1);
//! # Ok::<(), baryscope::Error>(())
//! ```
//!
//! `read_` and `write_` functions take one file. `open_` and `save_` ones also know built-in names, and the files that a scene names.
//!
//! Every format reads and writes through `file`, which holds the size limit and the atomic write,
//! and every text format decodes through `text`.

pub(crate) mod built_in;
pub(crate) mod bvh;
pub(crate) mod decoders;
pub(crate) mod export;
pub(crate) mod file;
mod gltf;
pub(crate) mod image;
pub(crate) mod keys_file;
pub(crate) mod loader;
mod model_file;
mod obj;
pub(crate) mod open;
pub(crate) mod paths;
mod ply;
mod polygons;
pub(crate) mod scene_file;
mod spelling;
mod stl;
pub(crate) mod text;
pub(crate) mod toml_text;
pub(crate) mod versioned_json;

pub use built_in::gallery;
pub use export::export;
pub(crate) use file::{read_text, write_atomically};
pub use keys_file::{read_clip, write_clip};
pub use open::{Opened, open_scene, open_texture};
pub(crate) use open::{embedded_scene, embedded_scene_among};
pub(crate) use scene_file::is_other_toml;
pub use scene_file::save_scene;

pub(crate) use self::image::encode_png;
pub use self::image::{read_image, write_image};
use crate::scene::{Camera, CameraMotion, Mesh};
use crate::{Error, Result};

/// What a model file holds.
struct Model {
    /// In drawing order. A node's transform is in a part's binding, never in the part's own, which must have an inverse.
    pub parts: Vec<Mesh>,
    /// Each with the node that carries it.
    pub cameras: Vec<(Camera, CameraMotion)>,
}

impl From<Vec<Mesh>> for Model {
    fn from(parts: Vec<Mesh>) -> Self {
        Self { parts, cameras: Vec::new() }
    }
}

/// Refuses a file of a kind, such as a "scene", whose version is not one from 1 to `newest`.
fn check_version(kind: &str, version: u32, newest: u32) -> Result<()> {
    let ours = env!("CARGO_PKG_VERSION");
    Err(Error::Invalid(match version {
        0 => "`version` needs a number from 1 up, but has `0`".to_owned(),
        _ if version <= newest => return Ok(()),
        _ => format!(
            "the {kind} has version {version}, but Baryscope {ours} reads only up to version {newest}; it needs a newer Baryscope"
        ),
    }))
}
