//! The ways in which each mistake is made.

use glam::{Mat3, Mat4, UVec2, Vec2, vec2};

use super::Mistake;
use super::color::Gamma;
use super::depth::{self, WrongDepth};
use super::faces::{self, Near, Order, Ties, Whole, WholePixels};
use super::rebuild::survives_cutting;
use super::textures::{self, level_count, with_filter};
use crate::Result;
use crate::scene::state::{Lighting, Topology};
use crate::scene::{
    ColorSpace, CullMode, DepthCompare, Draw, DrawTexture, Filter, Frame, Interpolation, MipFilter,
    NormalInterpolation, QuadMode, SampleCount,
};
use crate::weights::Winding;

/// One way of making a mistake. Several are applied in the order in which they stand here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Split(QuadMode),
    Affine,
    FlippedV,
    /// Textures are read so many texels further on. If they are `shrunk`, uv spans one texel fewer.
    Texels {
        offset: [f32; 2],
        shrunk: bool,
    },
    Filter(Filter),
    MipBias(f32),
    /// So many of the smallest mip levels are not read.
    LevelsMissing(u32),
    /// One mip level is read: the nearest, after this bias.
    OneLevel(f32),
    LevelsDecimated,
    /// Before any that cuts faces, since it decides how colours are mixed at the new corners.
    Gamma(Gamma),
    NotNormalized,
    Normals(Normals),
    /// The other winding is culled, and if it is `lit` so, taken for the front in lighting too.
    Winding {
        lit: bool,
    },
    OneSample,
    NoDepthTest,
    ReversedTest,
    /// Affine between the corners that near clipping leaves, not between the face's own.
    AffineAfterClipping,
    Near(Near),
    Depth(WrongDepth),
    /// As [`faces::reorder`] takes them.
    Weights {
        orders: [Order; 2],
        along: bool,
    },
    /// The picture is moved by so many half pixels, right and down.
    Offset([i8; 2]),
    /// The picture is stretched about its centre, then moved so many pixels right and down.
    Scaled {
        scale: [f32; 2],
        shift: [f32; 2],
    },
    Corners(WholePixels),
    Ties(Ties),
    /// The image is reversed along this axis.
    Flipped(usize),
    /// What the image's four channels hold.
    Channels(&'static str),
}

/// What normals are multiplied by, where the model matrix's inverse transpose belongs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Normals {
    Model,
    Nothing,
    Inverse,
    Transpose,
}

impl Form {
    /// The forms that could show in a frame, but for those with numbers to estimate. The cheapest to try come first.
    pub(super) fn listed(frame: &Frame) -> Vec<Self> {
        let any = |test: &dyn Fn(&Draw) -> bool| frame.draws.iter().any(test);
        let (textured, lit) = (any(&|draw| draw.texture.is_some()), any(&|draw| draw.state.shading != Lighting::Unlit));
        let (srgb, levels) = (frame.color_space == ColorSpace::Srgb, frame.draws.iter().map(level_count).max());
        let mut forms = vec![Self::Flipped(1), Self::Flipped(0), Self::Gamma(Gamma::EncodedAgain)];
        forms.extend(["BGRA", "ABGR", "ARGB", "RBGA", "GRBA", "GBRA", "BRGA"].map(Self::Channels));
        let mut offer = |if_so: bool, more: &[Self]| forms.extend(more.iter().filter(|_| if_so));

        offer(srgb, &[Gamma::NotEncoded, Gamma::NothingConverted, Gamma::NothingDecoded].map(Self::Gamma));
        for mode in [QuadMode::Split, QuadMode::SplitFlipped] {
            offer(any(&|it| it.geometry.quad_count() > 0 && it.state.primitive.quads != mode), &[Self::Split(mode)]);
        }
        offer(frame.interpolation == Interpolation::Perspective, &[Self::Affine]);
        for filter in [Filter::Trilinear, Filter::Nearest, Filter::Bilinear] {
            offer(
                any(&|it| it.texture.is_some() && it.state.sampler != with_filter(it, filter)),
                &[Self::Filter(filter)],
            );
        }
        // With one level left, it is another filter.
        offer(true, &(1..levels.unwrap_or(1).saturating_sub(1)).map(Self::LevelsMissing).collect::<Vec<_>>());
        offer(any(&blends_levels), &[0.0, -0.5, 0.5].map(Self::OneLevel));
        offer(
            any(&|it| it.state.shading == Lighting::Phong(NormalInterpolation::NormalizedLerp)),
            &[Self::NotNormalized],
        );
        let turned = any(&|it| it.state.shading != Lighting::Unlit && it.normal_matrix != Mat3::IDENTITY);
        offer(turned, &[Normals::Model, Normals::Nothing, Normals::Inverse, Normals::Transpose].map(Self::Normals));
        let culled = any(&|it| has_faces(it) && it.state.primitive.cull != CullMode::None);
        offer(culled, &[Self::Winding { lit: false }]);
        offer(culled && lit, &[Self::Winding { lit: true }]);
        offer(frame.samples != SampleCount::One, &[Self::OneSample]);
        offer(true, &[Self::NoDepthTest, Self::ReversedTest]);
        offer(true, &[[1, 1], [1, -1], [-1, -1], [-1, 1], [1, 0], [-1, 0], [0, 1], [0, -1]].map(Self::Offset));

        offer(textured, &[Self::FlippedV]);
        offer(srgb && textured, &[Gamma::TexturesNotDecoded, Gamma::TexturesDecodedTwice].map(Self::Gamma));
        offer(levels > Some(1), &[Self::LevelsDecimated]);
        let (crosses_near, recedes) = (faces::cross_near_plane(frame), depth::has_perspective(frame));
        offer(
            crosses_near,
            &[Near::Dropped, Near::DroppedBehindEye, Near::Divided, Near::DividedPastFar].map(Self::Near),
        );
        offer(crosses_near, &[Self::AffineAfterClipping]);
        offer(true, &[Ties::Twice, Ties::Never].map(Self::Ties));
        for rounding in [Whole::TowardsZero, Whole::Down, Whole::Nearest] {
            let ways = [[false, false], [false, true], [true, false], [true, true]];
            offer(true, &ways.map(|[upwards, at_corner]| Self::Corners(WholePixels { rounding, upwards, at_corner })));
        }
        offer(recedes && !depth::passes_far_plane(frame), &[WrongDepth::ViewZ, WrongDepth::ClipZ].map(Self::Depth));
        offer(recedes && survives_cutting(frame), &[Self::Depth(WrongDepth::Corrected)]);
        forms
    }

