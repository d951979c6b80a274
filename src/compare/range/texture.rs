//! The values that reading a texture may give.

use glam::{DVec2, DVec3, DVec4, UVec2, Vec4Swizzles};
use smallvec::SmallVec;

use super::Query;
use super::cloud::Cloud;
use super::latitude::{DECODING_ERROR, FILTER_ERROR_PER_MIX, TRANSFORM_ERROR};
use super::layer::Place;
use super::span::Span;
use crate::compare::Cause;
use crate::render::exact::shade::Shader;
use crate::render::exact::texture::{Lookup, wrapped};
use crate::scene::{ColorSpace, Filter};

/// A region of more texels than this along an axis is taken to hold every colour.
const MOST_TEXELS: f64 = 32.0;

const ANYTHING: Span = Span { low: DVec4::ZERO, high: DVec4::ONE };

pub(super) fn sample(query: &Query, shader: &Shader, lookup: &Lookup, place: &Place) -> Span {
    let (freedoms, latitude) = (query.freedoms, query.latitude);
    let uvs = shader.uvs().map(|uv| uv.extend(0.0).extend(0.0));
    let nearest = lookup.sampler.filter == Filter::Nearest;

    // Where rounding alone picks the other nearest texel, that is named for the boundary.
    let mut weights = place.weights.clone();
    if nearest && freedoms.has(Cause::TexelBoundary) {
        weights.relative = weights.relative.max(latitude.interpolation);
    } else if nearest && !freedoms.has(Cause::Snapping) && !freedoms.has(Cause::Clipping) {
        weights = Cloud { centre: weights.centre, spots: weights.spots, ..Default::default() };
    }
    let volume = lookup.texture.is_volume();
    let uv = if volume { in_volume(shader, &weights) } else { weights.apply(uvs) };
    let (mut low, mut high) = (uv.low.xy(), uv.high.xy());
    let [mut finest, mut coarsest] = if volume { [uv.low.z, uv.high.z] } else { levels(query, shader, lookup, place) };
    let coarse = freedoms.has(if nearest { Cause::TexelBoundary } else { Cause::FilterWeights });
    if !coarse && low == high && finest == coarsest {
        return Span::point(lookup.sample(low.extend(finest)));
    }
    let texel_step = if coarse { latitude.texel_step } else { 0.0 };
    if coarse {
        (low, high) = (low - latitude.coordinate_step, high + latitude.coordinate_step);
    }
    let count = lookup.texture.level_count() as u32;
    if volume {
        // Slices take the place of mip levels.
        let room = texel_step + if coarse { latitude.coordinate_step * f64::from(count) } else { 0.0 };
        let slice = |at: f64| if nearest { at.floor() } else { at - 0.5 };
        (finest, coarsest) = (slice(finest * f64::from(count) - room), slice(coarsest * f64::from(count) + room));
        if !(0.0..=MOST_TEXELS).contains(&(coarsest - finest)) {
            return ANYTHING;
        }
    }

    // The result is linear in the mip level between whole levels, so its extremes are at those or the ends.
    let first = finest.floor();
    let level = |step: u32| wrapped(first + f64::from(step), count, lookup.sampler.wrap[0]) as usize;
    let by_level: SmallVec<[Span; 4]> = (0..=(coarsest.ceil() - first) as u32)
        .map(|step| in_level(lookup, level(step), [low, high], texel_step))
        .collect();
    let at = |level: f64| {
        let [below, above] = [level.floor(), level.ceil()].map(|whole| by_level[(whole - first) as usize]);
        below.lerp(above, level - level.floor())
    };
    let between = by_level.iter().take(by_level.len() - 1).skip(1);
    let span = between.fold(at(finest).hull(at(coarsest)), |span, &level| span.hull(level));
    if !freedoms.has(Cause::FilterWeights) {
        return span;
    }
    let mixes = if nearest { 0.0 } else { 2.0 + f64::from(u8::from(volume || coarsest > 0.0)) };
    span.widened(match lookup.space {
        ColorSpace::Raw => DVec4::splat(mixes * FILTER_ERROR_PER_MIX / 255.0),
        // Decoded texels need more than 8 bits, so only alpha may be mixed in 8.
        ColorSpace::Srgb => (byte_step(span.high.xyz()) * DECODING_ERROR).extend(mixes * FILTER_ERROR_PER_MIX / 255.0),
    })
    .saturated()
}

