//! What a tile remembers of each face until its pixels are shaded, and the tag that leads to it.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;

use crate::render::cpu::lanes::indexed::load;
use crate::render::cpu::lanes::part::{IntPart, Part};
use crate::render::cpu::lanes::{IntLine, LANES, Row};
use crate::render::cpu::layout::{BLOCK, BLOCKS, BLOCKS_ACROSS, LANE_COLUMN, LANE_ROW};

/// Records that a tile holds. When they run out, it shades what it has and starts again.
pub(crate) const RECORDS: usize = 4096;

/// One face in one tile, in one cache line.
///
/// Positions count from the centre of the first pixel of the first block that the face may touch.
/// Staying so close to the face is what lets `f32` do.
///
/// A **triangle** has three planes (value, step in x, step in y): weight 1, weight 2, and the sum
/// that they are divided by. The last numbers of its rows are vertices 1, 2 and 0, and the fourth
/// of its [entry](crate::render::cpu::geometry::clip::Entry), or vertex 0 again for a whole face.
///
/// A **quad** has the coefficients of 1, u, v and uv in X, in Y and in W, then its four vertices.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Record(pub [Row; 4]);

/// All of a tile's records.
#[derive(Zeroable)]
pub(crate) struct Faces {
    pub records: [Record; RECORDS],
    /// The weight scales of those that are quads.
    pub scales: [Row; RECORDS],
}

/// What the visibility buffer holds for a sample. Tags are ordered as their records are.
///
/// | Bits | Meaning |
/// | --- | --- |
/// | 0–3, 4–6 | the column and row of the block that the record's positions count from |
/// | 7 | the face's winding is clockwise |
/// | 8–10 | 0 to shade at the centre, or 1 + the sample to shade at |
/// | 11 | the triangle is half of a split quad |
/// | 12–23 | the record |
pub(crate) mod tag {
    /// The tag of a sample that has nothing to shade.
    pub const NONE: i32 = -1;
    pub const ROW_SHIFT: u32 = 4;
    pub const CLOCKWISE: i32 = 1 << 7;
    pub const SAMPLE_SHIFT: u32 = 8;
    pub const HALF_OF_QUAD: i32 = 1 << 11;
    pub const RECORD_SHIFT: u32 = 12;
}

/// The index of a tag's record.
#[inline(always)]
pub(crate) fn record_of(tag: i32) -> usize {
    (tag as u32 >> tag::RECORD_SHIFT) as usize % RECORDS
}

/// The record of each lane in one part of some tags.
#[inline(always)]
pub(crate) fn records_of<'a, S: Simd>(
    records: &'a [Record; RECORDS],
    tags: &IntLine,
    part: usize,
) -> [&'a Record; LANES] {
    let mut own = [&records[0]; LANES];
    for (own, tag) in own.iter_mut().zip(tags.lanes::<S>(part)) {
        *own = &records[record_of(load(tag))];
    }
    own
}

#[inline(always)]
pub(crate) fn clockwise<S: Simd, V: SimdInt<S, Element = i32>>(tags: V) -> V::Mask {
    (tags & tag::CLOCKWISE).simd_ne(0)
}

/// The centres of the pixels in one part of a tile's first block, as seen from each lane's record.
#[inline(always)]
pub(crate) fn tile_corner<S: Simd>(simd: S, tags: IntPart<S>, part: usize) -> [Part<S>; 2] {
    let origin =
        [tags << BLOCK.ilog2() & 15 << BLOCK.ilog2(), tags >> (tag::ROW_SHIFT - BLOCK.ilog2()) & 7 << BLOCK.ilog2()];
    [(LANE_COLUMN.part(simd, part) - origin[0]).to_float(), (LANE_ROW.part(simd, part) - origin[1]).to_float()]
}

/// Moves what [`tile_corner`] gives to another block.
#[inline(always)]
pub(crate) fn in_block<S: Simd, V: SimdFloat<S, Element = f32>>([x, y]: [V; 2], block: usize) -> [V; 2] {
    const ORIGINS: [[f32; 2]; BLOCKS] = {
        let (mut origins, mut block) = ([[0.0; 2]; BLOCKS], 0);
        while block < BLOCKS {
            origins[block] = [(block % BLOCKS_ACROSS * BLOCK) as f32, (block / BLOCKS_ACROSS * BLOCK) as f32];
            block += 1;
        }
        origins
    };
    let origin = &ORIGINS[block % BLOCKS];
    [x + origin[0], y + origin[1]]
}
