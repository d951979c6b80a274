//! Coverage and depth of triangles in one tile, a part of a block at a time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::buffer::Spot;
use super::record::tag;
use super::triangle::Triangles;
use super::visibility::{DepthPlane, DepthTest, Fill, Fragments, Target, Timing, Visibility};
use crate::render::cpu::lanes::part::{IntPart, Part, parts, splat_int, width};
use crate::render::cpu::lanes::{LANES, bits, each, first_lanes, ints, set_bits};
use crate::render::cpu::layout::{BLOCK, LANE_COLUMN, LANE_ROW, Rect, block_index};
use crate::render::cpu::pass::{Pass, REVERSING};

impl Triangles {
    #[inline(always)]
    fn depth_plane(&self, lane: usize) -> DepthPlane {
        DepthPlane(each!(n in [0, 1, 2] => self.depth[n].0[lane]))
    }

    /// Rasterizes some lanes in order under [`DepthTest::NEAREST`], which queues nothing.
    #[inline(always)]
    pub fn rasterize_nearest<S: Simd, const N: usize>(
        &self,
        simd: S,
        pass: &Pass,
        tile: Rect,
        mut lanes: u16,
        target: Target,
    ) {
        // With the test a constant, these loops have no branch and no call.
        let target = &mut Target { test: DepthTest::NEAREST, ..target };
        let quick = if N > 1 && target.centroid { 0 } else { self.quick & !self.filling };
        while lanes != 0 {
            let next = (lanes & !quick).trailing_zeros() as usize;
            let run = lanes & first_lanes(next);
            if run != 0 {
                target.visibility.spread::<S, N>(simd, pass);
                match pass.reversed {
                    true => self.walk_quickly::<S, N, REVERSING>(simd, pass, run, target.visibility),
                    false => self.walk_quickly::<S, N, 0>(simd, pass, run, target.visibility),
                }
            }
            if next < LANES {
                self.rasterize::<S, N>(simd, pass, tile, next, target);
            }
            lanes &= !first_lanes(LANES.min(next + 1));
        }
    }

    /// Rasterizes the triangle in `lane`, with `N` samples a pixel, in a tile that has the given blocks.
    #[inline(always)]
    pub fn rasterize<S: Simd, const N: usize>(
        &self,
        simd: S,
        pass: &Pass,
        tile: Rect,
        lane: usize,
        target: &mut Target,
    ) {
        if target.visibility.is_filled {
            if self.filling >> lane & 1 == 1 && self.settle_by_planes(pass, tile, lane, target) {
                return;
            }
            target.visibility.spread::<S, N>(simd, pass);
        }
        match target.test.timing {
            Timing::Deferred => self.walk_columns::<S, N>(simd, pass, lane, target),
            // As a constant, the usual test leaves no branch in the loop.
            Timing::Early if target.test == DepthTest::BLENDED => {
                let Target { visibility, queue, centroid, .. } = target;
                let target = &mut Target { visibility, queue, test: DepthTest::BLENDED, centroid: *centroid };
                self.walk_blocks::<S, N>(simd, pass, lane, target);
            }
            Timing::Early | Timing::Late => self.walk_blocks::<S, N>(simd, pass, lane, target),
        }
    }

    /// Compares a triangle that fills the tile with the one surface so far, if they do not cross.
    #[inline(always)]
    fn settle_by_planes(&self, pass: &Pass, tile: Rect, lane: usize, target: &mut Target) -> bool {
        let (new, old) = (Fill { depth: self.depth_plane(lane), tag: self.tag.0[lane] }, &mut target.visibility.fill);
        let is_before = |a: DepthPlane, b: DepthPlane| if pass.reversed { b.is_less(a) } else { a.is_less(b) };
        match (target.test.timing, target.test.write) {
            _ if !target.test.favours_nearer() => return false,
            _ if is_before(old.depth, new.depth) => {}
            (Timing::Deferred, true) if is_before(new.depth, old.depth) => *old = new,
            (Timing::Early, false) if is_before(new.depth, old.depth) => target.queue.push_whole(tile, new.tag),
            _ => return false,
        }
        true
    }