    pub(super) fn mistake(self) -> Mistake {
        self.kind().1
    }

    /// Sorts forms into the order in which they are applied.
    pub(super) fn sorted(forms: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut forms: Vec<_> = forms.into_iter().collect();
        forms.sort_by_key(|form| form.kind().0);
        forms
    }

    /// Its turn, and its mistake.
    fn kind(self) -> (u8, Mistake) {
        match self {
            Self::Split(_) => (0, Mistake::OtherDiagonal),
            Self::Affine => (1, Mistake::Affine),
            Self::FlippedV => (2, Mistake::FlippedV),
            Self::Texels { .. } => (3, Mistake::TexelOffset),
            Self::Filter(_) => (4, Mistake::WrongFilter),
            Self::MipBias(_) => (5, Mistake::MipBias),
            Self::LevelsMissing(_) => (6, Mistake::MipLevelsMissing),
            Self::OneLevel(_) | Self::LevelsDecimated => (7, Mistake::MipLevelsUnfiltered),
            Self::Gamma(Gamma::EncodedAgain | Gamma::TexturesDecodedTwice) => (8, Mistake::GammaDoubled),
            Self::Gamma(Gamma::Power(..)) => (8, Mistake::GammaPower),
            Self::Gamma(_) => (8, Mistake::GammaMissing),
            Self::NotNormalized => (9, Mistake::UnnormalizedNormals),
            Self::Normals(_) => (10, Mistake::NormalMatrix),
            Self::Winding { .. } => (11, Mistake::WrongWinding),
            Self::OneSample => (12, Mistake::NoMultisampling),
            Self::NoDepthTest => (13, Mistake::NoDepthTest),
            Self::ReversedTest => (13, Mistake::ReversedDepth),
            Self::AffineAfterClipping => (14, Mistake::Affine),
            Self::Near(_) => (15, Mistake::NoNearClipping),
            Self::Depth(_) => (16, Mistake::PerspectiveDepth),
            Self::Weights { .. } => (17, Mistake::WeightOrder),
            Self::Offset(_) => (18, Mistake::HalfPixelOffset),
            Self::Scaled { .. } => (18, Mistake::ScaledImage),
            Self::Corners(_) => (19, Mistake::TruncatedCorners),
            Self::Ties(_) => (20, Mistake::NoFillRule),
            Self::Flipped(_) => (21, Mistake::FlippedImage),
            Self::Channels(_) => (22, Mistake::SwappedChannels),
        }
    }

    /// Whether one renderer could have both: they are neither one mistake nor two answers to one question.
    pub(super) fn goes_with(self, other: Self) -> bool {
        self.kind().0 != other.kind().0 && self.mistake() != other.mistake()
    }

    /// Whether it has numbers that were fitted to the picture.
    pub(super) fn is_estimated(self) -> bool {
        matches!(self, Self::Texels { .. } | Self::MipBias(_) | Self::Gamma(Gamma::Power(..)) | Self::Scaled { .. })
    }

    /// Whether the picture is drawn otherwise, and not just read otherwise.
    pub(super) fn changes_frame(self) -> bool {
        match self {
            Self::Flipped(_) | Self::Channels(_) => false,
            Self::Gamma(gamma) => gamma.changes_frame(),
            _ => true,
        }
    }

