//! Texture filtering: first where to read and with what weights, then the reading.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{i16x32, u8x16, u8x64};
use fearless_simd_macros::simd;

use super::lanes::{Floats, IntLine, Ints, at_least, clamp, columns, each, floats, ints, side_by_side};
use super::queue::{BATCH, Batch};
use super::texels::{TEXEL_ONE, Texels};
use super::varyings::Channel;
use crate::render::{Footprint, Logarithm, Profile};
use crate::scene::{Filter, Sampler, Wrap};

/// What a lane's weights sum to, exactly. Times a texel, it still fits 31 bits.
const WEIGHT_ONE: f32 = 16_384.0;

/// Texture coordinates, and their steps along x and along y.
#[derive(Zeroable)]
pub(super) struct Coordinates {
    pub uv: [Channel; 2],
    pub steps: [[Channel; 2]; 2],
}

/// The pairs of texels that a batch reads: an upper and a lower one from each of two levels.
#[derive(Zeroable)]
pub(super) struct Taps {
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
        sampler: Sampler,
        at: &Coordinates,
        batch: Batch,
    ) {
        // Nearest filtering is bilinear filtering with no bits in its weights.
        let bits = if sampler.filter == Filter::Nearest { Some(0) } else { profile.filter_weight_bits };
        for job in batch.indices() {
            let uv = each!(axis in [0, 1] => wrap(at.uv[axis][job].get(simd), sampler.wrap[axis]));
            let (mut level, mut coarser) = (ints(simd, 0), floats(simd, 0.0));
            if texels.levels > 1 {
                let steps = each!(axis in [0, 1] => each!(i in [0, 1] => at.steps[axis][i][job].get(simd) * texels.size[i] as f32));
                let exact = clamp(mip_level(profile, steps), 0.0, (texels.levels - 1) as f32);
                let (finer, mut fraction) = (exact.floor(), exact - exact.floor());
                if let Some(bits) = profile.mip_weight_bits {
                    fraction = (fraction * (1 << bits) as f32).floor() * (1.0 / (1 << bits) as f32);
                }
                (level, coarser) = (finer.to_int(), (fraction * WEIGHT_ONE).round_ties_even());
            }
            self.count[job] = 2;
            self.set(job, 0, pairs(texels, level, uv, floats(simd, WEIGHT_ONE) - coarser, bits));
            if coarser.simd_gt(0.0).any_true() {
                self.count[job] = 4;
                self.set(job, 2, pairs(texels, (level + 1).min(texels.levels - 1), uv, coarser, bits));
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
                let weights = weights.get(simd);
                let (low, high) = weights.interleave(weights);
                let ((a, b), (c, d)) = (low.interleave(low), high.interleave(high));
                let weights = [a, b, c, d];
                sums = each!(quarter in [0, 1, 2, 3] => {
                    let pairs = each!(lane in [0, 1, 2, 3] => {
                        let left = texel.0[quarter * 4 + lane] as u32 as usize;
                        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&data[left..left + 2]))
                    });
                    let pairs: i16x32<S> = side_by_side(simd, pairs).to_bytes().swizzle_dyn_within_blocks(interleave).bitcast();
                    sums[quarter] + pairs.pairwise_dot_product(weights[quarter].bitcast::<i16x32<S>>())
                });
            }
            let color = columns(each!(i in [0, 1, 2, 3] => sums[i].to_float::<Floats<S>>()));
            for i in 0..4 {
                out[i][job].set(color[i] * (1.0 / (TEXEL_ONE * WEIGHT_ONE)));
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

/// log₂ of the pixel's size, from its steps in texels along x and along y.
#[inline(always)]
fn mip_level<S: Simd>(profile: &Profile, steps: [[Floats<S>; 2]; 2]) -> Floats<S> {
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

/// The upper and the lower pair in one level: each one's left texel and packed weights.
#[inline(always)]
fn pairs<S: Simd>(
    texels: &Texels,
    level: Ints<S>,
    uv: [Floats<S>; 2],
    share: Floats<S>,
    bits: Option<u32>,
) -> [[Ints<S>; 2]; 2] {
    let simd = level.simd;
    let size = each!(axis in [0, 1] => (ints(simd, texels.size[axis]) >> level).max(1));
    // Texel centres lie at +0.5, and the border adds one.
    let position = each!(axis in [0, 1] => uv[axis] * size[axis].to_float::<Floats<S>>() + 0.5);
    let whole = each!(axis in [0, 1] => position[axis].floor());
    let mut fraction = each!(axis in [0, 1] => position[axis] - whole[axis]);
    if let Some(bits) = bits {
        let steps = (1 << bits) as f32;
        fraction = each!(axis in [0, 1] => (fraction[axis] * steps + 0.5).floor() * (1.0 / steps));
    }

    let (area, border) = (ints(simd, texels.area_bound), ints(simd, texels.border_bound));
    let start = (area + border) - (area >> (level + level)) - (border >> level) + (level << 4);
    let stride = size[0] + 2;
    let upper = start + whole[1].to_int::<Ints<S>>() * stride + whole[0].to_int::<Ints<S>>();

    // Taking three weights from the rest makes the four sum to `share` exactly.
    let right = share * fraction[0];
    let [all, right, lower, lower_right] = each!(weight in [share, right + 0.5, share * fraction[1] + 0.5, right * fraction[1] + 0.5] => weight.to_int::<Ints<S>>());
    let upper_right = right - lower_right;
    [
        [upper, (all - lower - upper_right) & 0xffff | upper_right << 16],
        [upper + stride, (lower - lower_right) | lower_right << 16],
    ]
}
