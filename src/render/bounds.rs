//! What a device was measured to do where it fits none of a profile's formulas.

use glam::DVec2;

use crate::{Error, Result};

/// Measured bounds. They widen the ranges that a device is held to, and change no picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Bounds {
    /// How far a corner may lie from its place on the profile's grid, in pixels.
    pub snapping: f64,
    /// The relative error of an attribute, if it is more than that of `f32`.
    pub interpolation: f64,
    /// A sample on an edge may go to either face.
    pub any_tie_rule: bool,
    /// Lines may follow any rule.
    pub any_line_rule: bool,
    /// A line with an end behind the eye may be left out.
    pub line_behind_eye: bool,
    /// Anisotropic filtering reads the wrong texels if the texture is mirrored, or a side is no power of two.
    pub anisotropic_texels: bool,
    /// With MSAA, the outermost row and column of a line may be left out.
    pub line_bounds: bool,
    /// Derivatives may be taken by calculus, or along any row and column of a 2×2 block.
    pub any_derivatives: bool,
    /// sRGB samples are averaged as they are stored.
    pub stored_resolve: bool,
    /// Where two corners tie for the largest w, planes are measured from the third, however far off that lies.
    pub distant_corner: bool,
    /// Texels of one lookup may overwrite each other in a cache of tiles.
    pub texture_cache: bool,
    /// The level of detail, from the device's own derivatives and from those that a shader gives it.
    pub lod: Option<Box<LodBounds>>,
    pub gradient_lod: Option<Box<LodBounds>>,
}

/// Bounds on the level of detail (LOD) that a device reads at: the finer level, plus the weight of the coarser.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LodBounds {
    /// For each of the [`footprint_sizes`], the least and the most that log₂ of the device's size exceeds log₂ of that.
    pub footprints: [[f64; 2]; 4],
    /// The least and the most that the LOD exceeds log₂ of the device's size, at each sixteenth of a level.
    /// It is linear between those, and repeats from level to level.
    pub curve: [[f64; 2]; KNOTS],
}

const KNOTS: usize = 16;

/// Four measures of a pixel's footprint, from its steps in texels along x and along y: the longer step's length,
/// the largest component, the largest sum of a step's components, and the major axis of the ellipse.
pub(crate) fn footprint_sizes([x, y]: [DVec2; 2]) -> [f64; 4] {
    // The singular values of a 2×2 matrix are the sum and the difference of the scales of its two conformal parts.
    let major_axis = ((x + y.perp()).length() + (x - y.perp()).length()) / 2.0;
    let (x, y) = (x.abs(), y.abs());
    [x.length().max(y.length()), x.max(y).max_element(), x.element_sum().max(y.element_sum()), major_axis]
}

impl LodBounds {
    /// The least and greatest LOD, not yet clamped, given the least and the greatest of each footprint size.
    pub(crate) fn lods(&self, sizes: [[f64; 4]; 2]) -> [f64; 2] {
        let ends = |end: usize| (0..4).map(move |i| libm::log2(sizes[end][i]) + self.footprints[i][end]);
        let (least, greatest) = (ends(0).fold(f64::MIN, f64::max), ends(1).fold(f64::MAX, f64::min));
        // No texture has levels beyond these, whatever the bias. Bounds that contradict each other both count.
        let ends = [least.min(greatest), greatest.max(least)].map(|lod| lod.clamp(-32.0, 32.0));
        [0, 1].map(|end| ends[end] + along(|knot| self.curve[knot][end], ends[end]))
    }

    /// Whether the mip weight is too far from linear to be allowed.
    pub(crate) fn is_bent(&self) -> bool {
        /// The crudest logarithm, the steepest weight that a conforming card uses, and 4 bits of it swing by 0.35 in all.
        const MOST_SWING: f64 = 0.4;
        let middles = self.curve.map(|[low, high]| (low + high) / 2.0);
        middles.iter().any(|high| middles.iter().any(|low| high - low > MOST_SWING))
    }

    /// A curve that holds every point, each log₂ of a size and its LOD, with `room` to spare.
    pub(crate) fn curve_round(points: &[[f64; 2]], room: f64) -> [[f64; 2]; KNOTS] {
        let near = |knot: usize, reach: f64| {
            let gap = move |x: f64| (x * KNOTS as f64 - knot as f64 + 8.0).rem_euclid(KNOTS as f64) - 8.0;
            points.iter().filter(move |[x, _]| gap(*x).abs() <= reach)
        };
        let middles: [f64; KNOTS] = std::array::from_fn(|knot| {
            near(knot, 0.25).map(|[x, lod]| lod - x).sum::<f64>() / near(knot, 0.25).count().max(1) as f64
        });
        std::array::from_fn(|knot| {
            let misses = near(knot, 1.0).map(|&[x, lod]| lod - x - along(|knot| middles[knot], x));
            let [low, high] = misses.fold([0.0, 0.0], |[low, high], miss| [miss.min(low), miss.max(high)]);
            [middles[knot] + low - room, middles[knot] + high + room]
        })
    }
}

/// The value at `x` of a curve that repeats, and is linear between its knots.
fn along(value: impl Fn(usize) -> f64, x: f64) -> f64 {
    let place = (x - x.floor()) * KNOTS as f64;
    let (before, after) = (value(place as usize % KNOTS), value((place as usize + 1) % KNOTS));
    before + (after - before) * place.fract()
}

impl Bounds {
    /// Says which bound is out of range, if any.
    pub(crate) fn check(&self) -> Result<()> {
        let pairs = || self.lod.iter().chain(&self.gradient_lod).flat_map(|it| it.footprints.iter().chain(&it.curve));
        let problem = if !(0.0..=1.0).contains(&self.snapping) || !(0.0..=1.0).contains(&self.interpolation) {
            "on snapping and interpolation must be from 0 to 1"
        } else if !pairs().all(|&[low, high]| -4.0 <= low && low <= high && high <= 4.0) {
            "on the LOD must each be a least and then a greatest number, from -4 to 4"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(format!("the profile's bounds {problem}")))
    }
}
