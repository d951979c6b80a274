//! Files in and out: scene files, OBJ, glTF and BVH models, images, keys and the built-in gallery.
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

mod built_in;
pub(crate) mod bvh;
pub(crate) mod file;
mod gltf;
pub(crate) mod image;
pub(crate) mod keys_file;
pub(crate) mod loader;
mod model;
mod model_file;
mod obj;
mod open;
pub(crate) mod paths;
mod scene_file;
mod spelling;
pub(crate) mod text;
pub(crate) mod toml_text;
mod version;
pub(crate) mod versioned_json;

pub(crate) use self::image::encode_png;
pub use self::image::{read_image, write_image};
pub use built_in::gallery;
pub(crate) use file::{read_text, write_atomically};
pub use keys_file::{read_clip, write_clip};
pub(crate) use open::embedded_scene;
pub use open::{Opened, open_scene, open_texture};
pub(crate) use scene_file::is_other_toml;
pub use scene_file::save_scene;
