//! Faces are sorted into the tiles that they may touch.
//!
//! The frame's faces are cut into consecutive chunks, and each chunk is binned by one task into bins
//! of its own. A tile reads the chunks in order, so drawing order is kept with no lock and no sort.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::Vec2;

use super::clip::{Entry, Pieces, cut};
use super::line::Outlines;
use super::quad::Patch;
use super::span::Spans;
use super::vertex::{Surface, corner_rows};
use crate::render::cpu::lanes::part::{IntPart, MaskPart, Part, filled, splat_int, width};
use crate::render::cpu::lanes::prefetch::prefetch;
use crate::render::cpu::lanes::transpose::{gather, load_rows};
use crate::render::cpu::lanes::{IntLine, LANES, Row, bits, each, first_lanes, set_bits};
use crate::render::cpu::layout::{Rect, TILE_HEIGHT, TILE_WIDTH};
use crate::render::cpu::pass::Pass;
use crate::render::rules::split;
use crate::scene::state::Topology;
use crate::scene::{NO_CORNER, Varyings};
use crate::weights::Winding;

/// From this product of a triangle's further tiles across and down, it pays to ask which of them it comes near.
const LARGE: i32 = 3;

/// What the entries of a run are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Triangles that need no clipping.
    Triangles,
    /// Indices into [`Chunk::pieces`].
    Pieces,
    /// The four vertices of a quad that is solved by pixel.
    Quads,
}

/// The draw and kind of some consecutive entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub draw: u32,
    pub kind: Kind,
}

/// What one chunk has for one tile.
#[derive(Default)]
pub(crate) struct Bin {
    entries: Vec<Entry>,
    /// The key of the last entry.
    key: Option<Key>,
    /// Where each run starts.
    runs: Vec<(Key, usize)>,
}

impl Bin {
    /// The entries, ready for more with this key.
    #[inline(always)]
    fn under(&mut self, key: Key) -> &mut Vec<Entry> {
        if self.key != Some(key) {
            self.key = Some(key);
            self.runs.push((key, self.entries.len()));
        }
        &mut self.entries
    }

    pub fn is_empty(&self) -> bool {
        self.key.is_none()
    }

    /// Asks for the memory that is read first.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S) {
        if !self.is_empty() {
            prefetch(simd, self.runs.as_ptr());
            for entry in (0..self.entries.len().min(4 * width::<S>())).step_by(4) {
                prefetch(simd, self.entries.as_ptr().wrapping_add(entry));
            }
        }
    }

    pub fn runs(&self) -> impl Iterator<Item = (Key, &[Entry])> {
        self.runs.iter().enumerate().map(|(index, &(key, start))| {
            let end = self.runs.get(index + 1).map_or(self.entries.len(), |next| next.1);
            (key, &self.entries[start..end])
        })
    }
}

/// The bins of one chunk of the faces. They keep their memory from frame to frame.
#[derive(Default)]
pub(crate) struct Chunk {
    /// One for each tile, row by row.
    pub bins: Vec<Bin>,
    pub pieces: Pieces,
}

/// Where a part's triangles or quads go.
struct Placement {
    /// The lanes that need no clipping and may cover a sample.
    visible: u16,
    /// The lanes that need clipping, and may not be wholly outside.
    clipped: u16,
    /// The lanes that touch one tile only.
    single: u16,
    /// The index of the first tile.
    tile: IntLine,
    /// First column and row of tiles, then last.
    tiles: [IntLine; 4],
}

impl Chunk {
    pub fn clear(&mut self, pass: &Pass) {
        self.pieces.clear();
        self.bins.resize_with(pass.tiles[0] * pass.tiles[1], Bin::default);
        for bin in self.bins.iter_mut().filter(|bin| !bin.is_empty()) {
            bin.key = None;
            bin.entries.clear();
            bin.runs.clear();
        }
    }

