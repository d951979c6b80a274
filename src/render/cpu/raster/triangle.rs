//! Triangle set-up: a register's worth of triangles become edge functions and planes for one tile.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::buffer::Spot;
use super::record::{Record, tag};
use crate::render::Attributes;
use crate::render::cpu::geometry::clip::Entry;
use crate::render::cpu::geometry::vertex::{Surface, corner_rows};
use crate::render::cpu::lanes::part::{IntPart, Part, splat, splat_int, width};
use crate::render::cpu::lanes::prefetch::prefetch;
use crate::render::cpu::lanes::transpose::{gather, load_rows, row_of, transpose};
use crate::render::cpu::lanes::{FloatLine, IntLine, LANES, Row, bits, each};
use crate::render::cpu::layout::{BLOCK, LANE_COLUMN, LANE_ROW, MAX_SAMPLES, Rect};
use crate::render::cpu::pass::Pass;
use crate::render::rules::SUBPIXELS;
use crate::scene::{Draw, Interpolation, NO_CORNER, Varyings};
use crate::weights::Winding;

/// An edge value beyond this keeps its sign across a tile, so it is cut off here to fit 32 bits.
pub(crate) const EDGE_LIMIT: i32 = 1 << 30;

/// From this many blocks across and down together, it pays to ask whether a triangle covers all or none.
const LARGE: i32 = 6;

/// From so many more blocks across and down, it pays to ask which of each column an opaque triangle reaches.
const TALL: [i32; 2] = [2, 5];

/// If a triangle's corners lie within so many pixels of its origin, twice its area in subpixels fits 31 bits,
/// and each step of an edge 16.
const SMALL: f32 = 63.0;

/// What the rasterizer needs of one part's triangles. Each counts pixels from its first block.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(crate) struct Triangles {
    /// The lanes that have area, are not culled and may cover a sample.
    pub live: u16,
    /// The lanes that cover every sample of the tile.
    pub filling: u16,
    /// The lanes that are [`SMALL`], not [`TALL`], and whose depth needs no clamping in any of their blocks.
    pub quick: u16,
    /// The lanes that are [`LARGE`].
    pub large: u16,
    /// For those, each edge's greatest value at any sample of the first block.
    pub greatest: [IntLine; 3],
    /// The blocks that any of them may cover.
    pub reach: [[i32; 2]; 2],
    /// Each edge's value at the first pixel's first sample, which is not negative if that is inside;
    /// then how much more it is at each other sample.
    ///
    /// A step of whole pixels never changes an edge function's low 8 bits, so they are shifted out.
    pub edge: [[IntLine; 3]; MAX_SAMPLES],
    /// Each edge's step for a pixel in x and in y.
    pub edge_step: [[IntLine; 3]; 2],
    /// Depth at the first pixel's centre, and its steps in x and y.
    pub depth: [FloatLine; 3],
    /// The first block's column and row, and how many more there are across and down.
    pub blocks: [IntLine; 4],
    /// Where it is quick: each edge's steps, in the low and high 16 bits, and the index of its first part.
    pub short_steps: [IntLine; 3],
    pub spot: IntLine,
    /// That part's first row of pixels, counted from its block's top, in the high 16 bits; and how many more lie below.
    pub strips: [IntLine; 2],
    pub tag: IntLine,
}

/// Where set-up finds its triangles.
pub(crate) enum Source<'a> {
    Whole(&'a [Entry]),
    /// Each entry has indices into [the pieces](crate::render::cpu::geometry::clip::Pieces).
    Pieces(&'a [Entry], &'a [Row]),
}

