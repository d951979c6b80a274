//! A frame's faces, sorted into tiles.
//!
//! A face with its room to move takes about a kilobyte. So in a large frame a small face is only listed, and is set up
//! when a pixel of its tile is asked for; the tiles that were set up longest ago are let go.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use glam::UVec2;

use super::face::Face;
use super::tolerances::Tolerances;
use crate::render::Profile;
use crate::render::exact::primitive;
use crate::scene::Frame;

/// The side of the squares that a pixel looks for faces in.
const CELL: u32 = 8;
/// A tile is a row of so many cells.
const CELLS: usize = 4;
const TILE: UVec2 = UVec2::new(CELL * CELLS as u32, CELL);
/// The rows of a band of tiles.
pub(in crate::compare) const BAND: usize = CELL as usize;

/// The most faces that are set up at once for good, and the most more that tiles hold.
const MOST_FACES: usize = 16_384;
/// A face that reaches more tiles than this is set up for good, however many there are.
const MOST_TILES: u32 = 4;

/// The pixels of the band that starts at a row, tile by tile. In this order, no face is set up more often than it must be.
pub(in crate::compare) fn band([width, height]: [u32; 2], top: u32) -> impl Iterator<Item = [u32; 2]> {
    let tile = move |left: u32| {
        (top..height.min(top + TILE.y)).flat_map(move |y| (left..width.min(left + TILE.x)).map(move |x| [x, y]))
    };
    (0..width).step_by(TILE.x as usize).flat_map(tile)
}

#[derive(Clone, Copy)]
enum Entry {
    /// One of the faces that are set up for good.
    Kept(u32),
    /// A face of a draw.
    Listed(u32, u32),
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
        let (image, mut pieces) = (UVec2::from(frame.size).as_dvec2(), Vec::new());
        for (draw, face) in (0..)
            .zip(&frame.draws)
            .flat_map(|(index, it)| (0..it.geometry.corners().len() as u32).map(move |face| (index, face)))
        {
            pieces.extend(tiles.set_up(draw, face));
            tiles.has_distant_corner |= pieces.iter().any(|piece| piece.distant_origin.cmpgt(image).any());
            let Some([first, end]) = pieces.iter().map(reach).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]) else {
                continue;
            };
            if tiles.kept.len() >= MOST_FACES && (end - first).element_product() <= MOST_TILES {
                within([first, end]).for_each(|tile| {
                    tiles.entries[(tile.y * across + tile.x) as usize].push(Entry::Listed(draw, face))
                });
                pieces.clear();
            }
            for piece in pieces.drain(..) {
                for tile in within(reach(&piece)).filter(|&tile| piece.may_reach(tile * TILE, TILE)) {
                    tiles.entries[(tile.y * across + tile.x) as usize].push(Entry::Kept(tiles.kept.len() as u32));
                }
                tiles.kept.push(piece);
            }
        }
        tiles
    }

    /// What clipping leaves of a face.
    fn set_up(&self, draw: u32, face: u32) -> impl Iterator<Item = Face> {
        let pieces = primitive::of_face(self.frame, &self.profile, draw as usize, face as usize);
        pieces.map(|piece| Face::new(piece, self.frame, &self.profile, &self.tolerances))
    }

    /// The tile that holds a pixel; `None` if no face reaches it.
    pub fn at(&self, pixel: UVec2) -> Option<Arc<Tile>> {
        let place = pixel / TILE;
        let index = (place.y * self.frame.size[0].div_ceil(TILE.x) + place.x) as usize;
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
                Entry::Listed(draw, face) => {
                    for piece in self.set_up(draw, face) {
                        if add(self.kept.len() + own.len(), &piece) {
                            own.push(piece);
                        }
                    }
                }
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
