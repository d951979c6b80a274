//! Texture filtering begins: where to read, and with what weights.

use std::ops::Range;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Mat4;

use super::level::Levels;
use super::texels::{MOST_LEVELS, Texels};
use super::{Unit, WEIGHT_BITS, WEIGHT_ONE};
use crate::render::Profile;
use crate::render::cpu::lanes::halves::high_products;
use crate::render::cpu::lanes::indexed::load;
use crate::render::cpu::lanes::part::{IntPart, Part, mask_of, parts, splat, splat_int};
use crate::render::cpu::lanes::prefetch::prefetch;
use crate::render::cpu::lanes::transpose::gather;
use crate::render::cpu::lanes::{IntLine, at_least, clamp, each, floats};
use crate::render::cpu::raster::queue::{BATCH, Batch, Channel};
use crate::render::rules::ANISOTROPY_SLACK;
use crate::scene::state::SamplerState;
use crate::scene::{TexelFilter, Wrap};

/// A texel's side in fixed point. A position's texel and its fraction then lie in its high and low 16 bits.
const TEXEL_SIDE: i32 = 1 << 16;

/// Texture coordinates, and their steps along x and along y.
#[derive(Zeroable)]
pub(crate) struct Coordinates {
    pub uv: [Channel; 2],
    pub steps: [[Channel; 2]; 2],
}

/// The pairs of texels that a batch reads: an upper and a lower one from each of two levels.
#[derive(Zeroable)]
pub(crate) struct Taps {
    levels: Levels,
    /// The coordinates, once they are wrapped.
    wrapped: [Channel; 2],
    /// How many levels each job reads: 2 if any lane lies between them.
    pub(super) count: [usize; BATCH],
    /// The upper left texel in each level.
    pub(super) texel: [[IntLine; 2]; BATCH],
    /// The left and right weights of each level's upper and lower pair, in the low and high 16 bits.
    pub(super) weights: [[[IntLine; 2]; 2]; BATCH],
}

impl Taps {
    /// Reads an image into `out`, with `spare` as room to work in.
    #[simd]
    #[inline(never)]
    pub fn sample<S: Simd>(
        &mut self,
        simd: S,
        unit: Unit,
        at: &Coordinates,
        jobs: usize,
        (out, spare): (&mut [Channel; 4], &mut [Channel; 4]),
    ) {
        if unit.sampler.anisotropy.min(unit.profile.max_anisotropy) > 1 {
            return self.sample_along_footprints(simd, unit, at, jobs, (out, spare));
        }
        if unit.sampler.needs_lod() {
            for job in 0..jobs.min(BATCH) {
                self.levels.measure(unit.profile.footprint, unit.in_texels(simd, &at.steps, job), job);
            }
            self.levels.choose(simd, unit, jobs);
        }
        self.locate(simd, unit, &at.uv, jobs);
        self.filter(simd, unit.texels, jobs, out);
    }