/// A box that holds the three coordinates in a volume.
fn in_volume(shader: &Shader, weights: &Cloud) -> Span {
    let (matrix, position) = (shader.draw.volume_from_object.as_dmat4(), weights.apply(shader.positions()));
    let (middle, radius) = ((position.low + position.high) / 2.0, (position.high - position.low) / 2.0);
    let rounding = if weights.relative > 0.0 { middle.abs() * TRANSFORM_ERROR } else { DVec4::ZERO };
    let point = Span::point(matrix * middle).widened(matrix.abs() * (radius + rounding));
    if point.low.w * point.high.w <= 0.0 {
        return Span { low: DVec4::NEG_INFINITY, high: DVec4::INFINITY };
    }
    point.times(Span { low: DVec4::splat(point.high.w.recip()), high: DVec4::splat(point.low.w.recip()) })
}

/// At least what one stored sRGB byte is worth near a working value x: 2.4/1.055 · x^(7/12) / 255.
pub(super) fn byte_step(working: DVec3) -> DVec3 {
    working.map(|x| (2.28 * x.max(0.0).sqrt()).max(1.0 / 12.92) / 255.0)
}

/// The least and greatest mip level.
fn levels(query: &Query, shader: &Shader, lookup: &Lookup, place: &Place) -> [f64; 2] {
    if place.slopes.is_empty() {
        return [0.0; 2];
    }
    let free = query.freedoms.has(Cause::MipLevel);
    let [mut least, mut greatest] = if free { query.latitude.footprint } else { [1.0; 2] };
    let mut doubt = DVec2::ZERO;
    if free {
        // A device takes differences of coordinates that are each a little off.
        doubt = place.weights.rounding(shader.uvs().map(|uv| uv.extend(0.0).extend(0.0))).xy();
    }
    least /= 1.0 + place.stretch;
    greatest /= (1.0 - place.stretch).max(0.0);
    let last = (lookup.texture.level_count() - 1) as f64;
    let (mut finest, mut coarsest) = (last, 0.0_f64);
    for slopes in &place.slopes {
        let steps = slopes.map(|slope| shader.uv_step(slope).abs());
        let shortest = lookup.mip_level(steps.map(|step| (step - doubt).max(DVec2::ZERO) * least));
        finest = finest.min(shortest);
        let same = doubt == DVec2::ZERO && least == greatest;
        coarsest =
            coarsest.max(if same { shortest } else { lookup.mip_level(steps.map(|step| (step + doubt) * greatest)) });
    }
    if place.weights.unbounded {
        return [0.0, last];
    }
    let step = query.latitude.mip_step;
    if free { [(finest / step).floor() * step, (coarsest / step).ceil() * step] } else { [finest, coarsest] }
}

/// The values of one level within a box of coordinates, widened by `texel_step` texels.
///
/// Filtering is linear between texel centres, so the extremes lie on those or on the box's sides.
fn in_level(lookup: &Lookup, level: usize, [low, high]: [DVec2; 2], texel_step: f64) -> Span {
    let image = lookup.texture.level(level, lookup.space);
    let size = UVec2::from(image.size()).as_dvec2();
    let nearest = lookup.sampler.filter == Filter::Nearest;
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
    let texel =
        |at: [f64; 2]| lookup.texel(image, [0, 1].map(|i| wrapped(at[i], image.size()[i], lookup.sampler.wrap[i])));
    let (columns, rows) = (stops(0), stops(1));
    let mut span = Span::EMPTY;
    let mut cell = (DVec2::NAN, [DVec4::ZERO; 4]);
    for &(y, down) in &rows {
        for &(x, across) in &columns {
            if cell.0 != DVec2::new(x, y) {
                cell = (
                    DVec2::new(x, y),
                    [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)].map(|(right, down)| texel([x + right, y + down])),
                );
            }
            let [a, b, c, d] = cell.1;
            span = span.hull(Span::point(a.lerp(b, across).lerp(c.lerp(d, across), down)));
        }
    }
    span
}
