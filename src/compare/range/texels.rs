//! The values that a region of one mip level or slice holds.

use glam::{DVec2, DVec4, UVec2};
use smallvec::SmallVec;

use super::interval::{Bytes, Interval};
use super::tolerances::FILTER_REACH;
use crate::render::exact::texture::{Lookup, wrapped};
use crate::scene::Wrap;

/// A region of more texels than this along an axis is taken to hold every colour.
pub(super) const MOST_TEXELS: f64 = 32.0;

pub(super) const ANYTHING: Interval = Interval { low: DVec4::ZERO, high: DVec4::ONE };

/// The values of one mip level or slice within a box of coordinates, if weights are rounded to steps of `texel_step`.
///
/// Filtering is linear between texel centres, so the extremes lie on those or on the box's sides.
pub(super) fn in_layer(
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
    let (mut low, high) = (low * size - shift, high * size - shift);
    for axis in (0..2).filter(|_| lookup.profile.bounds.mirror_texels && !nearest && texel_step > 0.0) {
        // In the mirror image, the next texel lies before this one.
        let center = high[axis].floor();
        if lookup.sampler.wrap[axis] == Wrap::Mirror
            && center >= low[axis]
            && (center / size[axis]).floor() % 2.0 != 0.0
        {
            low[axis] = low[axis].ceil() - 1.0;
        }
    }
    let (mut low, mut high) = match lookup.profile.bounds.confirmed.filter_rounding {
        // Our own picture rounds to the nearest, and is in range too.
        Some(share) if !nearest && texel_step > 0.0 => (
            (low / texel_step + share.min(0.5)).floor() * texel_step,
            (high / texel_step + share.max(0.5)).floor() * texel_step,
        ),
        _ => (low - texel_step, high + texel_step),
    };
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

/// The values of a level's texels whose centres lie within [`FILTER_REACH`] of a box, which is in texels.
#[inline(always)]
pub(super) fn texels_within(lookup: &Lookup, level: usize, [low, high]: [DVec2; 2]) -> Interval {
    let image = lookup.texture.layer(level, lookup.space);
    let (mut places, mut counts) = ([[0; MOST_TEXELS as usize + 1]; 2], [0; 2]);
    for axis in 0..2 {
        let (first, last) = ((low[axis] - 0.5 - FILTER_REACH).ceil(), (high[axis] - 0.5 + FILTER_REACH).floor());
        let (side, wrap) = (image.size()[axis], lookup.sampler.wrap[axis]);
        let (first, count) = match last - first {
            span if span <= MOST_TEXELS => (first, span as usize + 1),
            _ if f64::from(side) <= MOST_TEXELS => (0.0, side as usize),
            _ => return ANYTHING,
        };
        for (place, step) in places[axis][..count].iter_mut().zip(0..) {
            *place = wrapped(first + f64::from(step), side, wrap);
        }
        counts[axis] = count;
    }
    let mut bytes = Bytes::EMPTY;
    for &y in &places[1][..counts[1]] {
        let row = &image.pixels()[y as usize * image.width() as usize..];
        for &x in &places[0][..counts[0]] {
            for ((low, high), &byte) in bytes.low.iter_mut().zip(&mut bytes.high).zip(&row[x as usize]) {
                (*low, *high) = (byte.min(*low), byte.max(*high));
            }
        }
    }
    bytes.decoded(lookup.space)
}
