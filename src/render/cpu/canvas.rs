//! A tile's colours as working values, and the merging of shaded blocks into them.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::lanes::{FloatLine, Floats, Mask, clamp, each, floats};
use super::layout::{BLOCKS, MAX_SAMPLES};
use super::pass::Pass;
use super::queue::Batch;
use super::varyings::Channel;
use super::visibility::Visibility;
use crate::scene::{AlphaMode, Material};

#[derive(Zeroable)]
pub(super) struct Canvas {
    /// How many of a block's samples are stored: 0 while it is all background, and 1 while the
    /// samples of each pixel are alike. So nothing is cleared, and a block inside a face costs the
    /// same with multisampling as without.
    stored: [u8; BLOCKS],
    color: [[[FloatLine; 4]; BLOCKS]; MAX_SAMPLES],
}

impl Canvas {
    pub fn clear(&mut self) {
        self.stored = [0; BLOCKS];
    }

    /// The mean of a block's samples; `None` if it is all background.
    #[inline(always)]
    pub fn resolve<S: Simd>(&self, simd: S, block: usize) -> Option<[Floats<S>; 4]> {
        match self.stored[block] {
            0 => None,
            1 => Some(each!(i in [0, 1, 2, 3] => self.color[0][block][i].get(simd))),
            _ => Some(each!(i in [0, 1, 2, 3] => {
                let [a, b, c, d] = each!(sample in [0, 1, 2, 3] => self.color[sample][block][i].get(simd));
                ((a + b) + (c + d)) * 0.25
            })),
        }
    }

    /// Puts a shaded batch on the canvas, job by job.
    #[simd]
    #[inline(never)]
    pub fn merge<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        material: &Material,
        batch: Batch,
        color: &[Channel; 4],
        visibility: &mut Visibility,
    ) {
        let one = floats(simd, 1.0);
        let background = pass.frame.background.to_array();
        let count = pass.samples.len().min(MAX_SAMPLES);
        for index in batch.indices() {
            let (block, mut lanes) = (batch.jobs[index].block as usize % BLOCKS, batch.jobs[index].samples);
            let [r, g, b] = each!(i in [0, 1, 2] => clamp(color[i][index].get(simd), 0.0, 1.0));
            let new = [r, g, b, one];
            if material.alpha == AlphaMode::Mask {
                // An earlier job of this batch may have come nearer since this one was queued.
                let solid = clamp(color[3][index].get(simd), 0.0, 1.0).simd_ge(material.alpha_cutoff);
                for sample in 0..count {
                    let (depth, nearest) = (batch.depth[index][sample].get(simd), &mut visibility.depth[sample][block]);
                    let drawn =
                        solid & Mask::from_bitmask(simd, lanes[sample].into()) & depth.simd_lt(nearest.get(simd));
                    nearest.set(drawn.select(depth, nearest.get(simd)));
                    lanes[sample] = drawn.to_bitmask() as u16;
                }
            }

            let alike = count == 1 || lanes == [lanes[0]; MAX_SAMPLES];
            let blends = material.alpha == AlphaMode::Blend;
            if alike && lanes[0] == u16::MAX && !blends {
                self.stored[block] = 1;
                self.color[0][block] = each!(i in [0, 1, 2, 3] => FloatLine(new[i].into()));
                continue;
            }
            if self.stored[block] == 0 {
                self.stored[block] = 1;
                self.color[0][block] = each!(i in [0, 1, 2, 3] => FloatLine([background[i]; 16]));
            }
            if self.stored[block] == 1 && !alike {
                self.stored[block] = MAX_SAMPLES as u8;
                for sample in 1..MAX_SAMPLES {
                    self.color[sample][block] = self.color[0][block];
                }
            }
            for (samples, lanes) in self.color.iter_mut().zip(lanes).take(self.stored[block].into()) {
                let (drawn, old) = (Mask::from_bitmask(simd, lanes.into()), &mut samples[block]);
                if blends {
                    let alpha = drawn.select(clamp(color[3][index].get(simd), 0.0, 1.0), floats(simd, 0.0));
                    for i in 0..4 {
                        old[i].set(old[i].get(simd) + (new[i] - old[i].get(simd)) * alpha);
                    }
                } else {
                    for i in 0..4 {
                        old[i].set(drawn.select(new[i], old[i].get(simd)));
                    }
                }
            }
        }
    }
}