    /// Changes a frame so that a correct renderer draws it as the mistaken one draws the original.
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        let size = UVec2::from(frame.size).as_vec2();
        let mut draws = frame.draws.iter_mut();
        match self {
            Self::Split(mode) => draws.for_each(|draw| draw.state.primitive.quads = mode),
            Self::Affine => frame.interpolation = Interpolation::Affine,
            Self::FlippedV => draws.try_for_each(textures::flip_v)?,
            Self::Texels { offset, shrunk } => draws.try_for_each(|it| textures::offset_texels(it, offset, shrunk))?,
            Self::Filter(filter) => {
                draws.filter(|draw| is_mapped(draw)).for_each(|draw| draw.state.sampler = with_filter(draw, filter))
            }
            Self::MipBias(bias) => draws.for_each(|draw| draw.mip_bias += bias),
            Self::LevelsMissing(count) => {
                draws.for_each(|draw| draw.state.sampler.most_levels = level_count(draw).saturating_sub(count).max(1));
            }
            Self::OneLevel(bias) => draws.filter(|draw| blends_levels(draw)).for_each(|draw| {
                (draw.state.sampler.mip_filter, draw.state.sampler.anisotropy) = (MipFilter::Nearest, 1);
                draw.mip_bias += bias;
            }),
            Self::LevelsDecimated => textures::decimate_levels(frame),
            Self::Gamma(gamma) => gamma.apply(frame)?,
            Self::NotNormalized => draws
                .filter(|draw| draw.state.shading == Lighting::Phong(NormalInterpolation::NormalizedLerp))
                .for_each(|draw| draw.state.shading = Lighting::Phong(NormalInterpolation::Lerp)),
            Self::Normals(normals) => draws.for_each(|draw| draw.normal_matrix = normals.matrix(draw.normal_matrix)),
            Self::Winding { lit } => draws.filter(|draw| has_faces(draw)).for_each(|draw| turn_over(draw, lit)),
            Self::OneSample => frame.samples = SampleCount::One,
            Self::NoDepthTest => draws.for_each(|draw| draw.state.depth.compare = DepthCompare::Always),
            Self::ReversedTest => depth::reverse_test(frame),
            Self::AffineAfterClipping => {
                faces::cut_at_near_plane(frame)?;
                frame.interpolation = Interpolation::Affine;
            }
            Self::Near(near) => near.apply(frame)?,
            Self::Depth(depth) => depth.apply(frame)?,
            Self::Weights { orders, along } => faces::reorder(frame, orders, along)?,
            Self::Offset(halves) => {
                Self::Scaled { scale: [1.0; 2], shift: halves.map(|it| f32::from(it) / 2.0) }.apply(frame)?;
            }
            Self::Scaled { scale, shift } => {
                let shift = Mat4::from_translation((Vec2::from(shift) * vec2(2.0, -2.0) / size).extend(0.0));
                let moved = shift * Mat4::from_scale(Vec2::from(scale).extend(1.0));
                draws.for_each(|draw| draw.clip_from_object = moved * draw.clip_from_object);
            }
            Self::Corners(whole) => whole.apply(frame)?,
            Self::Ties(ties) => ties.apply(frame)?,
            // The image is read otherwise.
            Self::Flipped(_) | Self::Channels(_) => {}
        }
        Ok(())
    }
}

impl Normals {
    /// From the right one. Lengths do not matter.
    fn matrix(self, right: Mat3) -> Mat3 {
        let wrong = match self {
            Self::Model => right.inverse().transpose(),
            Self::Nothing => Mat3::IDENTITY,
            Self::Inverse => right.transpose(),
            Self::Transpose => right.inverse(),
        };
        if wrong.is_finite() { wrong } else { right }
    }
}

/// A texture that is read at one point only is one observation, which any number of faults could have changed.
fn is_mapped(draw: &Draw) -> bool {
    draw.geometry.uvs().is_some() || matches!(draw.texture, Some(DrawTexture::Volume { .. }))
}

fn has_faces(draw: &Draw) -> bool {
    draw.state.primitive.topology == Topology::Faces
}

fn blends_levels(draw: &Draw) -> bool {
    level_count(draw) > 1 && draw.state.sampler.mip_filter == MipFilter::Linear
}

fn turn_over(draw: &mut Draw, lit: bool) {
    let primitive = &mut draw.state.primitive;
    match (lit, primitive.front_face, primitive.cull) {
        (true, Winding::Clockwise, _) => primitive.front_face = Winding::CounterClockwise,
        (true, ..) => primitive.front_face = Winding::Clockwise,
        (false, _, CullMode::Back) => primitive.cull = CullMode::Front,
        (false, _, CullMode::Front) => primitive.cull = CullMode::Back,
        (false, _, CullMode::None) => {}
    }
}
