//! The values that reading a texture may give.

use glam::{DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};
use smallvec::SmallVec;

use super::anisotropy;
use super::interval::Interval;
use super::lod::{Footprints, lods};
use super::query::Query;
use super::texels::{ANYTHING, MOST_TEXELS, in_layer};
use super::tolerances::{DECODING_ERROR, TRANSFORM_ERROR, mix_error};
use super::weight_bounds::{Place, WeightBounds};
use crate::compare::Cause;
use crate::render::exact::shade::Shader;
use crate::render::exact::texture::{Lookup, Reading, wrapped};
use crate::scene::{Attribute, ColorSpace, DrawTexture, MipFilter, TexelFilter};

/// Where a texture may be read with a filter. The third coordinate is a volume's.
type Point<'a> = &'a dyn Fn(TexelFilter) -> Interval;

/// At the face's own uv, or at its place in a volume.
pub(super) fn sample(query: &Query, shader: &Shader, lookup: &Lookup, place: &Place) -> Interval {
    let (freedoms, footprints) = (query.freedoms, Footprints::of(query, shader, place));
    let point = |filter| {
        let (mut weights, nearest) = (place.weights.clone(), filter == TexelFilter::Nearest);
        if nearest && freedoms.has(Cause::TexelBoundary) {
            weights.relative = weights.relative.max(query.tolerances.interpolation);
        } else if nearest && !freedoms.has(Cause::Snapping) && !freedoms.has(Cause::Clipping) {
            weights = WeightBounds {
                centre: weights.centre,
                centroid_offsets: weights.centroid_offsets,
                ..Default::default()
            };
        }
        match lookup.texture {
            DrawTexture::Volume { from_object, .. } => projected(transformed(from_object.as_dmat4(), shader, &weights)),
            DrawTexture::Image(_) => weights.apply(shader.corners(Attribute::Uv)),
        }
    };
    within(query, lookup, lods(query, lookup, &footprints), &footprints, &point)
}

/// At any coordinates, and at levels of detail that are not yet clamped.
pub(super) fn within(
    query: &Query,
    lookup: &Lookup,
    [finest, coarsest]: [f64; 2],
    footprints: &Footprints,
    point: Point,
) -> Interval {
    let sampler = lookup.sampler;
    if lookup.anisotropy() > 1 {
        let mixes = anisotropy::sample(query, lookup, point(TexelFilter::Linear), footprints, coarsest);
        let is_free = query.freedoms.has(Cause::Anisotropy);
        return if is_free { with_filter_error(query, lookup, mixes, 3.0, coarsest) } else { mixes };
    }
    let last = (lookup.layer_count() - 1) as f64;
    let minified = || {
        let levels = [finest, coarsest].map(|lod| lod.clamp(0.0, last));
        let levels = match sampler.mip_filter {
            MipFilter::None | MipFilter::Linear => {
                return filtered(query, lookup, point, sampler.min_filter, levels);
            }
            MipFilter::Nearest => (levels[0] - 0.5).ceil() as u32..=(levels[1] + 0.5).min(last) as u32,
        };
        let each = levels.map(|level| filtered(query, lookup, point, sampler.min_filter, [level.into(); 2]));
        each.fold(Interval::EMPTY, Interval::hull)
    };
    if sampler.min_filter == sampler.mag_filter {
        return minified();
    }
    // OpenGL may go on magnifying for half a level, lest nearest texels of a mip level look sharper than that.
    let is_late = query.tolerances.late_minifying && query.freedoms.has(Cause::MipLevel);
    let is_late = is_late && sampler.mag_filter == TexelFilter::Linear && sampler.mip_filter != MipFilter::None;
    let magnified = (finest <= if is_late { 0.5 } else { 0.0 })
        .then(|| filtered(query, lookup, point, sampler.mag_filter, [0.0; 2]));
    magnified.into_iter().chain((coarsest > 0.0 || finest == 0.0).then(minified)).fold(Interval::EMPTY, Interval::hull)
}

