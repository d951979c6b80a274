//! Sixteen lanes: the vector types, and the moves between them and memory.
//!
//! Every level works on sixteen lanes, in as many registers as that takes, and uses only operations
//! that IEEE 754 defines exactly. That is why the image is the same bytes at every level.
//!
//! A closure is compiled for the baseline processor unless it happens to be inlined, so vector code
//! here uses loops and [`each!`] where other code would use `map`.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, i32x16, mask32x16};

pub(super) const LANES: usize = 16;

pub(super) type Floats<S> = f32x16<S>;
pub(super) type Ints<S> = i32x16<S>;
pub(super) type Mask<S> = mask32x16<S>;

/// Four numbers that belong to one lane and are read with one load. Integers travel as their bits.
pub(super) type Row = [f32; 4];

/// An array with the expression's value for each of the listed values.
macro_rules! each {
    ($name:ident in [$($value:expr),*] => $body:expr) => {
        [$({ let $name = $value; $body }),*]
    };
}
pub(super) use each;

/// A vector of floats at rest, in a cache line of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct FloatLine(pub [f32; LANES]);

/// A vector of integers at rest, in a cache line of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct IntLine(pub [i32; LANES]);

impl FloatLine {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: Floats<S>) {
        value.store_array(&mut self.0);
    }
}

impl IntLine {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Ints<S> {
        Ints::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: Ints<S>) {
        value.store_array(&mut self.0);
    }
}

#[inline(always)]
pub(super) fn floats<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

#[inline(always)]
pub(super) fn ints<S: Simd>(simd: S, value: i32) -> Ints<S> {
    Ints::splat(simd, value)
}

/// The larger of the two, and `low` for NaN. Processors disagree on what their own `max` gives.
#[inline(always)]
pub(super) fn at_least<S: Simd>(value: Floats<S>, low: f32) -> Floats<S> {
    value.simd_gt(low).select(value, floats(value.simd, low))
}

/// The value within `low..=high`, and `low` for NaN.
#[inline(always)]
pub(super) fn clamp<S: Simd>(value: Floats<S>, low: f32, high: f32) -> Floats<S> {
    at_least(value, low).min(high)
}

/// The lanes of a mask as bits, lane 0 lowest.
#[inline(always)]
pub(super) fn bits<S: Simd>(mask: Mask<S>) -> u16 {
    mask.to_bitmask() as u16
}

/// The positions of the set bits, lowest first.
pub(super) fn set_bits(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The first `count` lanes as bits.
pub(super) fn first_lanes(count: usize) -> u16 {
    ((1_u32 << count) - 1) as u16
}

/// Four rows, side by side in one vector.
#[inline(always)]
pub(super) fn side_by_side<S: Simd>(simd: S, rows: [Row; 4]) -> Floats<S> {
    let [a, b, c, d] = each!(i in [0, 1, 2, 3] => f32x4::simd_from(simd, rows[i]));
    a.combine(b).combine(c.combine(d))
}

/// The four rows that lie side by side in a vector.
#[inline(always)]
pub(super) fn apart<S: Simd>(vector: Floats<S>) -> [Row; 4] {
    let (low, high) = vector.split();
    let ((a, b), (c, d)) = (low.split(), high.split());
    [a.into(), b.into(), c.into(), d.into()]
}

/// Turns sixteen rows, four to a vector, into four columns.
#[inline(always)]
pub(super) fn columns<S: Simd>([a, b, c, d]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let ((even_low, odd_low), (even_high, odd_high)) = (a.deinterleave(b), c.deinterleave(d));
    let ((x, z), (y, w)) = (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
    [x, y, z, w]
}

/// Turns four columns into sixteen rows, four to a vector.
#[inline(always)]
pub(super) fn rows<S: Simd>([x, y, z, w]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let ((even_low, even_high), (odd_low, odd_high)) = (x.interleave(z), y.interleave(w));
    let ((a, b), (c, d)) = (even_low.interleave(odd_low), even_high.interleave(odd_high));
    [a, b, c, d]
}

/// The columns of the sixteen rows that the expression gives, one for each lane.
///
/// Sixteen plain loads and a transposition beat four hardware gathers, and every level has them.
macro_rules! gather {
    ($simd:expr, $lane:ident => $row:expr) => {
        $crate::render::cpu::lanes::columns($crate::render::cpu::lanes::each!(first in [0, 4, 8, 12] => {
            let rows = $crate::render::cpu::lanes::each!($lane in [first, first + 1, first + 2, first + 3] => $row);
            $crate::render::cpu::lanes::side_by_side($simd, rows)
        }))
    };
}
pub(super) use gather;

/// The columns of sixteen consecutive rows.
#[inline(always)]
pub(super) fn load_rows<S: Simd>(simd: S, rows: &[Row; LANES]) -> [Floats<S>; 4] {
    let numbers = rows.as_flattened();
    columns(each!(i in [0, 1, 2, 3] => Floats::from_slice(simd, &numbers[i * LANES..][..LANES])))
}

/// Stores four columns as sixteen consecutive rows.
#[inline(always)]
pub(super) fn store_rows<S: Simd>(columns: [Floats<S>; 4], out: &mut [Row; LANES]) {
    let vectors = rows(columns);
    for i in 0..4 {
        vectors[i].store_slice(&mut out.as_flattened_mut()[i * LANES..][..LANES]);
    }
}

/// The first sixteen items; if there are fewer, a copy in `spare` with the first one repeated.
#[inline(always)]
pub(super) fn sixteen<'a, T: Copy>(items: &'a [T], spare: &'a mut Option<[T; LANES]>) -> &'a [T; LANES] {
    items.first_chunk().unwrap_or_else(|| {
        let padded = spare.insert([items[0]; LANES]);
        padded[..items.len()].copy_from_slice(items);
        padded
    })
}
