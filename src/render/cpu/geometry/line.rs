//! Lines and points become pairs of triangles, a part's worth at a time.
//!
//! Their outlines are those of [`Viewport::segment`](crate::render::rules::Viewport::segment), to the bit.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec4;

use super::clip::{Entry, Pieces};
use super::vertex::{project, to_clip, within};
use crate::render::LineRule;
use crate::render::cpu::lanes::part::{MaskPart, Part, splat, width};
use crate::render::cpu::lanes::transpose::{gather, row_of, transpose};
use crate::render::cpu::lanes::{LANES, Row, bits, each, set_bits};
use crate::render::cpu::pass::Pass;
use crate::scene::state::Topology;
use crate::scene::{Draw, Interpolation};
use crate::weights::Winding;

/// Half of a part's lanes.
type Wide<S> = <S as Simd>::f64s;
type Point<S> = [Wide<S>; 2];
/// Both ends of a part's lines, in clip space.
type Ends<S> = [[Part<S>; 4]; 2];

/// A part's lines, ready to be kept as [`Pieces`].
#[derive(bytemuck::Zeroable)]
pub(super) struct Outlines {
    /// Each line's entry, and the rows of its four corners.
    rows: [[Row; 1 + 4 * 3]; LANES],
    has_counterpart: bool,
    /// For each half, the lanes whose corners must be taken backwards to show its front.
    flipped: [u16; 2],
}

/// One of the two triangles of each of a part's lines.
pub(super) struct Half<S: Simd> {
    /// Its corners, in the order that shows its front.
    pub snapped: [[Part<S>; 2]; 3],
    pub has_area: MaskPart<S>,
}

impl Outlines {
    #[simd]
    #[inline(never)]
    pub fn set<S: Simd>(&mut self, simd: S, pass: &Pass, draw: &Draw, lines: &[Entry]) -> [Half<S>; 2] {
        let positions: &[Row] = bytemuck::cast_slice(draw.geometry.positions());
        let clip = each!(end in [0, 1] => to_clip(&draw.clip_from_object, gather!(simd, lane => positions[lines[lane][end] as usize])));
        let (cut, weights, is_left) = cut::<S>(pass, clip);
        let ends = each!(end in [0, 1] => project::<S>(pass.viewport.half, cut[end]));
        let snapped = each!(end in [0, 1] => each!(axis in [0, 1] => widen::<S>(pass.snap::<S>(ends[end][axis]))));
        let [depths, inverse_ws] = each!(i in [2, 3] => each!(end in [0, 1] => widen::<S>(ends[end][i])));
        let ws = each!(end in [0, 1] => widen::<S>(clip[end][3]));

        // For each half of the lanes, each corner's x, y and depth, then weight 1 and the sum in each interpolation.
        let mut numbers = [[[ws[0][0]; 7]; 4]; 2];
        for (half, numbers) in numbers.iter_mut().enumerate() {
            let [a, b] = each!(end in [0, 1] => each!(axis in [0, 1] => snapped[end][axis][half]));
            let (corners, gradient) = outline::<S>(pass, draw.state.primitive.topology, a, b);
            let [from, to] = each!(end in [0, 1] => {
                let (weight, inverse_w) = (weights[end][half], inverse_ws[end][half]);
                [(-weight + 1.0) * inverse_w, weight * inverse_w, depths[end][half]]
            });
            // Depth and the weights over w are planes, so each corner takes what the line has level with it.
            for (numbers, corner) in numbers.iter_mut().zip(corners) {
                let [x, y] = each!(axis in [0, 1] => pass.snap_wide::<S>(corner[axis]));
                let along = dot::<S>(less::<S>([x, y], a), gradient);
                let [first, second, depth] = each!(i in [0, 1, 2] => from[i] + (to[i] - from[i]) * along);
                let affine = [first * ws[0][half], second * ws[1][half]];
                *numbers = [x, y, depth, second, first + second, affine[1], affine[0] + affine[1]];
            }
        }

        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        self.has_counterpart = pass.counterpart_for(draw).is_some();
        for (rows, &line) in self.rows.iter_mut().zip(&lines[..width::<S>()]) {
            rows[0] = bytemuck::cast(line);
        }
        let corners = each!(corner in [0, 1, 2, 3] => {
            let n = each!(i in [0, 1, 2, 3, 4, 5, 6] => numbers[0][corner][i].narrow(numbers[1][corner][i]));
            let mut mixes = [[n[3], zero, n[4], zero], [n[5], zero, n[6], zero]];
            if pass.interpolation == Interpolation::Affine {
                mixes.reverse();
            }
            let count = 2 + usize::from(self.has_counterpart);
            for (i, columns) in [[n[0], n[1], n[2], one], mixes[0], mixes[1]].into_iter().enumerate().take(count) {
                let transposed = transpose(simd, columns);
                for lane in 0..width::<S>() {
                    self.rows[lane][1 + corner * count + i] = row_of::<S>(&transposed, lane);
                }
            }
            [n[0], n[1]]
        });
        each!(second in [1, 2] => {
            let [low, high] = each!(it in [&numbers[0], &numbers[1]] => {
                let [b, c] = each!(i in [second, second + 1] => [it[i][0] - it[0][0], it[i][1] - it[0][1]]);
                b[0] * c[1] - c[0] * b[1]
            });
            let area: Part<S> = low.narrow(high);
            let flipped = match draw.state.primitive.front_face {
                Winding::Clockwise => area.simd_lt(0.0),
                Winding::CounterClockwise => area.simd_gt(0.0),
            };
            self.flipped[second - 1] = bits(flipped);
            let [first, last] = each!(pair in [(second + 1, 0), (0, second + 1)] => {
                each!(axis in [0, 1] => flipped.select(corners[pair.0][axis], corners[pair.1][axis]))
            });
            Half { snapped: [first, corners[second], last], has_area: is_left & area.simd_ne(0.0) }
        })
    }

