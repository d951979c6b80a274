//! A frame's faces, sorted into tiles.
//!
//! A face with its room to move takes about a kilobyte. So in a large frame a small face is only listed, and is set up
//! when a pixel of its tile is asked for; the tiles that were set up longest ago are let go.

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

/// The most faces that are set up at once for good, and the most more that tiles hold.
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
    /// A face of a draw.
    Listed([u32; 2]),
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
    ready: Vec<RwLock<Option<Arc<Tile>>>>,
    /// The ready tiles that have faces of their own, the oldest first, with how many; and the sum of those.
    held: Mutex<(VecDeque<(usize, usize)>, usize)>,
}

/// A tile whose faces are set up.
#[derive(Default)]
pub(super) struct Tile {
    own: Vec<Face>,
    /// For each cell, the faces that may reach it. The tile's own count on from the kept ones.
    cells: [Vec<u32>; CELLS],
}

impl<'a> Tiles<'a> {
    pub fn new(frame: &'a Frame, profile: Profile, tolerances: Tolerances) -> Self {
        let [across, down] = [0, 1].map(|axis| frame.size[axis].div_ceil(TILE[axis]));
        let (entries, ready) = (0..across * down).map(|_| (Vec::new(), RwLock::default())).collect();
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
            for (&face, (reach, is_distant)) in block.iter().zip(tiles.survey(&block)) {
                tiles.has_distant_corner |= is_distant;
                match reach {
                    Some([first, end]) if (end - first).element_product() > MOST_TILES => tiles.keep(face),
                    Some(reach) => within(reach).for_each(|tile| tiles.list(tile, Entry::Listed(face))),
                    None => {}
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
            for tile in within(reach(&piece)).filter(|&tile| piece.may_reach(tile * TILE, TILE)) {
                self.list(tile, Entry::Kept(self.kept.len() as u32));
            }
            self.kept.push(piece);
        }
    }

    /// The tiles that each of some faces may reach, and whether it has a distant corner.
    fn survey(&self, faces: &[[u32; 2]]) -> Vec<(Option<[UVec2; 2]>, bool)> {
        let one = |&face: &[u32; 2]| {
            let (mut both, mut is_distant) = (None, false);
            self.set_up(face, |piece| {
                let [first, end] = reach(&piece);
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
                Entry::Listed([draw, face]) => {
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

    /// The tile that holds a pixel; `None` if no face reaches it.
    pub fn at(&self, pixel: UVec2) -> Option<Arc<Tile>> {
        let place = pixel / TILE;
        let index = self.index(place);
        if self.entries[index].is_empty() {
            return None;
        } else if let Some(tile) = &*self.ready[index].read().unwrap_or_else(PoisonError::into_inner) {
            return Some(Arc::clone(tile));
        }
        let tile = Arc::new(self.tile(&self.entries[index], place * TILE));
        let set = |index: usize, tile| *self.ready[index].write().unwrap_or_else(PoisonError::into_inner) = tile;
        set(index, Some(Arc::clone(&tile)));
        if !tile.own.is_empty() {
            let (held, count) = &mut *self.held.lock().unwrap_or_else(PoisonError::into_inner);
            // Each thread is at work in a tile, however large that is.
            while *count > MOST_FACES && held.len() > 2 * rayon::current_num_threads() {
                let Some((oldest, faces)) = held.pop_front() else { break };
                set(oldest, None);
                *count -= faces;
            }
            held.push_back((index, tile.own.len()));
            *count += tile.own.len();
        }
        Some(tile)
    }

    fn tile(&self, entries: &[Entry], corner: UVec2) -> Tile {
        let (mut own, mut cells) = (Vec::new(), <[Vec<u32>; CELLS]>::default());
        let mut add = |number: usize, face: &Face| {
            let reached = cells
                .iter_mut()
                .zip(0..)
                .filter(|(_, i)| face.may_reach(corner + UVec2::X * CELL * i, UVec2::splat(CELL)));
            reached.map(|(cell, _)| cell.push(number as u32)).count() > 0
        };
        for &entry in entries {
            match entry {
                Entry::Kept(number) => _ = add(number as usize, &self.kept[number as usize]),
                Entry::Listed(face) => self.set_up(face, |piece| {
                    if add(self.kept.len() + own.len(), &piece) {
                        own.push(piece);
                    }
                }),
            }
        }
        Tile { own, cells }
    }

    /// The faces that may reach the cell of a pixel in a tile, in drawing order.
    pub fn faces<'b>(&'b self, tile: &'b Tile, pixel: UVec2) -> impl Iterator<Item = &'b Face> {
        let face = |number: usize| self.kept.get(number).unwrap_or_else(|| &tile.own[number - self.kept.len()]);
        tile.cells[(pixel.x / CELL) as usize % CELLS].iter().map(move |&number| face(number as usize))
    }
}

/// The first tile that a face's bounds reach, and the one past the last.
fn reach(Face { primitive, .. }: &Face) -> [UVec2; 2] {
    let (first, end) = (
        UVec2::new(primitive.columns.start, primitive.rows.start),
        UVec2::new(primitive.columns.end, primitive.rows.end),
    );
    [first / TILE, (end + TILE - 1) / TILE]
}

fn within([first, end]: [UVec2; 2]) -> impl Iterator<Item = UVec2> {
    (first.y..end.y).flat_map(move |y| (first.x..end.x).map(move |x| UVec2::new(x, y)))
}
