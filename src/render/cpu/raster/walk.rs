//! Coverage and depth of one triangle in one tile, a block at a time.

use fearless_simd::prelude::*;

use super::record::tag;
use super::triangle::Triangles;
use super::visibility::{DepthPlane, Fill, Fragments, Target, Timing};
use crate::render::cpu::lanes::{Ints, each, ints};
use crate::render::cpu::layout::{BLOCK, BLOCKS, BLOCKS_ACROSS, LANE_COLUMN, LANE_ROW, LANE_X, LANE_Y, Rect};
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
        self.walk::<S, N>(simd, pass, lane, target);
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

    #[inline(always)]
    fn walk<S: Simd, const N: usize>(&self, simd: S, pass: &Pass, lane: usize, target: &mut Target) {
        let [step_x, step_y] =
            each!(axis in [0, 1] => each!(i in [0, 1, 2] => ints(simd, self.edge_step[axis][i].0[lane])));
        let plane = self.depth_plane(lane);
        let (sample_depth, face) = (plane.at_samples::<N>(pass), ints(simd, self.tag.0[lane]));
        let [first, across, down] = each!(i in [0, 1, 2] => self.blocks[i].0[lane] as usize);

        // The edge functions at sample 0; the other samples differ from it by the same in every pixel.
        let mut row_edges = each!(i in [0, 1, 2] => {
            step_x[i] * LANE_COLUMN.get(simd) + step_y[i] * LANE_ROW.get(simd) + self.edge[0][i].0[lane]
        });
        let (mut y, mut row_start) = (LANE_Y.get(simd), first);
        loop {
            let (mut edges, mut x, row_depth) = (row_edges, LANE_X.get(simd), y * plane.0[2]);
            let mut block = row_start;
            loop {
                let rise = x * plane.0[1] + row_depth;
                let mut fragments = Fragments { block: block % BLOCKS, depth: [face; N], tags: face };
                for sample in 0..N {
                    let [a, b, c] = match sample {
                        0 => edges,
                        _ => each!(i in [0, 1, 2] => edges[i] + self.edge[sample][i].0[lane]),
                    };
                    fragments.depth[sample] = (a | b | c) & i32::MIN | pass.depth_bits(rise + sample_depth[sample]);
                }
                if N > 1 && target.centroid {
                    fragments.tags |= centroid(fragments.depth);
                }
                target.submit(fragments);
                if block == row_start + across {
                    break;
                }
                edges = each!(i in [0, 1, 2] => edges[i] + (step_x[i] << BLOCK.ilog2()));
                (x, block) = (x + BLOCK as f32, block + 1);
            }
            if row_start == first + down * BLOCKS_ACROSS {
                break;
            }
            row_edges = each!(i in [0, 1, 2] => row_edges[i] + (step_y[i] << BLOCK.ilog2()));
            (y, row_start) = (y + BLOCK as f32, row_start + BLOCKS_ACROSS);
        }
    }
}

/// The bits of a tag that name the first covered sample, or the centre if all are covered.
#[inline(always)]
fn centroid<S: Simd, const N: usize>(depth: [Ints<S>; N]) -> Ints<S> {
    let simd = depth[0].simd;
    let (mut point, mut any_missed) = (ints(simd, 0), depth[0]);
    for sample in (0..N).rev() {
        point = depth[sample].simd_ge(0).select(ints(simd, (sample as i32 + 1) << tag::SAMPLE_SHIFT), point);
        any_missed |= depth[sample];
    }
    point & any_missed >> 31
}
