//! A tile's colours, and the merging of shaded blocks into them.
//!
//! If a frame has one sample and blends nothing, a colour is never needed again once it is written, so
//! it is made bytes at once. Otherwise working values are kept for each sample until the tile is done.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::encode::Encoding;
use crate::render::cpu::lanes::{FloatLine, Floats, IntLine, Mask, bits, each, floats, ints, saturate};
use crate::render::cpu::layout::{BLOCKS, MAX_SAMPLES};
use crate::render::cpu::pass::Pass;
use crate::render::cpu::raster::queue::{BATCH, Batch, Channel, Lanes};
use crate::render::cpu::raster::visibility::{DepthTest, Timing, Visibility};
use crate::scene::Draw;
use crate::scene::state::Blend;

#[derive(Zeroable)]
pub(crate) struct Canvas {
    /// How many of a block's samples are stored: 0 while it is all background, and 1 while the
    /// samples of each pixel are alike. So nothing is cleared, and a block inside a face costs the
    /// same with multisampling as without.
    stored: [u8; BLOCKS],
    pixels: [IntLine; BLOCKS],
    color: [[[FloatLine; 4]; BLOCKS]; MAX_SAMPLES],
}

impl Canvas {
    pub fn clear(&mut self) {
        self.stored = [0; BLOCKS];
    }

    /// The tile's bytes, block by block.
    #[simd]
    #[inline(never)]
    pub fn finish<S: Simd>(&mut self, simd: S, pass: &Pass, encoding: Encoding) -> &[IntLine; BLOCKS] {
        for block in 0..BLOCKS {
            let [r, g, b, a] = match self.stored[block] {
                0 => {
                    self.pixels[block].set(ints(simd, i32::from_le_bytes(encoding.background)));
                    continue;
                }
                _ if pass.direct => continue,
                1 => each!(i in [0, 1, 2, 3] => self.color[0][block][i].get(simd)),
                _ => each!(i in [0, 1, 2, 3] => {
                    let [a, b, c, d] = each!(sample in [0, 1, 2, 3] => self.color[sample][block][i].get(simd));
                    ((a + b) + (c + d)) * 0.25
                }),
            };
            self.pixels[block].set(encoding.color([r, g, b]) | encoding.alpha(a));
        }
        &self.pixels
    }

    /// Puts a shaded batch on the canvas, job by job.
    #[simd]
    #[inline(never)]
    pub fn merge<S: Simd>(
        &mut self,
        simd: S,
        (pass, encoding): (&Pass, Encoding),
        draw: &Draw,
        batch: Batch,
        color: &[Channel; 4],
        visibility: &mut Visibility,
    ) {
        let background = pass.frame.background.to_array();
        let mut masked = [[0; MAX_SAMPLES]; BATCH];
        let mut lanes = batch.samples;
        let test = DepthTest::of(pass, &draw.state);
        if test.timing == Timing::Late {
            for job in batch.indices() {
                // A shader's alpha is clamped already, and negative where it discards.
                let alpha = color[3][job].get(simd);
                let solid = match draw.state.discards {
                    true => alpha.simd_ge(draw.alpha_cutoff.max(0.0)),
                    false => saturate(alpha).simd_ge(draw.alpha_cutoff),
                };
                for sample in 0..pass.samples.len().min(MAX_SAMPLES) {
                    let depth = batch.depth[job][sample].get(simd) | (!solid).to_vector();
                    masked[job][sample] = bits(visibility.settle(test, batch.block(job), sample, depth));
                }
                if pass.samples.len() == 1 {
                    masked[job] = [masked[job][0]; MAX_SAMPLES];
                }
            }
            lanes = &masked;
        }

        let jobs = batch.indices().zip(lanes);
        if pass.direct {
            for (job, lanes) in jobs {
                let block = batch.block(job);
                let mut pixels = encoding.color(each!(i in [0, 1, 2] => saturate(color[i][job].get(simd)))) | -1 << 24;
                if lanes[0] != u16::MAX {
                    let old = match self.stored[block] {
                        0 => ints(simd, i32::from_le_bytes(encoding.background)),
                        _ => self.pixels[block].get(simd),
                    };
                    pixels = Mask::from_bitmask(simd, lanes[0].into()).select(pixels, old);
                }
                self.stored[block] = 1;
                self.pixels[block].set(pixels);
            }
            return;
        }
        for (job, &lanes) in jobs {
            let block = batch.block(job);
            let [r, g, b, a] = each!(i in [0, 1, 2, 3] => saturate(color[i][job].get(simd)));
            let one = floats(simd, 1.0);
            match draw.state.blend {
                Blend::Replace | Blend::Mask => self.put::<S, REPLACE>(block, lanes, ([r, g, b, one], one), background),
                Blend::Over => self.put::<S, LERP>(block, lanes, ([r, g, b, one], a), background),
                Blend::Premultiplied | Blend::Add => {
                    let (scale, kept) = if draw.state.blend == Blend::Add { (a, one) } else { (one, one - a) };
                    self.put::<S, SUM>(block, lanes, ([r * scale, g * scale, b * scale, a], kept), background);
                }
            }
        }
    }

    /// Writes or blends working values into some samples of a block.
    #[inline(always)]
    fn put<S: Simd, const HOW: u8>(
        &mut self,
        block: usize,
        lanes: Lanes,
        (new, factor): ([Floats<S>; 4], Floats<S>),
        background: [f32; 4],
    ) {
        let simd = new[0].simd;
        let stored = self.stored[block];
        let whole = lanes == [u16::MAX; MAX_SAMPLES];
        if whole && (HOW == REPLACE || stored <= 1) {
            let color = match stored {
                0 => mix::<S, HOW>(new, factor, each!(i in [0, 1, 2, 3] => floats(simd, background[i]))),
                _ => mix::<S, HOW>(new, factor, each!(i in [0, 1, 2, 3] => self.color[0][block][i].get(simd))),
            };
            return self.set(0, block, color, 1);
        }

        let count = if stored <= 1 && lanes == [lanes[0]; MAX_SAMPLES] { 1 } else { MAX_SAMPLES };
        // Sample 0 is last, since it may stand for all the others.
        for sample in (0..count).rev() {
            let old = match stored {
                0 => each!(i in [0, 1, 2, 3] => floats(simd, background[i])),
                _ => each!(i in [0, 1, 2, 3] => self.color[if stored == 1 { 0 } else { sample }][block][i].get(simd)),
            };
            let drawn = Mask::from_bitmask(simd, lanes[sample].into());
            let mixed = mix::<S, HOW>(new, factor, old);
            self.set(sample, block, each!(i in [0, 1, 2, 3] => drawn.select(mixed[i], old[i])), count);
        }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, sample: usize, block: usize, color: [Floats<S>; 4], stored: usize) {
        self.stored[block] = stored as u8;
        for i in 0..4 {
            self.color[sample][block][i].set(color[i]);
        }
    }
}

/// The ways to [`mix`]: the new colour; a step of the factor from the old to it; or it plus the old times the factor.
const REPLACE: u8 = 0;
const LERP: u8 = 1;
const SUM: u8 = 2;

#[inline(always)]
fn mix<S: Simd, const HOW: u8>(new: [Floats<S>; 4], factor: Floats<S>, old: [Floats<S>; 4]) -> [Floats<S>; 4] {
    each!(i in [0, 1, 2, 3] => match HOW {
        REPLACE => new[i],
        LERP => old[i] + (new[i] - old[i]) * factor,
        _ => (new[i] + old[i] * factor).min(1.0),
    })
}
