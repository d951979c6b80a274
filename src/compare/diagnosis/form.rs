//! The ways in which each mistake is made.

use std::sync::Arc;

use glam::{Mat4, Vec4, vec2, vec3};

use super::Mistake;
use super::color::Gamma;
use super::faces::{self, Near, Ties};
use crate::Result;
use crate::scene::state::SamplerState;
use crate::scene::{ColorSpace, DepthCompare, Draw, DrawTexture, Filter, Frame, Interpolation, QuadMode, Sampler};

/// One way of making a mistake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Split(QuadMode),
    Affine,
    /// Affine between the corners that near clipping leaves, not between the face's own.
    AffineAfterClipping,
    FlippedV,
    Filter(Filter),
    Gamma(Gamma),
    NoDepthTest,
    Near(Near),
    /// The picture is moved by so many half pixels, right and down.
    Offset([i8; 2]),
    Ties(Ties),
    /// The image is reversed along this axis.
    Flipped(usize),
    /// What the image's four channels hold.
    Channels(&'static str),
}

impl Form {
    /// The forms that could show in a frame, in the order in which they must be applied.
    pub(super) fn possible(frame: &Frame) -> Vec<Self> {
        let textured = || frame.draws.iter().filter(|draw| draw.texture.is_some());
        let has_texture = textured().next().is_some();
        let crosses_near = faces::cross_near_plane(frame);
        let mut forms = Vec::new();
        if frame.draws.iter().any(|draw| draw.geometry.quad_count() > 0) {
            let splits = [QuadMode::Split, QuadMode::SplitFlipped];
            forms.extend(
                splits.into_iter().filter(|&mode| mode != frame.draws[0].state.primitive.quads).map(Self::Split),
            );
        }
        forms.extend((frame.interpolation == Interpolation::Perspective).then_some(Self::Affine));
        forms.extend(has_texture.then_some(Self::FlippedV));
        let is_other = |filter: &Filter| textured().any(|draw| draw.state.sampler != with_filter(draw, *filter));
        forms.extend(
            [Filter::Trilinear, Filter::Nearest, Filter::Bilinear].into_iter().filter(is_other).map(Self::Filter),
        );
        if frame.color_space == ColorSpace::Srgb {
            forms.extend([Gamma::NothingConverted, Gamma::NotEncoded, Gamma::NothingDecoded].map(Self::Gamma));
            if has_texture {
                forms.extend([Gamma::TexturesNotDecoded, Gamma::TexturesDecodedTwice].map(Self::Gamma));
            }
        }
        forms.extend([Self::Gamma(Gamma::EncodedAgain), Self::NoDepthTest]);
        if crosses_near {
            // After gamma, which decides how colours are mixed at the new corners.
            forms.push(Self::AffineAfterClipping);
            forms.extend([Near::Dropped, Near::DroppedBehindEye, Near::Divided, Near::DividedPastFar].map(Self::Near));
        }
        forms.extend([[1, 1], [1, -1], [-1, -1], [-1, 1], [1, 0], [-1, 0], [0, 1], [0, -1]].map(Self::Offset));
        forms.extend([Self::Ties(Ties::Twice), Self::Ties(Ties::Never), Self::Flipped(1), Self::Flipped(0)]);
        forms.extend(["BGRA", "ABGR", "ARGB", "RBGA", "GRBA", "GBRA", "BRGA"].map(Self::Channels));
        forms
    }

    pub(super) fn mistake(self) -> Mistake {
        match self {
            Self::Split(_) => Mistake::OtherDiagonal,
            Self::Affine | Self::AffineAfterClipping => Mistake::Affine,
            Self::FlippedV => Mistake::FlippedV,
            Self::Filter(_) => Mistake::WrongFilter,
            Self::Gamma(Gamma::EncodedAgain | Gamma::TexturesDecodedTwice) => Mistake::GammaDoubled,
            Self::Gamma(_) => Mistake::GammaMissing,
            Self::NoDepthTest => Mistake::NoDepthTest,
            Self::Near(_) => Mistake::NoNearClipping,
            Self::Offset(_) => Mistake::HalfPixelOffset,
            Self::Ties(_) => Mistake::NoFillRule,
            Self::Flipped(_) => Mistake::FlippedImage,
            Self::Channels(_) => Mistake::SwappedChannels,
        }
    }

