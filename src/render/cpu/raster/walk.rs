//! Coverage and depth of one triangle in one tile, a block at a time.

use fearless_simd::prelude::*;

use super::record::tag;
use super::triangle::Triangles;
use super::visibility::{DepthPlane, Fill, Fragments, Target, Timing};
use crate::render::cpu::lanes::each;
use crate::render::cpu::lanes::part::{IntPart, Part, parts, splat_int, width};
use crate::render::cpu::layout::{BLOCK, BLOCKS, BLOCKS_ACROSS, LANE_COLUMN, LANE_ROW, LANE_X, Rect};
use crate::render::cpu::pass::Pass;

impl Triangles {
    #[inline(always)]
    fn depth_plane(&self, lane: usize) -> DepthPlane {
        DepthPlane(each!(n in [0, 1, 2] => self.depth[n].0[lane]))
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
            Timing::Deferred => self.walk_strips::<S, N>(simd, pass, lane, target),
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

    /// An opaque triangle's parts need not wait for the rest of their block, so those above and below it are skipped.
    #[inline(always)]
    fn walk_strips<S: Simd, const N: usize>(&self, simd: S, pass: &Pass, lane: usize, target: &mut Target) {
        let (walk, count) = (Walk::<S, N>::new(simd, pass, self, lane), parts::<S>().len());
        let [first, across] = each!(i in [0, 1] => self.blocks[i].0[lane] as usize);
        let [mut strip, last] = each!(i in [0, 1] => self.strips[i].0[lane] as usize);
        loop {
            let (mut place, mut block) = (walk.start(simd, strip), first + strip / count * BLOCKS_ACROSS);
            let end = block + across;
            loop {
                target.submit(&mut [0; _], walk.fragments(pass, place, block, strip % count, target.centroid));
                if block == end {
                    break;
                }
                (place, block) = (walk.next(place), block + 1);
            }
            if strip >= last {
                break;
            }
            strip += 1;
        }
    }

    #[inline(always)]
    fn walk_blocks<S: Simd, const N: usize>(&self, simd: S, pass: &Pass, lane: usize, target: &mut Target) {
        let (walk, count) = (Walk::<S, N>::new(simd, pass, self, lane), parts::<S>().len());
        let [first, across, down] = each!(i in [0, 1, 2] => self.blocks[i].0[lane] as usize);
        for row in 0..down + 1 {
            let mut places = each!(part in [0, 1, 2, 3] => walk.start(simd, row * count + part % count));
            for block in first + row * BLOCKS_ACROSS..first + row * BLOCKS_ACROSS + across + 1 {
                let mut passed = [0; _];
                for part in parts::<S>() {
                    target.submit(&mut passed, walk.fragments(pass, places[part], block, part, target.centroid));
                    places[part] = walk.next(places[part]);
                }
                target.end_block::<S, N>(simd, block % BLOCKS, passed);
            }
        }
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
}

/// One part's pixels.
#[derive(Clone, Copy)]
struct Place<S: Simd> {
    /// The edge functions at sample 0; the other samples differ from it by the same in every pixel.
    edges: [IntPart<S>; 3],
    x: Part<S>,
    /// What depth gains by y.
    row_depth: Part<S>,
}

impl<'a, S: Simd, const N: usize> Walk<'a, S, N> {
    #[inline(always)]
    fn new(simd: S, pass: &Pass, triangles: &'a Triangles, lane: usize) -> Self {
        let steps =
            each!(axis in [0, 1] => each!(i in [0, 1, 2] => splat_int(simd, triangles.edge_step[axis][i].0[lane])));
        let plane = triangles.depth_plane(lane);
        Self { triangles, lane, steps, plane, sample_depth: plane.at_samples::<N>(pass) }
    }

    /// The first part of a row of them.
    #[inline(always)]
    fn start(&self, simd: S, strip: usize) -> Place<S> {
        let (x, y) = (LANE_COLUMN.part(simd, 0), LANE_ROW.part(simd, 0) + (strip * width::<S>() / BLOCK) as i32);
        let first = &self.triangles.edge[0];
        let edges = each!(i in [0, 1, 2] => self.steps[0][i] * x + first[i].0[self.lane] + self.steps[1][i] * y);
        Place { edges, x: LANE_X.part(simd, 0), row_depth: y.to_float::<Part<S>>() * self.plane.0[2] }
    }

    /// The same part of the block to the right.
    #[inline(always)]
    fn next(&self, place: Place<S>) -> Place<S> {
        let edges = each!(i in [0, 1, 2] => place.edges[i] + (self.steps[0][i] << BLOCK.ilog2()));
        Place { edges, x: place.x + BLOCK as f32, ..place }
    }

    #[inline(always)]
    fn fragments(&self, pass: &Pass, place: Place<S>, block: usize, part: usize, at_centroid: bool) -> Fragments<S, N> {
        let (&Self { triangles, lane, .. }, rise) = (self, place.x * self.plane.0[1] + place.row_depth);
        let face = splat_int(rise.token(), triangles.tag.0[lane]);
        let mut fragments = Fragments { block: block % BLOCKS, part, depth: [face; N], tags: face };
        for sample in 0..N {
            let [a, b, c] = match sample {
                0 => place.edges,
                _ => each!(i in [0, 1, 2] => place.edges[i] + triangles.edge[sample][i].0[lane]),
            };
            fragments.depth[sample] = (a | b | c) & i32::MIN | pass.depth_bits::<S>(rise + self.sample_depth[sample]);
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
