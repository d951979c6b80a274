//! How large each freedom is. Every tolerance of the comparison is here, with its reason.

use crate::choice::Choice;
use crate::compare::{Cause, Standard};

/// The most that one `f32` operation is off by, relative to its result.
pub(super) const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

/// How far two ways of summing four products may part, relative to the sum of their sizes. A device
/// may fuse or reorder them; each way rounds a product once, and partial sums about once more.
pub(super) const TRANSFORM_ERROR: f64 = 4.0 * ROUNDING;

/// The same for the few operations that cut an edge, set up a plane or solve a quad.
pub(super) const SET_UP_ERROR: f64 = 4.0 * ROUNDING;

/// The error of a unit vector's dot product, relative to one: Vulkan lets `inversesqrt` be 2 ULP off
/// and `pow` inherit 2⁻²¹ from `log2`, after some ten roundings.
pub(super) const LIGHTING_ERROR: f64 = 32.0 * ROUNDING;

/// How far a normal that is interpolated on the sphere may move, in chords between corners, for a
/// unit of change in all the weights together. Moving weight between two corners counts twice, and
/// within 102° an arc is under 1.15 chords; the rest is for the pull of the other corners.
pub(super) const SPHERICAL_SLOPE: f64 = 1.0;

/// How large the freedoms are under one standard.
pub(super) struct Latitude {
    /// How far from its place on the profile's grid any corner may lie, in pixels.
    ///
    /// For any device this is a step of the coarsest grid allowed, 4 bits, since no way of rounding is
    /// prescribed, and half a step of our own. A measured device moves a corner only if rounding in
    /// the transform can carry it to the next grid point.
    pub snapping: f64,
    /// How far a corner that the device makes by clipping may snap: a step of its grid.
    pub clipping: f64,
    /// Whether a sample on an edge may go either way. No specification prescribes the tie rule.
    pub ties: bool,
    /// The relative error of an interpolated attribute: Vulkan's "about 1 part in 10⁵" for any device,
    /// and eight roundings for one that is known to work in `f32`.
    pub interpolation: f64,
    /// What ρ may be multiplied by. Vulkan allows anything from the largest component of the steps
    /// to √2 times their sum, which is from 2^−½ to 2 times the usual length. A measured device's
    /// formula is known, but not its last bits: 2^±1/64.
    pub footprint: [f64; 2],
    /// Whether derivatives may be taken by calculus or by either kind of difference.
    pub any_derivatives: bool,
    /// The step of the weight between mip levels, and of those between texels. Vulkan asks for 4 bits.
    pub mip_step: f64,
    pub texel_step: f64,
    /// How far a texture coordinate may move as it is made a fixed-point number of 16 bits.
    pub coordinate_step: f64,
    /// Whether samples may be averaged as stored, without decoding sRGB. Vulkan only advises it.
    pub stored_resolve: bool,
}

/// What filtering may be off by, in 255ths: with 8-bit texels, each of its two or three nested
/// mixes may be kept in 8 bits.
pub(super) const FILTER_ERROR_PER_MIX: f64 = 1.0;

/// What decoding sRGB may be off by, in stored bytes: Direct3D's bound, which Vulkan leaves open.
pub(super) const DECODING_ERROR: f64 = 0.5;

impl Latitude {
    pub fn new(standard: &Standard) -> Self {
        let step = |bits: u32| 1.0 / f64::from(1 << bits);
        match standard {
            Standard::AnyDevice => Self {
                snapping: step(4) + step(9),
                clipping: step(4),
                ties: true,
                interpolation: 1e-5,
                footprint: [std::f64::consts::FRAC_1_SQRT_2, 2.0],
                any_derivatives: true,
                mip_step: step(4),
                texel_step: step(4),
                coordinate_step: step(16),
                stored_resolve: true,
            },
            // The probe reads 8-bit pixels, so it cannot tell weights of more than 8 bits from exact ones.
            Standard::Device(profile) => Self {
                snapping: 0.0,
                clipping: step(profile.subpixel_bits),
                ties: false,
                interpolation: 8.0 * ROUNDING,
                footprint: [0.989, 1.011],
                any_derivatives: false,
                mip_step: step(profile.mip_weight_bits.unwrap_or(8)),
                texel_step: step(profile.filter_weight_bits.unwrap_or(8)),
                coordinate_step: step(16),
                stored_resolve: false,
            },
        }
    }
}

/// The freedoms that are in play. Colour rounding always is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::compare) struct Freedoms {
    causes: u16,
    /// Whether they may change which samples a face covers.
    pub(super) move_edges: bool,
}

impl Freedoms {
    pub const ALL: Self = Self { causes: u16::MAX, move_edges: true };

    /// The causes that are freedoms, from the most harmless.
    pub fn causes() -> impl Iterator<Item = Cause> {
        Cause::ALL.iter().copied().filter(|&cause| cause != Cause::Unexplained)
    }

    pub fn only(cause: Cause) -> Self {
        Self { causes: 1 << cause as u16, ..Self::ALL }
    }

    /// A cause and all that come before it.
    pub fn up_to(cause: Cause) -> Self {
        Self { causes: (2 << cause as u16) - 1, ..Self::ALL }
    }

    pub fn with_fixed_edges(self) -> Self {
        Self { move_edges: false, ..self }
    }

    pub(super) fn has(self, cause: Cause) -> bool {
        self.causes >> cause as u16 & 1 == 1
    }

    /// `amount` if a freedom is in play, else 0.
    pub(super) fn of(self, cause: Cause, amount: f64) -> f64 {
        if self.has(cause) { amount } else { 0.0 }
    }
}
