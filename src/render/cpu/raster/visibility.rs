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

use super::buffer::{Buffer, Spot};
use super::queue::{BATCH, Batch, Channel, Lanes, Queue};
use super::record::tag;
use crate::render::cpu::lanes::part::{IntPart, MaskPart, bits_of, parts, splat, width};
use crate::render::cpu::lanes::{IntLine, each, saturate};
use crate::render::cpu::layout::{
    BLOCK, BLOCKS_ACROSS, BLOCKS_DOWN, LANE_X, LANE_Y, MAX_SAMPLES, Rect, TILE_HEIGHT, TILE_WIDTH,
};
use crate::render::cpu::pass::Pass;
use crate::scene::Draw;
use crate::scene::state::{Blend, DrawState};

/// The nearest depth so far at each sample of a tile, and the opaque face there, if not yet shaded.
#[derive(Zeroable)]
pub(crate) struct Visibility {
    /// While one surface fills the tile, it stands for the buffers, and they are not even cleared.
    pub fill: Fill,
    pub is_filled: bool,
    depth: [Buffer; MAX_SAMPLES],
    tags: [Buffer; MAX_SAMPLES],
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

/// What one face has in one part of a block of `N`-sample pixels.
pub(crate) struct Fragments<S: Simd, const N: usize> {
    pub spot: Spot,
    /// For each sample, the bits of the depth; negative where it is not covered.
    pub depth: [IntPart<S>; N],
    pub tags: IntPart<S>,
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
            self.tags[sample].fill(Rect::ALL_BLOCKS, tag);
            if depth.0[1..] == [0.0; 2] {
                self.depth[sample].fill(Rect::ALL_BLOCKS, pass.depth_bits::<S>(splat(simd, first))[0]);
                continue;
            }
            for column in 0..BLOCKS_ACROSS {
                let across = (LANE_X.part(simd, 0) + (column * BLOCK) as f32) * depth.0[1];
                let mut y = LANE_Y.part(simd, 0);
                for strip in 0..BLOCKS_DOWN * parts::<S>().len() {
                    let bits = pass.depth_bits::<S>(across + y * depth.0[2] + first);
                    self.depth[sample].set::<S>(Spot::in_column::<S>(column, strip), bits);
                    y += (width::<S>() / BLOCK) as f32;
                }
            }
        }
    }

    /// The tags of one sample in a block.
    #[inline(always)]
    pub fn tags(&self, sample: usize, column: i32, row: i32) -> &IntLine {
        self.tags[sample].block(column, row)
    }

    /// Takes the tags out of some blocks, once they are shaded.
    pub fn forget_tags(&mut self, samples: usize, blocks: Rect) {
        self.fill.tag = tag::NONE;
        for tags in self.tags[..samples].iter_mut().filter(|_| !self.is_filled) {
            tags.fill(blocks, tag::NONE);
        }
    }

    /// The covered lanes whose depths pass a test against those of a sample so far.
    #[inline(always)]
    pub fn passing<S: Simd>(&self, compare: Compare, (spot, sample): (Spot, usize), depth: IntPart<S>) -> MaskPart<S> {
        let old = self.depth[sample].get(depth.token(), spot);
        let less = depth.cast_unsigned().simd_lt(old.cast_unsigned());
        if compare == Compare::LESS {
            return less;
        }
        let [if_less, if_equal, if_greater] =
            each!(i in [0, 1, 2] => MaskPart::<S>::splat(depth.token(), compare.0[i]));
        less & if_less | depth.simd_eq(old) & if_equal | depth.simd_gt(old) & if_greater
    }

    /// Writes the depths that are nearer, and their tags.
    #[inline(always)]
    pub fn keep_nearer<S: Simd, const N: usize>(&mut self, Fragments { spot, depth, tags }: Fragments<S, N>) {
        for sample in 0..N {
            // A minimum, not a choice: that would become a masked store, which the next load must wait for.
            let (old, old_tags) =
                (self.depth[sample].get(tags.token(), spot), self.tags[sample].get(tags.token(), spot));
            let new = depth[sample].cast_unsigned().min(old.cast_unsigned()).cast_signed();
            self.depth[sample].set::<S>(spot, new);
            self.tags[sample].set::<S>(spot, new.simd_lt(old).select(tags, old_tags));
        }
    }

    /// Tests depths, stores those that pass if the draw does, and says which passed.
    #[inline(always)]
    pub fn settle<S: Simd>(
        &mut self,
        test: DepthTest,
        (spot, sample): (Spot, usize),
        depth: IntPart<S>,
    ) -> MaskPart<S> {
        let passed = self.passing::<S>(test.compare, (spot, sample), depth);
        if test.write {
            let kept = &mut self.depth[sample];
            kept.set::<S>(spot, passed.select(depth, kept.get(depth.token(), spot)));
        }
        passed
    }

    /// The depth test of a batch that had to wait for its alpha. Gives the lanes that are solid, and pass.
    #[simd]
    #[inline(never)]
    pub fn settle_late<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        draw: &Draw,
        batch: &Batch,
        alphas: &Channel,
    ) -> [Lanes; BATCH] {
        let (test, mut lanes) = (DepthTest::of(pass, &draw.state), [[0; MAX_SAMPLES]; BATCH]);
        for job in batch.indices() {
            for part in parts::<S>() {
                // A shader's alpha is clamped already, and negative where it discards.
                let alpha = alphas[job].part(simd, part);
                let solid = match draw.state.discards {
                    true => alpha.simd_ge(draw.alpha_cutoff.max(0.0)),
                    false => saturate(alpha).simd_ge(draw.alpha_cutoff),
                };
                for sample in 0..pass.samples.len().min(MAX_SAMPLES) {
                    let depth = batch.depth[job][sample].part(simd, part) | (!solid).to_vector();
                    lanes[job][sample] |= bits_of::<S>(
                        self.settle::<S>(test, (Spot::of::<S>(batch.block(job), part), sample), depth),
                        part,
                    );
                }
            }
            if pass.samples.len() == 1 {
                lanes[job] = [lanes[job][0]; MAX_SAMPLES];
            }
        }
        lanes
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

    /// That of most blended ones.
    pub const BLENDED: Self = Self { compare: Compare::LESS, write: false, timing: Timing::Early };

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
    /// Tests fragments against the depth so far. Those that pass are tagged, or else added to the `passed` lanes.
    #[inline(always)]
    pub fn submit<S: Simd, const N: usize>(&mut self, passed: &mut Lanes, fragments: Fragments<S, N>) {
        if self.test == DepthTest::NEAREST {
            return self.visibility.keep_nearer(fragments);
        }
        let (Fragments { spot, depth, tags }, visibility) = (fragments, &mut *self.visibility);
        if self.test.timing == Timing::Deferred {
            for sample in 0..N {
                let old = visibility.tags[sample].get(tags.token(), spot);
                let passed = visibility.settle::<S>(self.test, (spot, sample), depth[sample]);
                visibility.tags[sample].set::<S>(spot, passed.select(tags, old));
            }
            return;
        }
        let ((next_tags, next_depth), part) = (self.queue.next(), spot.part::<S>());
        next_tags.set_part(part, tags);
        for sample in 0..N {
            let at = (spot, sample);
            let mask = match self.test.timing {
                Timing::Late if self.test.favours_nearer() => {
                    visibility.passing::<S>(self.test.compare, at, depth[sample])
                }
                Timing::Late => depth[sample].simd_ge(0),
                Timing::Early | Timing::Deferred => visibility.settle::<S>(self.test, at, depth[sample]),
            };
            passed[sample] |= bits_of::<S>(mask, part);
            if self.test.timing == Timing::Late {
                next_depth[sample].set_part(part, depth[sample]);
            }
        }
    }

    /// Queues a block whose parts have all been submitted, if any of its lanes has passed.
    #[inline(always)]
    pub fn end_block<S: Simd, const N: usize>(&mut self, simd: S, block: usize, passed: Lanes) {
        if passed != [0; MAX_SAMPLES] {
            let tags = self.queue.next().0.get(simd);
            self.queue.push(block, tags, each!(sample in [0, 1, 2, 3] => passed[sample % N]));
        }
    }
}
