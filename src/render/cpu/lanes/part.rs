//! Part of sixteen lanes: as many as one register holds.
//!
//! With AVX2, a stage that keeps a dozen values of sixteen lanes needs more registers than there are. So the stages
//! that most time goes to take a block part by part, and set faces up a register at a time. No lane depends on
//! another, so the width changes no result.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::{FloatLine, IntLine, LANES};

pub(crate) type Part<S> = <S as Simd>::f32s;
pub(crate) type IntPart<S> = <S as Simd>::i32s;
pub(crate) type MaskPart<S> = <S as Simd>::mask32s;

/// The lanes in a part: 4, 8 or 16.
#[inline(always)]
pub(crate) const fn width<S: Simd>() -> usize {
    Part::<S>::LEN
}

/// The index of each part.
#[inline(always)]
pub(crate) fn parts<S: Simd>() -> Range<usize> {
    0..LANES / width::<S>()
}

/// A loop over [`parts`] that is unrolled however long its body is, so that each part's place is a constant.
macro_rules! each_part {
    ($part:ident => $body:expr) => {
        $crate::render::cpu::lanes::part::each_part!($part => $body; 0 1 2 3)
    };
    ($part:ident => $body:expr; $($index:literal)*) => {{
        $(if const { ($index + 1) * $crate::render::cpu::lanes::part::width::<S>() <= $crate::render::cpu::lanes::LANES } {
            let $part = $index;
            $body
        })*
    }};
}
pub(crate) use each_part;

/// Where a part starts among the sixteen lanes.
#[inline(always)]
fn start(part: usize, width: usize) -> usize {
    part * width % LANES
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> Part<S> {
    Part::<S>::splat(simd, value)
}

#[inline(always)]
pub(crate) fn splat_int<S: Simd>(simd: S, value: i32) -> IntPart<S> {
    IntPart::<S>::splat(simd, value)
}

/// One part of sixteen lanes' bits, as a mask.
#[inline(always)]
pub(crate) fn mask_of<S: Simd>(simd: S, bits: u16, part: usize) -> MaskPart<S> {
    MaskPart::<S>::from_bitmask(simd, (bits >> start(part, width::<S>())).into())
}

/// A part's mask, in its place among sixteen lanes' bits.
#[inline(always)]
pub(crate) fn bits_of<S: Simd>(mask: MaskPart<S>, part: usize) -> u16 {
    (mask.to_bitmask() as u16) << start(part, width::<S>())
}

impl FloatLine {
    #[inline(always)]
    pub fn part<S: Simd>(&self, simd: S, part: usize) -> Part<S> {
        Part::<S>::from_slice(simd, &self.0[start(part, width::<S>())..][..width::<S>()])
    }

    #[inline(always)]
    pub fn set_part<S: Simd, V: SimdBase<S, Element = f32>>(&mut self, part: usize, value: V) {
        value.store_slice(&mut self.0[start(part, V::LEN)..][..V::LEN]);
    }
}

impl IntLine {
    #[inline(always)]
    pub fn lanes<S: Simd>(&self, part: usize) -> &[i32] {
        &self.0[start(part, width::<S>())..][..width::<S>()]
    }

    #[inline(always)]
    pub fn part<S: Simd>(&self, simd: S, part: usize) -> IntPart<S> {
        IntPart::<S>::from_slice(simd, self.lanes::<S>(part))
    }

    #[inline(always)]
    pub fn set_part<S: Simd, V: SimdBase<S, Element = i32>>(&mut self, part: usize, value: V) {
        value.store_slice(&mut self.0[start(part, V::LEN)..][..V::LEN]);
    }
}

/// As many of the first items as a part has lanes; if there are fewer, a copy in `spare` with the last one repeated.
#[inline(always)]
pub(crate) fn filled<'a, S: Simd, T: Copy>(items: &'a [T], spare: &'a mut [T; LANES]) -> &'a [T] {
    if let Some(enough) = items.get(..width::<S>()) {
        return enough;
    }
    for lane in 0..width::<S>() {
        spare[lane] = items[lane.min(items.len() - 1)];
    }
    &spare[..width::<S>()]
}
