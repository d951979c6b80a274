//! A tile's depth test, and where the samples that pass it go.
//!
//! Opaque faces only leave a tag, so a pixel is shaded once however many faces cover it. Masked and
//! blended faces cannot wait: their blocks are queued for shading at once, in order.
//!
//! Depths are never negative, so they are kept and compared as the unsigned integers of their bits.
//! An uncovered sample then only needs its sign bit set to fail the test.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::queue::Queue;
use super::record::tag;
use crate::render::cpu::lanes::{IntLine, Ints, Mask, bits, each, floats, ints};
use crate::render::cpu::layout::{
    BLOCK, BLOCKS, BLOCKS_ACROSS, BLOCKS_DOWN, LANE_X, LANE_Y, MAX_SAMPLES, Rect, TILE_HEIGHT, TILE_WIDTH, block_index,
};
use crate::render::cpu::pass::Pass;
use crate::scene::state::{Blend, DrawState};

/// The nearest depth so far at each sample of a tile, and the opaque face there, if not yet shaded.
#[derive(Zeroable)]
pub(crate) struct Visibility {
    /// While one surface fills the tile, it stands for the buffers, and they are not even cleared.
    pub fill: Fill,
    pub is_filled: bool,
    pub depth: [[IntLine; BLOCKS]; MAX_SAMPLES],
    pub tags: [[IntLine; BLOCKS]; MAX_SAMPLES],
}

/// The background, or a triangle that covers a whole tile.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Fill {
    pub depth: DepthPlane,
    pub tag: i32,
}

/// Depth at the first pixel's centre, and its steps in x and y.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct DepthPlane(pub [f32; 3]);

/// What one face has in one block of `N`-sample pixels.
pub(crate) struct Fragments<S: Simd, const N: usize> {
    pub block: usize,
    /// For each sample, the bits of the depth; negative where it is not covered.
    pub depth: [Ints<S>; N],
    pub tags: Ints<S>,
}

impl DepthPlane {
    /// Its value at each sample of the first pixel.
    #[inline(always)]
    pub fn at_samples<const N: usize>(self, pass: &Pass) -> [f32; N] {
        let [depth, along_x, along_y] = self.0;
        std::array::from_fn(|sample| match N {
            1 => depth,
            _ => depth + (along_x * pass.depth_samples[sample][0] + along_y * pass.depth_samples[sample][1]),
        })
    }

    /// Whether it is less than another all over a tile, by more than rounding could undo.
    pub fn is_less(self, other: Self) -> bool {
        let [gap, along_x, along_y] = [0, 1, 2].map(|i| other.0[i] - self.0[i]);
        let reach = |step: f32, side: usize| (step * -0.5).min(step * side as f32);
        let size = |plane: Self| {
            plane.0[0].abs() + plane.0[1].abs() * TILE_WIDTH as f32 + plane.0[2].abs() * TILE_HEIGHT as f32
        };
        let lowest = other.0[0] + reach(other.0[1], TILE_WIDTH) + reach(other.0[2], TILE_HEIGHT);
        let margin = 4.0 * f32::EPSILON * (size(self) + size(other));
        // Depths below zero count as zero, where two would tie.
        gap + reach(along_x, TILE_WIDTH) + reach(along_y, TILE_HEIGHT) > margin && lowest > margin
    }
}

impl Visibility {
    pub fn clear(&mut self, pass: &Pass) {
        (self.fill, self.is_filled) =
            (Fill { depth: DepthPlane([pass.frame.depth_clear, 0.0, 0.0]), tag: tag::NONE }, true);
    }

    /// Makes the buffers say what the fill did.
    #[inline(always)]
    pub fn spread<S: Simd, const N: usize>(&mut self, simd: S, pass: &Pass) {
        if std::mem::take(&mut self.is_filled) {
            self.write_fill::<S, N>(simd, pass);
        }
    }

    #[simd]
    #[inline(never)]
    fn write_fill<S: Simd, const N: usize>(&mut self, simd: S, pass: &Pass) {
        let Fill { depth, tag } = self.fill;
        for (sample, first) in depth.at_samples::<N>(pass).into_iter().enumerate() {
            for row in 0..BLOCKS_DOWN {
                let (mut x, rise) = (LANE_X.get(simd), (LANE_Y.get(simd) + (row * BLOCK) as f32) * depth.0[2]);
                for block in row * BLOCKS_ACROSS..(row + 1) * BLOCKS_ACROSS {
                    self.depth[sample][block].set(pass.depth_bits(x * depth.0[1] + rise + first));
                    self.tags[sample][block].set(ints(simd, tag));
                    x += floats(simd, BLOCK as f32);
                }
            }
        }
    }

    /// Takes the tags out of some blocks, once they are shaded.
    pub fn forget_tags(&mut self, samples: usize, blocks: Rect) {
        self.fill.tag = tag::NONE;
        for tags in self.tags[..samples].iter_mut().filter(|_| !self.is_filled) {
            for row in blocks.rows() {
                for column in blocks.columns() {
                    tags[block_index(column, row)] = IntLine([tag::NONE; 16]);
                }
            }
        }
    }

