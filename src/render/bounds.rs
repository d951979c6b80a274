//! What a device was measured to do where it fits none of a profile's formulas.

use std::f64::consts::PI;

use glam::DVec2;

use crate::{Error, Result};

/// Measured bounds. They set the ranges that a device is held to, and change no picture.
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
    /// Where a texture is mirrored, the very centre of a texel may read as the next one.
    pub mirror_texels: bool,
    /// The level of detail, from the device's own derivatives and from those that a shader gives it.
    pub lod: Option<Box<LodBounds>>,
    pub gradient_lod: Option<Box<LodBounds>>,
    pub confirmed: Confirmed,
}

/// What the probe has ruled out, of all that a profile leaves open. It makes ranges narrower.
#[derive(Clone, Debug, Default)]
pub(crate) struct Confirmed {
    /// No triangle is cut within this many times the viewport, or times a viewport of [`PROBED_VIEWPORT`] pixels if that is less.
    pub guard_band: f64,
    /// Weights between texels are rounded to their bits by adding this share of a step, and dropping the rest.
    pub filter_rounding: Option<f64>,
    /// The most that each of a filter's nested mixes is off by, in 255ths.
    pub mix_error: Option<f64>,
    /// A shader's `sin` and `cos` are far better than WGSL asks.
    pub accurate_sines: bool,
}

/// A guard band may be a number of viewports or a number of pixels. One image cannot tell, so the lesser counts.
pub(crate) const PROBED_VIEWPORT: u32 = 512;

/// Knowing more of a device does not make it another: probing our own renderer gives back the profile that it was set to.
impl PartialEq for Confirmed {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Bounds on the level of detail (LOD) that a device reads at: the finer level, plus the weight of the coarser.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LodBounds {
    /// For each of the [`footprint_sizes`], the least and the most that log₂ of the device's size exceeds log₂ of that.
    pub footprints: [[f64; 2]; 4],
    /// The least and the most that the LOD exceeds log₂ of the device's size, at each sixteenth of a level.
    /// It is linear between those, and repeats from level to level.
    pub curve: [[f64; 2]; KNOTS],
    /// How the device takes the length of a step and of an axis, if not by Pythagoras: log₂ of what it makes of a unit
    /// vector, at even angles through half a turn.
    pub lengths: Option<[f64; ANGLES]>,
}

const KNOTS: usize = 16;
pub(crate) const ANGLES: usize = 32;

/// Four measures of a pixel's footprint, from its steps in texels along x and along y: the longer step's length,
/// the largest component, the largest sum of a step's components, and the major axis of the ellipse.
pub(crate) fn footprint_sizes([x, y]: [DVec2; 2]) -> [f64; 4] {
    // The singular values of a 2×2 matrix are the sum and the difference of the scales of its two conformal parts.
    let major_axis = ((x + y.perp()).length() + (x - y.perp()).length()) / 2.0;
    let (x, y) = (x.abs(), y.abs());
    [x.length().max(y.length()), x.max(y).max_element(), x.element_sum().max(y.element_sum()), major_axis]
}

impl LodBounds {
    /// The least and the greatest of each of the [`footprint_sizes`], by the device's lengths, if each step may be off
    /// by `doubt` texels and by a share `error` of the footprint.
    pub(crate) fn sizes(&self, steps: [DVec2; 2], doubt: DVec2, error: f64) -> [[f64; 4]; 2] {
        let [mut sizes, doubts] = [steps, [doubt; 2]].map(footprint_sizes).map(|sizes| [sizes; 2]);
        if let Some(lengths) = &self.lengths {
            let ([x, y], room) = (steps, doubts[0][3] + error * sizes[0][3]);
            let angle = |vector: DVec2| libm::atan2(vector.y, vector.x);
            let turn = |vector: DVec2| if room < vector.length() { libm::asin(room / vector.length()) } else { PI };
            let longer = |both: [(f64, f64, f64); 2]| {
                let [a, b] = both.map(|(length, at, by)| extremes(lengths, at, by).map(|it| length * libm::exp2(it)));
                [a[0].max(b[0]), a[1].max(b[1])]
            };
            // The major axis lies midway between the two conformal parts, so a round footprint's may lie anywhere.
            let (a, b) = ((x + y.perp()) / 2.0, (x - y.perp()) / 2.0);
            let (major, by) = ((angle(a) + angle(b)) / 2.0, (turn(a) + turn(b)) / 2.0);
            let axes = [(sizes[0][3], major, by), ((a.length() - b.length()).abs(), major + PI / 2.0, by)];
            [sizes[0][0], sizes[1][0]] = longer(steps.map(|step| (step.length(), angle(step), turn(step))));
            [sizes[0][3], sizes[1][3]] = longer(axes);
        }
        [(0, -1.0), (1, 1.0)].map(|(end, way)| std::array::from_fn(|i| (sizes[end][i] + way * doubts[end][i]).max(0.0)))
    }

