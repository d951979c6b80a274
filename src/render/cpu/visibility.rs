//! A tile's depth test, and where the samples that pass it go.
//!
//! Opaque faces only leave a tag, so a pixel is shaded once however many faces cover it. Masked and
//! blended faces cannot wait: their blocks are queued for shading at once, in order.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;

use super::lanes::{FloatLine, Floats, IntLine, Ints, Mask, bits, each};
use super::layout::{BLOCKS, MAX_SAMPLES, Rect, block_index};
use super::queue::Queue;
use super::record::tag;
use crate::scene::AlphaMode;

/// The nearest depth so far at each sample of a tile, and the opaque face there, if not yet shaded.
#[derive(Zeroable)]
pub(super) struct Visibility {
    pub depth: [[FloatLine; BLOCKS]; MAX_SAMPLES],
    pub tags: [[IntLine; BLOCKS]; MAX_SAMPLES],
}

/// What one face has in one block of `N`-sample pixels.
pub(super) struct Fragments<S: Simd, const N: usize> {
    pub block: usize,
    pub covered: [Mask<S>; N],
    pub depth: [Floats<S>; N],
    pub tags: Ints<S>,
}

impl Visibility {
    pub fn clear(&mut self, samples: usize) {
        for sample in 0..samples {
            self.depth[sample].fill(FloatLine([1.0; 16]));
            self.tags[sample].fill(IntLine([tag::NONE; 16]));
        }
    }

    /// Takes the tags out of some blocks, once they are shaded.
    pub fn forget_tags(&mut self, samples: usize, blocks: Rect) {
        for tags in &mut self.tags[..samples] {
            for row in blocks.rows() {
                for column in blocks.columns() {
                    tags[block_index(column, row)] = IntLine([tag::NONE; 16]);
                }
            }
        }
    }

    /// Tests fragments against the depth so far, and tags or queues those that pass.
    #[inline(always)]
    pub fn submit<S: Simd, const N: usize>(&mut self, fragments: Fragments<S, N>, alpha: AlphaMode, queue: &mut Queue) {
        let Fragments { block, covered, depth, tags } = fragments;
        let simd = tags.simd;
        let mut passed = [0; MAX_SAMPLES];
        for sample in 0..N {
            let nearest = self.depth[sample][block].get(simd);
            let nearer = covered[sample] & depth[sample].simd_lt(nearest);
            if alpha == AlphaMode::Opaque {
                self.depth[sample][block].set(nearer.select(depth[sample], nearest));
                let old = self.tags[sample][block].get(simd);
                self.tags[sample][block].set(nearer.select(tags, old));
            } else {
                passed[sample] = bits(nearer);
            }
        }
        if passed != [0; MAX_SAMPLES] {
            if alpha == AlphaMode::Mask {
                *queue.next_depth() = each!(sample in [0, 1, 2, 3] => FloatLine(depth[sample % N].into()));
            }
            queue.push(block, tags, passed);
        }
    }
}