    /// Bins some of the faces of draw number `draw`.
    #[simd]
    pub fn add<S: Simd>(&mut self, simd: S, pass: &Pass, surface: &Surface, draw: u32, faces: Range<usize>) {
        if surface.draw.state.primitive.topology != Topology::Faces {
            return self.add_lines(simd, pass, surface, draw, faces);
        }
        let has_quads = surface.draw.geometry.quad_count() > 0;
        let halves = split(surface.draw.state.primitive.quads);
        let flat = surface.draw.state.varyings == Varyings::Flat;
        let (triangles, spare) = (Key { draw, kind: Kind::Triangles }, &mut [[0; 4]; LANES]);
        for faces in surface.draw.geometry.corners()[faces].chunks(width::<S>()) {
            let live = first_lanes(faces.len());
            let faces = filled::<S, _>(faces, spare);
            let rows = corner_rows(simd, surface.screen, faces);
            let [a, b, c] = each!(i in [0, 1, 2] => Corner::<S>::new(pass, rows[i]));
            let whole = place(pass, surface, [a, b, c]);
            if !has_quads {
                let wanted = (whole.visible | whole.clipped) & live;
                let tile = whole.tile.0[wanted.trailing_zeros() as usize % LANES];
                if wanted != 0 && wanted & !(whole.single & bits(whole.tile.part(simd, 0).simd_eq(tile))) == 0 {
                    // Small neighbours mostly go to one tile.
                    let entries = self.bins[tile as usize].under(triangles);
                    let mut end = entries.len();
                    prefetch_entries(simd, entries.as_ptr().wrapping_add(end + 64));
                    entries.extend_from_slice(&faces[..width::<S>()]);
                    if wanted != first_lanes(width::<S>()) {
                        for lane in set_bits(wanted) {
                            (entries[end], end) = (faces[lane], end + 1);
                        }
                        entries.truncate(end);
                    }
                    continue;
                }
                for lane in set_bits(wanted) {
                    self.put(simd, (pass, surface), triangles, faces[lane], &whole, lane);
                }
                continue;
            }

            let fourth: IntPart<S> = load_rows(simd, bytemuck::cast_slice(faces))[3].bitcast();
            let quads = bits(fourth.simd_ne(NO_CORNER as i32));
            let fourth =
                gather!(simd, lane => surface.screen[faces[lane][3 * usize::from(quads >> lane & 1)] as usize]);
            let corners = [a, b, c, Corner::new(pass, fourth)];
            let parts = match halves {
                Some([one, other]) => [
                    place(pass, surface, each!(i in [0, 1, 2] => corners[one[i]])),
                    place(pass, surface, each!(i in [0, 1, 2] => corners[other[i]])),
                ],
                None => [place(pass, surface, corners), Placement::NOWHERE],
            };
            let wanted = |placement: &Placement| placement.visible | placement.clipped;
            for lane in set_bits((wanted(&whole) & !quads | (wanted(&parts[0]) | wanted(&parts[1])) & quads) & live) {
                let face = faces[lane];
                if quads >> lane & 1 == 0 {
                    self.put(simd, (pass, surface), triangles, face, &whole, lane);
                } else if let Some(halves) = halves {
                    for ([i, j, k], placement) in halves.into_iter().zip(&parts) {
                        let fourth = face[if flat { 0 } else { 6 - i - j - k }];
                        self.put(
                            simd,
                            (pass, surface),
                            triangles,
                            [face[i], face[j], face[k], fourth],
                            placement,
                            lane,
                        );
                    }
                } else {
                    self.put(simd, (pass, surface), Key { draw, kind: Kind::Quads }, face, &parts[0], lane);
                }
            }
        }
    }

    #[simd]
    #[inline(never)]
    fn add_lines<S: Simd>(&mut self, simd: S, pass: &Pass, surface: &Surface, draw: u32, lines: Range<usize>) {
        let (key, spare) = (Key { draw, kind: Kind::Pieces }, &mut [[0; 4]; LANES]);
        let mut outlines: Outlines = bytemuck::Zeroable::zeroed();
        for lines in surface.draw.geometry.corners()[lines].chunks(width::<S>()) {
            let halves = outlines.set(simd, pass, surface.draw, filled::<S, _>(lines, spare));
            // A half with no area counts as outside a plane.
            let placements = each!(half in [&halves[0], &halves[1]] => {
                let (kept, planes) = (half.has_area, splat_int(simd, 1));
                place(pass, surface, each!(i in [0, 1, 2] => Corner::<S> { snapped: half.snapped[i], kept, planes }))
            });
            for lane in set_bits((placements[0].visible | placements[1].visible) & first_lanes(lines.len())) {
                let pieces = outlines.keep(lane, &mut self.pieces);
                each!(half in [0, 1] => self.put(simd, (pass, surface), key, pieces[half], &placements[half], lane));
            }
        }
    }

    #[inline(always)]
    fn put<S: Simd>(
        &mut self,
        simd: S,
        (pass, surface): (&Pass, &Surface),
        key: Key,
        entry: Entry,
        placement: &Placement,
        lane: usize,
    ) {
        if placement.single >> lane & 1 == 1 {
            let entries = self.bins[placement.tile.0[lane] as usize].under(key);
            prefetch(simd, entries.as_ptr().wrapping_add(entries.len() + 24));
            entries.push(entry);
        } else if placement.visible >> lane & 1 == 1 {
            let [left, top, right, bottom] = each!(i in [0, 1, 2, 3] => placement.tiles[i].0[lane]);
            let tiles = Rect { first: [left, top], last: [right, bottom] };
            if key.kind == Kind::Quads || (right - left) * (bottom - top) < LARGE {
                self.put_in_tiles(pass, key, entry, tiles);
            } else {
                self.put_large(pass, surface, key, bytemuck::cast(entry), tiles);
            }
        } else if placement.clipped >> lane & 1 == 1 {
            self.put_clipped(simd, pass, surface, key, bytemuck::cast(entry));
        }
    }

    #[inline(always)]
    fn put_in_tiles(&mut self, pass: &Pass, key: Key, entry: Entry, tiles: Rect) {
        for row in tiles.rows() {
            for column in tiles.columns() {
                self.bins[row as usize * pass.tiles[0] + column as usize].under(key).push(entry);
            }
        }
    }

