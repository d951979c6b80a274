//! Bounds that lie inside the ranges, found for a whole tile at once.
//!
//! A range holds what `exact` draws, rounded either way at each step, and the errors of filtering round that. Those are
//! cheap to work out, eight pixels at a time, and they pass most pixels. They owe nothing to `cpu`.
//!
//! [`raster`] lists the fragments that pass the depth test, [`shade`] and [`texture`] colour those that nothing hides, and
//! [`merge`] blends and resolves them.

// As in `cpu`, vector code has loops where other code has closures, which would be compiled for the baseline processor.
#![expect(clippy::needless_range_loop)]

mod merge;
mod raster;
mod shade;
mod texture;

use std::borrow::Cow;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};
use fearless_simd_macros::simd;
use glam::{DVec2, DVec4, UVec2};

use self::merge::Canvas;
use self::raster::Raster;
use self::shade::Surface;
use super::Ranges;
use super::interval::Bytes;
use super::tiles::TILE;
use super::tolerances::mix_error;
use crate::compare::Cause;
use crate::render::Profile;
use crate::render::bounds::Bounds;
use crate::render::exact::pixel::Pixel;
use crate::render::exact::primitive::Primitive;
use crate::scene::ColorSpace;

/// A span is a row of so many pixels, one to a lane.
const LANES: usize = 8;
const ACROSS: usize = TILE.x as usize / LANES;
const SPANS: usize = ACROSS * TILE.y as usize;
/// The pixels of a tile.
pub(in crate::compare) const PIXELS: usize = SPANS * LANES;

/// With this added, a whole number's float has that number in its low bits.
const WHOLE: f64 = (1_u64 << 52) as f64;

type Doubles<S> = f64x8<S>;
type Four<S> = [Doubles<S>; 4];

/// Values that a pixel's range surely holds.
#[derive(Clone, Copy)]
pub(in crate::compare) struct Inner {
    /// By rounding alone.
    pub rounded: Bytes,
    /// With the errors of filtering too.
    pub filtered: Bytes,
    /// The freedom that those errors are put down to.
    pub filtering: Cause,
}

impl Inner {
    /// Nothing is known.
    pub const EMPTY: Self = Self { rounded: Bytes::EMPTY, filtered: Bytes::EMPTY, filtering: Cause::FilterWeights };

    pub fn intersection(self, other: Self) -> Self {
        Self {
            rounded: self.rounded.intersection(other.rounded),
            filtered: self.filtered.intersection(other.filtered),
            ..self
        }
    }
}

/// The memory that one tile after another is worked out in.
#[derive(Default)]
pub(in crate::compare) struct Workspace<'a> {
    faces: Vec<Cow<'a, Primitive>>,
    raster: Raster,
    canvas: Canvas,
}

impl Ranges<'_> {
    /// The inner bounds, row by row, of the tile that starts at a pixel.
    pub(in crate::compare) fn inner<'a>(
        &'a self,
        position: UVec2,
        room: &mut Workspace<'a>,
        out: &mut [Inner; PIXELS],
    ) {
        let corner = Pixel { frame: self.frame, profile: &self.tiles.profile, position };
        dispatch!(Level::new(), simd => room.draw(simd, self, &corner, out));
    }

    /// Whether another profile has the same inner bounds. Most of a profile's measured bounds only widen the ranges.
    pub(in crate::compare) fn has_inner_of(&self, other: &Profile) -> bool {
        let read = |profile: &Profile| {
            let Bounds { lod, gradient_lod, .. } = profile.bounds.clone();
            (
                mix_error(profile),
                Profile { bounds: Bounds { lod, gradient_lod, ..Bounds::default() }, ..profile.clone() },
            )
        };
        read(&self.tiles.profile) == read(other)
    }
}

impl<'a> Workspace<'a> {
    #[simd]
    fn draw<S: Simd>(&mut self, simd: S, ranges: &'a Ranges, corner: &Pixel, out: &mut [Inner; PIXELS]) {
        let Self { faces, raster, canvas } = self;
        faces.clear();
        raster.clear(corner.frame);
        ranges.tiles.primitives(corner.position, |primitive| {
            if raster.add(simd, corner, &primitive, faces.len()) {
                faces.push(primitive);
            }
        });
        if faces.is_empty() {
            return out.fill(Inner { rounded: ranges.background, filtered: ranges.background, ..Inner::EMPTY });
        }

        let textured = faces.iter().any(|face| corner.frame.draws[face.draw].texture.is_some());
        canvas.clear(corner.frame, ranges.background, textured);
        for fragments in raster.visible().chunk_by(|a, b| (a.face, a.winding) == (b.face, b.winding)) {
            let surface = Surface::new(corner, &faces[fragments[0].face], fragments[0].winding);
            if surface.is_anisotropic() {
                fragments.iter().for_each(|fragment| canvas.anisotropic[fragment.span] |= fragment.lanes());
            }
            for fragment in fragments {
                let shaded = surface.shade(simd, &span_at(corner, fragment.span), fragment.lanes());
                canvas.merge(simd, surface.blend(), fragment, &shaded);
            }
        }
        canvas.resolve(simd, out);
    }
}

/// The first pixel of one of a tile's spans.
#[inline(always)]
fn span_at<'a>(corner: &Pixel<'a>, span: usize) -> Pixel<'a> {
    let offset = UVec2::new((span % ACROSS * LANES) as u32, (span / ACROSS) as u32);
    Pixel { position: corner.position + offset, ..*corner }
}

#[inline(always)]
fn lane_at<'a>(span: &Pixel<'a>, lane: usize) -> Pixel<'a> {
    Pixel { position: span.position + UVec2::X * lane as u32, ..*span }
}

/// The lanes whose bits are set.
#[inline(always)]
fn each_lane(mut bits: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The x of a point in the first lane's pixel, and of the same point in each other's.
#[inline(always)]
fn columns<S: Simd>(simd: S, x: f64) -> Doubles<S> {
    Doubles::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + x
}

/// The working values of one of the eight bytes in each lane, of which every fourth is an alpha.
#[inline(always)]
fn decode_channel<S: Simd>(space: ColorSpace, packed: u64x8<S>, byte: usize) -> Doubles<S> {
    let bytes = packed >> (8 * byte as u32) & 255;
    if byte % 4 == 3 || space == ColorSpace::Raw {
        return (Doubles::from_bits(bytes | WHOLE.to_bits()) - WHOLE) * (1.0 / 255.0);
    }
    let (mut values, table) = ([0.0; LANES], space.byte_table());
    for lane in 0..LANES {
        values[lane] = table[usize::from(bytes[lane] as u8)];
    }
    Doubles::load_array(packed.simd, values)
}

#[inline(always)]
fn by_channel<S: Simd>(simd: S, lanes: &[DVec4; LANES]) -> Four<S> {
    let mut channels = [Doubles::splat(simd, 0.0); 4];
    for i in 0..4 {
        let mut channel = [0.0; LANES];
        for lane in 0..LANES {
            channel[lane] = lanes[lane][i];
        }
        channels[i] = Doubles::load_array(simd, channel);
    }
    channels
}

/// A value that is linear on the screen.
#[derive(Clone, Copy)]
struct Plane {
    origin: DVec2,
    value: f64,
    slope: DVec2,
}

impl Plane {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Doubles<S>, y: f64) -> Doubles<S> {
        (x - self.origin.x) * self.slope.x + (self.value + (y - self.origin.y) * self.slope.y)
    }
}
