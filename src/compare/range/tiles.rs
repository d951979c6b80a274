//! A frame's faces, sorted into tiles.
//!
//! A face with its room to move takes about a kilobyte. So in a large frame a small face is only listed, and is set up
//! when a pixel of its cell is asked for; the cells that were set up longest ago are let go.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use glam::UVec2;

use super::face::Face;
use super::tolerances::Tolerances;
use crate::render::Profile;
use crate::render::exact::primitive::{self, Primitive};
use crate::scene::Frame;

/// The side of the squares that a pixel looks for faces in.
const CELL: u32 = 8;
/// A tile is a row of so many cells.
const CELLS: usize = 4;
pub(in crate::compare) const TILE: UVec2 = UVec2::new(CELL * CELLS as u32, CELL);
/// The rows of a band of tiles.
pub(in crate::compare) const BAND: usize = CELL as usize;

/// The most faces that are set up at once for good, and the most more that cells hold.
const MOST_FACES: usize = 16_384;
/// A face that reaches more tiles than this is set up for good, however many there are.
const MOST_TILES: u32 = 4;
/// So many faces are sorted at a time, and so many of those are worth a thread.
const BLOCK: usize = 1 << 17;
const LEAST_PART: usize = 2048;

#[derive(Clone, Copy)]
enum Entry {
    /// One of the faces that are set up for good.
    Kept(u32),
    /// A face of a draw, with a bit for each of the tile's cells that it may reach.
    Listed([u32; 2], u8),
}

pub(super) struct Tiles<'a> {
    frame: &'a Frame,
    pub profile: Profile,
    pub tolerances: Tolerances,
    /// Whether the deviation `distant-corner` widens any face's range.
    pub has_distant_corner: bool,
    kept: Vec<Face>,
    /// For each tile, row by row, the faces that may reach it, in drawing order.
    entries: Vec<Vec<Entry>>,
    ready: Vec<[RwLock<Option<Arc<Cell>>>; CELLS]>,
    /// The ready cells that have faces of their own, the oldest first, with how many; and the sum of those.
    held: Mutex<(VecDeque<(usize, usize)>, usize)>,
}

/// A cell whose faces are set up.
#[derive(Default)]
pub(super) struct Cell {
    own: Vec<Face>,
    /// The faces that may reach it. Its own count on from the kept ones.
    faces: Vec<u32>,
}

impl<'a> Tiles<'a> {
    pub fn new(frame: &'a Frame, profile: Profile, tolerances: Tolerances) -> Self {
        let [across, down] = [0, 1].map(|axis| frame.size[axis].div_ceil(TILE[axis]));
        let (entries, ready) = (0..across * down).map(|_| (Vec::new(), Default::default())).collect();
        let mut tiles = Self {
            frame,
            profile,
            tolerances,
            has_distant_corner: false,
            kept: Vec::new(),
            entries,
            ready,
            held: Mutex::default(),
        };
        let counts = frame.draws.iter().map(|draw| draw.geometry.corners().len() as u32);
        let mut faces = (0..).zip(counts).flat_map(|(draw, count)| (0..count).map(move |face| [draw, face]));
        while tiles.kept.len() < MOST_FACES
            && let Some(face) = faces.next()
        {
            tiles.keep(face);
        }
        while let block = faces.by_ref().take(BLOCK).collect::<Vec<_>>()
            && !block.is_empty()
        {
            for (&face, (pixels, is_distant)) in block.iter().zip(tiles.survey(&block)) {
                tiles.has_distant_corner |= is_distant;
                let Some(pixels) = pixels else { continue };
                let [first, end] = reach(pixels, TILE);
                if (end - first).element_product() > MOST_TILES {
                    tiles.keep(face);
                    continue;
                }
                let [left, right] = reach(pixels, UVec2::splat(CELL)).map(|cell| cell.x);
                for tile in within([first, end]) {
                    let below = |cell: u32| (1 << cell.saturating_sub(tile.x * CELLS as u32).min(CELLS as u32)) - 1;
                    tiles.list(tile, Entry::Listed(face, below(right) - below(left)));
                }
            }
        }
        tiles
    }

    /// Sets a face up for good.
    fn keep(&mut self, face: [u32; 2]) {
        let mut pieces = Vec::new();
        self.set_up(face, |piece| pieces.push(piece));
        for piece in pieces {
            self.has_distant_corner |= self.is_distant(&piece);
            for tile in within(reach(bounds(&piece), TILE)).filter(|&tile| piece.may_reach(tile * TILE, TILE)) {
                self.list(tile, Entry::Kept(self.kept.len() as u32));
            }
            self.kept.push(piece);
        }
    }

    /// The pixels that each of some faces may reach, and whether it has a distant corner.
    fn survey(&self, faces: &[[u32; 2]]) -> Vec<(Option<[UVec2; 2]>, bool)> {
        let one = |&face: &[u32; 2]| {
            let draw = &self.frame.draws[face[0] as usize];
            if let Some(pixels) =
                Face::rough_bounds(self.frame, draw, face[1] as usize, &self.profile, &self.tolerances)
            {
                return (Some(pixels), false);
            }
            let (mut both, mut is_distant) = (None, false);
            self.set_up(face, |piece| {
                let [first, end] = bounds(&piece);
                both = Some(both.map_or([first, end], |[a, b]: [UVec2; 2]| [a.min(first), b.max(end)]));
                is_distant |= self.is_distant(&piece);
            });
            (both, is_distant)
        };
        // Not in rayon's pool: a thread that waited there could take up a task that waits for these very tiles.
        std::thread::scope(|scope| {
            let parts = faces.chunks(faces.len().div_ceil(rayon::current_num_threads()).max(LEAST_PART));
            let threads: Vec<_> =
                parts.map(|part| scope.spawn(move || part.iter().map(one).collect::<Vec<_>>())).collect();
            threads
                .into_iter()
                .flat_map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        })
    }

