//! The layout of a tile's depths and tags.

use std::ops::Range;

use bytemuck::{Zeroable, cast_mut, cast_ref};
use fearless_simd::prelude::*;

use crate::render::cpu::lanes::part::{IntPart, parts, width};
use crate::render::cpu::lanes::{IntLine, LANES};
use crate::render::cpu::layout::{BLOCK, BLOCKS, BLOCKS_ACROSS, BLOCKS_DOWN, Rect};

/// A number for each pixel of a tile. Blocks lie column by column, so the parts of a column follow one another.
#[derive(Zeroable)]
pub(super) struct Buffer([IntLine; BLOCKS]);

/// Where a part of a block lies in a [`Buffer`].
#[derive(Clone, Copy)]
pub(crate) struct Spot(usize);

impl Spot {
    /// How much the index grows from one column of blocks to the next.
    const COLUMN: i32 = (BLOCKS_DOWN * LANES) as i32;

    /// The index of the part that starts at a row of pixels in a column of blocks.
    #[inline(always)]
    pub fn index<S: Simd>(column: IntPart<S>, row: IntPart<S>) -> IntPart<S> {
        column * Self::COLUMN + row * BLOCK as i32
    }

    #[inline(always)]
    pub fn from_index(index: i32) -> Self {
        Self(index as u32 as usize)
    }

    /// The part that is `strip` parts down a column of blocks.
    #[inline(always)]
    pub fn in_column<S: Simd>(column: usize, strip: usize) -> Self {
        Self(column * Self::COLUMN as usize + strip * width::<S>())
    }

    #[inline(always)]
    pub fn of<S: Simd>(block: usize, part: usize) -> Self {
        Self::in_column::<S>(block % BLOCKS_ACROSS, block / BLOCKS_ACROSS * parts::<S>().len() + part)
    }

    #[inline(always)]
    pub fn right(self) -> Self {
        Self(self.0 + Self::COLUMN as usize)
    }

    #[inline(always)]
    pub fn below<S: Simd>(self) -> Self {
        Self(self.0 + width::<S>())
    }

    #[inline(always)]
    pub fn part<S: Simd>(self) -> usize {
        self.0 % LANES / width::<S>()
    }

    #[inline(always)]
    fn lanes<S: Simd>(self) -> Range<usize> {
        let start = self.0 & (BLOCKS * LANES - width::<S>());
        start..start + width::<S>()
    }
}

impl Buffer {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, spot: Spot) -> IntPart<S> {
        IntPart::<S>::from_slice(simd, &cast_ref::<_, [i32; BLOCKS * LANES]>(&self.0)[spot.lanes::<S>()])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, spot: Spot, value: IntPart<S>) {
        value.store_slice(&mut cast_mut::<_, [i32; BLOCKS * LANES]>(&mut self.0)[spot.lanes::<S>()]);
    }

    #[inline(always)]
    pub fn block(&self, column: i32, row: i32) -> &IntLine {
        &self.0[(column as usize * BLOCKS_DOWN + row as usize) % BLOCKS]
    }

    #[inline(always)]
    pub fn fill(&mut self, blocks: Rect, value: i32) {
        for column in blocks.columns() {
            for row in blocks.rows() {
                self.0[column as usize * BLOCKS_DOWN + row as usize] = IntLine([value; _]);
            }
        }
    }
}
