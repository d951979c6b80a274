//! How large each freedom is. Every tolerance that a range is built from is here, with its reason.

use crate::compare::Standard;

/// The most that one `f32` operation is off by, relative to its result.
const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

/// How far two ways of summing four products may part, relative to the sum of their sizes. A device
/// may fuse or reorder them; each way rounds a product once, and partial sums about once more.
pub(super) const TRANSFORM_ERROR: f64 = 4.0 * ROUNDING;

/// The same for the few operations that cut an edge, set up a plane or solve a quad.
pub(super) const SET_UP_ERROR: f64 = 4.0 * ROUNDING;

/// The division by w and the viewport's scale and offset, relative to the position in pixels.
pub(super) const VIEWPORT_ERROR: f64 = 2.0 * ROUNDING;

/// A corner's division by w and its term in a triangle's depth, which is at most 1.
pub(super) const TRIANGLE_DEPTH_ERROR: f64 = 4.0 * ROUNDING;

/// The same for a quad, whose depth is a ratio of two sums.
pub(super) const QUAD_DEPTH_ERROR: f64 = 8.0 * ROUNDING;

/// An overlay's colour ramp takes a few operations on numbers up to 3, whatever the size of its result.
pub(super) const MARK_ERROR: f64 = 12.0 * ROUNDING;

/// Scaling and encoding a colour round too, so a value that is exactly a byte may fall just beside it.
pub(super) const ENCODING_ERROR: f64 = 16.0 * ROUNDING;

/// The error of a unit vector's dot product, relative to one: Vulkan lets `inversesqrt` be 2 ULP off
/// and `pow` inherit 2⁻²¹ from `log2`, after some ten roundings.
pub(super) const LIGHTING_ERROR: f64 = 32.0 * ROUNDING;

/// How far a normal that is interpolated on the sphere may move, in chords between corners, for a
/// unit of change in all the weights together. Moving weight between two corners counts twice, and
/// within 102° an arc is under 1.15 chords; the rest is for the pull of the other corners.
pub(super) const SPHERICAL_SLOPE: f64 = 1.0;

/// How large the freedoms are under one standard.
pub(super) struct Tolerances {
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

impl Tolerances {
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
