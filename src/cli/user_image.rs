//! An image from the user's own renderer, made ready to be judged.

use std::path::Path;

use super::output::warn;
use crate::formats::image::{StoredImage, read_stored_image};
use crate::scene::{Frame, Image};
use crate::{Error, Result};

/// Another renderer's picture of `frame`. One with no alpha channel makes the frame's background opaque, as its own is.
pub(super) fn read_picture(path: &Path, frame: &mut Frame) -> Result<StoredImage> {
    let stored = read_stored_image(path)?;
    check_size(path, &stored.image, frame)?;
    if stored.format == image::ImageFormat::Jpeg {
        warn(format!("{}: JPEG changes pixels, so a right picture fails too; save it as PNG", path.display()));
    }
    if !stored.has_alpha {
        frame.background.w = 1.0;
    }
    Ok(stored)
}

/// Refuses a user's image that has another size than the frame.
pub(crate) fn check_size(path: &Path, image: &Image, frame: &Frame) -> Result<()> {
    let ([a, b], [c, d]) = (image.size(), frame.size());
    if [a, b] == [c, d] {
        return Ok(());
    }
    let problem = format!("the image is {a}x{b}, but the scene is {c}x{d}; draw it at {c}x{d}, or add --size {a}x{b}");
    Err(Error::in_file(path, problem))
}
