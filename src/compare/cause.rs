//! Why two right pictures may differ.

use crate::choice::choice;

choice! {
    /// A freedom of the graphics specifications, or the lack of one.
    Cause {
        /// A colour may become either of the two nearest bytes, each time that it is stored.
        ColorRounding = "color-rounding",
        /// Barycentric weights and attributes are interpolated in `f32`, and under MSAA a centroid may lie anywhere among the covered samples.
        InterpolationPrecision = "interpolation-precision",
        /// Texels are mixed with weights, and into results, of few bits.
        FilterWeights = "filter-weights",
        /// A coordinate lies so near the line between two texels that either is the nearest.
        TexelBoundary = "texel-boundary",
        /// The level of detail (LOD), which chooses the mip levels, is an estimate.
        MipLevel = "mip-level",
        /// A sample lies exactly on an edge, and either side may own it.
        EdgeTie = "edge-tie",
        /// Corners move to a sub-pixel grid.
        Snapping = "snapping",
        /// A face may be cut at the border, and its new corners are rounded.
        Clipping = "clipping",
        /// Two depths are so close that either may win.
        DepthTie = "depth-tie",
        /// No freedom allows the value.
        Unexplained = "unexplained",
        /// The value is allowed, and it is our own picture that is not.
        ReferenceFault = "reference-fault",
        /// Anisotropic filtering may mix the texels of a footprint in any reasonable way.
        Anisotropy = "anisotropy",
        /// Devices differ in the samples that a line or a point covers, and in the place along it that each takes.
        LineRule = "line-rule",
        /// The four samples lie in OpenGL's pattern, which is the standard one upside down.
        SamplePattern = "sample-pattern",
        /// A line of the mesh's shader is only so accurate, or magnifies the last bits of its input.
        ShaderPrecision = "shader-precision",
        /// A line of the mesh's shader has no defined result.
        ShaderUndefined = "shader-undefined",
    }
}

impl Cause {
    /// Its colour in pictures of causes.
    ///
    /// The hues are from Paul Tol's and from Okabe and Ito's palettes for colour-blind eyes. The common,
    /// harmless causes are dark, and only an unexplained pixel is white.
    pub(crate) fn color(self) -> [u8; 4] {
        let rgb: u32 = match self {
            Self::ColorRounding => 0x7f6fe0,
            Self::InterpolationPrecision => 0x117733,
            Self::FilterWeights => 0x0072b2,
            Self::TexelBoundary => 0x44aa99,
            Self::MipLevel => 0x88ccee,
            Self::EdgeTie => 0xf0e442,
            Self::Snapping => 0xe69f00,
            Self::Clipping => 0xb8336a,
            Self::DepthTie => 0xcc79a7,
            Self::Unexplained => 0xffffff,
            Self::ReferenceFault => 0xd55e00,
            Self::Anisotropy => 0x999933,
            Self::LineRule => 0xee8866,
            Self::SamplePattern => 0xaa4499,
            Self::ShaderPrecision => 0x009e73,
            Self::ShaderUndefined => 0xee3377,
        };
        (rgb << 8 | 0xff).to_be_bytes()
    }

    /// What it means, in one sentence.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::ColorRounding => "A colour may be rounded to either of the two nearest bytes.",
            Self::InterpolationPrecision => "Attributes are interpolated with limited precision.",
            Self::FilterWeights => "Texels are mixed with weights of few bits.",
            Self::TexelBoundary => "The coordinate lies on the line between two texels, so either may be read.",
            Self::MipLevel => "Each device estimates the mip level in its own way.",
            Self::EdgeTie => "A sample lies exactly on an edge, and either side may own it.",
            Self::Snapping => "Corners move to a sub-pixel grid, and edges and attributes move with them.",
            Self::Clipping => "The face is cut, and each device rounds the new corners in its own way.",
            Self::DepthTie => "Two depths are so close that either may win.",
            Self::Anisotropy => "Each device mixes the texels along a long footprint in its own way.",
            Self::LineRule => "Devices differ in the pixels of a line, and in the place along it that each takes.",
            Self::SamplePattern => "The picture's four samples lie as in OpenGL: the standard pattern, upside down.",
            Self::ShaderPrecision => {
                "A line of the shader is only so accurate, or magnifies the last bits of its input."
            }
            Self::ShaderUndefined => "A line of the shader has no defined result, so a device may draw anything.",
            Self::Unexplained => "No freedom of the graphics specifications allows this value.",
            Self::ReferenceFault => {
                "This value is right. It is the picture that it is compared with that is out of range."
            }
        }
    }
}
