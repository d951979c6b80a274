//! Coverage and the depth test of a tile, by `exact`'s rules.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8};
use fearless_simd_macros::simd;
use glam::{DVec2, UVec2};
use smallvec::{SmallVec, smallvec};

use super::{ACROSS, LANES, Plane, SPANS, TILE, columns, each_lane, lane_at, span_at};
use crate::render::exact::pixel::Pixel;
use crate::render::exact::primitive::{Primitive, Shape};
use crate::render::exact::quad::Quad;
use crate::render::exact::triangle::{Edges, Triangle, side};
use crate::render::rules::Outline;
use crate::render::{Attributes, TieRule};
use crate::scene::state::Blend;
use crate::scene::{Draw, Frame};
use crate::weights::Winding;

/// What one side of a face draws in a span.
#[derive(Clone, Copy)]
pub(super) struct Fragment {
    pub face: usize,
    pub winding: Winding,
    pub span: usize,
    /// For each sample, a bit for each lane.
    pub samples: [u8; 4],
    is_opaque: bool,
}

impl Fragment {
    /// The lanes in which it has any sample.
    pub fn lanes(&self) -> u8 {
        self.samples.into_iter().fold(0, |any, lanes| any | lanes)
    }
}

/// The lanes that are covered at each sample of a span, and the depths there.
#[derive(Default)]
struct Covered {
    samples: [u8; 4],
    depths: [[f32; LANES]; 4],
}

/// Where a primitive's depths come from.
#[derive(Clone, Copy)]
enum Depth<'a> {
    Plane(Plane),
    Roots(&'a Quad),
}

#[derive(Default)]
pub(super) struct Raster {
    depths: [[[f32; LANES]; SPANS]; 4],
    /// Those that have passed, in drawing order.
    fragments: Vec<Fragment>,
}

impl Raster {
    pub fn clear(&mut self, frame: &Frame) {
        self.depths[..frame.samples.count()].fill([[frame.depth_clear; LANES]; SPANS]);
        self.fragments.clear();
    }

    /// Draws the primitive that is to have the number `face`, and says whether any of it passed.
    #[simd]
    #[inline(never)]
    pub fn add<S: Simd>(&mut self, simd: S, corner: &Pixel, primitive: &Primitive, face: usize) -> bool {
        let (draw, before) = (&corner.frame.draws[primitive.draw], self.fragments.len());
        let (count, rule) = (corner.frame.samples.count(), corner.profile.tie_rule);
        let (origin, mut offsets) = (Pixel { position: UVec2::ZERO, ..*corner }, [[DVec2::ZERO; 2]; 4]);
        for (offset, sample) in offsets.iter_mut().zip(origin.samples()) {
            *offset = [sample, origin.depth_point(sample)];
        }

        let sides_of = |triangles: &[Edges]| triangles.iter().filter_map(|edges| Sides::of(edges, rule)).collect();
        let (winding, triangles, depth): (_, SmallVec<[_; 2]>, _) = match &primitive.shape {
            Shape::Triangle(triangle) => {
                let Some(sides) = Sides::of(&triangle.edges, rule) else { return false };
                let Some(plane) = depth_plane(triangle) else { return false };
                (sides.winding, smallvec![sides], Depth::Plane(plane))
            }
            Shape::Line(line) => {
                let (origin, value) = (line.segment.ends[0].snapped_pixels(), line.depth(0.0));
                let plane = Plane { origin, value, slope: line.segment.gradient * (line.depth(1.0) - value) };
                (draw.state.primitive.front_face, sides_of(&line.halves), Depth::Plane(plane))
            }
            // A convex quad covers what its triangles do. Any other may cover all of its box.
            Shape::Quad(quad) if let Outline::Convex(winding) = quad.surface.outline => {
                (winding, sides_of(&quad.triangles), Depth::Roots(quad))
            }
            Shape::Quad(_) => {
                for span in spans(corner, primitive) {
                    let sides = lane_by_lane(&span_at(corner, span), primitive);
                    for (winding, covered) in Winding::BOTH.into_iter().zip(&sides) {
                        self.test(simd, corner, primitive, (face, winding, span), covered);
                    }
                }
                return self.fragments.len() > before;
            }
        };
        if draw.culls(winding) {
            return false;
        }

        for span in spans(corner, primitive) {
            let (first, mut covered) = (span_at(corner, span), Covered::default());
            for sides in &triangles {
                for sample in 0..count.min(4) {
                    covered.samples[sample] |= sides.cover(simd, first.position.as_dvec2() + offsets[sample][0]);
                }
            }
            match depth {
                Depth::Plane(plane) => {
                    for sample in (0..count.min(4)).filter(|&sample| covered.samples[sample] != 0) {
                        let at = first.position.as_dvec2() + offsets[sample][1];
                        let depths = plane.at(columns(simd, at.x), at.y).max(0.0).min(1.0).to_array();
                        for lane in 0..LANES {
                            covered.depths[sample][lane] = depths[lane] as f32;
                        }
                    }
                }
                Depth::Roots(quad) => {
                    for lane in each_lane(covered.samples.into_iter().fold(0, |any, lanes| any | lanes)) {
                        let depth = quad.root(lane_at(&first, lane).center(), winding).depth;
                        for sample in 0..4 {
                            covered.depths[sample][lane] = depth;
                            covered.samples[sample] &= !(u8::from(!(0.0..=1.0).contains(&depth)) << lane);
                        }
                    }
                }
            }
            self.test(simd, corner, primitive, (face, winding, span), &covered);
        }
        self.fragments.len() > before
    }

