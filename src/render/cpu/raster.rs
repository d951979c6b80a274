//! Coverage and depth of one triangle in one tile, a block at a time.

use fearless_simd::prelude::*;

use super::lanes::{Ints, Mask, at_least, each, floats, ints};
use super::layout::{BLOCK, LANE_COLUMN, LANE_ROW, LANE_X, LANE_Y, Rect, block_index};
use super::pass::Pass;
use super::queue::Queue;
use super::record::tag;
use super::triangle::Triangles;
use super::visibility::{Fragments, Visibility};
use crate::scene::AlphaMode;

/// From this many blocks on, it pays to ask first whether the triangle covers all or none.
const LARGE: i32 = 12;

/// Where a draw's fragments go, and how.
pub(super) struct Target<'a> {
    pub visibility: &'a mut Visibility,
    pub queue: &'a mut Queue,
    pub alpha: AlphaMode,
    pub centroid: bool,
}

impl Triangles {
    #[inline(always)]
    pub fn blocks(&self, lane: usize) -> Rect {
        let [left, top, right, bottom] = each!(side in [0, 1, 2, 3] => self.blocks[side].0[lane]);
        Rect { first: [left, top], last: [right, bottom] }
    }

    /// Rasterizes the triangle in `lane`, with `N` samples a pixel.
    #[inline(always)]
    pub fn rasterize<S: Simd, const N: usize>(&self, simd: S, pass: &Pass, lane: usize, target: &mut Target) {
        let blocks = self.blocks(lane);
        let size = each!(axis in [0, 1] => blocks.last[axis] - blocks.first[axis] + 1);
        if size[0] * size[1] >= LARGE {
            let mut solid = true;
            for i in 0..3 {
                let reach = each!(axis in [0, 1] => self.edge_step[axis][i].0[lane] * (size[axis] * BLOCK as i32 - 1));
                let (mut least, mut greatest) = (i32::MAX, i32::MIN);
                for edge in &self.edge[..N] {
                    (least, greatest) = (least.min(edge[i].0[lane]), greatest.max(edge[i].0[lane]));
                }
                if greatest + reach[0].max(0) + reach[1].max(0) < 0 {
                    return;
                }
                solid &= least + reach[0].min(0) + reach[1].min(0) >= 0;
            }
            if solid {
                return self.walk::<S, N, true>(simd, pass, lane, target);
            }
        }
        self.walk::<S, N, false>(simd, pass, lane, target);
    }

    /// Visits the triangle's blocks. If it is `SOLID`, they are known to lie wholly inside it.
    #[inline(always)]
    fn walk<S: Simd, const N: usize, const SOLID: bool>(&self, simd: S, pass: &Pass, lane: usize, target: &mut Target) {
        let blocks = self.blocks(lane);
        let [step_x, step_y] =
            each!(axis in [0, 1] => each!(i in [0, 1, 2] => ints(simd, self.edge_step[axis][i].0[lane])));
        let [depth, depth_x, depth_y] = each!(n in [0, 1, 2] => self.depth[n].0[lane]);
        let mut sample_depth = [depth; N];
        if N > 1 {
            for (sample, offset) in sample_depth.iter_mut().zip(&pass.depth_samples) {
                *sample += depth_x * offset[0] + depth_y * offset[1];
            }
        }
        let face = ints(simd, self.tag.0[lane]);

        // How much each edge function has changed since the first pixel.
        let mut row_change =
            each!(i in [0, 1, 2] => step_x[i] * LANE_COLUMN.get(simd) + step_y[i] * LANE_ROW.get(simd));
        let mut y = LANE_Y.get(simd);
        for row in blocks.rows() {
            let (mut change, mut x, row_depth) = (row_change, LANE_X.get(simd), y * depth_y);
            for column in blocks.columns() {
                let rise = x * depth_x + row_depth;
                let mut fragments = Fragments {
                    block: block_index(column, row),
                    covered: [Mask::splat(simd, true); N],
                    depth: [floats(simd, 0.0); N],
                    tags: face,
                };
                for sample in 0..N {
                    fragments.depth[sample] = at_least(rise + sample_depth[sample], 0.0);
                    if !SOLID {
                        let [a, b, c] = each!(i in [0, 1, 2] => change[i] + self.edge[sample][i].0[lane]);
                        fragments.covered[sample] = (a | b | c).simd_ge(0);
                    }
                }
                if N > 1 && !SOLID && target.centroid {
                    fragments.tags |= centroid(fragments.covered);
                }
                target.visibility.submit(fragments, target.alpha, target.queue);
                change = each!(i in [0, 1, 2] => change[i] + (step_x[i] << BLOCK.ilog2()));
                x += BLOCK as f32;
            }
            row_change = each!(i in [0, 1, 2] => row_change[i] + (step_y[i] << BLOCK.ilog2()));
            y += BLOCK as f32;
        }
    }
}

/// The bits of a tag that name the first covered sample, or the centre if all are covered.
#[inline(always)]
fn centroid<S: Simd, const N: usize>(covered: [Mask<S>; N]) -> Ints<S> {
    let simd = covered[0].token();
    let (mut point, mut all) = (ints(simd, 0), covered[0]);
    for sample in (0..N).rev() {
        point = covered[sample].select(ints(simd, (sample as i32 + 1) << tag::SAMPLE_SHIFT), point);
        all &= covered[sample];
    }
    all.select(ints(simd, 0), point)
}
