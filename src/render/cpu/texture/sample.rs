//! Texture filtering: first where to read and with what weights, then the reading.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{i16x32, u8x16, u8x64, u32x16};
use fearless_simd_macros::simd;
use glam::Mat4;

use super::texels::{MOST_LEVELS, TEXEL_ONE, Texels};
use crate::render::cpu::lanes::indexed::Indexed;
use crate::render::cpu::lanes::transpose::{gather, side_by_side, transpose};
use crate::render::cpu::lanes::{Floats, IntLine, Ints, at_least, clamp, each, floats, ints};
use crate::render::cpu::raster::queue::{BATCH, Batch, Channel};
use crate::render::{Footprint, Logarithm, Profile};
use crate::scene::Wrap;
use crate::scene::state::{SamplerState, TexelFilter};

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
    /// How many pairs each job reads: 2, or 4 if any lane lies between levels.
    count: [usize; BATCH],
    /// The left texel of each pair.
    texel: [[IntLine; 4]; BATCH],
    /// The left and right weights, in the low and high 16 bits.
    weights: [[IntLine; 4]; BATCH],
}

impl Taps {
    #[simd]
    #[inline(never)]
    pub fn locate<S: Simd>(
        &mut self,
        simd: S,
        profile: &Profile,
        texels: &Texels,
        sampler: SamplerState,
        at: &Coordinates,
        batch: Batch,
    ) {
        // Levels come first, in a loop of their own: their long chains of operations then overlap.
        if texels.levels > 1 {
            for job in batch.indices() {
                let steps = each!(axis in [0, 1] => each!(i in [0, 1] => at.steps[axis][i][job].get(simd) * texels.size[i] as f32));
                let level = clamp(lod(profile, steps), 0.0, (texels.levels - 1) as f32);
                let coarse = WEIGHT_BITS.saturating_sub(profile.mip_weight_bits.unwrap_or(WEIGHT_BITS));
                self.levels[job].set((level * WEIGHT_ONE as f32).to_int::<Ints<S>>() & -1 << coarse);
            }
        }
        let steps = Steps::new(profile, sampler);
        for job in batch.indices() {
            let uv = each!(axis in [0, 1] => wrap(at.uv[axis][job].get(simd), sampler.wrap[axis]));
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
        let (steps, layout) = (Steps::new(profile, sampler), Layout::of_level(simd, texels, 0));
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
    pub fn filter<S: Simd>(&self, simd: S, texels: &Texels, batch: Batch, out: &mut [Channel; 4]) {
        let interleave =
            u8x64::block_splat(u8x16::simd_from(simd, [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15]));
        let data = texels.data.as_slice();
        for job in batch.indices() {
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
struct Steps {
    /// Half a step, and half a texel: centres lie at +0.5, and the border adds one.
    offset: f32,
    /// The bits of the fraction that are kept.
    kept: i32,
}

impl Steps {
    fn new(profile: &Profile, sampler: SamplerState) -> Self {
        let bits = match sampler.texel_filter {
            // This is bilinear filtering with no bits in its weights.
            TexelFilter::Nearest => Some(0),
            TexelFilter::Linear => profile.filter_weight_bits,
        };
        let step = WEIGHT_ONE >> bits.unwrap_or(WEIGHT_BITS).min(WEIGHT_BITS);
        Self { offset: (WEIGHT_ONE + step) as f32 / 2.0, kept: WEIGHT_ONE - step }
    }
}

/// The upper and the lower pair in one level: each one's left texel and packed weights.
#[inline(always)]
fn pairs<S: Simd>(layout: Layout<S>, uv: [Floats<S>; 2], weight: Ints<S>, steps: Steps) -> [[Ints<S>; 2]; 2] {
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
