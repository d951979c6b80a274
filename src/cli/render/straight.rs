//! Drawing a picture with the kind of alpha that its file is to have.

use std::path::Path;

use glam::{DVec3, DVec4};

use crate::Result;
use crate::scene::alpha::Alpha;
use crate::scene::{Frame, Image};

/// A frame's picture for a file. One that drops alpha gets the colours over the background's, as the framebuffer has them.
pub(crate) fn draw_for(
    file: &Path,
    alpha: Alpha,
    frame: &Frame,
    draw: impl FnOnce(&Frame) -> Result<Image>,
) -> Result<Image> {
    let drops_alpha =
        matches!(image::ImageFormat::from_path(file), Ok(image::ImageFormat::Jpeg | image::ImageFormat::Pnm));
    if alpha == Alpha::Straight && !drops_alpha { draw_straight(frame, draw) } else { draw(frame) }
}

/// The picture with straight alpha, given a way to `draw` a frame.
fn draw_straight(frame: &Frame, draw: impl FnOnce(&Frame) -> Result<Image>) -> Result<Image> {
    if frame.background.w == 1.0 {
        return draw(frame);
    }
    // The colour of a clear background must not seep into edges.
    let (space, background) = (frame.color_space, frame.background.as_dvec4());
    let premultiplied = (background.truncate() * background.w).extend(background.w);
    let mut image = draw(&Frame { background: premultiplied.as_vec4(), ..frame.clone() })?;
    let bytes = |color: DVec4| {
        (color.truncate().map(|it| space.encode(it.min(1.0))).extend(color.w) * 255.0)
            .round()
            .to_array()
            .map(|it| it as u8)
    };
    let working = |[r, g, b, _]: [u8; 4]| DVec3::from([r, g, b].map(|byte| space.byte_table()[usize::from(byte)]));
    let (uncovered, own) = (bytes(premultiplied), bytes(background));
    for pixel in image.pixels_mut().iter_mut().filter(|pixel| pixel[3] < u8::MAX) {
        let alpha = f64::from(pixel[3]) / 255.0;
        *pixel = match pixel[3] {
            0 => [own[0], own[1], own[2], 0],
            _ if *pixel == uncovered => own,
            _ => bytes((working(*pixel) / alpha).extend(alpha)),
        };
    }
    Ok(image)
}
