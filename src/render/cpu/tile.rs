//! One tile, from its bins to its colours.

use std::sync::OnceLock;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::geometry::bin::{Chunk, Key, Kind, prefetch_entries};
use super::geometry::clip::Entry;
use super::geometry::quad::Patch;
use super::geometry::vertex::Surface;
use super::lanes::part::{filled, width};
use super::lanes::prefetch::prefetch;
use super::lanes::{LANES, Mask, Row, bits, first_lanes, ints, set_bits};
use super::layout::{BLOCK, BLOCKS_ACROSS, MAX_SAMPLES, Rect, block_index};
use super::output::canvas::Canvas;
use super::output::encode::{Encoding, Rows, prefetch_rows, write};
use super::pass::Pass;
use super::raster::queue::{BATCH, Queue};
use super::raster::record::{Faces, RECORDS, record_of, tag};
use super::raster::triangle::{Slots, Source, Triangles};
use super::raster::visibility::{DepthTest, Target, Timing, Visibility};
use super::shade::program::{Interpreter, Job};
use super::shade::shader::Shader;
use super::shade::weights::Needs;
use super::texture::texels::Texels;
use crate::Error;
use crate::scene::Varyings;
use crate::scene::state::{Blend, Marks};

/// The memory that a thread draws its tiles in.
pub(super) struct Workspace {
    buffers: Box<Buffers>,
    /// The faces whose records are in use, oldest first. Only the last can be other than opaque.
    groups: Vec<Group>,
    interpreter: Interpreter,
}

#[derive(Zeroable)]
struct Buffers {
    visibility: Visibility,
    triangles: Triangles,
    queue: Queue,
    shader: Shader,
    canvas: Canvas,
    faces: Faces,
    /// The same faces under the other interpolation, for draws that show the affine error.
    counterparts: Faces,
}

/// Consecutive records that are shaded alike.
#[derive(Clone, Copy)]
struct Group {
    draw: usize,
    quads: bool,
    first: usize,
    end: usize,
    /// The blocks in which its tags may lie.
    blocks: Rect,
}

/// What the geometry stage leaves for the tiles.
#[derive(Clone, Copy)]
pub(super) struct Binned<'a> {
    pub pass: &'a Pass<'a>,
    /// These two have an item for each draw.
    pub surfaces: &'a [Surface<'a>],
    pub texels: &'a [Option<&'a Texels>],
    pub chunks: &'a [Chunk],
    pub encoding: Encoding,
    /// Set when a shader's loop does not end. No more is shaded then.
    pub stopped: &'a OnceLock<Error>,
}

/// One tile being drawn.
pub(super) struct Tile<'a, 'image> {
    rows: &'a mut Rows<'image>,
    /// A bit for each row of blocks whose part of the image has been asked for.
    fetched: u8,
    frame: Binned<'a>,
    pixels: Rect,
    buffers: &'a mut Buffers,
    groups: &'a mut Vec<Group>,
    interpreter: &'a mut Interpreter,
}

impl Workspace {
    pub fn new() -> Self {
        Self { buffers: bytemuck::zeroed_box(), groups: Vec::new(), interpreter: Interpreter::new() }
    }

    pub fn begin<'a, 'image>(
        &'a mut self,
        frame: Binned<'a>,
        pixels: Rect,
        rows: &'a mut Rows<'image>,
    ) -> Tile<'a, 'image> {
        self.groups.clear();
        let Self { buffers, groups, interpreter } = self;
        Tile { rows, fetched: 0, frame, pixels, buffers, groups, interpreter }
    }
}