impl Source<'_> {
    /// Asks for what shading will read of these triangles, and what set-up will read of the `following` ones.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, surface: &Surface, following: &[Entry]) {
        // Neighbours share cache lines, so a few vertices stand for all.
        let vertices = &mut [0; LANES / 2][..width::<S>() / 2];
        for (i, vertex) in vertices.iter_mut().enumerate() {
            *vertex = match *self {
                Self::Whole(entries) => entries[i / 2 * 4][1 + i % 2],
                Self::Pieces(entries, pieces) => pieces[entries[2 * i][3] as usize][0].to_bits(),
            };
        }
        surface.prefetch_attributes(simd, vertices);
        let Some(following) = following.get(..width::<S>()) else { return };
        match self {
            Self::Whole(_) => {
                for entry in following.iter().step_by(4) {
                    for vertex in [entry[1], entry[2]] {
                        prefetch(simd, surface.screen.as_ptr().wrapping_add(vertex as usize));
                    }
                }
            }
            Self::Pieces(_, pieces) => {
                for entry in following {
                    for row in [0, 4, 8] {
                        prefetch(simd, pieces.as_ptr().wrapping_add(entry[3] as usize + row));
                    }
                }
            }
        }
    }
}

/// Where set-up's records go.
pub(crate) struct Slots<'a> {
    pub records: &'a mut [Record; LANES],
    /// The index of the first.
    pub index: usize,
}

/// The edge opposite each corner, as a plane that is twice the area it makes with a point.
struct Edges<S: Simd> {
    /// The value at (0, 0), in two halves. For snapped corners it is exact.
    value: [[S::f64s; 2]; 3],
    step: [[Part<S>; 3]; 2],
    /// Twice the triangle's area; positive if its winding is clockwise.
    area: Part<S>,
}

impl<S: Simd> Edges<S> {
    #[inline(always)]
    fn new(x: [Part<S>; 3], y: [Part<S>; 3]) -> Self {
        let wide_x = each!(i in [0, 1, 2] => <[_; 2]>::from(x[i].widen()));
        let wide_y = each!(i in [0, 1, 2] => <[_; 2]>::from(y[i].widen()));
        let value = each!(ends in [(1, 2), (2, 0), (0, 1)] => {
            let (j, k) = ends;
            each!(half in [0, 1] => wide_x[j][half] * wide_y[k][half] - wide_x[k][half] * wide_y[j][half])
        });
        let area = each!(half in [0, 1] => value[0][half] + value[1][half] + value[2][half]);
        let step = [[y[1] - y[2], y[2] - y[0], y[0] - y[1]], [x[2] - x[1], x[0] - x[2], x[1] - x[0]]];
        Self { value, step, area: area[0].narrow(area[1]) }
    }

    /// Value, step in x and step in y, each for the three edges.
    #[inline(always)]
    fn planes(&self) -> [[Part<S>; 3]; 3] {
        [each!(i in [0, 1, 2] => self.value[i][0].narrow(self.value[i][1])), self.step[0], self.step[1]]
    }
}

/// Whether shading reads the fourth vertex of a triangle's [`Entry`].
pub(crate) fn needs_fourth_vertex(draw: &Draw) -> bool {
    draw.state.varyings == Varyings::Flat || draw.state.shading.spherical().is_some()
}

