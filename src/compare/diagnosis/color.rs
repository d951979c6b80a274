//! Mistakes that are expressed by changing a frame's colours.

use std::sync::Arc;

use glam::Vec4;

use super::textures::{Levels, retexture};
use crate::Result;
use crate::scene::ColorSpace::{Raw, Srgb};
use crate::scene::{Draw, Frame, Image};

/// A wrong set of conversions between sRGB and linear light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Gamma {
    NothingConverted,
    NotEncoded,
    NothingDecoded,
    TexturesNotDecoded,
    TexturesDecodedTwice,
    EncodedAgain,
    /// A plain power, with its exponent.
    Power(Power, f32),
}

/// Where a plain power is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Power {
    BothWays,
    Encoding,
    Decoding,
    /// Its inverse is applied to the finished picture.
    Afterwards,
}

impl Gamma {
    /// Whether any of the mistake lies before the output.
    pub(super) fn changes_frame(self) -> bool {
        !matches!(self, Self::NotEncoded | Self::EncodedAgain | Self::Power(Power::Encoding | Power::Afterwards, _))
    }

    /// The part of the mistake that lies before the output.
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        match self {
            Self::NotEncoded | Self::EncodedAgain | Self::Power(Power::Encoding | Power::Afterwards, _) => {}
            Self::Power(Power::BothWays | Power::Decoding, exponent) => {
                let decoded = |stored: Vec4| stored.truncate().map(|it| it.max(0.0).powf(exponent)).extend(stored.w);
                frame.background = decoded(stored(frame.background));
                for draw in &mut frame.draws {
                    draw.color = decoded(stored(draw.color));
                    recolor(draw, |color| stored(decoded(color)))?;
                }
                let bytes = table(|it| Srgb.encode(it.powf(exponent.into())));
                retexture(frame, Levels::Kept, |image| mapped(image, &bytes));
            }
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
                let bytes = table(|it| Srgb.decode(it));
                retexture(frame, Levels::Remade, |image| mapped(image, &bytes));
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
            Self::TexturesDecodedTwice | Self::Power(Power::Decoding, _) => {
                return [byte.saturating_sub(1), byte.saturating_add(1)];
            }
            Self::Power(Power::Afterwards, exponent) => ends.map(|end| end.powf(exponent.into())),
            Self::Power(_, exponent) => ends.map(|end| Srgb.encode(end.powf(exponent.into()))),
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

pub(crate) fn recolor(draw: &mut Draw, change: impl Fn(Vec4) -> Vec4) -> Result<()> {
    if let Some(colors) = draw.geometry.colors() {
        let colors = colors.iter().copied().map(change).collect();
        draw.geometry = Arc::new((*draw.geometry).clone().with_colors(colors)?);
    }
    Ok(())
}

/// What a function of values from 0 to 1 makes of each byte.
fn table(function: impl Fn(f64) -> f64) -> [u8; 256] {
    std::array::from_fn(|byte| (255.0 * function(byte as f64 / 255.0)).round() as u8)
}

/// An image with each colour byte looked up in a table.
pub(crate) fn mapped(image: &Image, bytes: &[u8; 256]) -> Image {
    let mut image = image.clone();
    image.pixels_mut().iter_mut().flat_map(|texel| &mut texel[..3]).for_each(|byte| *byte = bytes[usize::from(*byte)]);
    image
}
