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
    if stored.format == Some(image::ImageFormat::Jpeg) {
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

/// For each pixel, whether a mask marks it: with any colour but black, and some alpha.
pub(super) fn read_mask(path: &Path, frame: &Frame) -> Result<Vec<bool>> {
    let mask = read_stored_image(path)?.image;
    let ([a, b], [c, d]) = (mask.size(), frame.size());
    if [a, b] != [c, d] {
        return Err(Error::in_file(path, format!("the mask is {a}x{b}, but the scene is {c}x{d}")));
    }
    let marked: Vec<_> = mask.pixels().iter().map(|&[r, g, b, a]| r | g | b > 0 && a > 0).collect();
    if !marked.contains(&false) {
        let problem = "the mask leaves nothing to judge; make it black or transparent where pixels are to be judged";
        return Err(Error::in_file(path, problem));
    } else if !marked.contains(&true) {
        warn(format!("{}: the mask is all black or transparent, so no pixel is ignored", path.display()));
    }
    Ok(marked)
}

pub(super) fn is_image(path: &Path) -> bool {
    image::ImageFormat::from_path(path).is_ok()
}

/// Why an image will not do in a scene's place.
pub(super) fn scene_needed(image: &Path) -> Error {
    let why = "this is an image, but a scene is needed: two pictures alone cannot say whether a difference is allowed, \
               which takes the faces and textures behind each pixel. Describe them in a scene file, and run \
               `baryscope check scene.toml mine.png`";
    Error::in_file(image, why)
}