impl Triangles {
    /// Sets up triangles for the tile whose pixels are `tile`.
    #[simd]
    #[inline(never)]
    pub fn set_up<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        surface: &Surface,
        tile: Rect,
        source: &Source,
        slots: Slots,
    ) {
        let (entries, screen) = match *source {
            Source::Whole(entries) => (&entries[..width::<S>()], surface.screen),
            Source::Pieces(entries, pieces) => (&entries[..width::<S>()], pieces),
        };
        let corners = corner_rows(simd, screen, entries);
        let vertices = match source {
            Source::Whole(_) => load_rows(simd, bytemuck::cast_slice(entries)),
            Source::Pieces(..) => gather!(simd, lane => screen[entries[lane][3] as usize]),
        };
        let snapped = each!(axis in [0, 1] => each!(i in [0, 1, 2] => pass.snap::<S>(corners[i][axis])));
        let low = each!(p in [snapped[0], snapped[1]] => p[0].min(p[1]).min(p[2]));
        let high = each!(p in [snapped[0], snapped[1]] => p[0].max(p[1]).max(p[2]));
        let bounds = pass.bounds::<S>(low, high, tile);
        let first = each!(axis in [0, 1] => (bounds.first[axis] - tile.first[axis]) >> BLOCK.ilog2());
        let last = each!(axis in [0, 1] => (bounds.last[axis] - tile.first[axis]) >> BLOCK.ilog2());
        let origin = each!(axis in [0, 1] => {
            (first[axis] << BLOCK.ilog2()).to_float::<Part<S>>() + (tile.first[axis] as f32 + 0.5)
        });

        let [x, y] = each!(axis in [0, 1] => each!(i in [0, 1, 2] => snapped[axis][i] - origin[axis]));
        let reach = each!(axis in [0, 1] => (high[axis] - origin[axis]).max(origin[axis] - low[axis]));
        let is_small = reach[0].max(reach[1]).simd_lt(SMALL);
        let (mut planes, mut area) = if is_small.all_true() {
            self.set_small_edges(simd, pass, x, y)
        } else {
            let edges = Edges::<S>::new(x, y);
            self.set_edges(pass, &edges);
            (edges.planes(), edges.area)
        };
        let (clockwise, anticlockwise) = (area.simd_gt(0.0), area.simd_lt(0.0));
        self.live = if surface.draw.culls(Winding::Clockwise) { 0 } else { bits(clockwise) }
            | if surface.draw.culls(Winding::CounterClockwise) { 0 } else { bits(anticlockwise) };
        let more = [last[0] - first[0], last[1] - first[1]];
        let blocks = [first[0], first[1], more[0], more[1]];
        let top = (first[1] << BLOCK.ilog2()) + tile.first[1];
        let strips = each!(y in [bounds.first[1], bounds.last[1]] => (y - top) >> (width::<S>() / BLOCK).ilog2());
        for i in 0..4 {
            self.blocks[i].set_part(0, blocks[i]);
        }
        let skipped = strips[0] << (width::<S>() / BLOCK).ilog2();
        self.spot.set_part(0, Spot::index::<S>(first[0], (first[1] << BLOCK.ilog2()) + skipped));
        self.strips[0].set_part(0, skipped << 16);
        self.strips[1].set_part(0, strips[1] - strips[0]);
        for i in 0..3 {
            let [x, y] = each!(axis in [0, 1] => self.edge_step[axis][i].part(simd, 0));
            self.short_steps[i].set_part(0, x & 0xffff | y << 16);
        }
        self.reach =
            [each!(axis in [0, 1] => first[axis].reduce_min()), each!(axis in [0, 1] => last[axis].reduce_max())];
        let lanes = LANE_COLUMN.part(simd, 0) + LANE_ROW.part(simd, 0) * BLOCK as i32;
        let tags = (lanes + slots.index as i32) << tag::RECORD_SHIFT | first[1] << tag::ROW_SHIFT | first[0];
        let whole = vertices[3].bitcast::<IntPart<S>>().simd_eq(NO_CORNER as i32);
        let tags = whole.select(tags, tags | tag::HALF_OF_QUAD);
        self.tag.set_part(0, clockwise.select(tags | tag::CLOCKWISE, tags));

        if pass.viewport.attributes == Attributes::Unsnapped {
            let [x, y] = each!(axis in [0, 1] => each!(i in [0, 1, 2] => corners[i][axis] - origin[axis]));
            let unsnapped = Edges::<S>::new(x, y);
            let (has_area, others) = (unsnapped.area.simd_ne(0.0), unsnapped.planes());
            planes = each!(n in [0, 1, 2] => each!(i in [0, 1, 2] => has_area.select(others[n][i], planes[n][i])));
            area = has_area.select(unsnapped.area, area);
        }

        // Counting from corner 0's depth keeps a constant depth exact.
        let inverse_area = splat(simd, 1.0) / area;
        let rise = each!(i in [1, 2] => (corners[i][2] - corners[0][2]) * inverse_area);
        let depth = each!(n in [0, 1, 2] => planes[n][1] * rise[0] + planes[n][2] * rise[1]);
        for (line, number) in self.depth.iter_mut().zip([depth[0] + corners[0][2], depth[1], depth[2]]) {
            line.set_part(0, number);
        }

        // A little is added for the samples, and for rounding. Comparing bits rules out a negative zero.
        let [x, y] =
            each!(axis in [0, 1] => depth[1 + axis].abs() * ((more[axis] + 2) << BLOCK.ilog2()).to_float::<Part<S>>());
        let (start, change) = (self.depth[0].part(simd, 0), x + y);
        let in_range =
            start.bitcast::<IntPart<S>>().simd_ge(change.bitcast::<IntPart<S>>()) & (start + change).simd_lt(1.0);
        self.quick = bits(is_small & in_range & (more[0].simd_lt(TALL[0]) | more[1].simd_lt(TALL[1])));
        (self.filling, self.large) = (0, bits((more[0] + more[1]).simd_ge(LARGE)));
        if self.large != 0 {
            self.test_corners::<S>(pass, more, tile.cells(tile.first, [BLOCK; 2]).last);
        }

        let weights = match source {
            Source::Pieces(..) => {
                let is_counterpart = pass.interpolation != pass.frame.interpolation;
                let mix = corner_rows(simd, &screen[1 + usize::from(is_counterpart)..], entries);
                each!(p in [planes[0], planes[1], planes[2]] => {
                    each!(row in [0, 1, 2] => p[0] * mix[0][row] + p[1] * mix[1][row] + p[2] * mix[2][row])
                })
            }
            Source::Whole(_) => {
                if pass.interpolation == Interpolation::Perspective {
                    planes = each!(n in [0, 1, 2] => each!(i in [0, 1, 2] => planes[n][i] * corners[i][3]));
                }
                each!(p in [planes[0], planes[1], planes[2]] => [p[1], p[2], p[0] + p[1] + p[2]])
            }
        };
        for row in 0..3 {
            let vertex = vertices[(row + 1) % 3];
            let rows = transpose(simd, [weights[0][row], weights[1][row], weights[2][row], vertex]);
            for lane in 0..width::<S>() {
                slots.records[lane].0[row] = row_of::<S>(&rows, lane);
            }
        }
        if needs_fourth_vertex(surface.draw) {
            let fourth = whole.select(vertices[0], vertices[3]);
            for (record, &vertex) in slots.records.iter_mut().zip(fourth.as_slice()) {
                record.0[3][3] = vertex;
            }
        }
    }

    /// Drops the triangles that miss all their blocks, and notes those that fill the tile.
    #[inline(always)]
    fn test_corners<S: Simd>(&mut self, pass: &Pass, more: [IntPart<S>; 2], last_block: [i32; 2]) {
        let simd = more[0].token();
        let span = each!(axis in [0, 1] => (more[axis] << BLOCK.ilog2()) + (BLOCK as i32 - 1));
        let (mut missing, mut partial) = (splat_int(simd, 0), splat_int(simd, 0));
        for i in 0..3 {
            let first = self.edge[0][i].part(simd, 0);
            let (mut least, mut greatest) = (first, first);
            for edge in &self.edge[1..pass.samples.len()] {
                (least, greatest) =
                    (least.min(first + edge[i].part(simd, 0)), greatest.max(first + edge[i].part(simd, 0)));
            }
            let [x, y] = each!(axis in [0, 1] => self.edge_step[axis][i].part(simd, 0).max(0));
            self.greatest[i].set_part(0, greatest + (x + y) * (BLOCK as i32 - 1));
            for axis in 0..2 {
                let change = self.edge_step[axis][i].part(simd, 0) * span[axis];
                (least, greatest) = (least + change.min(0), greatest + change.max(0));
            }
            (missing, partial) = (missing | greatest, partial | least);
        }
        self.live &= bits(missing.simd_ge(0));
        self.filling = bits(partial.simd_ge(0) & more[0].simd_eq(last_block[0]) & more[1].simd_eq(last_block[1]));
    }

    /// [`Self::set_edges`] for [`SMALL`] triangles, which need no `f64`. Gives the planes and the area too.
    #[inline(always)]
    fn set_small_edges<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        x: [Part<S>; 3],
        y: [Part<S>; 3],
    ) -> ([[Part<S>; 3]; 3], Part<S>) {
        const UNIT: f32 = SUBPIXELS as f32;

        let steps = [[y[1] - y[2], y[2] - y[0], y[0] - y[1]], [x[2] - x[1], x[0] - x[2], x[1] - x[0]]];
        let [x, y] = each!(axis in [x, y] => each!(i in [0, 1, 2] => (axis[i] * UNIT).to_int::<IntPart<S>>()));
        let values = each!(ends in [(1, 2), (2, 0), (0, 1)] => x[ends.0] * y[ends.1] - x[ends.1] * y[ends.0]);
        let area = values[0] + values[1] + values[2];
        let (sign, nudge) = (area >> 31, pass.profile.tie_rule.nudge());
        for i in 0..3 {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            let [value, along_x, along_y] = each!(it in [values[i], y[j] - y[k], x[k] - x[j]] => (it ^ sign) - sign);
            self.edge_step[0][i].set_part(0, along_x);
            self.edge_step[1][i].set_part(0, along_y);
            // One that does not own its ties loses the least step.
            let inwards = along_x * (nudge[0] << 15) + along_y * nudge[1];
            let centre = value + ((inwards - 1) >> 31);
            if pass.samples.len() == 1 {
                self.edge[0][i].set_part(0, centre >> SUBPIXELS.ilog2());
                continue;
            }
            let mut first = splat_int(simd, 0);
            for (sample, (edge, &[x, y])) in self.edge.iter_mut().zip(&pass.samples).enumerate() {
                let value = (centre + along_x * (x * UNIT) as i32 + along_y * (y * UNIT) as i32) >> SUBPIXELS.ilog2();
                edge[i].set_part(0, value - first);
                if sample == 0 {
                    first = value;
                }
            }
        }
        let [a, b, c, area] =
            each!(it in [values[0], values[1], values[2], area] => it.to_float::<Part<S>>() * (UNIT * UNIT).recip());
        ([[a, b, c], steps[0], steps[1]], area)
    }

    /// Turns the edges of snapped corners into integers that are not negative inside.
    #[inline(always)]
    fn set_edges<S: Simd>(&mut self, pass: &Pass, edges: &Edges<S>) {
        /// Adding this leaves a double's nearest integer in its low 32 bits.
        const TO_INTEGER: f64 = (3_u64 << 51) as f64;

        let simd = edges.area.token();
        let scale = splat(simd, SUBPIXELS as f32).copysign(edges.area);
        let wide_scale: [_; 2] = scale.widen().into();
        let nudge = pass.profile.tie_rule.nudge();
        for i in 0..3 {
            let step = each!(axis in [0, 1] => edges.step[axis][i] * scale);
            for axis in 0..2 {
                self.edge_step[axis][i].set_part(0, step[axis].to_int::<IntPart<S>>());
            }
            // Values are multiples of 1/256. One that does not own its ties loses that much, and
            // taking off a little under a half turns rounding to nearest into rounding down.
            let inwards = step[0].simd_ne(0.0).select(step[0] * nudge[0] as f32, step[1] * nudge[1] as f32);
            let bias = inwards.simd_gt(0.0).select(splat(simd, 127.5 / 256.0), splat(simd, 128.5 / 256.0));
            let bias: [_; 2] = bias.widen().into();
            let centre = each!(half in [0, 1] => edges.value[i][half] * wide_scale[half] - bias[half]);
            let mut first = splat_int(simd, 0);
            for (sample, (edge, offset)) in self.edge.iter_mut().zip(&pass.samples).enumerate() {
                let mut value = centre;
                if *offset != [0.0; 2] {
                    for axis in 0..2 {
                        let wide: [_; 2] = step[axis].widen().into();
                        value = each!(half in [0, 1] => value[half] + wide[half] * f64::from(offset[axis]));
                    }
                }
                let limit = f64::from(EDGE_LIMIT);
                let [low, high] =
                    each!(half in [0, 1] => (value[half].max(-limit).min(limit) + TO_INTEGER).bitcast::<IntPart<S>>());
                edge[i].set_part(0, low.unzip_low(high) - first);
                if sample == 0 {
                    first = edge[i].part(simd, 0);
                }
            }
        }
    }
}
