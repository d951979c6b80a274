//! Reading an image in a span, by `exact`'s rules.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;
use fearless_simd_macros::simd;
use glam::{DVec2, DVec4};

use super::{Doubles, Four, LANES, WHOLE, by_channel, decode_channel, each_lane};
use crate::compare::range::anisotropy;
use crate::compare::range::interval::Interval;
use crate::compare::range::texture::BYTE_STEP;
use crate::compare::range::tolerances::{DECODING_ERROR, mix_error};
use crate::render::exact::texture::Lookup;
use crate::render::{Footprint, Logarithm, Profile};
use crate::scene::{ColorSpace, MipFilter, TexelFilter, Wrap};

/// A coordinate or a step beyond this is left to the range.
pub(super) const FARTHEST: f64 = 1e6;

/// The values at some uvs, given their steps along x and y; then the least and the greatest that filtering may make of them.
#[simd]
#[inline(never)]
pub(super) fn read<S: Simd>(
    simd: S,
    lookup: &Lookup,
    uv: &[Doubles<S>; 2],
    steps: &[[Doubles<S>; 2]; 2],
) -> [Four<S>; 3] {
    let (sampler, zero, one) = (lookup.sampler, Doubles::splat(simd, 0.0), Doubles::splat(simd, 1.0));
    let lod = if sampler.needs_lod() { lod(lookup.profile, lookup.texture.size(), steps) + lookup.bias } else { zero };
    let is_linear = |filter| if filter == TexelFilter::Linear { one } else { zero };
    let linear = lod.simd_gt(0.0).select(is_linear(sampler.min_filter), is_linear(sampler.mag_filter));
    let lod = lod.max_precise(0.0).min((lookup.layer_count() - 1) as f64);
    let (first, blend) = match sampler.mip_filter {
        MipFilter::None | MipFilter::Nearest => ((lod - 0.5).ceil(), zero),
        MipFilter::Linear => (lod.floor(), coarsen(lod - lod.floor(), lookup.profile.mip_weight_bits, 0.0)),
    };

    let mut value = [zero; 4];
    for (level, weight) in [(first, one - blend), (lod.ceil(), blend)] {
        if weight.simd_gt(0.0).any_true() {
            add_level(lookup, uv, (level, weight), linear, &mut value);
        }
    }
    with_filter_error(lookup, [value; 3], linear * 2.0 + lod.simd_gt(0.0).select(one, zero))
}

/// The same with anisotropy, in some lanes.
#[simd]
#[inline(never)]
pub(super) fn read_along_footprints<S: Simd>(
    simd: S,
    lookup: &Lookup,
    uv: &[Doubles<S>; 2],
    steps: &[[Doubles<S>; 2]; 2],
    lanes: u8,
) -> [Four<S>; 3] {
    let mut found = [[DVec4::ZERO; LANES]; 3];
    for lane in each_lane(lanes) {
        let own = |[u, v]: &[Doubles<S>; 2]| DVec2::new(u[lane], v[lane]);
        let (uv, x, y) = (own(uv), own(&steps[0]), own(&steps[1]));
        let value = lookup.sample(lookup.reading(uv.extend(0.0), || [x, y]));
        let mixes = anisotropy::some_mixes(lookup, uv, [x, y]).hull(Interval::point(value));
        [found[0][lane], found[1][lane], found[2][lane]] = [value, mixes.low, mixes.high];
    }
    let values = [by_channel(simd, &found[0]), by_channel(simd, &found[1]), by_channel(simd, &found[2])];
    with_filter_error(lookup, values, Doubles::splat(simd, 3.0))
}

/// Widens the least and the greatest by the errors of so many nested `mixes`, and of decoding.
#[inline(always)]
fn with_filter_error<S: Simd>(
    lookup: &Lookup,
    [value, mut low, mut high]: [Four<S>; 3],
    mixes: Doubles<S>,
) -> [Four<S>; 3] {
    for i in 0..4 {
        let error = match lookup.space {
            ColorSpace::Srgb if i < 3 => (high[i].sqrt() * BYTE_STEP[0]).max(BYTE_STEP[1]) * DECODING_ERROR,
            _ => mixes * (mix_error(lookup.profile) / 255.0),
        };
        (low[i], high[i]) = ((low[i] - error).max(0.0), (high[i] + error).min(1.0));
    }
    [value, low, high]
}