    /// Adds a lane's line to the pieces, and gives the entries of its halves.
    #[inline(always)]
    pub fn keep(&self, lane: usize, pieces: &mut Pieces) -> [Entry; 2] {
        let (start, count) = (pieces.len() as u32, 2 + u32::from(self.has_counterpart));
        let (usual, more) = self.rows[lane].split_at(1 + 4 * 2);
        pieces.extend_from_slice(usual);
        if self.has_counterpart {
            pieces.extend_from_slice(more);
        }
        each!(second in [1, 2] => {
            let first = u32::from(self.flipped[second as usize - 1] >> lane & 1) * (second + 1);
            let [a, b, c] = each!(corner in [first, second, second + 1 - first] => start + 1 + corner * count);
            [a, b, c, start]
        })
    }
}

/// The ends that clipping leaves, the weight of the second vertex at each, and the lanes where anything is left.
#[inline(always)]
fn cut<S: Simd>(pass: &Pass, mut clip: Ends<S>) -> (Ends<S>, [[Wide<S>; 2]; 2], MaskPart<S>) {
    let simd = clip[0][0].token();
    let mut weights = each!(weight in [0.0, 1.0] => [Wide::<S>::splat(simd, weight); 2]);
    let (mut is_left, guard) = (MaskPart::<S>::splat(simd, true), pass.viewport.guard);
    for lane in set_bits(bits(!(within::<S>(clip[0], guard) & within::<S>(clip[1], guard)))) {
        let whole = each!(end in [0, 1] => Vec4::from(each!(i in [0, 1, 2, 3] => clip[end][i][lane])));
        let Some((ends, at_ends)) = pass.viewport.clip_line(whole) else {
            is_left.set(lane, false);
            continue;
        };
        for end in 0..2 {
            weights[end][lane / Wide::<S>::LEN][lane % Wide::<S>::LEN] = at_ends[end];
            for i in 0..4 {
                clip[end][i][lane] = ends[end][i];
            }
        }
    }
    (clip, weights, is_left)
}

