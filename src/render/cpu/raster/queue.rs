//! Blocks that are waiting to be shaded, all of one draw and one kind of face.

use std::ops::Range;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;

use crate::render::cpu::lanes::part::{IntPart, splat_int};
use crate::render::cpu::lanes::{FloatLine, IntLine, Ints, LANES, bits};
use crate::render::cpu::layout::{BLOCKS, MAX_SAMPLES, Rect, block_index};

/// Blocks that go through each stage of shading together.
///
/// A stage is then a short loop with its branches outside it, whose iterations overlap in the processor,
/// and what passes between stages still fits the first-level cache.
pub(crate) const BATCH: usize = LANES;

/// One number for each lane of a batch.
pub(crate) type Channel = [FloatLine; BATCH];

/// Room for what is left of a batch and both sides of a folded quad that fills the tile, and for
/// reading one batch beyond that.
const CAPACITY: usize = 2 * BATCH + 2 * BLOCKS;

/// For each sample, the lanes whose result goes there. With one sample, all four are alike.
pub(crate) type Lanes = [u16; MAX_SAMPLES];

/// Stands for the tag of a job whose lanes differ.
pub(crate) const MIXED: i32 = -1;

/// A job is one block's worth of shading.
#[derive(Zeroable)]
pub(crate) struct Queue {
    len: usize,
    blocks: [u8; CAPACITY],
    /// The tag of every lane, or [`MIXED`].
    tag: [i32; CAPACITY],
    samples: [Lanes; CAPACITY],
    /// Of mixed jobs. Unused lanes copy a used one, so that every lane can be shaded.
    tags: [IntLine; CAPACITY],
    /// Of jobs with a late depth test, which write it once their alpha is known.
    depth: [[IntLine; MAX_SAMPLES]; CAPACITY],
}

/// At most [`BATCH`] jobs.
pub(crate) struct Batch<'a> {
    len: usize,
    /// A bit for each job that is the last of its [run](Batch::runs).
    ends: u32,
    blocks: &'a [u8; BATCH],
    tag: &'a [i32; BATCH],
    pub samples: &'a [Lanes; BATCH],
    pub tags: &'a [IntLine; BATCH],
    pub depth: &'a [[IntLine; MAX_SAMPLES]; BATCH],
}

impl Queue {
    pub fn holds_a_batch(&self) -> bool {
        self.len >= BATCH
    }

    /// The tags and the depths of the job that is pushed next.
    #[inline(always)]
    pub fn next(&mut self) -> (&mut IntLine, &mut [IntLine; MAX_SAMPLES]) {
        (&mut self.tags[self.len], &mut self.depth[self.len])
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, block: usize, tags: Ints<S>, samples: Lanes) {
        let (job, tag) = (self.len, tags[0]);
        self.tag[job] = if tags.simd_eq(tag).all_true() { tag } else { MIXED };
        self.tags[job].set(tags);
        (self.blocks[job], self.samples[job]) = (block as u8, samples);
        self.len += 1;
    }

    /// Queues every sample of a rectangle of blocks, under one tag.
    #[inline(always)]
    pub fn push_whole(&mut self, blocks: Rect, tag: i32) {
        let width = blocks.columns().len();
        for row in blocks.rows() {
            // Writing a whole batch and counting only some of it takes no loop.
            let first = block_index(blocks.first[0], row) as u8;
            self.blocks[self.len..][..BATCH].copy_from_slice(&std::array::from_fn::<_, BATCH, _>(|i| first + i as u8));
            self.tag[self.len..][..BATCH].fill(tag);
            self.samples[self.len..][..BATCH].fill([u16::MAX; MAX_SAMPLES]);
            self.len += width;
        }
    }

    /// Empties the queue, and says how many jobs it held.
    pub fn take(&mut self) -> usize {
        std::mem::take(&mut self.len)
    }

    /// Some of the jobs that were taken.
    #[inline(always)]
    pub fn batch<S: Simd>(&self, simd: S, jobs: Range<usize>) -> Batch<'_> {
        fn from<T>(items: &[T], start: usize) -> &[T; BATCH] {
            items[start..].first_chunk().expect("the capacity leaves room")
        }
        let (start, len) = (jobs.start, jobs.len().min(BATCH));
        let (tag, next) = (
            Ints::load_array_ref(simd, from(&self.tag, start)),
            Ints::load_array_ref(simd, from(&self.tag, start + 1)),
        );
        let ends = u32::from(bits(tag.simd_ne(next) | tag.simd_eq(MIXED)));
        Batch {
            len,
            ends: (ends | 1 << (len - 1)) & ((1 << len) - 1),
            blocks: from(&self.blocks, start),
            tag: from(&self.tag, start),
            samples: from(&self.samples, start),
            tags: from(&self.tags, start),
            depth: from(&self.depth, start),
        }
    }
}

impl<'a> Batch<'a> {
    /// Whether the lanes of any job differ in their faces.
    pub fn is_mixed(&self) -> bool {
        self.tag[self.indices()].contains(&MIXED)
    }

    /// The same, with other tags for its mixed jobs.
    pub fn with_tags(&self, tags: &'a [IntLine; BATCH]) -> Self {
        Self { tags, ..*self }
    }

    /// The jobs in runs that share their faces: one mixed job, or many that have the one tag given.
    ///
    /// A large face is loaded once for its run; small ones are gathered lane by lane.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, i32)> {
        let (mut ends, mut start) = (self.ends, 0);
        std::iter::from_fn(move || {
            let end = (ends != 0).then(|| ends.trailing_zeros() as usize % BATCH + 1)?;
            ends &= ends - 1;
            let first = std::mem::replace(&mut start, end) % BATCH;
            Some((first..end, self.tag[first]))
        })
    }

    /// The index of a job's block.
    #[inline(always)]
    pub fn block(&self, job: usize) -> usize {
        usize::from(self.blocks[job]) % BLOCKS
    }

    /// The tags of a job's lanes.
    #[inline(always)]
    pub fn tags<S: Simd>(&self, simd: S, job: usize) -> Ints<S> {
        match self.tag[job] {
            MIXED => self.tags[job].get(simd),
            tag => Ints::splat(simd, tag),
        }
    }

    /// The same in one part.
    #[inline(always)]
    pub fn part_of_tags<S: Simd>(&self, simd: S, job: usize, part: usize) -> IntPart<S> {
        match self.tag[job] {
            MIXED => self.tags[job].part(simd, part),
            tag => splat_int(simd, tag),
        }
    }

    /// The index of each job.
    #[inline(always)]
    pub fn indices(&self) -> Range<usize> {
        0..self.len.min(BATCH)
    }
}
