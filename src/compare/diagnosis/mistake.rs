//! The mistakes that have names, and how each is put right.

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
        }
    }
}