    /// An opaque triangle's parts need not wait for the rest of their block, so it goes down each column.
    #[inline(always)]
    fn walk_columns<S: Simd, const N: usize>(&self, simd: S, pass: &Pass, lane: usize, target: &mut Target) {
        let (walk, count) = (Walk::<S, N>::new(simd, pass, self, lane), parts::<S>().len());
        let [column, row, across, down] = each!(i in [0, 1, 2, 3] => self.blocks[i].0[lane] as usize);
        for offset in 0..across + 1 {
            let rows = self.reached(simd, lane, [Some(offset), None]) & first_lanes(down + 1);
            let first = rows.trailing_zeros() as usize * count;
            let (mut place, mut spot) =
                (walk.start(simd, offset, first), Spot::in_column::<S>(column + offset, row * count + first));
            for _ in 0..rows.count_ones() as usize * count {
                target.submit(&mut [0; _], walk.fragments(pass, place, spot, target.centroid));
                (place, spot) = (walk.below(place), spot.below::<S>());
            }
        }
    }

    /// The same for [quick](Self::quick) triangles. Both steps of an edge share a lane, and one multiply-add takes them.
    ///
    /// `FLIP` is a constant because the loop has no register to spare.
    #[simd]
    #[inline(never)]
    fn walk_quickly<S: Simd, const N: usize, const FLIP: i32>(
        &self,
        simd: S,
        pass: &Pass,
        lanes: u16,
        visibility: &mut Visibility,
    ) {
        let height = Walk::<S, N>::HEIGHT as i32;
        for lane in set_bits(lanes) {
            let walk = Walk::<S, N> { unclamped: Some(FLIP), ..Walk::new(simd, pass, self, lane) };
            let steps = each!(i in [0, 1, 2] => splat_int(simd, self.short_steps[i].0[lane]).bitcast::<S::i16s>());
            let first = each!(i in [0, 1, 2] => splat_int(simd, self.edge[0][i].0[lane]));
            let (mut top, mut across) = (Spot::from_index(self.spot.0[lane]), self.blocks[2].0[lane]);
            let mut top_pixels = (LANE_COLUMN.part(simd, 0) | LANE_ROW.part(simd, 0) << 16) + self.strips[0].0[lane];
            loop {
                let (mut pixels, mut spot, mut down) = (top_pixels, top, self.strips[1].0[lane]);
                let x = (pixels & 0xffff).to_float();
                loop {
                    let edges =
                        each!(i in [0, 1, 2] => first[i] + steps[i].pairwise_dot_product(pixels.bitcast::<S::i16s>()));
                    let place = Place { edges, x, y: (pixels >> 16).to_float() };
                    visibility.keep_nearer(walk.fragments(pass, place, spot, false));
                    (pixels, spot, down) = (pixels + (height << 16), spot.below::<S>(), down - 1);
                    if down < 0 {
                        break;
                    }
                }
                (top_pixels, top, across) = (top_pixels + BLOCK as i32, top.right(), across - 1);
                if across < 0 {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn walk_blocks<S: Simd, const N: usize>(&self, simd: S, pass: &Pass, lane: usize, target: &mut Target) {
        let (walk, count) = (Walk::<S, N>::new(simd, pass, self, lane), parts::<S>().len());
        let [column, row, across, down] = each!(i in [0, 1, 2, 3] => self.blocks[i].0[lane] as usize);
        for below in 0..down + 1 {
            let columns = self.reached(simd, lane, [None, Some(below)]) & first_lanes(across + 1);
            let first = columns.trailing_zeros() as usize;
            let mut top = walk.start(simd, first, below * count);
            for column in (column + first..).take(columns.count_ones() as usize) {
                let (mut passed, mut place) = ([0; _], top);
                for part in parts::<S>() {
                    let spot = Spot::in_column::<S>(column, (row + below) * count + part);
                    target.submit(&mut passed, walk.fragments(pass, place, spot, target.centroid));
                    place = walk.below(place);
                }
                target.end_block::<S, N>(simd, block_index(column as i32, (row + below) as i32), passed);
                top = walk.right(top);
            }
        }
    }

    /// The blocks of one column or one row, counted from its first, that no edge shuts out, if it is large.
    ///
    /// Each edge shuts out one end, so they are consecutive.
    #[inline(always)]
    fn reached<S: Simd>(&self, simd: S, lane: usize, line: [Option<usize>; 2]) -> u16 {
        if self.large >> lane & 1 == 0 {
            return u16::MAX;
        }
        let every = (LANE_COLUMN.get(simd) + LANE_ROW.get(simd) * BLOCK as i32) * BLOCK as i32;
        let [x, y] =
            each!(axis in [0, 1] => line[axis].map_or(every, #[inline(always)] |it| ints(simd, (it * BLOCK) as i32)));
        let [a, b, c] = each!(i in [0, 1, 2] => {
            x * self.edge_step[0][i].0[lane] + y * self.edge_step[1][i].0[lane] + self.greatest[i].0[lane]
        });
        bits((a | b | c).simd_ge(0))
    }
}

/// What stays the same all over one triangle.
struct Walk<'a, S: Simd, const N: usize> {
    triangles: &'a Triangles,
    lane: usize,
    /// Each edge's step for a pixel in x and in y.
    steps: [[IntPart<S>; 3]; 2],
    plane: DepthPlane,
    sample_depth: [f32; N],
    tags: IntPart<S>,
    /// If its depths need no clamping, the bits of them to flip.
    unclamped: Option<i32>,
}

/// One part's pixels.
#[derive(Clone, Copy)]
struct Place<S: Simd> {
    /// The edge functions at sample 0; the other samples differ from it by the same in every pixel.
    edges: [IntPart<S>; 3],
    x: Part<S>,
    y: Part<S>,
}

impl<'a, S: Simd, const N: usize> Walk<'a, S, N> {
    /// The rows of pixels in a part.
    const HEIGHT: usize = width::<S>() / BLOCK;

    #[inline(always)]
    fn new(simd: S, pass: &Pass, triangles: &'a Triangles, lane: usize) -> Self {
        let steps =
            each!(axis in [0, 1] => each!(i in [0, 1, 2] => splat_int(simd, triangles.edge_step[axis][i].0[lane])));
        let (plane, tags) = (triangles.depth_plane(lane), splat_int(simd, triangles.tag.0[lane]));
        Self { triangles, lane, steps, plane, sample_depth: plane.at_samples::<N>(pass), tags, unclamped: None }
    }

    /// The part that lies so many blocks to the right of the triangle's first, and so many parts below.
    #[inline(always)]
    fn start(&self, simd: S, column: usize, strip: usize) -> Place<S> {
        let x = LANE_COLUMN.part(simd, 0) + (column * BLOCK) as i32;
        let y = LANE_ROW.part(simd, 0) + (strip * Self::HEIGHT) as i32;
        let first = &self.triangles.edge[0];
        let edges = each!(i in [0, 1, 2] => self.steps[0][i] * x + first[i].0[self.lane] + self.steps[1][i] * y);
        Place { edges, x: x.to_float(), y: y.to_float() }
    }

    /// The same part of the block to the right.
    #[inline(always)]
    fn right(&self, place: Place<S>) -> Place<S> {
        let edges = each!(i in [0, 1, 2] => place.edges[i] + (self.steps[0][i] << BLOCK.ilog2()));
        Place { edges, x: place.x + BLOCK as f32, ..place }
    }

    #[inline(always)]
    fn below(&self, place: Place<S>) -> Place<S> {
        let edges = each!(i in [0, 1, 2] => place.edges[i] + (self.steps[1][i] << Self::HEIGHT.ilog2()));
        Place { edges, y: place.y + Self::HEIGHT as f32, ..place }
    }

    #[inline(always)]
    fn fragments(&self, pass: &Pass, place: Place<S>, spot: Spot, at_centroid: bool) -> Fragments<S, N> {
        let (&Self { triangles, lane, tags, .. }, rise) = (self, place.x * self.plane.0[1] + place.y * self.plane.0[2]);
        let mut fragments = Fragments { spot, depth: [tags; N], tags };
        for sample in 0..N {
            let [a, b, c] = match sample {
                0 => place.edges,
                _ => each!(i in [0, 1, 2] => place.edges[i] + triangles.edge[sample][i].0[lane]),
            };
            let depth = rise + self.sample_depth[sample];
            let bits = match self.unclamped {
                Some(flip) => depth.bitcast::<IntPart<S>>() ^ flip,
                None => pass.depth_bits::<S>(depth),
            };
            fragments.depth[sample] = (a | b | c) >> 31 | bits;
        }
        if N > 1 && at_centroid {
            fragments.tags |= centroid::<S, N>(fragments.depth);
        }
        fragments
    }
}

/// The bits of a tag that name the first covered sample, or the centre if all are covered.
#[inline(always)]
fn centroid<S: Simd, const N: usize>(depth: [IntPart<S>; N]) -> IntPart<S> {
    let simd = depth[0].token();
    let (mut point, mut any_missed) = (splat_int(simd, 0), depth[0]);
    for sample in (0..N).rev() {
        point = depth[sample].simd_ge(0).select(splat_int(simd, (sample as i32 + 1) << tag::SAMPLE_SHIFT), point);
        any_missed |= depth[sample];
    }
    point & any_missed >> 31
}