/// One filter, at levels of detail from `finest` to `coarsest`.
fn filtered(
    query: &Query,
    lookup: &Lookup,
    point: Point,
    filter: TexelFilter,
    [finest, coarsest]: [f64; 2],
) -> Interval {
    let (freedoms, tolerances) = (query.freedoms, query.tolerances);
    // With nearest texels, the freedom that moves a coordinate is named for the boundary that it crosses.
    let (nearest, coarseness) = match filter {
        TexelFilter::Nearest => (true, Cause::TexelBoundary),
        TexelFilter::Linear => (false, Cause::FilterWeights),
    };
    let (volume, point) = match (lookup.texture, point(filter)) {
        (DrawTexture::Volume { .. }, point) => (true, point),
        (DrawTexture::Image(_), uv) => (false, Interval { low: uv.low.with_z(finest), high: uv.high.with_z(coarsest) }),
    };
    let (mut low, mut high, mut finest, mut coarsest) = (point.low.xy(), point.high.xy(), point.low.z, point.high.z);
    let coarse = freedoms.has(coarseness);
    if !coarse && low == high && finest == coarsest {
        let (point, lod) = (low.extend(finest), if volume { 0.0 } else { finest });
        return Interval::point(lookup.sample(Reading { point, lod, filter, along: DVec2::ZERO, samples: 1 }));
    }
    let texel_step = if coarse { tolerances.texel_step } else { 0.0 };
    if coarse {
        (low, high) = (low - tolerances.coordinate_step, high + tolerances.coordinate_step);
    }
    let count = lookup.layer_count() as u32;
    if volume {
        // Slices take the place of mip levels.
        let room = texel_step + if coarse { tolerances.coordinate_step * f64::from(count) } else { 0.0 };
        let slice = |at: f64| if nearest { at.floor() } else { at - 0.5 };
        (finest, coarsest) = (slice(finest * f64::from(count) - room), slice(coarsest * f64::from(count) + room));
        if !(0.0..=MOST_TEXELS).contains(&(coarsest - finest)) {
            return ANYTHING;
        }
    }

    // The result is linear in the mip level between whole levels, so its extremes are at those or the ends.
    let first = finest.floor();
    let faulty_cache = tolerances.texture_cache && coarse && !nearest && !volume;
    let level = |step: u32| wrapped(first + f64::from(step), count, lookup.sampler.wrap[2]) as usize;
    let by_level: SmallVec<[Interval; 4]> = (0..=(coarsest.ceil() - first) as u32)
        .map(|step| in_layer(lookup, level(step), nearest, [low, high], texel_step, faulty_cache))
        .collect();
    let at = |level: f64| {
        let [below, above] = [level.floor(), level.ceil()].map(|whole| by_level[(whole - first) as usize]);
        below.lerp(above, level - level.floor())
    };
    let between = by_level.iter().take(by_level.len() - 1).skip(1);
    let interval = between.fold(at(finest).hull(at(coarsest)), |interval, &level| interval.hull(level));
    if !freedoms.has(Cause::FilterWeights) {
        return interval;
    }
    let mixes = if nearest { 0 } else { 2 } + u8::from(if volume { !nearest } else { coarsest > 0.0 });
    with_filter_error(query, lookup, interval, mixes.into(), coarsest)
}

/// Widens what filtering gives by the errors of so many nested `mixes`, of decoding, and of making the levels up to `lod`.
fn with_filter_error(query: &Query, lookup: &Lookup, interval: Interval, mixes: f64, lod: f64) -> Interval {
    let halvings = match lookup.texture {
        DrawTexture::Image(texture) if texture.given.is_none() => lod.clamp(0.0, (lookup.layer_count() - 1) as f64),
        DrawTexture::Image(_) | DrawTexture::Volume { .. } => 0.0,
    };
    let drift = query.freedoms.of(Cause::MipLevel, halvings * query.tolerances.halving);
    let in_bytes = (mixes * mix_error(lookup.profile) + drift) / 255.0;
    let error = match lookup.space {
        ColorSpace::Raw => DVec4::splat(in_bytes),
        // Decoded texels need more than 8 bits, so only alpha may be mixed in 8.
        ColorSpace::Srgb => (byte_step(interval.high.xyz()) * (DECODING_ERROR + drift)).extend(in_bytes),
    };
    interval.widened(error).saturated()
}

/// A box that holds the point of a face, after a matrix has taken it from the mesh's own space.
pub(super) fn transformed(matrix: DMat4, shader: &Shader, weights: &WeightBounds) -> Interval {
    let position = weights.apply(shader.corners(Attribute::Position));
    let (middle, radius) = ((position.low + position.high) / 2.0, (position.high - position.low) / 2.0);
    let rounding = if weights.relative > 0.0 { middle.abs() * TRANSFORM_ERROR } else { DVec4::ZERO };
    Interval::point(matrix * middle).widened(matrix.abs() * (radius + rounding))
}

/// A homogeneous point, divided by its w.
pub(super) fn projected(point: Interval) -> Interval {
    if point.low.w * point.high.w <= 0.0 {
        return Interval { low: DVec4::NEG_INFINITY, high: DVec4::INFINITY };
    }
    point.times(Interval { low: DVec4::splat(point.high.w.recip()), high: DVec4::splat(point.low.w.recip()) })
}

/// At least what one stored sRGB byte is worth near a working value x: 2.4/1.055 · x^(7/12) / 255.
pub(super) fn byte_step(working: DVec3) -> DVec3 {
    working.map(|x| (BYTE_STEP[0] * x.max(0.0).sqrt()).max(BYTE_STEP[1]))
}

/// Its factor of √x, and its value on the curve's straight part.
pub(super) const BYTE_STEP: [f64; 2] = [2.28 / 255.0, 1.0 / 12.92 / 255.0];
