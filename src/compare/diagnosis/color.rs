//! Mistakes that are expressed by changing a frame's colours.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec4;

use crate::Result;
use crate::scene::ColorSpace::{Raw, Srgb};
use crate::scene::{AlphaMode, Draw, Frame, Texture};

/// A wrong set of conversions between sRGB and linear light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Gamma {
    NothingConverted,
    NotEncoded,
    NothingDecoded,
    TexturesNotDecoded,
    TexturesDecodedTwice,
    EncodedAgain,
}

impl Gamma {
    /// The part of the mistake that lies before the output.
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        match self {
            Self::NotEncoded | Self::EncodedAgain => {}
            Self::NothingConverted | Self::NothingDecoded => {
                frame.color_space = Raw;
                frame.background = stored(frame.background);
                frame.draws.iter_mut().for_each(|draw| draw.material.color = stored(draw.material.color));
            }
            Self::TexturesNotDecoded => {
                frame.color_space = Raw;
                frame.draws.iter_mut().try_for_each(|draw| recolor(draw, |color| Srgb.decode_color(color)))?;
            }
            Self::TexturesDecodedTwice => {
                let decoded = Srgb.byte_table().map(|working| (working * 255.0).round() as u8);
                retexture(frame.draws.iter_mut(), |[r, g, b, a]| {
                    let [r, g, b] = [r, g, b].map(|byte| decoded[usize::from(byte)]);
                    [r, g, b, a]
                });
            }
        }
        Ok(())
    }

    /// The least and greatest byte of the changed frame's picture that the mistake turns into `byte`.
    pub(super) fn sources(self, byte: u8) -> [u8; 2] {
        // The mistaken renderer may have rounded down or to the nearest.
        let ends = [-0.5, 1.0].map(|rounding| ((f64::from(byte) + rounding) / 255.0).clamp(0.0, 1.0));
        let ends = match self {
            Self::NothingConverted => return [byte; 2],
            // The changed texels were rounded to bytes.
            Self::TexturesDecodedTwice => return [byte.saturating_sub(1), byte.saturating_add(1)],
            Self::NotEncoded => ends.map(|end| Srgb.encode(end)),
            Self::NothingDecoded | Self::TexturesNotDecoded | Self::EncodedAgain => ends.map(|end| Srgb.decode(end)),
        };
        ends.map(|end| (end * 255.0).round() as u8)
    }
}

/// Takes the depth test away: a blended face writes no depth, and at alpha 1 hides what came before.
///
/// Masked meshes have no such stand-in, and keep their test.
pub(super) fn paint_in_order(frame: &mut Frame) -> Result<()> {
    let is_opaque = |draw: &&mut Draw| draw.material.alpha == AlphaMode::Opaque;
    let has_alpha = |draw: &&mut Draw| draw.material.texture.as_ref().is_some_and(|it| it.image().has_transparency());
    retexture(frame.draws.iter_mut().filter(is_opaque).filter(has_alpha), |[r, g, b, _]| [r, g, b, u8::MAX]);
    for draw in frame.draws.iter_mut().filter(is_opaque) {
        draw.material.alpha = AlphaMode::Blend;
        draw.material.color.w = 1.0;
        recolor(draw, |color| color.with_w(1.0))?;
    }
    Ok(())
}

/// The sRGB form of a colour in linear light.
pub(super) fn stored(working: Vec4) -> Vec4 {
    working.truncate().map(|channel| Srgb.encode(channel.into()) as f32).extend(working.w)
}

fn recolor(draw: &mut Draw, change: impl Fn(Vec4) -> Vec4) -> Result<()> {
    if let Some(colors) = draw.geometry.colors() {
        let colors = colors.iter().copied().map(change).collect();
        draw.geometry = Arc::new((*draw.geometry).clone().with_colors(colors)?);
    }
    Ok(())
}

/// Changes every texel, once for each texture however many meshes share it.
fn retexture<'a>(draws: impl Iterator<Item = &'a mut Draw>, change: impl Fn([u8; 4]) -> [u8; 4]) {
    let mut changed = HashMap::new();
    for texture in draws.filter(|draw| !draw.has_volume()).filter_map(|draw| draw.material.texture.as_mut()) {
        // The old texture is kept, so that no other can take its address.
        let (_, new) = changed.entry(Arc::as_ptr(texture)).or_insert_with(|| {
            let mut image = texture.image().clone();
            image.pixels_mut().iter_mut().for_each(|texel| *texel = change(*texel));
            (Arc::clone(texture), Arc::new(Texture::new(image)))
        });
        *texture = Arc::clone(new);
    }
}