    /// Anisotropic filtering. The samples of one job take the place of a batch.
    #[simd]
    #[inline(never)]
    fn sample_along_footprints<S: Simd>(
        &mut self,
        simd: S,
        unit: Unit,
        at: &Coordinates,
        jobs: usize,
        (out, spare): (&mut [Channel; 4], &mut [Channel; 4]),
    ) {
        let (zero, one) = (floats(simd, 0.0), floats(simd, 1.0));
        let most = unit.sampler.anisotropy.min(unit.profile.max_anisotropy) as f32;
        // Until a job's colours are known, their place holds its longer step and its number of samples.
        for job in 0..jobs.min(BATCH) {
            let steps = unit.in_texels(simd, &at.steps, job);
            let [x, y] = each!(axis in [0, 1] => steps[axis][0] * steps[axis][0] + steps[axis][1] * steps[axis][1]);
            let (taller, usable) = (y.simd_gt(x), (x + y).simd_lt(1e30) & (x + y).simd_gt(0.0));
            let elongation = usable.select(clamp(taller.select(y / x, x / y).sqrt(), 1.0, most), one);
            let shortened = each!(axis in [0, 1] => each!(i in [0, 1] => steps[axis][i] / elongation));
            self.levels.measure(unit.profile.footprint, shortened, job);
            for i in 0..2 {
                let [x, y] = each!(axis in [0, 1] => at.steps[axis][i][job].get(simd));
                out[i][job].set(usable.select(taller.select(y, x), zero));
            }
            out[2][job].set((elongation - ANISOTROPY_SLACK).ceil());
        }
        self.levels.choose(simd, unit, jobs);
        let levels = self.levels.level;
        for job in 0..jobs.min(BATCH) {
            let [u, v, samples] = each!(i in [0, 1, 2] => out[i][job].get(simd));
            let (count, spacing) = ((samples.reduce_max() as usize).min(BATCH), one / (samples + 1.0));
            for sample in 0..count {
                self.levels.level[sample] = levels[job];
                for (i, along) in [u, v].into_iter().enumerate() {
                    spare[i][sample].set(at.uv[i][job].get(simd) + along * (spacing * (sample + 1) as f32 - 0.5));
                }
            }
            self.locate(simd, unit, spare.first_chunk().expect("two of four"), count);
            self.filter(simd, unit.texels, count, spare);
            for i in 0..4 {
                let mut sum = zero;
                for sample in 0..count {
                    sum += samples.simd_gt(sample as f32).select(spare[i][sample].get(simd), zero);
                }
                out[i][job].set(sum / samples);
            }
        }
    }

    /// Finds the texels of the first `count` jobs, whose levels are known.
    #[simd]
    #[inline(never)]
    fn locate<S: Simd>(&mut self, simd: S, unit: Unit, at: &[Channel; 2], count: usize) {
        let (Unit { profile, texels, sampler, .. }, count) = (unit, count.min(BATCH));
        for axis in 0..2 {
            for job in 0..count {
                self.wrapped[axis][job].set(wrap(at[axis][job].get(simd), sampler.wrap[axis]));
            }
        }
        if texels.levels == 1 {
            self.levels.level = Zeroable::zeroed();
        }
        let [minifying, magnifying] =
            each!(it in [sampler.min_filter, sampler.mag_filter] => Steps::new(simd, profile, it));
        let (mut job, last) = (0, texels.levels - 1);
        while job < count {
            // The lanes of many blocks in a row are nearly always at one level.
            let (start, first) = (job, self.levels.level[job].0[0] & -WEIGHT_ONE);
            let mut fractions = splat_int(simd, 0);
            while job < count && sampler.min_filter == sampler.mag_filter {
                let mut so_far = fractions;
                for part in parts::<S>() {
                    so_far |= self.levels.level[job].part(simd, part) ^ first;
                }
                if (so_far & -WEIGHT_ONE).simd_ne(0).any_true() {
                    break;
                }
                (fractions, job) = (so_far, job + 1);
            }
            if job > start {
                let (finer, between) = (first >> WEIGHT_BITS, fractions.simd_gt(0).any_true());
                self.count[start..job].fill(1 + usize::from(between));
                self.locate_run(simd, start..job, 0, Layout::of_level(simd, texels, finer), magnifying);
                for job in (start..job).step_by(2) {
                    self.prefetch(simd, texels, job);
                }
                if between {
                    self.locate_run(
                        simd,
                        start..job,
                        1,
                        Layout::of_level(simd, texels, (finer + 1).min(last)),
                        magnifying,
                    );
                }
                continue;
            }
            self.count[job] = if texels.levels > 1 { 2 } else { 1 };
            for part in parts::<S>() {
                let (mut steps, minified) = (magnifying, mask_of(simd, self.levels.minified[job], part));
                steps.offset = minified.select(minifying.offset, steps.offset);
                steps.kept = minified.select(minifying.kept, steps.kept);
                for coarser in 0..self.count[job] {
                    let level = (self.levels.level[job].part(simd, part) >> WEIGHT_BITS) + coarser as i32;
                    self.locate_in_level(simd, (job, part), coarser, Layout::of_lanes(texels, level.min(last)), steps);
                }
            }
            self.prefetch(simd, texels, job);
            job += 1;
        }
    }

