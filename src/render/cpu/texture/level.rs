//! The mip level that each lane reads.
//!
//! Each step is a loop of its own over the batch. Its chain of operations is then short enough for many to overlap.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::{Unit, WEIGHT_BITS, WEIGHT_ONE};
use crate::render::cpu::lanes::{FloatLine, Floats, IntLine, Ints, bits, clamp, each, floats, greater, lesser};
use crate::render::cpu::raster::queue::{BATCH, Channel};
use crate::render::{Footprint, Logarithm};
use crate::scene::MipFilter;

/// A minimax fit of what the linear logarithm lacks, good to 1.2e-4.
const LOG2_FIT: [f32; 3] = [0.438_725_5, -0.239_057_5, 0.082_129_9];

/// A pixel whose squared size in texels is under this has a LOD below zero, by every logarithm.
const MAGNIFIED: f32 = 0.99;

#[derive(Zeroable)]
pub(super) struct Levels {
    /// The square of a pixel's size in texels, and then the level of detail (LOD).
    lod: Channel,
    /// In units of 1/[`WEIGHT_ONE`].
    pub level: [IntLine; BATCH],
    /// The lanes that take the filter for minifying, if that is another.
    pub minified: [u16; BATCH],
}

impl Unit<'_> {
    /// A job's steps in texels along x and along y, from those in uv.
    #[inline(always)]
    pub(super) fn in_texels<S: Simd>(&self, simd: S, steps: &[[Channel; 2]; 2], job: usize) -> [[Floats<S>; 2]; 2] {
        each!(axis in [0, 1] => each!(i in [0, 1] => steps[axis][i][job].get(simd) * self.texels.size[i] as f32))
    }
}

impl Levels {
    /// Notes the size of a job's pixels, from their steps in texels.
    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, footprint: Footprint, steps: [[Floats<S>; 2]; 2], job: usize) {
        let [x, y] = each!(axis in [0, 1] => {
            let [u, v] = each!(i in [0, 1] => steps[axis][i] * steps[axis][i]);
            match footprint {
                Footprint::Length => u + v,
                Footprint::LargestComponent => greater(u, v),
            }
        });
        // A step that is not a number comes from a fold seen edge on, where a pixel spans the texture.
        self.lod[job].set(lesser(greater(x, y), floats(x.simd, 1e18)));
    }

    /// Chooses the levels of the first `count` jobs, which have been measured.
    #[simd]
    #[inline(never)]
    pub fn choose<S: Simd>(&mut self, simd: S, unit: Unit, count: usize) {
        let lods = &mut self.lod[..count.min(BATCH)];
        let mut largest = floats(simd, 0.0);
        if unit.biases.is_none() && unit.bias <= 0.0 && lods[0].0[0] < MAGNIFIED {
            for lod in &*lods {
                largest = largest.max(lod.get(simd));
            }
            if largest.simd_lt(MAGNIFIED).all_true() {
                (self.level, self.minified) = Zeroable::zeroed();
                return;
            }
        }
        take_logarithms(simd, unit.profile.logarithm, lods);
        let mut bias = unit.bias;
        if let Some(biases) = unit.biases {
            for (lod, own) in lods.iter_mut().zip(biases) {
                lod.set(lod.get(simd) + own.get(simd));
            }
            bias = 0.0;
        }
        if unit.sampler.min_filter != unit.sampler.mag_filter {
            for (minified, lod) in self.minified.iter_mut().zip(&*lods) {
                *minified = bits((lod.get(simd) + bias).simd_gt(0.0));
            }
        }
        let (last, is_nearest) = ((unit.texels.levels - 1) as f32, unit.sampler.mip_filter == MipFilter::Nearest);
        let kept = -1 << WEIGHT_BITS.saturating_sub(unit.profile.mip_weight_bits.unwrap_or(WEIGHT_BITS));
        for lod in lods.iter_mut().filter(|_| is_nearest) {
            lod.set((clamp(lod.get(simd) + bias, 0.0, last) - 0.5).ceil());
        }
        let bias = if is_nearest { 0.0 } else { bias };
        for (out, lod) in self.level.iter_mut().zip(&*lods) {
            out.set((clamp(lod.get(simd) + bias, 0.0, last) * WEIGHT_ONE as f32).to_int::<Ints<S>>() & kept);
        }
    }
}

/// Turns the square of each size into log₂ of that size.
#[inline(always)]
fn take_logarithms<S: Simd>(simd: S, logarithm: Logarithm, lines: &mut [FloatLine]) {
    /// One loop for each formula, so that none has a branch in it.
    macro_rules! map {
        ($value:ident => $result:expr) => {
            for line in lines {
                let $value = line.get(simd);
                line.set($result);
            }
        };
    }
    match logarithm {
        Logarithm::Linear => map!(squared => linear_log2(squared.sqrt())),
        Logarithm::LinearOfSquare => map!(squared => linear_log2(squared) * 0.5),
        Logarithm::LinearOfFourth => map!(squared => linear_log2(squared * squared) * 0.25),
        Logarithm::Exact => map!(squared => {
            let linear = linear_log2(squared);
            let t = linear - linear.floor();
            (linear + (t - t * t) * ((t * LOG2_FIT[2] + LOG2_FIT[1]) * t + LOG2_FIT[0])) * 0.5
        }),
    }
}

/// log₂, exact at powers of two and linear between them: a float's bits, read as an integer.
#[inline(always)]
fn linear_log2<S: Simd>(value: Floats<S>) -> Floats<S> {
    (value.bitcast::<Ints<S>>() - 1.0_f32.to_bits() as i32).to_float::<Floats<S>>() * (1.0 / (1 << 23) as f32)
}
