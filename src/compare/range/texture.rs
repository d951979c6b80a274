//! The values that reading a texture may give.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2, Vec4Swizzles};
use smallvec::SmallVec;

use super::interval::Interval;
use super::lod::lods;
use super::query::Query;
use super::tolerances::{DECODING_ERROR, FILTER_ERROR_PER_MIX, TRANSFORM_ERROR};
use super::weight_bounds::{Place, WeightBounds};
use crate::compare::Cause;
use crate::render::exact::shade::Shader;
use crate::render::exact::texture::{Lookup, wrapped};
use crate::scene::state::TexelFilter;
use crate::scene::{Attribute, ColorSpace, DrawTexture};

/// A region of more texels than this along an axis is taken to hold every colour.
const MOST_TEXELS: f64 = 32.0;

const ANYTHING: Interval = Interval { low: DVec4::ZERO, high: DVec4::ONE };

pub(super) fn sample(query: &Query, shader: &Shader, lookup: &Lookup, place: &Place) -> Interval {
    let (freedoms, tolerances) = (query.freedoms, query.tolerances);
    // With nearest texels, the freedom that moves a coordinate is named for the boundary that it crosses.
    let (nearest, coarseness) = match lookup.sampler.texel_filter {
        TexelFilter::Nearest => (true, Cause::TexelBoundary),
        TexelFilter::Linear => (false, Cause::FilterWeights),
    };
    let mut weights = place.weights.clone();
    if nearest && freedoms.has(Cause::TexelBoundary) {
        weights.relative = weights.relative.max(tolerances.interpolation);
    } else if nearest && !freedoms.has(Cause::Snapping) && !freedoms.has(Cause::Clipping) {
        weights =
            WeightBounds { centre: weights.centre, centroid_offsets: weights.centroid_offsets, ..Default::default() };
    }
    let (volume, point) = match lookup.texture {
        DrawTexture::Volume { from_object, .. } => (true, in_volume(from_object.as_dmat4(), shader, &weights)),
        DrawTexture::Image(_) => {
            let (uv, [finest, coarsest]) =
                (weights.apply(shader.corners(Attribute::Uv)), lods(query, shader, lookup, place));
            (false, Interval { low: uv.low.with_z(finest), high: uv.high.with_z(coarsest) })
        }
    };
    let (mut low, mut high, mut finest, mut coarsest) = (point.low.xy(), point.high.xy(), point.low.z, point.high.z);
    let coarse = freedoms.has(coarseness);
    if !coarse && low == high && finest == coarsest {
        return Interval::point(lookup.sample(low.extend(finest)));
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
    let mixes = if nearest { 0.0 } else { 2.0 + f64::from(u8::from(volume || coarsest > 0.0)) };
    interval
        .widened(match lookup.space {
            ColorSpace::Raw => DVec4::splat(mixes * FILTER_ERROR_PER_MIX / 255.0),
            // Decoded texels need more than 8 bits, so only alpha may be mixed in 8.
            ColorSpace::Srgb => {
                (byte_step(interval.high.xyz()) * DECODING_ERROR).extend(mixes * FILTER_ERROR_PER_MIX / 255.0)
            }
        })
        .saturated()
}

/// A box that holds the three coordinates in a volume.
fn in_volume(matrix: DMat4, shader: &Shader, weights: &WeightBounds) -> Interval {
    let position = weights.apply(shader.corners(Attribute::Position));
    let (middle, radius) = ((position.low + position.high) / 2.0, (position.high - position.low) / 2.0);
    let rounding = if weights.relative > 0.0 { middle.abs() * TRANSFORM_ERROR } else { DVec4::ZERO };
    let point = Interval::point(matrix * middle).widened(matrix.abs() * (radius + rounding));
    if point.low.w * point.high.w <= 0.0 {
        return Interval { low: DVec4::NEG_INFINITY, high: DVec4::INFINITY };
    }
    point.times(Interval { low: DVec4::splat(point.high.w.recip()), high: DVec4::splat(point.low.w.recip()) })
}

/// At least what one stored sRGB byte is worth near a working value x: 2.4/1.055 · x^(7/12) / 255.
pub(super) fn byte_step(working: DVec3) -> DVec3 {
    working.map(|x| (2.28 * x.max(0.0).sqrt()).max(1.0 / 12.92) / 255.0)
}

/// The values of one mip level or slice within a box of coordinates, widened by `texel_step` texels.
///
/// Filtering is linear between texel centres, so the extremes lie on those or on the box's sides.
fn in_layer(
    lookup: &Lookup,
    layer: usize,
    nearest: bool,
    [low, high]: [DVec2; 2],
    texel_step: f64,
    faulty_cache: bool,
) -> Interval {
    let image = lookup.texture.layer(layer, lookup.space);
    let size = UVec2::from(image.size()).as_dvec2();
    let shift = if nearest { 0.0 } else { 0.5 };
    let (mut low, mut high) = (low * size - shift - texel_step, high * size - shift + texel_step);
    for axis in 0..2 {
        // However it wraps, the whole level is all that there is.
        if (high[axis] - low[axis]).is_nan() || high[axis] - low[axis] > 2.0 * size[axis] {
            (low[axis], high[axis]) = (0.0, size[axis]);
        }
    }
    if (high - low).max_element() > MOST_TEXELS {
        return ANYTHING;
    }

    let stops = |axis: usize| -> SmallVec<[(f64, f64); 4]> {
        let (low, high) = (low[axis], high[axis]);
        let inner = (1..=(high.floor() - low.floor()) as u32).map(|step| (low.floor() + f64::from(step), 0.0));
        let ends = [low, high].map(|end| (end.floor(), if nearest { 0.0 } else { end - end.floor() }));
        ends.into_iter().chain(inner).collect()
    };
    let address = |at: [f64; 2]| [0, 1].map(|i| wrapped(at[i], image.size()[i], lookup.sampler.wrap[i]));
    let (columns, rows) = (stops(0), stops(1));
    let mut interval = Interval::EMPTY;
    let mut cell = (DVec2::NAN, [DVec4::ZERO; 4]);
    for &(y, down) in &rows {
        for &(x, across) in &columns {
            if cell.0 != DVec2::new(x, y) {
                let texels = [[x, y], [x + 1.0, y], [x, y + 1.0], [x + 1.0, y + 1.0]].map(address);
                if faulty_cache && collide(texels) {
                    return ANYTHING;
                }
                cell = (DVec2::new(x, y), texels.map(|texel| lookup.texel(image, texel)));
            }
            let [a, b, c, d] = cell.1;
            interval = interval.hull(Interval::point(a.lerp(b, across).lerp(c.lerp(d, across), down)));
        }
    }
    interval
}

/// Whether two texels lie in different tiles that share a slot in softpipe's cache: 16 slots of 32 by 32 texels.
///
/// That takes a lookup that wraps round the texture's edge.
fn collide(texels: [[u32; 2]; 4]) -> bool {
    let (tiles, slot) = (texels.map(|texel| texel.map(|at| at / 32)), |[x, y]: [u32; 2]| (x + 9 * y) % 16);
    tiles.iter().any(|&a| tiles.iter().any(|&b| a != b && slot(a) == slot(b)))
}