    #[inline(always)]
    fn locate_run<S: Simd>(&mut self, simd: S, jobs: Range<usize>, coarser: usize, layout: Layout<S>, steps: Steps<S>) {
        for job in jobs {
            for part in parts::<S>() {
                self.locate_in_level(simd, (job, part), coarser, layout, steps);
            }
        }
    }

    /// Asks for the finer level's texels at a job's right side. Its neighbour's mostly lie in the same cache lines.
    #[inline(always)]
    fn prefetch<S: Simd>(&self, simd: S, texels: &Texels, job: usize) {
        let upper = texels.data.as_ptr().wrapping_add(1);
        for lane in [3, 7, 11, 15] {
            let texel = load(&self.texel[job % BATCH][0].0[lane]) as u32 as usize;
            for row in [upper, upper.wrapping_add(texels.stride as usize)] {
                prefetch(simd, row.wrapping_add(texel));
            }
        }
    }

    /// `coarser` is 0 for the first of a part's two levels, and 1 for the second.
    #[inline(always)]
    fn locate_in_level<S: Simd>(
        &mut self,
        simd: S,
        (job, part): (usize, usize),
        coarser: usize,
        layout: Layout<S>,
        steps: Steps<S>,
    ) {
        let uv = each!(axis in [0, 1] => self.wrapped[axis][job].part(simd, part));
        let fraction = self.levels.level[job].part(simd, part) & (WEIGHT_ONE - 1);
        let weight = if coarser == 0 { splat_int(simd, WEIGHT_ONE) - fraction } else { fraction };
        self.set::<S>((job, part), coarser, pairs(layout, uv, weight, steps));
    }