    /// The covered lanes whose depths pass a test against those of a sample so far.
    #[inline(always)]
    pub fn passing<S: Simd>(&self, compare: Compare, block: usize, sample: usize, depth: Ints<S>) -> Mask<S> {
        let old = self.depth[sample][block].get(depth.simd);
        let less = depth.cast_unsigned().simd_lt(old.cast_unsigned());
        if compare == Compare::LESS {
            return less;
        }
        let [if_less, if_equal, if_greater] = each!(i in [0, 1, 2] => Mask::splat(depth.simd, compare.0[i]));
        less & if_less | depth.simd_eq(old) & if_equal | depth.simd_gt(old) & if_greater
    }

    /// Writes the depths that are nearer, and says which were.
    #[inline(always)]
    fn keep_nearer<S: Simd>(&mut self, block: usize, sample: usize, depth: Ints<S>) -> Mask<S> {
        // A minimum, not a choice: that would become a masked store, which the next load must wait for.
        let old = self.depth[sample][block].get(depth.simd);
        let new = depth.cast_unsigned().min(old.cast_unsigned()).cast_signed();
        self.depth[sample][block].set(new);
        new.simd_lt(old)
    }

    /// Tests depths, stores those that pass if the draw does, and says which passed.
    #[inline(always)]
    pub fn settle<S: Simd>(&mut self, test: DepthTest, block: usize, sample: usize, depth: Ints<S>) -> Mask<S> {
        let passed = self.passing(test.compare, block, sample, depth);
        if test.write {
            let kept = &mut self.depth[sample][block];
            kept.set(passed.select(depth, kept.get(depth.simd)));
        }
        passed
    }
}

/// Whether a depth passes whose [bits](Pass::depth_bits) are less than those that are kept, equal, and greater.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Compare(pub [bool; 3]);

impl Compare {
    pub const LESS: Self = Self([true, false, false]);
}

/// How and when a draw's fragments meet the depth buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct DepthTest {
    pub compare: Compare,
    pub write: bool,
    pub timing: Timing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timing {
    /// At once, and the last to pass at each sample is shaded at the end.
    Deferred,
    /// At once, and those that pass are shaded in order.
    Early,
    /// Once they are shaded, since their alpha says whether their depth is stored.
    Late,
}

impl DepthTest {
    /// That of most draws.
    pub const NEAREST: Self = Self { compare: Compare::LESS, write: true, timing: Timing::Deferred };

    pub fn of(pass: &Pass, state: &DrawState) -> Self {
        let [less, equal, greater] = state.depth.compare.passes();
        let compare = Compare(if pass.reversed { [greater, equal, less] } else { [less, equal, greater] });
        let timing = match state.blend {
            _ if state.discards => Timing::Late,
            Blend::Replace => Timing::Deferred,
            Blend::Mask => Timing::Late,
            Blend::Over | Blend::Premultiplied | Blend::Add => Timing::Early,
        };
        Self { compare, write: state.depth.write, timing }
    }

    /// Whether a fragment that fails now would fail after others of its draw too, and so would any farther one.
    pub fn favours_nearer(self) -> bool {
        self.compare.0[0] && !self.compare.0[2]
    }
}

/// Where a draw's fragments go, and how.
pub(crate) struct Target<'a> {
    pub visibility: &'a mut Visibility,
    pub queue: &'a mut Queue,
    pub test: DepthTest,
    pub centroid: bool,
}

impl Target<'_> {
    /// Tests fragments against the depth so far, and tags or queues those that pass.
    #[inline(always)]
    pub fn submit<S: Simd, const N: usize>(&mut self, Fragments { block, depth, tags }: Fragments<S, N>) {
        let visibility = &mut *self.visibility;
        if self.test.timing == Timing::Deferred {
            for sample in 0..N {
                let old = visibility.tags[sample][block].get(tags.simd);
                let passed = match self.test == DepthTest::NEAREST {
                    true => visibility.keep_nearer(block, sample, depth[sample]),
                    false => visibility.settle(self.test, block, sample, depth[sample]),
                };
                visibility.tags[sample][block].set(passed.select(tags, old));
            }
            return;
        }
        let mut passed = [0; MAX_SAMPLES];
        for sample in 0..N {
            passed[sample] = bits(match self.test.timing {
                Timing::Late if self.test.favours_nearer() => {
                    visibility.passing(self.test.compare, block, sample, depth[sample])
                }
                Timing::Late => depth[sample].simd_ge(0),
                Timing::Early | Timing::Deferred => visibility.settle(self.test, block, sample, depth[sample]),
            });
        }
        if passed != [0; MAX_SAMPLES] {
            if self.test.timing == Timing::Late {
                *self.queue.next_depth() = each!(sample in [0, 1, 2, 3] => IntLine(depth[sample % N].into()));
            }
            self.queue.push(block, tags, each!(sample in [0, 1, 2, 3] => passed[sample % N]));
        }
    }
}
