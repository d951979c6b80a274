//! Texture filtering: first where to read and with what weights, then the reading.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{i16x32, u8x16, u8x64, u32x16};
use fearless_simd_macros::simd;
use glam::Mat4;

use super::texels::{MOST_LEVELS, TEXEL_ONE, Texels};
use crate::render::cpu::lanes::indexed::Indexed;
use crate::render::cpu::lanes::transpose::{gather, side_by_side, transpose};
use crate::render::cpu::lanes::{Floats, IntLine, Ints, Mask, at_least, bits, clamp, each, floats, ints};
use crate::render::cpu::raster::queue::{BATCH, Batch, Channel};
use crate::render::rules::ANISOTROPY_SLACK;
use crate::render::{Footprint, Logarithm, Profile};
use crate::scene::state::SamplerState;
use crate::scene::{MipFilter, TexelFilter, Wrap};

/// What a lane's weights sum to, exactly. Times a texel, it still fits 31 bits.
const WEIGHT_ONE: i32 = 1 << WEIGHT_BITS;
const WEIGHT_BITS: u32 = 14;

/// Texture coordinates, and their steps along x and along y.
#[derive(Zeroable)]
pub(crate) struct Coordinates {
    pub uv: [Channel; 2],
    pub steps: [[Channel; 2]; 2],
}

/// The pairs of texels that a batch reads: an upper and a lower one from each of two levels.
#[derive(Zeroable)]
pub(crate) struct Taps {
    /// The mip level, in units of 1/[`WEIGHT_ONE`].
    levels: [IntLine; BATCH],
    /// The lanes that take the filter for minifying.
    minified: [u16; BATCH],
    /// How many pairs each job reads: 2, or 4 if any lane lies between levels.
    count: [usize; BATCH],
    /// The left texel of each pair.
    texel: [[IntLine; 4]; BATCH],
    /// The left and right weights, in the low and high 16 bits.
    weights: [[IntLine; 4]; BATCH],
}

/// A texture, and all that says how it is read.
#[derive(Clone, Copy)]
pub(crate) struct Unit<'a> {
    pub profile: &'a Profile,
    pub texels: &'a Texels,
    pub sampler: SamplerState,
    pub bias: f32,
    /// Each lane's own, in place of that.
    pub biases: Option<&'a Channel>,
}

impl Unit<'_> {
    /// A job's steps in texels along x and along y.
    #[inline(always)]
    fn steps<S: Simd>(&self, simd: S, at: &Coordinates, job: usize) -> [[Floats<S>; 2]; 2] {
        each!(axis in [0, 1] => each!(i in [0, 1] => at.steps[axis][i][job].get(simd) * self.texels.size[i] as f32))
    }

    /// The mip level for some steps, in units of 1/[`WEIGHT_ONE`], and the lanes that are minified.
    #[inline(always)]
    fn level<S: Simd>(&self, steps: [[Floats<S>; 2]; 2], job: usize) -> (Ints<S>, u16) {
        let lod = lod(self.profile, steps);
        let lod = match self.biases {
            None => lod + self.bias,
            Some(biases) => lod + biases[job].get(lod.simd),
        };
        let mut level = clamp(lod, 0.0, (self.texels.levels - 1) as f32);
        if self.sampler.mip_filter == MipFilter::Nearest {
            level = (level - 0.5).ceil();
        }
        let coarse = WEIGHT_BITS.saturating_sub(self.profile.mip_weight_bits.unwrap_or(WEIGHT_BITS));
        ((level * WEIGHT_ONE as f32).to_int::<Ints<S>>() & -1 << coarse, bits(lod.simd_gt(0.0)))
    }
}

impl Taps {
    /// Reads an image into `out`, with `spare` as room to work in.
    #[inline(always)]
    pub fn sample<S: Simd>(
        &mut self,
        simd: S,
        unit: Unit,
        at: &Coordinates,
        jobs: usize,
        (out, spare): (&mut [Channel; 4], &mut [Channel; 4]),
    ) {
        if unit.sampler.anisotropy.min(unit.profile.max_anisotropy) > 1 {
            return self.sample_along_footprints(simd, unit, at, jobs, (out, spare));
        }
        // Levels come first, in a loop of their own: their long chains of operations then overlap.
        self.find_levels(simd, unit, at, jobs);
        self.locate(simd, unit, &at.uv, jobs);
        self.filter(simd, unit.texels, jobs, out);
    }

    #[simd]
    #[inline(never)]
    fn find_levels<S: Simd>(&mut self, simd: S, unit: Unit, at: &Coordinates, jobs: usize) {
        for job in (0..jobs.min(BATCH)).filter(|_| unit.sampler.needs_lod()) {
            let (level, minified) = unit.level(unit.steps(simd, at, job), job);
            self.levels[job].set(level);
            self.minified[job] = minified;
        }
    }