impl Tile<'_, '_> {
    /// Draws the faces that the chunks hold for tile number `index`, and writes its pixels.
    #[simd]
    pub fn draw<S: Simd>(&mut self, simd: S, index: usize) {
        self.buffers.visibility.clear(self.frame.pass);
        self.buffers.canvas.clear();
        for chunk in self.frame.chunks {
            for (key, entries) in chunk.bins[index].runs() {
                match (key.kind, self.frame.pass.samples.len()) {
                    (Kind::Quads, 1) => self.quads::<S, 1>(simd, key, entries),
                    (Kind::Quads, _) => self.quads::<S, MAX_SAMPLES>(simd, key, entries),
                    (_, 1) => self.triangles::<S, 1>(simd, key, entries, &chunk.pieces),
                    _ => self.triangles::<S, MAX_SAMPLES>(simd, key, entries, &chunk.pieces),
                }
            }
        }
        // The next tile is likely this thread's too.
        for bin in self.frame.chunks.iter().filter_map(|chunk| chunk.bins.get(index + 1)) {
            bin.prefetch(simd);
            prefetch(simd, std::ptr::from_ref(bin).wrapping_add(2));
        }
        self.flush(simd);
        write(simd, self.buffers.canvas.finish(simd, self.frame.pass, self.frame.encoding), self.rows);
    }

    #[simd]
    #[inline(never)]
    fn triangles<S: Simd, const N: usize>(&mut self, simd: S, key: Key, entries: &[Entry], pieces: &[Row]) {
        let (pass, surface) = (self.frame.pass, &self.frame.surfaces[key.draw as usize]);
        let test = DepthTest::of(pass, &surface.draw.state);
        let spare = &mut [[0; 4]; LANES];
        for (these, next) in entries.chunks(width::<S>()).zip((1..).map(|parts| parts * width::<S>())) {
            prefetch_entries(simd, these.as_ptr().wrapping_add(4 * width::<S>()));
            let (count, following) = (these.len(), entries.get(next..).unwrap_or_default());
            let entries = filled::<S, _>(these, spare);
            let source =
                if key.kind == Kind::Pieces { Source::Pieces(entries, pieces) } else { Source::Whole(entries) };
            source.prefetch(simd, surface, following);
            let index = self.reserve(simd, key, count);
            let Buffers { triangles, faces, counterparts, .. } = &mut *self.buffers;
            for (pass, faces) in [(pass.counterpart_for(surface.draw), counterparts), (Some(pass), faces)] {
                let Some(pass) = pass else { continue };
                let records = faces.records[index..].first_chunk_mut().expect("`reserve` leaves room");
                triangles.set_up(simd, pass, surface, self.pixels, &source, Slots { records, index });
            }

            let [first, last] = self.buffers.triangles.reach;
            self.touch(Rect { first, last });
            let blocks = self.blocks();
            let live = self.buffers.triangles.live & first_lanes(count);
            let centroid = surface.draw.state.varyings == Varyings::Centroid;
            if test == DepthTest::NEAREST {
                let Buffers { triangles, visibility, queue, .. } = &mut *self.buffers;
                triangles.rasterize_nearest::<S, N>(
                    simd,
                    pass,
                    blocks,
                    live,
                    Target { visibility, queue, test, centroid },
                );
            } else {
                for lane in set_bits(live) {
                    let Buffers { triangles, visibility, queue, .. } = &mut *self.buffers;
                    triangles.rasterize::<S, N>(
                        simd,
                        pass,
                        blocks,
                        lane,
                        &mut Target { visibility, queue, test, centroid },
                    );
                    self.shade_full_batches(simd);
                }
            }
        }
    }

    #[inline(always)]
    fn quads<S: Simd, const N: usize>(&mut self, simd: S, key: Key, entries: &[Entry]) {
        let (pass, draw) = (self.frame.pass, self.frame.surfaces[key.draw as usize].draw);
        for &entry in entries {
            let Some(patch) = Patch::new(simd, pass, draw, entry) else { continue };
            let Some(part) = patch.in_tile(pass, self.pixels) else { continue };
            let index = self.reserve(simd, key, 1);
            self.touch(part.blocks);
            let Buffers { faces, counterparts, visibility, queue, .. } = &mut *self.buffers;
            (faces.records[index], faces.scales[index]) = (part.record, patch.weight_scales());
            if let Some(other) = pass.counterpart_for(draw).and_then(|pass| Patch::new(simd, pass, draw, entry))
                && let Some(part) = other.in_tile(pass, self.pixels)
            {
                (counterparts.records[index], counterparts.scales[index]) = (part.record, other.weight_scales());
            }
            let mut target = Target { visibility, queue, test: DepthTest::of(pass, &draw.state), centroid: false };
            target.visibility.spread::<S, N>(simd, pass);
            part.rasterize::<S, N>(simd, pass, draw, index, &mut target);
            self.shade_full_batches(simd);
        }
    }

