//! The mistakes that have names, and how each is put right.

use super::Stage;
use crate::choice::choice;

choice! {
    /// A classic mistake in a rasterizer.
    Mistake {
        /// Attributes are interpolated on the screen, without perspective correction.
        Affine = "affine",
        /// Pixels are sampled half a pixel from their centres.
        HalfPixelOffset = "half-pixel-offset",
        /// The image is upside down or mirrored.
        FlippedImage = "flipped-image",
        /// Textures are upside down.
        FlippedV = "flipped-v",
        /// Quads are split along a diagonal that the scene does not ask for.
        OtherDiagonal = "other-diagonal",
        /// The channels are stored in another order.
        SwappedChannels = "swapped-channels",
        /// A conversion between sRGB and linear light is left out.
        GammaMissing = "gamma-missing",
        /// A conversion between sRGB and linear light is made once too often.
        GammaDoubled = "gamma-doubled",
        /// Textures are read with another filter.
        WrongFilter = "wrong-filter",
        /// Later faces cover earlier ones, whatever their depth.
        NoDepthTest = "no-depth-test",
        /// Faces that cross the near plane are dropped, or drawn whole.
        NoNearClipping = "no-near-clipping",
        /// Samples on an edge go to both of its faces, or to neither.
        NoFillRule = "no-fill-rule",
        /// Corners are moved to whole pixels.
        TruncatedCorners = "truncated-corners",
        /// The picture is stretched or moved, by a wrong viewport, field of view or aspect.
        ScaledImage = "scaled-image",
        /// Textures are read a part of a texel off, or at uv times one less than their size.
        TexelOffset = "texel-offset",
        /// Front faces are culled for back faces.
        WrongWinding = "wrong-winding",
        /// The farther face wins the depth test.
        ReversedDepth = "reversed-depth",
        /// Depth is not z/w mixed with the screen's weights.
        PerspectiveDepth = "perspective-depth",
        /// Interpolated normals are lit without being brought back to unit length.
        UnnormalizedNormals = "unnormalized-normals",
        /// Normals are not transformed by the inverse transpose.
        NormalMatrix = "normal-matrix",
        /// Each corner is given another's weight.
        WeightOrder = "weight-order",
        /// A plain power stands for the sRGB curve, or is applied where none belongs.
        GammaPower = "gamma-power",
        /// Each pixel has one sample, not four.
        NoMultisampling = "no-multisampling",
        /// Mip levels are too coarse or too fine.
        MipBias = "mip-bias",
        /// The smallest mip levels are never read.
        MipLevelsMissing = "mip-levels-missing",
        /// Mip levels are not blended with each other, or are made without averaging.
        MipLevelsUnfiltered = "mip-levels-unfiltered",
    }
}

impl Mistake {
    /// One sentence on how to put it right.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Affine => "Divide each screen weight by its corner's clip w, then scale the weights to sum to one.",
            Self::HalfPixelOffset => {
                "Sample pixel (x, y) at (x + 0.5, y + 0.5), and map -1 and 1 to the image's outer edges."
            }
            Self::FlippedImage => "Put clip (-1, 1) at the top left of the image, and write the top row first.",
            Self::FlippedV => "Read a texture's top row at v = 0; an OBJ file counts from the bottom, so use 1 - v.",
            Self::OtherDiagonal => {
                "Fill quads as the scene's `quads` says, or name your diagonal with --quads split or split-flipped."
            }
            Self::SwappedChannels => "Store red, green, blue and alpha as bytes in that order.",
            Self::GammaMissing => {
                "Decode colours and texels from sRGB before any arithmetic and encode the result, or give the scene \
                 color_space = \"raw\"."
            }
            Self::GammaDoubled => {
                "Convert once each way, and never in a raw scene; an sRGB texture or target converts by itself."
            }
            Self::WrongFilter => "Read textures with each mesh's `filter`, which is trilinear unless the scene says.",
            Self::NoDepthTest => "Keep z/w for each sample, and draw a fragment only where its own is less.",
            Self::NoNearClipping => {
                "Cut each triangle at z = 0 in clip space, before dividing by w, and draw the rest."
            }
            Self::NoFillRule => "Count a sample that lies exactly on an edge only if that is a top or a left edge.",
            Self::TruncatedCorners => "Keep the corners' fractions, to a sixteenth of a pixel at least.",
            Self::ScaledImage => {
                "Map -1 and 1 to 0 and the full width or height. The field of view is vertical, and the aspect is \
                 width over height as a fraction."
            }
            Self::TexelOffset => {
                "Multiply uv by the texture's full size. Texel i spans i to i + 1, so subtract a half only to mix four."
            }
            Self::WrongWinding => {
                "A front face is counter-clockwise as it is seen; with y down, its signed area is negative."
            }
            Self::ReversedDepth => "Clear depth to 1 and keep the fragment with the lesser z/w, unless the scene says.",
            Self::PerspectiveDepth => {
                "Divide z by w at each corner, and mix that with the screen's weights: it is linear on the screen."
            }
            Self::UnnormalizedNormals => "Normalise the normal at each pixel, after interpolating it.",
            Self::NormalMatrix => "Transform normals by the inverse transpose of the model matrix's upper 3x3.",
            Self::WeightOrder => {
                "A corner's weight comes from the edge opposite it. If you swap corners, swap all that they carry."
            }
            Self::GammaPower => "Use sRGB's own curve, which is straight near black, and none in a raw scene.",
            Self::NoMultisampling => {
                "Test coverage and depth at four samples in each pixel and average them, or give the scene samples = 1."
            }
            Self::MipBias => {
                "The level is log2 of the longer of a pixel's two steps, in texels of the full-size image."
            }
            Self::MipLevelsMissing => "Keep every level down to 1x1, and clamp the level to the last of them.",
            Self::MipLevelsUnfiltered => {
                "Mix the two nearest levels by the fraction of the level, and average four texels to make each one."
            }
        }
    }

    /// Whether it is one of those that nearly every first rasterizer has had.
    pub(super) fn is_common(self) -> bool {
        self as u8 <= Self::NoFillRule as u8
    }

    /// The stage that it belongs to, unless that depends on what the faces carry.
    pub(super) fn stage(self) -> Option<Stage> {
        use Mistake::*;
        Some(match self {
            Affine | OtherDiagonal | WeightOrder => return None,
            HalfPixelOffset | FlippedImage | NoNearClipping | NoFillRule | TruncatedCorners | ScaledImage
            | WrongWinding | NoMultisampling => Stage::Coverage,
            NoDepthTest | ReversedDepth | PerspectiveDepth => Stage::Depth,
            FlippedV | WrongFilter | TexelOffset | MipBias | MipLevelsMissing | MipLevelsUnfiltered => Stage::Texture,
            UnnormalizedNormals | NormalMatrix => Stage::Lighting,
            SwappedChannels | GammaMissing | GammaDoubled | GammaPower => Stage::Color,
        })
    }
}
