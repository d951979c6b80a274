//! How the image is cut up: tiles of blocks of pixels.
//!
//! A block is 4×4 pixels, one to a lane: the squarest shape wastes the fewest lanes on small
//! triangles. A tile's depth and visibility buffers take 16 KiB, so they stay in the first-level
//! cache, and are never stored anywhere else.

use super::lanes::{FloatLine, IntLine};

/// The side of a block, in pixels.
pub(super) const BLOCK: usize = 4;
/// A tile's width in pixels. Edge functions fit 32 bits across at most 64.
pub(super) const TILE_WIDTH: usize = 64;
pub(super) const TILE_HEIGHT: usize = 32;
pub(super) const BLOCKS_ACROSS: usize = TILE_WIDTH / BLOCK;
pub(super) const BLOCKS_DOWN: usize = TILE_HEIGHT / BLOCK;
pub(super) const BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_DOWN;
pub(super) const MAX_SAMPLES: usize = 4;

/// Each lane's column and row within its block.
pub(super) const LANE_COLUMN: IntLine = IntLine([0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]);
pub(super) const LANE_ROW: IntLine = IntLine([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);
pub(super) const LANE_X: FloatLine = FloatLine([0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3.]);
pub(super) const LANE_Y: FloatLine = FloatLine([0., 0., 0., 0., 1., 1., 1., 1., 2., 2., 2., 2., 3., 3., 3., 3.]);

/// A rectangle of pixels, blocks or tiles that includes both its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rect {
    pub first: [i32; 2],
    pub last: [i32; 2],
}

impl Rect {
    /// The rectangle that any union leaves unchanged.
    pub const EMPTY: Self = Self { first: [i32::MAX; 2], last: [i32::MIN; 2] };

    /// Every block of a tile.
    pub const ALL_BLOCKS: Self = Self { first: [0; 2], last: [BLOCKS_ACROSS as i32 - 1, BLOCKS_DOWN as i32 - 1] };

    /// The smallest rectangle that holds the points.
    #[inline]
    pub fn around(points: &[[i32; 2]]) -> Self {
        points.iter().fold(Self::EMPTY, |hull, &point| hull.union(Self { first: point, last: point }))
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.first[0] > self.last[0] || self.first[1] > self.last[1]
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            first: [self.first[0].min(other.first[0]), self.first[1].min(other.first[1])],
            last: [self.last[0].max(other.last[0]), self.last[1].max(other.last[1])],
        }
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self {
            first: [self.first[0].max(other.first[0]), self.first[1].max(other.first[1])],
            last: [self.last[0].min(other.last[0]), self.last[1].min(other.last[1])],
        }
    }

    /// The cells of the given size, a power of two, counted from `origin`, that hold this rectangle of pixels.
    #[inline(always)]
    pub fn cells(self, origin: [i32; 2], [width, height]: [usize; 2]) -> Self {
        let cell = |[x, y]: [i32; 2]| [(x - origin[0]) >> width.ilog2(), (y - origin[1]) >> height.ilog2()];
        Self { first: cell(self.first), last: cell(self.last) }
    }

    pub fn columns(self) -> std::ops::Range<i32> {
        self.first[0]..self.last[0] + 1
    }

    pub fn rows(self) -> std::ops::Range<i32> {
        self.first[1]..self.last[1] + 1
    }
}

/// The index of a tile's block.
#[inline(always)]
pub(super) fn block_index(column: i32, row: i32) -> usize {
    (row as usize * BLOCKS_ACROSS + column as usize) % BLOCKS
}