    /// The blocks that lie in the image.
    fn blocks(&self) -> Rect {
        self.pixels.cells(self.pixels.first, [BLOCK; 2])
    }

    fn is_opaque(&self, draw: usize) -> bool {
        self.frame.surfaces[draw].draw.state.blend == Blend::Replace
    }

    /// The first of `count` new records, with room for a whole vector of them.
    #[inline(always)]
    fn reserve<S: Simd>(&mut self, simd: S, key: Key, count: usize) -> usize {
        let (draw, quads) = (key.draw as usize, key.kind == Kind::Quads);
        let mut first = 0;
        if let Some(&last) = self.groups.last() {
            let continues = (last.draw, last.quads) == (draw, quads);
            if last.end + LANES > RECORDS || !(continues || self.is_opaque(draw) && self.is_opaque(last.draw)) {
                let blocks = self.flush(simd);
                self.buffers.visibility.forget_tags(self.frame.pass.samples.len(), blocks);
            } else if continues {
                self.groups.last_mut().expect("there is a last group").end += count;
                return last.end;
            } else {
                first = last.end;
            }
        }
        self.groups.push(Group { draw, quads, first, end: first + count, blocks: Rect::EMPTY });
        first
    }

    /// Notes that the newest group may leave tags in some blocks.
    #[inline(always)]
    fn touch(&mut self, blocks: Rect) {
        if let Some(group) = self.groups.last_mut() {
            group.blocks = group.blocks.union(blocks);
        }
    }

    /// Shades all that is waiting and frees the records. Returns the blocks that had tags.
    #[simd]
    #[inline(never)]
    fn flush<S: Simd>(&mut self, simd: S) -> Rect {
        let mut tagged = Rect::EMPTY;
        for index in 0..self.groups.len() {
            let group = self.groups[index];
            if self.buffers.visibility.is_filled {
                let (tag, blocks) = (self.buffers.visibility.fill.tag, self.blocks());
                if tag != tag::NONE && (group.first..group.end).contains(&record_of(tag)) {
                    self.buffers.queue.push_whole(blocks, tag);
                }
            } else if self.is_opaque(group.draw) {
                tagged = tagged.union(group.blocks);
                for row in group.blocks.rows() {
                    match self.frame.pass.samples.len() {
                        1 => self.queue_row::<S, 1>(simd, group, row),
                        _ => self.queue_row::<S, MAX_SAMPLES>(simd, group, row),
                    }
                    if self.buffers.queue.holds_a_batch() {
                        self.shade(simd, group);
                    }
                }
            }
            self.shade(simd, group);
        }
        self.groups.clear();
        tagged
    }

