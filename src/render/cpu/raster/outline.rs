//! Integer coverage of the polygons that bound a quad.

use fearless_simd::prelude::*;

use super::triangle::EDGE_LIMIT;
use crate::render::cpu::geometry::clip::Polygon;
use crate::render::cpu::lanes::each;
use crate::render::cpu::lanes::part::{IntPart, splat_int, width};
use crate::render::cpu::layout::{BLOCK, LANE_COLUMN, LANE_ROW, Rect};
use crate::render::cpu::pass::Pass;
use crate::render::rules::SUBPIXELS;
use crate::weights::Winding;

/// A polygon's edge functions in one tile, as [`Triangles`](super::triangle::Triangles) has them.
pub(crate) struct Edges<S: Simd, const N: usize> {
    /// The values at each sample of the tile's first part.
    value: [[IntPart<S>; 4]; N],
    /// The steps for a pixel in x and in y.
    step: [[IntPart<S>; 4]; 2],
}

impl<S: Simd, const N: usize> Edges<S, N> {
    #[inline(always)]
    pub fn new(simd: S, pass: &Pass, polygon: &Polygon, tile: Rect) -> Self {
        let sign = if polygon.winding == Winding::Clockwise { 1 } else { -1 };
        let nudge = pass.profile.tie_rule.nudge();
        let lines = each!(i in [0, 1, 2, 3] => {
            let (from, to) = (polygon.corners[i], polygon.corners[(i + 1) % 4]);
            let step = [(from[1] - to[1]) * sign, (to[0] - from[0]) * sign];
            // An edge of no length is zero everywhere, and owns that.
            let inwards = if step[0] != 0 { step[0] * nudge[0] } else { step[1] * nudge[1] };
            Line { through: from, step, owns_ties: inwards >= 0 }
        });
        Self::of_lines(simd, pass, lines, tile)
    }

    /// The smallest upright rectangle round some points, with its sides.
    #[inline(always)]
    pub fn bounding_box(simd: S, pass: &Pass, points: &[[i32; 2]], tile: Rect) -> Self {
        let Rect { first, last } = Rect::around(points);
        let sides = [(first, [1, 0]), (first, [0, 1]), (last, [-1, 0]), (last, [0, -1])];
        Self::of_lines(simd, pass, sides.map(|(through, step)| Line { through, step, owns_ties: true }), tile)
    }

    #[inline(always)]
    fn of_lines(simd: S, pass: &Pass, lines: [Line; 4], tile: Rect) -> Self {
        let step = each!(axis in [0, 1] => each!(i in [0, 1, 2, 3] => splat_int(simd, lines[i].step[axis])));
        let spread =
            each!(i in [0, 1, 2, 3] => LANE_COLUMN.part(simd, 0) * step[0][i] + LANE_ROW.part(simd, 0) * step[1][i]);
        let mut value = [spread; N];
        for sample in 0..N {
            let point = each!(axis in [0, 1] => {
                tile.first[axis] * SUBPIXELS + ((pass.samples[sample][axis] + 0.5) * SUBPIXELS as f32) as i32
            });
            value[sample] = each!(i in [0, 1, 2, 3] => spread[i] + lines[i].at(point));
        }
        Self { value, step }
    }

    /// For each sample of a part of a block, a number that is negative where it lies outside.
    #[inline(always)]
    pub fn sides(&self, column: i32, row: i32, part: usize) -> [IntPart<S>; N] {
        let [x, y] = [column * BLOCK as i32, row * BLOCK as i32 + (part * width::<S>() / BLOCK) as i32];
        let mut sides = [self.step[0][0]; N];
        for (sides, value) in sides.iter_mut().zip(&self.value) {
            let [a, b, c, d] = each!(i in [0, 1, 2, 3] => value[i] + self.step[1][i] * y + self.step[0][i] * x);
            *sides = a | b | c | d;
        }
        sides
    }
}

/// One side of a line, in subpixels.
#[derive(Clone, Copy)]
struct Line {
    through: [i32; 2],
    /// Points to the inside.
    step: [i32; 2],
    owns_ties: bool,
}

impl Line {
    #[inline]
    fn at(self, point: [i32; 2]) -> i32 {
        let term = |axis: usize| i64::from(self.step[axis]) * i64::from(point[axis] - self.through[axis]);
        let value = (term(0) + term(1) - i64::from(!self.owns_ties)) >> SUBPIXELS.ilog2();
        value.clamp((-EDGE_LIMIT).into(), EDGE_LIMIT.into()) as i32
    }
}