    /// The same in a volume, at positions in the mesh's space. Two slices take the place of two levels.
    #[simd]
    #[inline(never)]
    pub fn locate_in_volume<S: Simd>(
        &mut self,
        simd: S,
        (profile, sampler): (&Profile, SamplerState),
        texels: &Texels,
        (slices, from_object): (i32, &Mat4),
        positions: &[Channel; 4],
        batch: &Batch,
    ) {
        let m = from_object.to_cols_array_2d();
        let (steps, layout) = (Steps::new(simd, profile, sampler.mag_filter), Layout::of_level(simd, texels, 0));
        let [before, after] = if sampler.wrap[2] == Wrap::Repeat { [slices - 1, 0] } else { [0, slices - 1] };
        for job in batch.indices() {
            for part in parts::<S>() {
                let p = each!(i in [0, 1, 2, 3] => positions[i][job].part(simd, part));
                let point =
                    each!(i in [0, 1, 2, 3] => p[0] * m[0][i] + p[1] * m[1][i] + p[2] * m[2][i] + p[3] * m[3][i]);
                let [u, v, r] = each!(axis in [0, 1, 2] => wrap(point[axis] / point[3], sampler.wrap[axis]));
                // There may be more slices than 16 bits count, so depth is in the units of a weight.
                let depth = (r * (slices * WEIGHT_ONE) as f32 + steps.offset * (WEIGHT_ONE as f32 / TEXEL_SIDE as f32))
                    .to_int::<IntPart<S>>();
                let (second, weight) = (depth >> WEIGHT_BITS, depth & steps.kept >> (16 - WEIGHT_BITS));
                let first = second.simd_gt(0).select(second - 1, splat_int(simd, before));
                // On the far face, the nearest filter takes the first slice past the end too.
                let [first, second] =
                    each!(slice in [first, second] => slice.simd_lt(slices).select(slice, splat_int(simd, after)));
                self.count[job] = 2;
                for (level, slice, weight) in [(0, first, splat_int(simd, WEIGHT_ONE) - weight), (1, second, weight)] {
                    self.set::<S>(
                        (job, part),
                        level,
                        pairs(Layout { start: slice * texels.slice, ..layout }, [u, v], weight, steps),
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, (job, part): (usize, usize), level: usize, [texel, upper, lower]: [IntPart<S>; 3]) {
        self.texel[job][level].set_part(part, texel);
        self.weights[job][level][0].set_part(part, upper);
        self.weights[job][level][1].set_part(part, lower);
    }
}

/// Brings a coordinate into 0..=1.
#[inline(always)]
fn wrap<S: Simd, V: SimdFloat<S, Element = f32>>(t: V, wrap: Wrap) -> V {
    match wrap {
        Wrap::Clamp => clamp(t, 0.0, 1.0),
        Wrap::Repeat => at_least(t - t.floor(), 0.0),
        Wrap::Mirror => at_least((t - (t * 0.5).round_ties_even() * 2.0).abs(), 0.0),
    }
}

/// Where each lane's mip level lies, and its size.
#[derive(Clone, Copy)]
struct Layout<S: Simd> {
    start: IntPart<S>,
    /// The texels from one column to the next and from one row to the next, in the low and high 16 bits.
    strides: IntPart<S>,
    /// In units of 1/[`TEXEL_SIDE`] texel.
    size: [Part<S>; 2],
}

impl<S: Simd> Layout<S> {
    #[inline(always)]
    fn of_level(simd: S, texels: &Texels, level: i32) -> Self {
        let level = &texels.layouts[level as usize % MOST_LEVELS];
        let size = each!(axis in [0, 1] => splat(simd, level.size[axis]) * TEXEL_SIDE as f32);
        Self { start: splat_int(simd, level.start), strides: splat_int(simd, 1 | texels.stride << 16), size }
    }

    #[inline(always)]
    fn of_lanes(texels: &Texels, levels: IntPart<S>) -> Self {
        let (simd, levels) = (levels.token(), levels.as_slice());
        let [start, width, height, _] =
            gather!(simd, lane => bytemuck::cast(texels.layouts[levels[lane] as usize % MOST_LEVELS]));
        Self {
            start: start.bitcast(),
            strides: splat_int(simd, 1 | texels.stride << 16),
            size: [width * TEXEL_SIDE as f32, height * TEXEL_SIDE as f32],
        }
    }
}

/// Rounds a position in texels, in fixed point, to the bits that the weights keep.
#[derive(Clone, Copy)]
struct Steps<S: Simd> {
    /// Half a step, and half a texel: centres lie at +0.5, and the border adds one.
    offset: Part<S>,
    /// The bits of the fraction that are kept.
    kept: IntPart<S>,
}

impl<S: Simd> Steps<S> {
    #[inline(always)]
    fn new(simd: S, profile: &Profile, filter: TexelFilter) -> Self {
        let bits = match filter {
            // This is bilinear filtering with no bits in its weights.
            TexelFilter::Nearest => Some(0),
            TexelFilter::Linear => profile.filter_weight_bits,
        };
        let step = TEXEL_SIDE >> bits.unwrap_or(WEIGHT_BITS).min(WEIGHT_BITS);
        Self { offset: splat(simd, (TEXEL_SIDE + step) as f32 / 2.0), kept: splat_int(simd, TEXEL_SIDE - step) }
    }
}

/// The upper left texel in one level, and the packed weights of the upper and the lower pair.
#[inline(always)]
fn pairs<S: Simd>(layout: Layout<S>, uv: [Part<S>; 2], weight: IntPart<S>, steps: Steps<S>) -> [IntPart<S>; 3] {
    let [x, y] = each!(axis in [0, 1] => (uv[axis] * layout.size[axis] + steps.offset).to_int::<IntPart<S>>());
    let upper = layout.start
        + ((x.cast_unsigned() >> 16).cast_signed() | y & !0xffff)
            .bitcast::<S::i16s>()
            .pairwise_dot_product(layout.strides.bitcast::<S::i16s>());

    // Taking three weights from the rest makes the four sum to `weight` exactly.
    let right = high_products::<S>(weight, x & steps.kept);
    let columns = (weight - right) | right << 16;
    let down = y & steps.kept;
    let lower = high_products::<S>(columns, down | down << 16);
    [upper, columns - lower, lower]
}