    /// Anisotropic filtering. The samples of one job take the place of a batch.
    #[simd]
    #[inline(never)]
    fn sample_along_footprints<S: Simd>(
        &mut self,
        simd: S,
        unit: Unit,
        at: &Coordinates,
        jobs: usize,
        (out, spare): (&mut [Channel; 4], &mut [Channel; 4]),
    ) {
        let (zero, one) = (floats(simd, 0.0), floats(simd, 1.0));
        let most = unit.sampler.anisotropy.min(unit.profile.max_anisotropy) as f32;
        for job in 0..jobs.min(BATCH) {
            let steps = unit.steps(simd, at, job);
            let [x, y] = each!(axis in [0, 1] => steps[axis][0] * steps[axis][0] + steps[axis][1] * steps[axis][1]);
            let (taller, usable) = (y.simd_gt(x), (x + y).simd_lt(1e30) & (x + y).simd_gt(0.0));
            let elongation = usable.select(clamp(taller.select(y / x, x / y).sqrt(), 1.0, most), one);
            let (level, _) =
                unit.level(each!(axis in [0, 1] => each!(i in [0, 1] => steps[axis][i] / elongation)), job);
            let along = each!(i in [0, 1] => {
                usable.select(taller.select(at.steps[1][i][job].get(simd), at.steps[0][i][job].get(simd)), zero)
            });
            let samples = (elongation - ANISOTROPY_SLACK).ceil();
            let (count, spacing) = (samples.to_int::<Ints<S>>().reduce_max() as usize, one / (samples + 1.0));
            for sample in 0..count.min(BATCH) {
                self.levels[sample].set(level);
                for i in 0..2 {
                    spare[i][sample].set(at.uv[i][job].get(simd) + along[i] * (spacing * (sample + 1) as f32 - 0.5));
                }
            }
            self.locate(simd, unit, spare.first_chunk().expect("two of four"), count);
            self.filter(simd, unit.texels, count, spare);
            for i in 0..4 {
                let mut sum = zero;
                for sample in 0..count.min(BATCH) {
                    sum += samples.simd_gt(sample as f32).select(spare[i][sample].get(simd), zero);
                }
                out[i][job].set(sum / samples);
            }
        }
    }

    /// Finds the texels of the first `count` jobs, whose levels are known.
    #[simd]
    #[inline(never)]
    fn locate<S: Simd>(&mut self, simd: S, unit: Unit, at: &[Channel; 2], count: usize) {
        let Unit { profile, texels, sampler, .. } = unit;
        let [minifying, magnifying] =
            each!(it in [sampler.min_filter, sampler.mag_filter] => Steps::new(simd, profile, it));
        for job in 0..count.min(BATCH) {
            let mut steps = magnifying;
            if sampler.min_filter != sampler.mag_filter {
                let minified = Mask::from_bitmask(simd, self.minified[job].into());
                steps.offset = minified.select(minifying.offset, steps.offset);
                steps.kept = minified.select(minifying.kept, steps.kept);
            }
            let uv = each!(axis in [0, 1] => wrap(at[axis][job].get(simd), sampler.wrap[axis]));
            let exact = if texels.levels > 1 { self.levels[job].get(simd) } else { ints(simd, 0) };
            let (level, coarser) = (exact >> WEIGHT_BITS, exact & (WEIGHT_ONE - 1));
            let between = coarser.simd_gt(0).any_true();
            self.count[job] = if between { 4 } else { 2 };
            // The lanes of a block are nearly always at one level.
            let (first, last) = (level[0], texels.levels - 1);
            let alike = level.simd_eq(first).all_true();
            let finer = if alike { Layout::of_level(simd, texels, first) } else { Layout::of_lanes(texels, level) };
            self.set(job, 0, pairs(finer, uv, ints(simd, WEIGHT_ONE) - coarser, steps));
            if between {
                let next = match alike {
                    true => Layout::of_level(simd, texels, (first + 1).min(last)),
                    false => Layout::of_lanes(texels, (level + 1).min(last)),
                };
                self.set(job, 2, pairs(next, uv, coarser, steps));
            }
        }
    }

