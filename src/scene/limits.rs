//! The largest inputs that are accepted. `docs/limits.md` states them.

/// The longest side of an image or a texture, in pixels.
pub(crate) const IMAGE_SIDE: u32 = 16_384;

/// The most pixels in an image or a texture: 8192 × 8192, or 256 MiB.
pub(crate) const IMAGE_PIXELS: u64 = 1 << 26;

/// The most texels in all the textures of a scene, or within one model: 32 of 4096 × 4096, or 2 GiB.
pub(crate) const TEXELS: usize = 1 << 29;

/// The most faces, and the most vertices, in one mesh.
pub(crate) const MESH_ELEMENTS: usize = 50_000_000;

/// The most faces, and the most vertices, in a scene file, with every copy of a model counted.
pub(crate) const SCENE_ELEMENTS: usize = 500_000_000;

/// The most vertices, and the most numbers in animations, that a glTF model may unpack from each byte of its files.
/// A thousand sparse morph targets come to about half of this.
pub(crate) const UNPACKED_PER_BYTE: usize = 64;

/// What it may unpack, however small it is.
pub(crate) const UNPACKED_FREELY: usize = 1_000_000;

/// The longest chain of `base` keys.
pub(crate) const BASE_DEPTH: usize = 16;

/// The longest name of a mesh in a scene file, in bytes. Each part of a model gets its own copy.
pub(crate) const NAME_BYTES: usize = 1000;

/// The most corners in one polygon of a model. Ear clipping takes quadratic time at worst.
pub(crate) const FACE_CORNERS: usize = 20_000;

/// The most nodes, joints or parts in a model, and the most meshes in a scene file.
pub(crate) const NODES: usize = 1_000_000;

/// The most numbers in a model's motion.
pub(crate) const SAMPLES: usize = 20_000_000;

/// The most keys and channels, together, in a keys file.
pub(crate) const KEYS: usize = 5_000_000;

/// The largest keys file, in bytes.
pub(crate) const KEYS_FILE_BYTES: u64 = 256 << 20;

/// The largest model, material or image file, in bytes.
pub(crate) const FILE_BYTES: u64 = 1 << 30;

/// The largest scene file, in bytes. Parsed TOML takes many times the room of its text.
pub(crate) const SCENE_FILE_BYTES: u64 = 64 << 20;

/// The largest profile, in bytes.
pub(crate) const PROFILE_BYTES: u64 = 1 << 20;

/// Refuses an image that is empty or too large, before anything is allocated for it.
pub(crate) fn check_image_size(width: u32, height: u32) -> crate::Result<()> {
    let problem = if width == 0 || height == 0 {
        "each side must be at least 1".to_owned()
    } else if width.max(height) > IMAGE_SIDE {
        format!("the limit is {IMAGE_SIDE} a side")
    } else if u64::from(width) * u64::from(height) > IMAGE_PIXELS {
        format!("the limit is {IMAGE_PIXELS} pixels in all")
    } else {
        return Ok(());
    };
    Err(crate::Error::Invalid(format!("the size is {width}x{height}, but {problem}")))
}