    fn is_distant(&self, face: &Face) -> bool {
        face.distant_origin.cmpgt(UVec2::from(self.frame.size).as_dvec2()).any()
    }

    fn list(&mut self, tile: UVec2, entry: Entry) {
        let index = self.index(tile);
        self.entries[index].push(entry);
    }

    fn index(&self, tile: UVec2) -> usize {
        (tile.y * self.frame.size[0].div_ceil(TILE.x) + tile.x) as usize
    }

    /// Visits the primitives that may reach the tile of a pixel, in drawing order, with no room to move.
    pub fn primitives<'b>(&'b self, pixel: UVec2, mut visit: impl FnMut(Cow<'b, Primitive>)) {
        for &entry in &self.entries[self.index(pixel / TILE)] {
            match entry {
                Entry::Kept(number) => visit(Cow::Borrowed(&self.kept[number as usize].primitive)),
                Entry::Listed([draw, face], _) => {
                    primitive::of_face(self.frame, &self.profile, draw as usize, face as usize, |it| {
                        visit(Cow::Owned(it))
                    });
                }
            }
        }
    }

    /// Visits what clipping leaves of a face.
    fn set_up(&self, [draw, face]: [u32; 2], mut visit: impl FnMut(Face)) {
        primitive::of_face(self.frame, &self.profile, draw as usize, face as usize, |piece| {
            visit(Face::new(piece, self.frame, &self.profile, &self.tolerances));
        });
    }

    /// The cell that holds a pixel; `None` if no face reaches its tile.
    pub fn at(&self, pixel: UVec2) -> Option<Arc<Cell>> {
        let (tile, column) = (self.index(pixel / TILE), (pixel.x / CELL) as usize % CELLS);
        let ready = |index: usize| &self.ready[index / CELLS][index % CELLS];
        let index = tile * CELLS + column;
        if self.entries[tile].is_empty() {
            return None;
        } else if let Some(cell) = &*ready(index).read().unwrap_or_else(PoisonError::into_inner) {
            return Some(Arc::clone(cell));
        }
        let cell = Arc::new(self.cell(&self.entries[tile], column, pixel / CELL * CELL));
        let set = |index: usize, cell| *ready(index).write().unwrap_or_else(PoisonError::into_inner) = cell;
        set(index, Some(Arc::clone(&cell)));
        if !cell.own.is_empty() {
            let (held, count) = &mut *self.held.lock().unwrap_or_else(PoisonError::into_inner);
            // Each thread is at work in a tile, however large that is.
            while *count > MOST_FACES && held.len() > 2 * CELLS * rayon::current_num_threads() {
                let Some((oldest, faces)) = held.pop_front() else { break };
                set(oldest, None);
                *count -= faces;
            }
            held.push_back((index, cell.own.len()));
            *count += cell.own.len();
        }
        Some(cell)
    }

    /// The cell in one `column` of a tile, which starts at a pixel.
    fn cell(&self, entries: &[Entry], column: usize, corner: UVec2) -> Cell {
        let (mut cell, is_reached) = (Cell::default(), |face: &Face| face.may_reach(corner, UVec2::splat(CELL)));
        for &entry in entries {
            match entry {
                Entry::Kept(number) if is_reached(&self.kept[number as usize]) => cell.faces.push(number),
                Entry::Listed(face, cells) if cells >> column & 1 == 1 => self.set_up(face, |piece| {
                    if is_reached(&piece) {
                        cell.faces.push((self.kept.len() + cell.own.len()) as u32);
                        cell.own.push(piece);
                    }
                }),
                Entry::Kept(_) | Entry::Listed(..) => {}
            }
        }
        cell
    }

    /// The faces that may reach a cell, in drawing order.
    pub fn faces<'b>(&'b self, cell: &'b Cell) -> impl Iterator<Item = &'b Face> {
        let face = |number: usize| self.kept.get(number).unwrap_or_else(|| &cell.own[number - self.kept.len()]);
        cell.faces.iter().map(move |&number| face(number as usize))
    }
}

/// The first pixel that a face may reach, and the one past the last.
fn bounds(Face { primitive: Primitive { columns, rows, .. }, .. }: &Face) -> [UVec2; 2] {
    [UVec2::new(columns.start, rows.start), UVec2::new(columns.end, rows.end)]
}

/// The same in tiles or cells of some size.
fn reach([first, end]: [UVec2; 2], size: UVec2) -> [UVec2; 2] {
    [first / size, (end + size - 1) / size]
}

fn within([first, end]: [UVec2; 2]) -> impl Iterator<Item = UVec2> {
    (first.y..end.y).flat_map(move |y| (first.x..end.x).map(move |x| UVec2::new(x, y)))
}
