//! Mistakes that are expressed by changing a frame's colours.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec4;

use crate::Result;
use crate::scene::ColorSpace::{Raw, Srgb};
use crate::scene::{Draw, DrawTexture, Frame, Image, Slices, Texture};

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
                frame.draws.iter_mut().for_each(|draw| draw.color = stored(draw.color));
            }
            Self::TexturesNotDecoded => {
                frame.color_space = Raw;
                frame.draws.iter_mut().try_for_each(|draw| recolor(draw, |color| Srgb.decode_color(color)))?;
            }
            Self::TexturesDecodedTwice => {
                let decoded = Srgb.byte_table().map(|working| (working * 255.0).round() as u8);
                retexture(frame, |[r, g, b, a]| {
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
fn retexture(frame: &mut Frame, change: impl Fn([u8; 4]) -> [u8; 4]) {
    let changed = |image: &Image| {
        let mut image = image.clone();
        image.pixels_mut().iter_mut().for_each(|texel| *texel = change(*texel));
        image
    };
    // The frame that this one was copied from keeps the old textures, so no other can take their addresses.
    let (mut images, mut volumes) = (HashMap::new(), HashMap::new());
    for texture in frame.draws.iter_mut().filter_map(|draw| draw.texture.as_mut()) {
        match texture {
            DrawTexture::Image(old) => {
                let level = |level: &Arc<Texture>| Texture::new(changed(level.image()));
                let new = || {
                    let mut new = level(old);
                    new.given = old.given.as_ref().map(|given| given.iter().map(|it| level(it).into()).collect());
                    Arc::new(new)
                };
                *old = Arc::clone(images.entry(Arc::as_ptr(old)).or_insert_with(new));
            }
            DrawTexture::Volume { slices: old, .. } => {
                let new = || Arc::new(Slices(old.0.iter().map(changed).collect()));
                *old = Arc::clone(volumes.entry(Arc::as_ptr(old)).or_insert_with(new));
            }
        }
    }
}
