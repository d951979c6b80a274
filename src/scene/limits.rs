//! The largest inputs that are accepted.

/// The longest side of an image or a texture, in pixels.
pub(crate) const IMAGE_SIDE: u32 = 16_384;

/// The most pixels in an image or a texture: 8192 × 8192, or 256 MiB.
pub(crate) const IMAGE_PIXELS: u64 = 1 << 26;

/// The most texels in all the textures of a glTF model: 32 of 4096 × 4096, or 2 GiB.
pub(crate) const MODEL_TEXELS: usize = 1 << 29;

/// The most faces, and the most vertices, in one mesh.
pub(crate) const MESH_ELEMENTS: usize = 50_000_000;

/// The most corners in one polygon of a model. Ear clipping takes quadratic time at worst.
pub(crate) const FACE_CORNERS: usize = 20_000;

/// The most nodes or joints in a model.
pub(crate) const NODES: usize = 1_000_000;

/// The most numbers in a model's motion.
pub(crate) const SAMPLES: usize = 20_000_000;

/// The largest keys file, in bytes.
pub(crate) const KEYS_FILE_BYTES: u64 = 256 << 20;

/// The largest model, material or image file, in bytes.
pub(crate) const FILE_BYTES: u64 = 1 << 30;

/// The largest scene file, in bytes. Parsed TOML takes many times the room of its text.
pub(crate) const SCENE_FILE_BYTES: u64 = 64 << 20;

/// The most frames in a film.
#[cfg(feature = "cli")]
pub(crate) const FRAMES: u32 = 1_000_000;

/// The largest profile, in bytes.
pub(crate) const PROFILE_BYTES: u64 = 1 << 20;

/// The largest table, in bytes.
#[cfg(feature = "cli")]
pub(crate) const TABLE_BYTES: u64 = 512 << 20;

/// The most rows in a table that is read or written.
#[cfg(feature = "cli")]
pub(crate) const TABLE_ROWS: usize = 5_000_000;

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
