//! A tile's colours, and the merging of shaded blocks into them.
//!
//! If a frame has one sample and blends nothing, a colour is never needed again once it is written, so
//! it is made bytes at once. Otherwise working values are kept for each sample until the tile is done.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::encode::Encoding;
use crate::render::cpu::lanes::part::{Part, mask_of, parts, splat};
use crate::render::cpu::lanes::{FloatLine, IntLine, each, saturate};
use crate::render::cpu::layout::{BLOCKS, MAX_SAMPLES};
use crate::render::cpu::pass::Pass;
use crate::render::cpu::raster::queue::{BATCH, Batch, Channel, Lanes};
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
            match self.stored[block] {
                0 => self.pixels[block].0 = [i32::from_le_bytes(encoding.background); _],
                _ if pass.direct => {}
                stored => {
                    for part in parts::<S>() {
                        let [r, g, b, a] = each!(i in [0, 1, 2, 3] => {
                            let [a, b, c, d] = each!(sample in [0, 1, 2, 3] => &self.color[sample][block][i]);
                            match stored {
                                1 => a.part(simd, part),
                                _ => ((a.part(simd, part) + b.part(simd, part)) + (c.part(simd, part) + d.part(simd, part))) * 0.25,
                            }
                        });
                        self.pixels[block].set_part(part, encoding.color::<S>([r, g, b]) | encoding.alpha::<S>(a));
                    }
                }
            }
        }
        &self.pixels
    }

    /// Puts some lanes of a batch on the canvas, job by job.
    #[simd]
    #[inline(never)]
    pub fn merge<S: Simd>(
        &mut self,
        simd: S,
        (pass, encoding): (&Pass, Encoding),
        blend: Blend,
        (batch, lanes): (Batch, &[Lanes; BATCH]),
        color: &[Channel; 4],
    ) {
        let background = pass.frame.background.to_array();
        match blend {
            _ if pass.direct => self.put_bytes(simd, encoding, batch, lanes, color),
            Blend::Replace | Blend::Mask => self.put::<S, REPLACE>(simd, background, batch, lanes, color),
            Blend::Over => self.put::<S, OVER>(simd, background, batch, lanes, color),
            Blend::Premultiplied => self.put::<S, PREMULTIPLIED>(simd, background, batch, lanes, color),
            Blend::Add => self.put::<S, ADD>(simd, background, batch, lanes, color),
        }
    }

    /// Writes opaque colours into some lanes of each job, as finished pixels.
    #[inline(always)]
    fn put_bytes<S: Simd>(
        &mut self,
        simd: S,
        encoding: Encoding,
        batch: Batch,
        lanes: &[Lanes; BATCH],
        color: &[Channel; 4],
    ) {
        for job in batch.indices() {
            let (block, lanes) = (batch.block(job), lanes[job][0]);
            if lanes != u16::MAX && self.stored[block] == 0 {
                self.pixels[block].0 = [i32::from_le_bytes(encoding.background); _];
            }
            self.stored[block] = 1;
            for part in parts::<S>() {
                let color = each!(i in [0, 1, 2] => saturate(color[i][job].part(simd, part)));
                let mut pixels = encoding.color::<S>(color) | -1 << 24;
                if lanes != u16::MAX {
                    pixels = mask_of(simd, lanes, part).select(pixels, self.pixels[block].part(simd, part));
                }
                self.pixels[block].set_part(part, pixels);
            }
        }
    }

    /// Writes or blends working values into some samples of each job.
    #[inline(always)]
    fn put<S: Simd, const HOW: u8>(
        &mut self,
        simd: S,
        background: [f32; 4],
        batch: Batch,
        lanes: &[Lanes; BATCH],
        color: &[Channel; 4],
    ) {
        for job in batch.indices() {
            let (block, lanes) = (batch.block(job), lanes[job]);
            let (stored, whole) = (self.stored[block], lanes == [u16::MAX; MAX_SAMPLES]);
            if stored == 0 && !(whole && HOW == REPLACE) {
                self.color[0][block] = each!(i in [0, 1, 2, 3] => FloatLine([background[i]; _]));
            }
            if whole && (HOW == REPLACE || stored <= 1) {
                self.stored[block] = 1;
                for part in parts::<S>() {
                    let kept = &mut self.color[0][block];
                    let new = each!(i in [0, 1, 2, 3] => color[i][job].part(simd, part));
                    let mixed = mix::<S, HOW>(new, each!(i in [0, 1, 2, 3] => kept[i].part(simd, part)));
                    for i in 0..4 {
                        kept[i].set_part(part, mixed[i]);
                    }
                }
                continue;
            }

            let count = if stored <= 1 && lanes == [lanes[0]; MAX_SAMPLES] { 1 } else { MAX_SAMPLES };
            self.stored[block] = count as u8;
            for part in parts::<S>() {
                let new = each!(i in [0, 1, 2, 3] => color[i][job].part(simd, part));
                // Sample 0 is last, since it may stand for all the others.
                for sample in (0..count).rev() {
                    let from = &self.color[if stored <= 1 { 0 } else { sample }][block];
                    let old = each!(i in [0, 1, 2, 3] => from[i].part(simd, part));
                    let (mixed, drawn) = (mix::<S, HOW>(new, old), mask_of(simd, lanes[sample], part));
                    for i in 0..4 {
                        self.color[sample][block][i].set_part(part, drawn.select(mixed[i], old[i]));
                    }
                }
            }
        }
    }
}

/// The kinds of [`Blend`], as constants.
const REPLACE: u8 = 0;
const OVER: u8 = 1;
const PREMULTIPLIED: u8 = 2;
const ADD: u8 = 3;

/// What a colour, not yet clamped, makes of the old one.
#[inline(always)]
fn mix<S: Simd, const HOW: u8>(new: [Part<S>; 4], old: [Part<S>; 4]) -> [Part<S>; 4] {
    let ([r, g, b, alpha], one) = (each!(i in [0, 1, 2, 3] => saturate(new[i])), splat(old[0].token(), 1.0));
    let solid = [r, g, b, one];
    each!(i in [0, 1, 2, 3] => match HOW {
        REPLACE => solid[i],
        OVER => old[i] + (solid[i] - old[i]) * alpha,
        PREMULTIPLIED => ([r, g, b, alpha][i] + old[i] * (one - alpha)).min(1.0),
        _ => (solid[i] * alpha + old[i]).min(1.0),
    })
}
