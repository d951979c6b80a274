//! Texture filtering ends: the texels that have been located are read and mixed.

use fearless_simd::prelude::*;
use fearless_simd::u8x16;
use fearless_simd_macros::simd;

use super::WEIGHT_ONE;
use super::sample::Taps;
use super::texels::{TEXEL_ONE, Texels};
use crate::render::cpu::lanes::each;
use crate::render::cpu::lanes::indexed::Indexed;
use crate::render::cpu::lanes::part::{IntPart, Part, parts, width};
use crate::render::cpu::lanes::transpose::{side_by_side, transpose};
use crate::render::cpu::raster::queue::{BATCH, Channel};

impl Taps {
    /// Reads the texels and mixes them.
    ///
    /// A pair is one 16-byte load. With its two texels' channels interleaved, one multiply-add of
    /// 16-bit integers weighs both, for four lanes at once; only the sums are transposed.
    #[simd]
    #[inline(never)]
    pub fn filter<S: Simd>(&self, simd: S, texels: &Texels, count: usize, out: &mut [Channel; 4]) {
        for job in 0..count.min(BATCH) {
            for part in parts::<S>() {
                let mut sums = self.in_level(simd, texels, (job, part), 0);
                if self.count[job] > 1 {
                    let coarser = self.in_level(simd, texels, (job, part), 1);
                    sums = each!(i in [0, 1, 2, 3] => sums[i] + coarser[i]);
                }
                let color = transpose(simd, each!(i in [0, 1, 2, 3] => sums[i].to_float::<Part<S>>()));
                for i in 0..4 {
                    out[i][job].set_part(part, color[i] * (1.0 / (TEXEL_ONE * WEIGHT_ONE as f32)));
                }
            }
        }
    }

    /// Each lane's four texels in one level, weighed and added, with the lanes side by side.
    #[inline(always)]
    fn in_level<S: Simd>(
        &self,
        simd: S,
        texels: &Texels,
        (job, part): (usize, usize),
        level: usize,
    ) -> [IntPart<S>; 4] {
        let interleave =
            S::u8s::block_splat(u8x16::simd_from(simd, [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15]));
        let texels = Indexed::<_, 2>::new(simd, (&texels.data, texels.stride as usize), &self.texel[job][level], part);
        let weights = each!(row in [0, 1] => self.weights[job][level][row].part(simd, part).to_bytes());
        each!(first in [0, 1, 2, 3] => {
            let own = S::u32s::splat(simd, 0x0302_0100 + 0x0404_0404 * first as u32).to_bytes();
            let rows = each!(lane in [first, first + 4, first + 8, first + 12] => {
                if lane < width::<S>() { texels.with_next_row(lane) } else { [&[[0; 4]; 2]; 2] }
            });
            let [upper, lower] = each!(row in [0, 1] => {
                let pairs = side_by_side!(simd, first, lane => bytemuck::cast(*rows[lane / 4][row]));
                let pairs: S::i16s = pairs.to_bytes().swizzle_dyn_within_blocks(interleave).bitcast();
                pairs.pairwise_dot_product(weights[row].swizzle_dyn_within_blocks(own).bitcast::<S::i16s>())
            });
            upper + lower
        })
    }
}