/// The corners of the polygon that a line from `a` to `b` covers, not yet snapped, and the gradient of `b`'s weight.
#[inline(always)]
fn outline<S: Simd>(pass: &Pass, topology: Topology, a: Point<S>, b: Point<S>) -> ([Point<S>; 4], Point<S>) {
    let (along, [zero, half]) = (less::<S>(b, a), each!(it in [0.0, 0.5] => Wide::<S>::splat(a[0].token(), it)));
    if topology == Topology::Points {
        return (beside::<S>([a[0] - half, a[1]], [a[0] + half, a[1]], [zero, half]), [zero; 2]);
    }
    let (major, across) = major_axis::<S>(along);
    let (mut corners, axis) = match pass.profile.line_rule_for(pass.frame.samples) {
        LineRule::Rectangle => {
            let scale = half / dot::<S>(along, along).sqrt();
            (beside::<S>(a, b, [-along[1] * scale, along[0] * scale]), along)
        }
        LineRule::Parallelogram => (beside::<S>(a, b, across), major),
        LineRule::DiamondExit => (between_exits::<S>(a, b), major),
        LineRule::Bresenham => (between_exits::<S>(middle::<S>(a), middle::<S>(b)), along),
    };
    let has_length = dot::<S>(along, along).simd_gt(0.0);
    for corner in &mut corners {
        *corner = each!(i in [0, 1] => has_length.select(corner[i], a[i]));
    }
    (corners, each!(i in [0, 1] => axis[i] / dot::<S>(along, axis)))
}

/// The unit step along the axis on which a line goes farther, in its direction; and half a step along the other.
#[inline(always)]
fn major_axis<S: Simd>([x, y]: Point<S>) -> (Point<S>, Point<S>) {
    let [zero, one] = each!(it in [0.0, 1.0] => Wide::<S>::splat(x.token(), it));
    let level = x.abs().simd_ge(y.abs()).select(one, zero);
    ([level.copysign(x), (one - level).copysign(y)], [(one - level) * 0.5, level * 0.5])
}

#[inline(always)]
fn beside<S: Simd>(a: Point<S>, b: Point<S>, across: Point<S>) -> [Point<S>; 4] {
    [
        less::<S>(a, across),
        less::<S>(b, across),
        [b[0] + across[0], b[1] + across[1]],
        [a[0] + across[0], a[1] + across[1]],
    ]
}

#[inline(always)]
fn between_exits<S: Simd>(a: Point<S>, b: Point<S>) -> [Point<S>; 4] {
    let (along, half) = (less::<S>(b, a), Wide::<S>::splat(a[0].token(), 0.5));
    let (major, across) = major_axis::<S>(along);
    // A line of no length has no slope.
    let slope = each!(i in [0, 1] => along[i] / dot::<S>(along, major).max(f64::MIN_POSITIVE));
    let [from, to] = each!(end in [a, b] => {
        let offset = less::<S>(end, middle::<S>(end));
        let is_left = dot::<S>(offset, major).simd_gt(0.0) & (offset[0].abs() + offset[1].abs()).simd_ge(0.5);
        let reach = dot::<S>(middle::<S>(end), major) + is_left.select(half, -half) - dot::<S>(a, major);
        each!(i in [0, 1] => a[i] + slope[i] * reach)
    });
    beside::<S>(from, to, across)
}

#[inline(always)]
fn middle<S: Simd>(point: Point<S>) -> Point<S> {
    each!(i in [0, 1] => point[i].floor() + 0.5)
}

#[inline(always)]
fn less<S: Simd>(a: Point<S>, b: Point<S>) -> Point<S> {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline(always)]
fn dot<S: Simd>(a: Point<S>, b: Point<S>) -> Wide<S> {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
fn widen<S: Simd>(value: Part<S>) -> [Wide<S>; 2] {
    value.widen().into()
}