/// Adds four texels of each lane's level. `linear` is 1 in the lanes that mix them, and 0 in those that take the nearest.
#[inline(always)]
fn add_level<S: Simd>(
    lookup: &Lookup,
    uv: &[Doubles<S>; 2],
    (level, weight): (Doubles<S>, Doubles<S>),
    linear: Doubles<S>,
    sum: &mut Four<S>,
) {
    let (simd, levels) = (level.simd, level.to_array());
    let (mut images, mut sizes) = ([lookup.texture.layer(levels[0] as usize, lookup.space); LANES], [[0.0; LANES]; 2]);
    for lane in 0..LANES {
        if levels[lane] != levels[0] {
            images[lane] = lookup.texture.layer(levels[lane] as usize, lookup.space);
        }
        [sizes[0][lane], sizes[1][lane]] = [images[lane].width().into(), images[lane].height().into()];
    }
    // Along each axis, two texels and the weight of each.
    let mut sides = [[(level, level); 2]; 2];
    for axis in 0..2 {
        let (size, wrap) = (Doubles::load_array(simd, sizes[axis]), lookup.sampler.wrap[axis]);
        let at = uv[axis] * size - linear * 0.5;
        let blend = coarsen(at - at.floor(), lookup.profile.filter_weight_bits, 0.5) * linear;
        sides[axis] = [(wrapped(at.floor(), size, wrap), -blend + 1.0), (wrapped(at.floor() + 1.0, size, wrap), blend)];
    }
    for (y, down) in sides[1] {
        for (x, across) in sides[0] {
            let places = ((y * Doubles::load_array(simd, sizes[0]) + x + WHOLE).to_bits() ^ WHOLE.to_bits()).to_array();
            let mut texels = [0; LANES];
            for lane in 0..LANES {
                // A lane that is not drawn may have any coordinates.
                texels[lane] =
                    images[lane].pixels().get(places[lane] as usize).map_or(0, |&it| u32::from_le_bytes(it).into());
            }
            for i in 0..4 {
                sum[i] += decode_channel(lookup.space, u64x8::load_array(simd, texels), i) * (weight * across * down);
            }
        }
    }
}

#[inline(always)]
fn wrapped<S: Simd>(index: Doubles<S>, size: Doubles<S>, wrap: Wrap) -> Doubles<S> {
    let period = if wrap == Wrap::Mirror { size * 2.0 } else { size };
    match wrap {
        Wrap::Clamp => index.max(0.0).min(size - 1.0),
        Wrap::Repeat | Wrap::Mirror => {
            let within = index - (index / period).floor() * period;
            if wrap == Wrap::Mirror { within.min(period - 1.0 - within) } else { within }
        }
    }
}

/// Keeps only so many fractional bits of a weight, after adding a share of a step.
#[inline(always)]
fn coarsen<S: Simd>(weight: Doubles<S>, bits: Option<u32>, rounding: f64) -> Doubles<S> {
    let Some(steps) = bits.map(|bits| f64::from(1 << bits)) else { return weight };
    (weight * steps + rounding).floor() * steps.recip()
}

#[inline(always)]
fn lod<S: Simd>(profile: &Profile, [width, height]: [u32; 2], steps: &[[Doubles<S>; 2]; 2]) -> Doubles<S> {
    let mut squared = Doubles::splat(steps[0][0].simd, 1.0 / (1_u128 << 64) as f64);
    for &[u, v] in steps {
        let [u, v] = [u * f64::from(width), v * f64::from(height)];
        squared = squared.max_precise(match profile.footprint {
            Footprint::Length => u * u + v * v,
            Footprint::LargestComponent => (u * u).max(v * v),
        });
    }
    match profile.logarithm {
        Logarithm::Exact => Doubles::load_array(squared.simd, squared.to_array().map(libm::log2)) * 0.5,
        Logarithm::Linear => linear_log2(squared.sqrt()),
        Logarithm::LinearOfSquare => linear_log2(squared) * 0.5,
        Logarithm::LinearOfFourth => linear_log2(squared * squared) * 0.25,
    }
}

/// A float's exponent, plus the fraction that follows it.
#[inline(always)]
fn linear_log2<S: Simd>(value: Doubles<S>) -> Doubles<S> {
    let exponent = Doubles::from_bits(value.to_bits() >> 52 | WHOLE.to_bits()) - (WHOLE + 1023.0);
    exponent + (Doubles::from_bits(value.to_bits() << 12 >> 12 | 1.0_f64.to_bits()) - 1.0)
}