    /// Changes a frame so that a correct renderer draws it as the mistaken one draws the original.
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        match self {
            Self::Split(mode) => frame.draws.iter_mut().for_each(|draw| draw.state.primitive.quads = mode),
            Self::Affine => frame.interpolation = Interpolation::Affine,
            Self::AffineAfterClipping => {
                faces::cut_at_near_plane(frame)?;
                frame.interpolation = Interpolation::Affine;
            }
            Self::FlippedV => {
                for draw in &mut frame.draws {
                    if let Some(uvs) = draw.geometry.uvs() {
                        let flipped = uvs.iter().map(|uv| vec2(uv.x, 1.0 - uv.y)).collect();
                        draw.geometry = Arc::new((*draw.geometry).clone().with_uvs(flipped)?);
                    }
                    if let Some(DrawTexture::Volume { from_object, .. }) = &mut draw.texture {
                        *from_object = Mat4::from_cols(Vec4::X, Vec4::NEG_Y, Vec4::Z, Vec4::Y + Vec4::W) * *from_object;
                    }
                }
            }
            Self::Filter(filter) => {
                frame.draws.iter_mut().for_each(|draw| draw.state.sampler = with_filter(draw, filter))
            }
            Self::Gamma(gamma) => gamma.apply(frame)?,
            Self::NoDepthTest => {
                frame.draws.iter_mut().for_each(|draw| draw.state.depth.compare = DepthCompare::Always)
            }
            Self::Near(near) => near.apply(frame)?,
            Self::Offset([right, down]) => {
                let [width, height] = frame.size.map(|side| side as f32);
                let shift = Mat4::from_translation(vec3(f32::from(right) / width, -f32::from(down) / height, 0.0));
                frame.draws.iter_mut().for_each(|draw| draw.clip_from_object = shift * draw.clip_from_object);
            }
            // A trial sees to these.
            Self::Ties(_) | Self::Flipped(_) | Self::Channels(_) => {}
        }
        Ok(())
    }
}

fn with_filter(draw: &Draw, filter: Filter) -> SamplerState {
    let (old, wrap) = (draw.state.sampler, [0, 1].map(|axis| draw.state.sampler.wrap[axis]));
    let sampler = SamplerState {
        most_levels: old.most_levels,
        ..SamplerState::new(Sampler { filter, wrap, ..Sampler::default() })
    };
    match draw.texture {
        Some(DrawTexture::Volume { .. }) => sampler.for_volume(),
        Some(DrawTexture::Image(_)) | None => sampler,
    }
}

/// What the renderer did, as a clause.
impl std::fmt::Display for Form {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match *self {
            Self::Split(QuadMode::Split) => "quads are split from corner 0 to corner 2",
            Self::Split(_) => "quads are split from corner 1 to corner 3",
            Self::Affine => "attributes vary evenly on the screen",
            Self::AffineAfterClipping => "attributes vary evenly on the screen, between the clipped corners",
            Self::FlippedV => "textures are upside down",
            Self::Filter(filter) => return write!(f, "textures are read with the {filter} filter"),
            Self::Gamma(Gamma::NothingConverted) => "nothing is converted to or from sRGB",
            Self::Gamma(Gamma::NotEncoded) => "the output is left in linear light",
            Self::Gamma(Gamma::NothingDecoded) => "the output is encoded, but colours and texels are not decoded",
            Self::Gamma(Gamma::TexturesNotDecoded) => "texels are not decoded",
            Self::Gamma(Gamma::TexturesDecodedTwice) => "texels are decoded twice",
            Self::Gamma(Gamma::EncodedAgain) => "the output is encoded once too often",
            Self::NoDepthTest => "later faces cover earlier ones, whatever their depth",
            Self::Near(Near::Dropped) => "triangles that cross the near plane are dropped",
            Self::Near(Near::DroppedBehindEye) => "triangles are drawn uncut, or dropped if they reach behind the eye",
            Self::Near(_) => "corners are divided by w uncut, even behind the eye",
            Self::Offset([right, down]) => {
                let word = |step: i8, words: [&'static str; 2]| (step != 0).then_some(words[usize::from(step > 0)]);
                let words = [word(right, ["left", "right"]), word(down, ["up", "down"])];
                let way = words.into_iter().flatten().collect::<Vec<_>>().join(" and ");
                return write!(f, "the picture is moved half a pixel {way}");
            }
            Self::Ties(Ties::Twice) => "samples on an edge are drawn by both of its faces",
            Self::Ties(Ties::Never) => "samples on an edge are drawn by neither of its faces",
            Self::Flipped(0) => "the image is mirrored left to right",
            Self::Flipped(_) => "the image is upside down",
            Self::Channels(order) => return write!(f, "the channels are in the order {order}"),
        })
    }
}