    /// Puts a triangle in those of some tiles that it comes near. A long, thin one misses nearly all.
    #[inline(never)]
    fn put_large(&mut self, pass: &Pass, surface: &Surface, key: Key, entry: u128, tiles: Rect) {
        let entry: Entry = bytemuck::cast(entry);
        let screen = if key.kind == Kind::Pieces { &self.pieces } else { surface.screen };
        let spans = Spans::new(each!(i in [0, 1, 2] => Vec2::from_slice(&screen[entry[i] as usize])));
        for row in tiles.rows() {
            self.put_in_tiles(pass, key, entry, spans.tiles_in(row).intersection(tiles));
        }
    }

    #[cold]
    fn put_clipped<S: Simd>(&mut self, simd: S, pass: &Pass, surface: &Surface, key: Key, entry: u128) {
        // As an array, it would be kept in memory on the common path too.
        let entry: Entry = bytemuck::cast(entry);
        if key.kind == Kind::Quads {
            let pixels = Patch::new(simd, pass, surface.draw, entry).map(|patch| patch.bounds(pass));
            if let Some(pixels) = pixels.filter(|pixels| !pixels.is_empty()) {
                self.put_in_tiles(pass, key, entry, tiles(pixels));
            }
            return;
        }
        for (piece, pixels) in cut(pass, surface.draw, entry, &mut self.pieces) {
            self.put_large(pass, surface, Key { kind: Kind::Pieces, ..key }, bytemuck::cast(piece), tiles(pixels));
        }
    }
}

/// Asks for the memory of a part's worth of entries.
#[inline(always)]
pub(crate) fn prefetch_entries<S: Simd>(simd: S, first: *const Entry) {
    for line in 0..width::<S>() / 4 {
        prefetch(simd, first.wrapping_add(4 * line));
    }
}

#[inline(always)]
fn tiles(pixels: Rect) -> Rect {
    pixels.cells([0, 0], [TILE_WIDTH, TILE_HEIGHT])
}

impl Placement {
    const NOWHERE: Self =
        Self { visible: 0, clipped: 0, single: 0, tile: IntLine([0; LANES]), tiles: [IntLine([0; LANES]); 4] };
}

/// One corner of each of a part's faces.
#[derive(Clone, Copy)]
struct Corner<S: Simd> {
    snapped: [Part<S>; 2],
    kept: MaskPart<S>,
    /// Where it is not kept, the planes that it lies outside.
    planes: IntPart<S>,
}

impl<S: Simd> Corner<S> {
    #[inline(always)]
    fn new(pass: &Pass, [x, y, depth, inverse_w]: [Part<S>; 4]) -> Self {
        Self { snapped: [pass.snap::<S>(x), pass.snap::<S>(y)], kept: inverse_w.simd_gt(0.0), planes: depth.bitcast() }
    }
}

#[inline(always)]
fn place<S: Simd, const N: usize>(pass: &Pass, surface: &Surface, corners: [Corner<S>; N]) -> Placement {
    let Corner { snapped, kept, mut planes } = corners[0];
    let (mut low, mut high, mut all_kept, mut any_kept) = (snapped, snapped, kept, kept);
    for corner in &corners[1..] {
        low = each!(axis in [0, 1] => low[axis].min(corner.snapped[axis]));
        high = each!(axis in [0, 1] => high[axis].max(corner.snapped[axis]));
        all_kept &= corner.kept;
        any_kept |= corner.kept;
        planes &= corner.planes;
    }
    let bounds = pass.bounds::<S>(low, high, pass.pixels);
    let mut visible = all_kept & bounds.first[0].simd_le(bounds.last[0]) & bounds.first[1].simd_le(bounds.last[1]);

    if let Some(culled) = Winding::BOTH.into_iter().find(|&winding| surface.draw.culls(winding)) {
        // Rounding keeps the order of the two products, or makes them equal. Set-up settles those.
        let mut may_show = !all_kept;
        for first in 0..if N == 3 { 1 } else { N } {
            let [a, b, c] = each!(i in [0, 1, 2] => corners[(first + i) % N].snapped);
            let (plus, minus) = ((b[0] - a[0]) * (c[1] - a[1]), (c[0] - a[0]) * (b[1] - a[1]));
            may_show |= if culled == Winding::Clockwise { plus.simd_le(minus) } else { plus.simd_ge(minus) };
        }
        visible &= may_show;
    }

    let shift = [TILE_WIDTH.ilog2(), TILE_HEIGHT.ilog2()];
    let [left, top] = each!(axis in [0, 1] => bounds.first[axis] >> shift[axis]);
    let [right, bottom] = each!(axis in [0, 1] => bounds.last[axis] >> shift[axis]);
    let mut placement = Placement {
        visible: bits(visible),
        clipped: bits(!all_kept & (any_kept | planes.simd_eq(0))),
        single: bits(visible & left.simd_eq(right) & top.simd_eq(bottom)),
        ..Placement::NOWHERE
    };
    placement.tile.set_part(0, top * pass.tiles[0] as i32 + left);
    for (line, side) in placement.tiles.iter_mut().zip([left, top, right, bottom]) {
        line.set_part(0, side);
    }
    placement
}

const _: () = assert!(size_of::<Entry>() == size_of::<Row>());