    /// Keeps what passes the depth test and is not discarded.
    #[inline(always)]
    fn test<S: Simd>(
        &mut self,
        simd: S,
        corner: &Pixel,
        primitive: &Primitive,
        (face, winding, span): (usize, Winding, usize),
        covered: &Covered,
    ) {
        if covered.samples == [0; 4] {
            return;
        }
        let (draw, count) = (&corner.frame.draws[primitive.draw], corner.frame.samples.count().min(4));
        let (passes, is_opaque) = (draw.state.depth.compare.passes(), !draw.state.blend.reads_color());
        let mut fragment = Fragment { face, winding, span, samples: [0; 4], is_opaque };
        for sample in 0..count {
            let new = f32x8::load_array(simd, covered.depths[sample]);
            let old = f32x8::load_array(simd, self.depths[sample][span]);
            let outcomes = [new.simd_lt(old), new.simd_eq(old), new.simd_gt(old)];
            for i in 0..3 {
                if passes[i] {
                    fragment.samples[sample] |= outcomes[i].to_bitmask() as u8 & covered.samples[sample];
                }
            }
        }
        if draw.state.discards || draw.state.blend == Blend::Mask {
            let kept = undiscarded(&span_at(corner, span), draw, primitive, &fragment);
            fragment.samples = fragment.samples.map(|lanes| lanes & kept);
        }
        if fragment.lanes() == 0 {
            return;
        }
        for sample in 0..if draw.state.depth.write { count } else { 0 } {
            let new = f32x8::load_array(simd, covered.depths[sample]);
            let old = f32x8::load_array(simd, self.depths[sample][span]);
            let passed = mask32x8::from_bitmask(simd, fragment.samples[sample].into());
            self.depths[sample][span] = passed.select(new, old).to_array();
        }
        self.fragments.push(fragment);
    }

    /// The fragments, less the samples that a later one draws over.
    pub fn visible(&mut self) -> &[Fragment] {
        let mut hidden = [0; SPANS];
        for fragment in self.fragments.iter_mut().rev() {
            let samples = u32::from_le_bytes(fragment.samples) & !hidden[fragment.span];
            fragment.samples = samples.to_le_bytes();
            hidden[fragment.span] |= if fragment.is_opaque { samples } else { 0 };
        }
        self.fragments.retain(|fragment| fragment.lanes() != 0);
        &self.fragments
    }
}

