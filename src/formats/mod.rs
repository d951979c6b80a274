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
#[cfg(feature = "cli")]
pub(crate) mod curve_source;
mod file;
#[cfg(feature = "cli")]
mod film;
mod gltf;
mod image;
pub(crate) mod interrupt;
mod keys_file;
mod loader;
mod model;
mod obj;
mod open;
pub(crate) mod paths;
#[cfg(feature = "cli")]
pub(crate) mod plot;
#[cfg(feature = "viewer")]
pub(crate) mod points_file;
#[cfg(feature = "cli")]
pub(crate) mod samples;
mod scene_file;
mod spelling;
#[cfg(feature = "cli")]
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod toml_text;
#[cfg(feature = "cli")]
pub(crate) mod trajectory;
mod version;
mod versioned_json;

pub(crate) use self::image::encode_png;
#[cfg(feature = "cli")]
pub(crate) use self::image::{StoredImage, read_stored_image};
pub use self::image::{read_image, write_image};
pub use built_in::gallery;
pub(crate) use file::write_atomically;
#[cfg(feature = "cli")]
pub(crate) use film::{is_film, write_film};
#[cfg(feature = "cli")]
pub(crate) use keys_file::clip_text;
pub use keys_file::{read_clip, write_clip};
pub use open::{Opened, open_scene, open_texture};
pub(crate) use scene_file::embedded_scene;
pub(crate) use scene_file::is_other_toml;
pub use scene_file::save_scene;