    /// Queues the group's tagged samples in one row of blocks, each face once for each pixel.
    #[inline(always)]
    fn queue_row<S: Simd, const N: usize>(&mut self, simd: S, group: Group, row: i32) {
        let Buffers { visibility, queue, .. } = &mut *self.buffers;
        let [first, end] = [group.first, group.end].map(|record| (record as i32) << tag::RECORD_SHIFT);
        for column in group.blocks.columns() {
            let block = block_index(column, row);
            let (mut kept, mut waiting) = ([ints(simd, 0); N], [Mask::splat(simd, false); N]);
            for sample in 0..N {
                kept[sample] = visibility.tags(sample, column, row).get(simd);
                waiting[sample] = (kept[sample] - first).cast_unsigned().simd_lt((end - first) as u32);
            }
            if N == 1 && waiting[0].all_true() {
                queue.push(block, kept[0], [u16::MAX; MAX_SAMPLES]);
                continue;
            }
            // Each round takes, in every pixel, the face of the first sample that is still waiting.
            for _ in 0..N {
                let (mut tags, mut any) = (ints(simd, tag::NONE), Mask::splat(simd, false));
                for sample in 0..N {
                    any |= waiting[sample];
                }
                if any.all_false() {
                    break;
                }
                for sample in (0..N).rev() {
                    tags = waiting[sample].select(kept[sample], tags);
                }
                let mut samples = [0; MAX_SAMPLES];
                for sample in 0..N {
                    let served = waiting[sample] & kept[sample].simd_eq(tags);
                    samples[sample] = bits(served);
                    waiting[sample] &= !served;
                }
                if N == 1 {
                    samples = [samples[0]; MAX_SAMPLES];
                }
                if any.any_false() {
                    tags = any.select(tags, ints(simd, tags.reduce_max()));
                }
                queue.push(block, tags, samples);
            }
        }
    }

    /// Keeps room in the queue for the next face of a draw that is not opaque.
    #[inline(always)]
    fn shade_full_batches<S: Simd>(&mut self, simd: S) {
        if self.buffers.queue.holds_a_batch()
            && let Some(&group) = self.groups.last()
        {
            self.shade(simd, group);
        }
    }

    /// Shades the queue, whose jobs all belong to `group`.
    #[simd]
    #[inline(never)]
    fn shade<S: Simd>(&mut self, simd: S, group: Group) {
        let (pass, surface) = (self.frame.pass, &self.frame.surfaces[group.draw]);
        let (draw, texels) = (surface.draw, self.frame.texels[group.draw]);
        let needs = Needs::new(pass, draw);
        let (target, is_late) = ((pass, self.frame.encoding), DepthTest::of(pass, &draw.state).timing == Timing::Late);
        let Buffers { visibility, queue, shader, canvas, faces, counterparts, .. } = &mut *self.buffers;
        let jobs = queue.take();
        for start in (0..jobs).step_by(BATCH) {
            let batch = &queue.batch(simd, start..jobs);
            let row = batch.block(0) / BLOCKS_ACROSS;
            if self.fetched >> row & 1 == 0 {
                self.fetched |= 1 << row;
                prefetch_rows(simd, self.rows, row);
            }
            match &draw.shader {
                None => {
                    shader.weights.of(simd, pass, needs, (faces, group.quads), batch);
                    shader.shade(simd, pass, surface, texels, batch);
                }
                Some(_) if self.frame.stopped.get().is_some() => return,
                Some(binding) => {
                    let job =
                        Job { pass, surface, binding, texels, faces: (faces, group.quads), origin: self.pixels.first };
                    if let Err(endless) = self.interpreter.shade(simd, job, shader, batch) {
                        let _ = self.frame.stopped.set(binding.shader.endless(endless));
                    }
                }
            }
            match draw.state.marks {
                Marks::None => {}
                Marks::Isolines { of, per_unit } => {
                    shader.weights.of(simd, pass, Needs::EXACT_STEPS, (faces, group.quads), batch);
                    shader.draw_lines(simd, draw, of, per_unit, batch);
                }
                Marks::AffineError => {
                    let other = pass.counterpart_for(draw).unwrap_or(pass);
                    shader.keep_uvs(simd, draw, batch);
                    shader.weights.of(simd, other, Needs::default(), (counterparts, group.quads), batch);
                    shader.draw_error(simd, draw, batch);
                }
            }
            let lanes = match is_late {
                true => &visibility.settle_late(simd, pass, draw, batch, &shader.color[3]),
                false => batch.samples,
            };
            canvas.merge(simd, target, draw.state.blend, (batch, lanes), &shader.color);
        }
    }
}
