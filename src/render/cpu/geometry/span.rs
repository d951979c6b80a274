//! The tiles that a triangle comes near, row by row.

use glam::Vec2;

use crate::render::cpu::lanes::each;
use crate::render::cpu::layout::{Rect, TILE_HEIGHT, TILE_WIDTH};

/// More pixels than snapping moves a corner, and rounding an edge.
const MARGIN: f32 = 1.0;

/// A triangle's edges.
pub(super) struct Spans([Edge; 3]);

struct Edge {
    top: Vec2,
    bottom: Vec2,
    /// The step in x for one in y.
    slope: f32,
}

impl Spans {
    /// From its corners in pixels, which need not be snapped.
    pub fn new(corners: [Vec2; 3]) -> Self {
        Self(each!(i in [0, 1, 2] => {
            let (a, b) = (corners[i], corners[(i + 1) % 3]);
            let (top, bottom) = if a.y < b.y { (a, b) } else { (b, a) };
            Edge { top, bottom, slope: (b.x - a.x) / (b.y - a.y) }
        }))
    }

    /// The tiles of one row that it may touch. They may lie beyond the image.
    pub fn tiles_in(&self, row: i32) -> Rect {
        let above = (row * TILE_HEIGHT as i32) as f32 - MARGIN;
        let below = above + TILE_HEIGHT as f32 + 2.0 * MARGIN;
        let (mut left, mut right) = (f32::INFINITY, f32::NEG_INFINITY);
        for Edge { top, bottom, slope } in self.0.iter().filter(|edge| edge.bottom.y >= above && edge.top.y <= below) {
            let enters = if top.y < above { top.x + (above - top.y) * slope } else { top.x };
            let leaves = if bottom.y > below { top.x + (below - top.y) * slope } else { bottom.x };
            (left, right) = (left.min(enters.min(leaves)), right.max(enters.max(leaves)));
        }
        let [first, last] = [left - MARGIN, right + MARGIN].map(|x| x as i32 >> TILE_WIDTH.ilog2());
        Rect { first: [first, row], last: [last, row] }
    }
}
