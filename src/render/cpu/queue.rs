//! Blocks that are waiting to be shaded, all of one draw and one kind of face.

use std::ops::Range;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;

use super::lanes::{FloatLine, IntLine, Ints};
use super::layout::{BLOCKS, MAX_SAMPLES};

/// Blocks that go through each stage of shading together.
///
/// A stage is then a short loop with its branches outside it, whose turns overlap in the processor,
/// and what passes between stages still fits the first-level cache.
pub(super) const BATCH: usize = 16;

/// Room for what is left of a batch, and both sheets of a folded quad that fills the tile.
const CAPACITY: usize = BATCH + 2 * BLOCKS;

/// One block's worth of shading.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Job {
    pub block: u32,
    /// The tag of every lane, or [`MIXED`].
    pub tag: i32,
    /// For each sample, the lanes whose result goes there.
    pub samples: [u16; MAX_SAMPLES],
}

/// Stands in a job for the tag of lanes that differ.
pub(super) const MIXED: i32 = -1;

#[derive(Zeroable)]
pub(super) struct Queue {
    len: usize,
    jobs: [Job; CAPACITY],
    /// Of mixed jobs. Unused lanes copy a used one, so that every lane can be shaded.
    tags: [IntLine; CAPACITY],
    /// Of masked jobs, which write it once their alpha is known.
    depth: [[FloatLine; MAX_SAMPLES]; CAPACITY],
}

/// At most [`BATCH`] jobs.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub jobs: &'a [Job],
    pub tags: &'a [IntLine],
    pub depth: &'a [[FloatLine; MAX_SAMPLES]],
}

impl Queue {
    pub fn holds_a_batch(&self) -> bool {
        self.len >= BATCH
    }

    /// The depth of the job that is pushed next.
    pub fn next_depth(&mut self) -> &mut [FloatLine; MAX_SAMPLES] {
        &mut self.depth[self.len]
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, block: usize, tags: Ints<S>, samples: [u16; MAX_SAMPLES]) {
        let mut tag = tags[0];
        if tags.simd_eq(tag).any_false() {
            self.tags[self.len].set(tags);
            tag = MIXED;
        }
        self.jobs[self.len] = Job { block: block as u32, tag, samples };
        self.len += 1;
    }

    /// Empties the queue.
    pub fn drain(&mut self) -> impl Iterator<Item = Batch<'_>> {
        let len = std::mem::take(&mut self.len);
        let queue = &*self;
        (0..len).step_by(BATCH).map(move |start| {
            let range = start..len.min(start + BATCH);
            Batch { jobs: &queue.jobs[range.clone()], tags: &queue.tags[range.clone()], depth: &queue.depth[range] }
        })
    }
}

impl Batch<'_> {
    /// The jobs in runs that share their faces: one mixed job, or many that have the one tag given.
    ///
    /// A large face is loaded once for its run; small ones are gathered lane by lane.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, i32)> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let (start, tag) = (end, self.jobs.get(end)?.tag);
            end += 1;
            while tag != MIXED && self.jobs.get(end).is_some_and(|job| job.tag == tag) {
                end += 1;
            }
            Some((start..end.min(BATCH), tag))
        })
    }

    /// The tags of a job's lanes.
    #[inline(always)]
    pub fn tags<S: Simd>(&self, simd: S, job: usize) -> Ints<S> {
        match self.jobs[job].tag {
            MIXED => self.tags[job].get(simd),
            tag => Ints::splat(simd, tag),
        }
    }

    /// The index of each job.
    #[inline(always)]
    pub fn indices(&self) -> Range<usize> {
        0..self.jobs.len().min(BATCH)
    }
}
