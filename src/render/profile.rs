//! The choices that the graphics specifications leave to each device.

use super::bounds::Bounds;
use crate::choice::choice;
use crate::scene::SampleCount;
use crate::scene::sampler::MOST_ANISOTROPY;
use crate::shader::program::Control;
use crate::{Error, Result};

/// How one device uses the freedom that the specifications give it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// Corners snap to a grid of 2⁻ⁿ pixels, for n from 1 to 8.
    pub subpixel_bits: u32,
    /// Which grid point a corner snaps to.
    pub snap_rounding: Rounding,
    /// Which edges own the samples that lie exactly on them.
    pub tie_rule: TieRule,
    /// Which corner positions a triangle's attributes and depth are interpolated from.
    pub attributes: Attributes,
    /// Where triangles that leave the image sideways are cut.
    pub clipping: Clipping,
    /// The four samples, in sixteenths of a pixel from its top left corner.
    pub sample_positions: [[u8; 2]; 4],
    /// Where a triangle's depth is taken for each of those samples.
    pub sample_depth: SampleDepth,
    /// How a triangle's texture derivatives are taken.
    pub derivatives: Derivatives,
    /// How derivatives become a pixel's size in texels.
    pub footprint: Footprint,
    /// How that size becomes a mip level.
    pub logarithm: Logarithm,
    /// Fractional bits kept, rounding down, of the weight between two mip levels; `None` keeps all.
    pub mip_weight_bits: Option<u32>,
    /// Fractional bits kept, rounding to nearest, of the weights between texels; `None` keeps all.
    pub filter_weight_bits: Option<u32>,
    /// How a colour becomes a byte.
    pub color_rounding: Rounding,
    /// A corner more than 2ⁿ pixels from the image's centre, such as one with w = 0, spoils its triangle's attributes.
    ///
    /// The GPU renderer brings such corners in to that distance. `None` is a device that takes any corner.
    pub corner_range_bits: Option<u32>,
    /// The most samples that anisotropic filtering takes, from 1 to 16. A device without it has 1.
    pub max_anisotropy: u32,
    /// Which samples a line covers, if a pixel has one.
    pub line_rule: LineRule,
    /// The same if it has four.
    pub msaa_line_rule: LineRule,
    /// What the probe measured where the device fits none of those. Files keep it.
    pub(crate) bounds: Bounds,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            subpixel_bits: 8,
            snap_rounding: Rounding::default(),
            tie_rule: TieRule::default(),
            attributes: Attributes::default(),
            clipping: Clipping::default(),
            sample_positions: [[6, 2], [14, 6], [2, 10], [10, 14]],
            sample_depth: SampleDepth::default(),
            derivatives: Derivatives::default(),
            footprint: Footprint::default(),
            logarithm: Logarithm::default(),
            mip_weight_bits: None,
            filter_weight_bits: None,
            color_rounding: Rounding::default(),
            corner_range_bits: None,
            max_anisotropy: MOST_ANISOTROPY,
            line_rule: LineRule::DiamondExit,
            msaa_line_rule: LineRule::Rectangle,
            bounds: Bounds::default(),
        }
    }
}

impl Profile {
    /// The samples of a pixel, in sixteenths from its top left corner.
    pub(crate) fn samples(&self, samples: SampleCount) -> &[[u8; 2]] {
        match samples {
            SampleCount::One => &[[8, 8]],
            SampleCount::Four => &self.sample_positions,
        }
    }

    pub(crate) fn line_rule_for(&self, samples: SampleCount) -> LineRule {
        match samples {
            SampleCount::One => self.line_rule,
            SampleCount::Four => self.msaa_line_rule,
        }
    }

    /// The same device in OpenGL, whose first row is at the bottom, with its picture turned upright.
    pub(crate) fn mirrored(&self) -> Self {
        let mut sample_positions = self.sample_positions.map(|[x, y]| [x, (16 - y).min(15)]);
        sample_positions.reverse();
        let tie_rule = match self.tie_rule {
            TieRule::TopLeft => TieRule::BottomLeft,
            TieRule::BottomLeft => TieRule::TopLeft,
            TieRule::TopRight => TieRule::BottomRight,
            TieRule::BottomRight => TieRule::TopRight,
        };
        Self { sample_positions, tie_rule, ..self.clone() }
    }

    /// The standard sample positions, and the same in an upright picture from OpenGL, whose first row is at the bottom.
    pub(crate) fn conforming_sample_positions() -> [[[u8; 2]; 4]; 2] {
        [Self::default().sample_positions, Self::default().mirrored().sample_positions]
    }

    /// Says which field is out of range, if any.
    pub(crate) fn check(&self) -> Result<()> {
        let problem = if !(1..=8).contains(&self.subpixel_bits) {
            "subpixel_bits must be from 1 to 8"
        } else if self.sample_positions.as_flattened().iter().any(|&sixteenths| sixteenths > 15) {
            "sample_positions must be from 0 to 15"
        } else if self.mip_weight_bits.max(self.filter_weight_bits) > Some(16) {
            "mip_weight_bits and filter_weight_bits must be from 0 to 16"
        } else if self.corner_range_bits.is_some_and(|bits| !(16..=32).contains(&bits)) {
            "corner_range_bits must be from 16 to 32"
        } else if !(1..=MOST_ANISOTROPY).contains(&self.max_anisotropy) {
            "max_anisotropy must be from 1 to 16"
        } else {
            return self.bounds.check();
        };
        Err(Error::Invalid(format!("the profile's {problem}")))
    }
}