/// The spans of a tile that a primitive's box reaches.
#[inline(always)]
fn spans(corner: &Pixel, Primitive { columns, rows, .. }: &Primitive) -> impl Iterator<Item = usize> {
    let within = |x, y| UVec2::new(x, y).saturating_sub(corner.position).min(TILE).as_usizevec2();
    let (first, end) = (within(columns.start, rows.start), within(columns.end, rows.end));
    (first.y..end.y).flat_map(move |row| row * ACROSS + first.x / LANES..row * ACROSS + end.x.div_ceil(LANES))
}

/// What each side of a primitive covers in a span.
#[inline(always)]
fn lane_by_lane(span: &Pixel, primitive: &Primitive) -> [Covered; 2] {
    let mut sides = <[Covered; 2]>::default();
    for lane in (0..LANES).filter(|&lane| primitive.is_near(&lane_at(span, lane))) {
        for hit in primitive.hits(&lane_at(span, lane), Attributes::Snapped).iter().flatten() {
            let covered = &mut sides[hit.coverage.winding as usize];
            for (sample, depth) in hit.coverage.depths.into_iter().enumerate() {
                covered.samples[sample] |= u8::from(depth.is_some()) << lane;
                covered.depths[sample][lane] = depth.unwrap_or_default();
            }
        }
    }
    sides
}

/// The lanes of a fragment that neither its shader nor its alpha leaves out.
fn undiscarded(span: &Pixel, draw: &Draw, primitive: &Primitive, fragment: &Fragment) -> u8 {
    let is_kept = |&lane: &usize| {
        let shaded = primitive.shade_side(&lane_at(span, lane), fragment.winding);
        shaded.is_some_and(|it| {
            !it.discarded && (draw.state.blend != Blend::Mask || it.color.w as f32 >= draw.alpha_cutoff)
        })
    };
    each_lane(fragment.lanes()).filter(is_kept).fold(0, |kept, lane| kept | 1 << lane)
}

/// A triangle's edge functions, which are positive at the samples that it covers.
struct Sides {
    winding: Winding,
    edges: [Plane; 3],
}

impl Sides {
    #[inline(always)]
    fn of(edges: &Edges, rule: TieRule) -> Option<Self> {
        /// Half of the least step of an edge function, whose factors are whole 256ths.
        const TIE: f64 = 0.5 / 65_536.0;
        let (winding, [a, b, c]) = (edges.winding(Attributes::Snapped)?, edges.snapped);
        let plane = |[from, to]: [DVec2; 2]| Plane {
            origin: from,
            value: if side(from, to, from, rule) == Some(winding) { TIE } else { 0.0 },
            slope: if winding == Winding::Clockwise { to - from } else { from - to }.perp(),
        };
        Some(Self { winding, edges: [plane([a, b]), plane([b, c]), plane([c, a])] })
    }

    /// The lanes that are covered at one sample, given the first lane's.
    #[inline(always)]
    fn cover<S: Simd>(&self, simd: S, first: DVec2) -> u8 {
        let (x, [a, b, c]) = (columns(simd, first.x), &self.edges);
        a.at(x, first.y).min(b.at(x, first.y)).min(c.at(x, first.y)).simd_gt(0.0).to_bitmask() as u8
    }
}

/// `None` if the triangle has no area, and so no depth.
#[inline(always)]
fn depth_plane(triangle: &Triangle) -> Option<Plane> {
    let ([a, b, c], [first, second, third]) = (triangle.corners, triangle.depths);
    triangle.barycentric(a)?;
    let slope = ((b - a) * (third - first) - (c - a) * (second - first)).perp() / (b - a).perp_dot(c - a);
    Some(Plane { origin: a, value: first, slope })
}