    /// The least and greatest LOD, not yet clamped, given the least and the greatest of each footprint size.
    pub(crate) fn lods(&self, sizes: [[f64; 4]; 2]) -> [f64; 2] {
        let ends = |end: usize| (0..4).map(move |i| libm::log2(sizes[end][i]) + self.footprints[i][end]);
        let (least, greatest) = (ends(0).fold(f64::MIN, f64::max), ends(1).fold(f64::MAX, f64::min));
        // No texture has levels beyond these, whatever the bias. Bounds that contradict each other both count.
        let ends = [least.min(greatest), greatest.max(least)].map(|lod| lod.clamp(-32.0, 32.0));
        [0, 1].map(|end| ends[end] + along(KNOTS, |knot| self.curve[knot][end], ends[end]))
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
            let misses = near(knot, 1.0).map(|&[x, lod]| lod - x - along(KNOTS, |knot| middles[knot], x));
            let [low, high] = misses.fold([0.0, 0.0], |[low, high], miss| [miss.min(low), miss.max(high)]);
            [middles[knot] + low - room, middles[knot] + high + room]
        })
    }
}

/// The value at `x` of a curve that repeats with a period of 1, and is linear between so many `knots`.
fn along(knots: usize, value: impl Fn(usize) -> f64, x: f64) -> f64 {
    let place = (x - x.floor()) * knots as f64;
    let (before, after) = (value(place as usize % knots), value((place as usize + 1) % knots));
    before + (after - before) * place.fract()
}

/// The least and the greatest of [`LodBounds::lengths`] within `turn` of an angle.
fn extremes(lengths: &[f64; ANGLES], angle: f64, turn: f64) -> [f64; 2] {
    let [from, to] = [angle - turn.min(PI / 2.0), angle + turn.min(PI / 2.0)].map(|angle| angle / PI);
    let knots = (from * ANGLES as f64).ceil() as i32..=(to * ANGLES as f64).floor() as i32;
    let places = knots.map(|knot| f64::from(knot) / ANGLES as f64).chain([from, to]);
    let values = places.map(|x| along(ANGLES, |knot| lengths[knot], x));
    values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}

impl Bounds {
    /// Says which bound is out of range, if any.
    pub(crate) fn check(&self) -> Result<()> {
        let lods = || self.lod.iter().chain(&self.gradient_lod);
        let pairs = || lods().flat_map(|it| it.footprints.iter().chain(&it.curve));
        let problem = if !(0.0..=1.0).contains(&self.snapping) || !(0.0..=1.0).contains(&self.interpolation) {
            "on snapping and interpolation must be from 0 to 1"
        } else if !pairs().all(|&[low, high]| -4.0 <= low && low <= high && high <= 4.0) {
            "on the LOD must each be a least and then a greatest number, from -4 to 4"
        } else if !lods().flat_map(|it| it.lengths).flatten().all(|length| (-1.0..=1.0).contains(&length)) {
            "on lengths must be from -1 to 1"
        } else if !(0.0..=1024.0).contains(&self.confirmed.guard_band) {
            "on the guard band must be from 0 to 1024"
        } else if ![self.confirmed.filter_rounding, self.confirmed.mix_error]
            .iter()
            .flatten()
            .all(|it| (0.0..=1.0).contains(it))
        {
            "on filter rounding and the error of a mix must be from 0 to 1"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(format!("the profile's bounds {problem}")))
    }
}