    /// The same in a volume, at positions in the mesh's space. Two slices take the place of two levels.
    #[simd]
    #[inline(never)]
    pub fn locate_in_volume<S: Simd>(
        &mut self,
        simd: S,
        (profile, sampler): (&Profile, SamplerState),
        texels: &Texels,
        (slices, from_object): (i32, &Mat4),
        positions: &[Channel; 4],
        batch: Batch,
    ) {
        let m = from_object.to_cols_array_2d();
        let (steps, layout) = (Steps::new(simd, profile, sampler.mag_filter), Layout::of_level(simd, texels, 0));
        let room = (texels.size[0] + 2) * (texels.size[1] + 2);
        let [before, after] = if sampler.wrap[2] == Wrap::Repeat { [slices - 1, 0] } else { [0, slices - 1] };
        for job in batch.indices() {
            let p = each!(i in [0, 1, 2, 3] => positions[i][job].get(simd));
            let point = each!(i in [0, 1, 2, 3] => p[0] * m[0][i] + p[1] * m[1][i] + p[2] * m[2][i] + p[3] * m[3][i]);
            let [u, v, r] = each!(axis in [0, 1, 2] => wrap(point[axis] / point[3], sampler.wrap[axis]));
            let depth = (r * (slices * WEIGHT_ONE) as f32 + steps.offset).to_int::<Ints<S>>();
            let (second, weight) = (depth >> WEIGHT_BITS, depth & steps.kept);
            let first = second.simd_gt(0).select(second - 1, ints(simd, before));
            // On the far face, the nearest filter takes the first slice past the end too.
            let [first, second] =
                each!(slice in [first, second] => slice.simd_lt(slices).select(slice, ints(simd, after)));
            self.count[job] = 4;
            for (pair, slice, weight) in [(0, first, ints(simd, WEIGHT_ONE) - weight), (2, second, weight)] {
                self.set(job, pair, pairs(Layout { start: slice * room, ..layout }, [u, v], weight, steps));
            }
        }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, job: usize, first: usize, pairs: [[Ints<S>; 2]; 2]) {
        for row in 0..2 {
            self.texel[job][first + row].set(pairs[row][0]);
            self.weights[job][first + row].set(pairs[row][1]);
        }
    }

    /// Reads the texels and mixes them.
    ///
    /// A pair is one 16-byte load. With its two texels' channels interleaved, one multiply-add of
    /// 16-bit integers weighs both, for four lanes at once; only the sums are transposed.
    #[simd]
    #[inline(never)]
    pub fn filter<S: Simd>(&self, simd: S, texels: &Texels, count: usize, out: &mut [Channel; 4]) {
        let interleave =
            u8x64::block_splat(u8x16::simd_from(simd, [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15]));
        let data = texels.data.as_slice();
        for job in 0..count.min(BATCH) {
            let mut sums = [ints(simd, 0); 4];
            for (texel, weights) in self.texel[job].iter().zip(&self.weights[job]).take(self.count[job]) {
                let (weights, texels) = (weights.get(simd).to_bytes(), Indexed::<_, 2>::new(simd, data, texel));
                sums = each!(first in [0, 1, 2, 3] => {
                    let pairs = each!(lane in [first, 4 + first, 8 + first, 12 + first] => bytemuck::cast(*texels.get(lane)));
                    let own = u32x16::splat(simd, 0x0302_0100 + 0x0404_0404 * first as u32).to_bytes();
                    let pairs: i16x32<S> = side_by_side(simd, pairs).to_bytes().swizzle_dyn_within_blocks(interleave).bitcast();
                    sums[first] + pairs.pairwise_dot_product(weights.swizzle_dyn_within_blocks(own).bitcast::<i16x32<S>>())
                });
            }
            let color = transpose(each!(i in [0, 1, 2, 3] => sums[i].to_float::<Floats<S>>()));
            for i in 0..4 {
                out[i][job].set(color[i] * (1.0 / (TEXEL_ONE * WEIGHT_ONE as f32)));
            }
        }
    }
}

/// Brings a coordinate into 0..=1.
#[inline(always)]
fn wrap<S: Simd>(t: Floats<S>, wrap: Wrap) -> Floats<S> {
    match wrap {
        Wrap::Clamp => clamp(t, 0.0, 1.0),
        Wrap::Repeat => at_least(t - t.floor(), 0.0),
        Wrap::Mirror => at_least((t - (t * 0.5).round_ties_even() * 2.0).abs(), 0.0),
    }
}

/// The level of detail (LOD): log₂ of the pixel's size, from its steps in texels along x and along y.
#[inline(always)]
fn lod<S: Simd>(profile: &Profile, steps: [[Floats<S>; 2]; 2]) -> Floats<S> {
    let [x, y] = each!(axis in [0, 1] => {
        let [u, v] = each!(i in [0, 1] => steps[axis][i] * steps[axis][i]);
        match profile.footprint {
            Footprint::Length => u + v,
            Footprint::LargestComponent => u.simd_gt(v).select(u, v),
        }
    });
    // A step that is not a number comes from a fold seen edge on, where a pixel spans the texture.
    let squared = x.simd_gt(y).select(x, y);
    let squared = squared.simd_lt(1e18).select(squared, floats(x.simd, 1e18));
    match profile.logarithm {
        Logarithm::Linear => linear_log2(squared.sqrt()),
        Logarithm::LinearOfSquare => linear_log2(squared) * 0.5,
        Logarithm::LinearOfFourth => linear_log2(squared * squared) * 0.25,
        Logarithm::Exact => {
            // A minimax fit of what the linear logarithm lacks, good to 1.2e-4.
            let linear = linear_log2(squared);
            let t = linear - linear.floor();
            (linear + (t - t * t) * ((t * LOG2_FIT[2] + LOG2_FIT[1]) * t + LOG2_FIT[0])) * 0.5
        }
    }
}

