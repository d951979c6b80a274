//! A tile's colours, and the merging of shaded blocks into them.
//!
//! If a frame has one sample and blends nothing, a colour is never needed again once it is written, so
//! it is made bytes at once. Otherwise working values are kept for each sample until the tile is done.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::encode::{Encoding, specialized};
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
        if self.stored.iter().fold(false, |any, &stored| any | (stored == 0)) {
            for (pixels, _) in self.pixels.iter_mut().zip(&self.stored).filter(|(_, stored)| **stored == 0) {
                pixels.0 = [i32::from_le_bytes(encoding.background); _];
            }
        }
        if !pass.direct {
            specialized!(encoding => self.resolve(simd, encoding, pass.is_opaque));
        }
        &self.pixels
    }

    /// Turns the working values into bytes.
    #[inline(always)]
    fn resolve<S: Simd>(&mut self, simd: S, encoding: Encoding, is_opaque: bool) {
        for block in 0..BLOCKS {
            let stored = self.stored[block];
            if stored == 0 {
                continue;
            }
            for part in parts::<S>() {
                let color = match stored {
                    1 => each!(i in [0, 1, 2] => self.color[0][block][i].part(simd, part)),
                    _ => each!(i in [0, 1, 2] => self.mean(simd, [block, i, part])),
                };
                let mut pixels = encoding.color::<S>(color);
                if !is_opaque {
                    let alpha = if stored == 1 {
                        self.color[0][block][3].part(simd, part)
                    } else {
                        self.mean(simd, [block, 3, part])
                    };
                    pixels &= encoding.alpha::<S>(alpha);
                }
                self.pixels[block].set_part(part, pixels);
            }
        }
    }

    #[inline(always)]
    fn mean<S: Simd>(&self, simd: S, [block, channel, part]: [usize; 3]) -> Part<S> {
        let [a, b, c, d] = each!(sample in [0, 1, 2, 3] => self.color[sample][block][channel].part(simd, part));
        ((a + b) + (c + d)) * 0.25
    }

    /// Puts some lanes of a batch on the canvas, job by job.
    #[simd]
    #[inline(never)]
    pub fn merge<S: Simd>(
        &mut self,
        simd: S,
        (pass, encoding): (&Pass, Encoding),
        blend: Blend,
        (batch, lanes): (&Batch, &[Lanes; BATCH]),
        color: &[Channel; 4],
    ) {
        let (background, jobs) = (pass.frame.background.to_array(), (batch, lanes));
        match (blend, pass.is_opaque) {
            _ if pass.direct => specialized!(encoding => self.put_bytes(simd, encoding, batch, lanes, color)),
            (Blend::Replace | Blend::Mask, true) => self.put::<S, REPLACE, 3>(simd, background, jobs, color),
            (Blend::Replace | Blend::Mask, false) => self.put::<S, REPLACE, 4>(simd, background, jobs, color),
            (Blend::Over, true) => self.put::<S, OVER, 3>(simd, background, jobs, color),
            (Blend::Over, false) => self.put::<S, OVER, 4>(simd, background, jobs, color),
            (Blend::Premultiplied, _) => self.put::<S, PREMULTIPLIED, 4>(simd, background, jobs, color),
            (Blend::Add, _) => self.put::<S, ADD, 4>(simd, background, jobs, color),
        }
    }

    /// Writes opaque colours into some lanes of each job, as finished pixels.
    #[inline(always)]
    fn put_bytes<S: Simd>(
        &mut self,
        simd: S,
        encoding: Encoding,
        batch: &Batch,
        lanes: &[Lanes; BATCH],
        color: &[Channel; 4],
    ) {
        for job in batch.indices() {
            let (block, lanes) = (batch.block(job), lanes[job][0]);
            let pixels = each!(part in [0, 1, 2, 3] => {
                encoding.color::<S>(each!(i in [0, 1, 2] => saturate(color[i][job].part(simd, part))))
            });
            let is_blank = std::mem::replace(&mut self.stored[block], 1) == 0;
            let kept = &mut self.pixels[block];
            if lanes == u16::MAX {
                for part in parts::<S>() {
                    kept.set_part(part, pixels[part]);
                }
                continue;
            }
            if is_blank {
                kept.0 = [i32::from_le_bytes(encoding.background); _];
            }
            for part in parts::<S>() {
                kept.set_part(part, mask_of(simd, lanes, part).select(pixels[part], kept.part(simd, part)));
            }
        }
    }

    /// Writes or blends working values into the first `CHANNELS` of some samples of each job.
    #[inline(always)]
    fn put<S: Simd, const HOW: u8, const CHANNELS: usize>(
        &mut self,
        simd: S,
        background: [f32; 4],
        (batch, lanes): (&Batch, &[Lanes; BATCH]),
        color: &[Channel; 4],
    ) {
        for job in batch.indices() {
            let (block, lanes) = (batch.block(job), &lanes[job]);
            let (stored, whole) = (self.stored[block], bytemuck::cast::<_, u64>(*lanes) == u64::MAX);
            if stored == 0 && !(whole && HOW == REPLACE) {
                for i in 0..CHANNELS {
                    self.color[0][block][i] = FloatLine([background[i]; _]);
                }
            }
            if whole && (HOW == REPLACE || stored <= 1) {
                self.stored[block] = 1;
                for part in parts::<S>() {
                    let kept = &mut self.color[0][block];
                    let new = each!(i in [0, 1, 2, 3] => color[i][job].part(simd, part));
                    let mixed = mix::<S, HOW>(new, each!(i in [0, 1, 2, 3] => kept[i].part(simd, part)));
                    for i in 0..CHANNELS {
                        kept[i].set_part(part, mixed[i]);
                    }
                }
                continue;
            }

            let (to, new) = ((block, lanes), each!(i in [0, 1, 2, 3] => &color[i][job]));
            match stored {
                ..=1 if *lanes == [lanes[0]; MAX_SAMPLES] => self.put_lanes::<S, HOW, CHANNELS>(simd, [1, 1], to, new),
                ..=1 => self.put_lanes::<S, HOW, CHANNELS>(simd, [1, MAX_SAMPLES], to, new),
                _ => self.put_lanes::<S, HOW, CHANNELS>(simd, [MAX_SAMPLES; 2], to, new),
            }
        }
    }

    /// The same for part of a block, which has so many samples stored `before` and `after`.
    #[inline(always)]
    fn put_lanes<S: Simd, const HOW: u8, const CHANNELS: usize>(
        &mut self,
        simd: S,
        [before, after]: [usize; 2],
        (block, lanes): (usize, &Lanes),
        new: [&FloatLine; 4],
    ) {
        self.stored[block] = after as u8;
        for part in parts::<S>() {
            let new = each!(i in [0, 1, 2, 3] => new[i].part(simd, part));
            // Sample 0 is last, since it may stand for all the others.
            for sample in (0..after).rev() {
                let old = each!(i in [0, 1, 2, 3] => self.color[sample % before][block][i].part(simd, part));
                let (mixed, drawn) = (mix::<S, HOW>(new, old), mask_of(simd, lanes[sample], part));
                for i in 0..CHANNELS {
                    self.color[sample][block][i].set_part(part, drawn.select(mixed[i], old[i]));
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