choice! {
    /// Which whole number stands for a fraction.
    Rounding {
        /// The nearest; of two, the even one.
        NearestEven = "nearest-even",
        /// The nearest; of two, the larger.
        NearestUp = "nearest-up",
        /// The next below.
        Down = "down",
    }
}

impl Derivatives {
    /// The nearest rule that a shader has. It cannot take them by calculus.
    pub(crate) fn control(self) -> Control {
        if self == Self::Coarse { Control::Coarse } else { Control::Fine }
    }
}

impl Rounding {
    /// Rounds `value`.
    #[inline(always)]
    pub(crate) fn apply(self, value: f64) -> f64 {
        match self {
            Self::NearestEven => value.round_ties_even(),
            Self::NearestUp => (value + 0.5).floor(),
            Self::Down => value.floor(),
        }
    }
}

choice! {
    /// Which edges own the samples that lie exactly on them.
    ///
    /// The first word is for level edges, the second for all others.
    TieRule {
        /// Level edges above the face, and edges to its left.
        TopLeft = "top-left",
        /// Level edges below the face, and edges to its left.
        BottomLeft = "bottom-left",
        /// Level edges above the face, and edges to its right.
        TopRight = "top-right",
        /// Level edges below the face, and edges to its right.
        BottomRight = "bottom-right",
    }
}

impl TieRule {
    /// A sample on an edge counts as moved a hair this way in x, and far less this way in y.
    pub(crate) fn nudge(self) -> [i32; 2] {
        match self {
            Self::TopLeft => [1, 1],
            Self::BottomLeft => [1, -1],
            Self::TopRight => [-1, 1],
            Self::BottomRight => [-1, -1],
        }
    }
}

choice! {
    /// Which corner positions a triangle's attributes and depth are interpolated from.
    Attributes {
        /// Those on the sub-pixel grid.
        Snapped = "snapped",
        /// Those before snapping.
        Unsnapped = "unsnapped",
    }
}

choice! {
    /// Where triangles that leave the image sideways are cut.
    Clipping {
        /// Far outside it, so that most are never cut.
        GuardBand = "guard-band",
        /// At its border, where the new corners snap like any other.
        Border = "border",
    }
}

choice! {
    /// Where a triangle's depth is taken for each of a pixel's four samples. Only the first is as specified.
    SampleDepth {
        /// At the sample.
        AtSample = "at-sample",
        /// At its mirror image, as far left of the pixel's centre as the sample is right.
        MirroredX = "mirrored-x",
        /// At its mirror image, as far above the centre as the sample is below.
        MirroredY = "mirrored-y",
        /// On the opposite side of the centre.
        Opposite = "opposite",
        /// At the centre.
        Center = "center",
    }
}

impl SampleDepth {
    /// What a sample's offset from the pixel's centre is multiplied by, along x and y, to give that of its depth.
    pub(crate) fn scale(self) -> glam::Vec2 {
        glam::Vec2::from(match self {
            Self::AtSample => [1.0, 1.0],
            Self::MirroredX => [-1.0, 1.0],
            Self::MirroredY => [1.0, -1.0],
            Self::Opposite => [-1.0, -1.0],
            Self::Center => [0.0, 0.0],
        })
    }
}

choice! {
    /// How a triangle's texture derivatives are taken.
    Derivatives {
        /// By calculus, at the pixel's centre.
        Analytic = "analytic",
        /// As differences along the pixel's own row and column of its 2×2 block.
        Fine = "fine",
        /// As differences along the top row and left column of its 2×2 block.
        Coarse = "coarse",
    }
}

choice! {
    /// How the steps in texels, along x and along y, become a pixel's size ρ.
    Footprint {
        /// The longer step's length.
        Length = "length",
        /// The largest component of either step.
        LargestComponent = "largest-component",
    }
}

choice! {
    /// How the mip level log₂ ρ is taken. L is log₂ made linear between powers of two.
    Logarithm {
        /// Exactly.
        Exact = "exact",
        /// As L(ρ).
        Linear = "linear",
        /// As L(ρ²)/2.
        LinearOfSquare = "linear-of-square",
        /// As L(ρ⁴)/4.
        LinearOfFourth = "linear-of-fourth",
    }
}

choice! {
    /// Which samples a line of one pixel's width covers.
    LineRule {
        /// One pixel in each column, or each row if it is steep: those whose diamond it leaves. So the last is left out.
        DiamondExit = "diamond-exit",
        /// Those within half a pixel above or below it, or beside it if it is steep, between its ends.
        Parallelogram = "parallelogram",
        /// Those within half a pixel at right angles to it, between its ends.
        Rectangle = "rectangle",
        /// As `diamond-exit`, between the centres of the pixels that hold its ends. Only OpenGL allows that.
        Bresenham = "bresenham",
    }
}