const LOG2_FIT: [f32; 3] = [0.438_725_5, -0.239_057_5, 0.082_129_9];

/// log₂, exact at powers of two and linear between them: a float's bits, read as an integer.
#[inline(always)]
fn linear_log2<S: Simd>(value: Floats<S>) -> Floats<S> {
    (value.bitcast::<Ints<S>>() - 1.0_f32.to_bits() as i32).to_float::<Floats<S>>() * (1.0 / (1 << 23) as f32)
}

/// Where each lane's mip level lies, and its size.
#[derive(Clone, Copy)]
struct Layout<S: Simd> {
    start: Ints<S>,
    stride: Ints<S>,
    /// In units of 1/[`WEIGHT_ONE`] texel.
    size: [Floats<S>; 2],
}

impl<S: Simd> Layout<S> {
    #[inline(always)]
    fn of_level(simd: S, texels: &Texels, level: i32) -> Self {
        let level = &texels.layouts[level as usize % MOST_LEVELS];
        let size = each!(axis in [0, 1] => floats(simd, level.size[axis]) * WEIGHT_ONE as f32);
        Self { start: ints(simd, level.start), stride: ints(simd, level.stride), size }
    }

    #[inline(always)]
    fn of_lanes(texels: &Texels, levels: Ints<S>) -> Self {
        let (simd, levels) = (levels.simd, levels.to_array());
        let [start, stride, width, height] =
            gather!(simd, lane => bytemuck::cast(texels.layouts[levels[lane] as usize % MOST_LEVELS]));
        Self {
            start: start.bitcast(),
            stride: stride.bitcast(),
            size: [width * WEIGHT_ONE as f32, height * WEIGHT_ONE as f32],
        }
    }
}

/// Rounds a position in texels, in fixed point, to the bits that the weights keep.
#[derive(Clone, Copy)]
struct Steps<S: Simd> {
    /// Half a step, and half a texel: centres lie at +0.5, and the border adds one.
    offset: Floats<S>,
    /// The bits of the fraction that are kept.
    kept: Ints<S>,
}

impl<S: Simd> Steps<S> {
    #[inline(always)]
    fn new(simd: S, profile: &Profile, filter: TexelFilter) -> Self {
        let bits = match filter {
            // This is bilinear filtering with no bits in its weights.
            TexelFilter::Nearest => Some(0),
            TexelFilter::Linear => profile.filter_weight_bits,
        };
        let step = WEIGHT_ONE >> bits.unwrap_or(WEIGHT_BITS).min(WEIGHT_BITS);
        Self { offset: floats(simd, (WEIGHT_ONE + step) as f32 / 2.0), kept: ints(simd, WEIGHT_ONE - step) }
    }
}

/// The upper and the lower pair in one level: each one's left texel and packed weights.
#[inline(always)]
fn pairs<S: Simd>(layout: Layout<S>, uv: [Floats<S>; 2], weight: Ints<S>, steps: Steps<S>) -> [[Ints<S>; 2]; 2] {
    let [x, y] = each!(axis in [0, 1] => (uv[axis] * layout.size[axis] + steps.offset).to_int::<Ints<S>>());
    let upper = layout.start + product(y >> WEIGHT_BITS, layout.stride) + (x >> WEIGHT_BITS);

    // Taking three weights from the rest makes the four sum to `weight` exactly.
    let (across, down) = (x & steps.kept, y & steps.kept);
    let right = product(weight, across) >> WEIGHT_BITS;
    let [lower_left, lower_right] = each!(column in [weight - right, right] => product(column, down) >> WEIGHT_BITS);
    let lower = lower_left | lower_right << 16;
    [[upper, ((weight - right) | right << 16) - lower], [upper + layout.stride, lower]]
}

/// The product of two numbers from 0 to 32767, which takes one short instruction.
#[inline(always)]
fn product<S: Simd>(a: Ints<S>, b: Ints<S>) -> Ints<S> {
    a.bitcast::<i16x32<S>>().pairwise_dot_product(b.bitcast::<i16x32<S>>())
}
