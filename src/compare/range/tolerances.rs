//! How large each freedom is. Every tolerance that a range is built from is here, with its reason.

use std::sync::LazyLock;

use crate::render::Profile;
use crate::render::bounds::LodBounds;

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

/// The last bits of a pixel's size ρ, relative to it: about 1/64 of a mip level.
pub(crate) const FOOTPRINT_ERROR: f64 = 0.011;

/// How far beyond a footprint's ellipse anisotropic filtering may read, in texels: one for the bilinear filter, and half
/// a texel for a filter that is centred on a texel. The ellipse's axes are whole steps, as an EWA filter takes them.
pub(super) const FILTER_REACH: f64 = 1.5;

/// How many levels finer than Vulkan's suggested scheme it may read. The lengths of both axes are estimates.
pub(super) const FINER_LEVELS: f64 = 0.5;

/// The width of a multisampled line in Direct3D, in pixels.
pub(super) const WIDEST_LINE: f64 = 1.4;

/// The fewest bits that Vulkan allows in sub-pixel positions, filter weights and mip weights.
pub(crate) const REQUIRED_BITS: u32 = 4;

/// A step of the coarsest grid allowed, since no way of rounding is prescribed, and half a step of our own.
pub(crate) const CONFORMING_SNAPPING: f64 = 1.0 / 16.0 + 1.0 / 512.0;

/// Vulkan's "about 1 part in 10⁵" of an attribute.
pub(crate) const CONFORMING_INTERPOLATION: f64 = 1e-5;

/// The levels of detail that a conforming device may read at.
///
/// Vulkan puts each step's ρ between its largest component and √2 times the sum of its components. Direct3D's
/// ellipse lies within that, but NVIDIA's length of its axis, near max + min/3, may be 6% short: 8% is allowed.
/// The logarithm may be linear between powers of two, and the weight between levels may be AMD's under Metal.
pub(crate) static CONFORMING_LOD: LazyLock<LodBounds> = LazyLock::new(|| {
    let steeper = |weight: f64| (1.25 * (weight - 0.5) + 0.5).clamp(0.0, 1.0);
    let points = (0..256).map(|step| f64::from(step) / 256.0).flat_map(|exact| {
        let linear = libm::exp2(exact) - 1.0;
        [exact, linear, steeper(exact), steeper(linear)].map(|weight| [exact, weight])
    });
    let (short, free) = (libm::log2(0.92), [-4.0, 4.0]);
    let curve = LodBounds::curve_round(&points.collect::<Vec<_>>(), 0.0);
    LodBounds { footprints: [free, [short, 4.0], [-4.0, 0.5], free], curve, lengths: None }
});

/// How large the freedoms are under one standard.
pub(super) struct Tolerances {
    /// How far from its place on the profile's grid any corner may lie, in pixels.
    ///
    /// On a device whose grid is known, a corner moves only if rounding in the transform can carry it to the next grid point.
    pub snapping: f64,
    /// How far a corner that the device makes by clipping may snap: a step of its grid.
    pub clipping: f64,
    /// Whether a sample on an edge may go either way. No specification prescribes the tie rule.
    pub ties: bool,
    /// Whether lines may follow any rule.
    pub any_line_rule: bool,
    /// The relative error of an interpolated attribute: eight roundings, on a device that is known to work in `f32`.
    pub interpolation: f64,
    /// Bounds on the level of detail, from a device's own derivatives and from explicit ones; `None` where the
    /// profile's formulas hold.
    pub lod: [Option<LodBounds>; 2],
    /// Whether derivatives may be taken by calculus, or as a difference along any row and column of a 2×2 block.
    pub any_derivatives: bool,
    /// Whether the filter for magnifying may hold up to a level of detail of ½.
    pub late_minifying: bool,
    /// The step of the weight between mip levels, and of those between texels. Vulkan asks for 4 bits.
    pub mip_step: f64,
    pub texel_step: f64,
    /// How many bytes each mip level that an engine makes may drift from ours: half of one, if it truncates its means.
    pub halving: f64,
    /// How far a texture coordinate may move as it is made a fixed-point number of 16 bits.
    pub coordinate_step: f64,
    /// Whether samples may be averaged as stored, without decoding sRGB. Vulkan only advises it.
    pub stored_resolve: bool,
    /// Whether the device has the deviation `texture-cache`.
    pub texture_cache: bool,
}

/// What filtering may be off by, in 255ths: with 8-bit texels, each of its two or three nested
/// mixes may be kept in 8 bits. Unless the probe has seen better, they may be rounded either way.
pub(super) fn mix_error(profile: &Profile) -> f64 {
    profile.bounds.confirmed.mix_error.unwrap_or(1.0)
}

/// What decoding sRGB may be off by, in stored bytes: Direct3D's bound, which Vulkan leaves open.
pub(super) const DECODING_ERROR: f64 = 0.5;

/// What a texel may be off by once it is a float. Our own rasterizer keeps 15 bits of it, and 14 of each weight.
pub(super) const TEXEL_ERROR: f64 = 1.0 / 16_384.0;

impl Tolerances {
    /// Those of a measured device, or else of any conforming one.
    pub fn new(device: Option<&Profile>) -> Self {
        let step = |bits: u32| 1.0 / f64::from(1 << bits);
        let Some(profile @ Profile { bounds, .. }) = device else {
            return Self {
                snapping: CONFORMING_SNAPPING,
                clipping: step(REQUIRED_BITS),
                ties: true,
                any_line_rule: true,
                interpolation: CONFORMING_INTERPOLATION + 8.0 * ROUNDING,
                lod: [0; 2].map(|_| Some(CONFORMING_LOD.clone())),
                any_derivatives: true,
                late_minifying: true,
                halving: 0.5,
                mip_step: step(REQUIRED_BITS),
                texel_step: step(REQUIRED_BITS),
                coordinate_step: step(16),
                stored_resolve: true,
                texture_cache: false,
            };
        };
        // The probe reads 8-bit pixels, so it cannot tell weights of more than 8 bits from exact ones.
        let weight_step = |bits: Option<u32>| step(bits.unwrap_or(8));
        Self {
            snapping: bounds.snapping,
            clipping: step(profile.subpixel_bits),
            ties: bounds.any_tie_rule,
            any_line_rule: bounds.any_line_rule,
            interpolation: bounds.interpolation + 8.0 * ROUNDING,
            lod: [bounds.lod.as_deref(), bounds.gradient_lod.as_deref().or(bounds.lod.as_deref())]
                .map(|it| it.cloned()),
            any_derivatives: bounds.any_derivatives,
            late_minifying: false,
            halving: 0.0,
            // Measured bounds hold the weight's steps already.
            mip_step: weight_step(profile.mip_weight_bits.filter(|_| bounds.lod.is_none())),
            texel_step: weight_step(profile.filter_weight_bits),
            coordinate_step: step(16),
            stored_resolve: bounds.stored_resolve,
            texture_cache: bounds.texture_cache,
        }
    }
}
