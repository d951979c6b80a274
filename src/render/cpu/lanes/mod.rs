//! Sixteen lanes: the vector types, and their forms in memory.
//!
//! Every level works on sixteen lanes, whole or [`part`] by part, and uses only operations
//! that IEEE 754 defines exactly. That is why the image is the same bytes at every level.
//!
//! A closure is compiled for the baseline processor unless it happens to be inlined, so vector code
//! here uses loops and [`each!`] where other code would use `map`.

pub(super) mod halves;
pub(super) mod indexed;
pub(super) mod level;
pub(super) mod math;
pub(super) mod part;
pub(super) mod prefetch;
pub(super) mod transpose;

use std::num::NonZero;

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

pub(crate) const LANES: usize = 16;

pub(crate) type Floats<S> = f32x16<S>;
pub(crate) type Ints<S> = i32x16<S>;
pub(crate) type Mask<S> = mask32x16<S>;

/// Four numbers that belong to one lane and are read with one load. Integers travel as their bits.
pub(crate) type Row = [f32; 4];

/// An array with the expression's value for each of the listed values.
macro_rules! each {
    ($name:ident in [$($value:expr),*] => $body:expr) => {
        [$({ let $name = $value; $body }),*]
    };
}
pub(crate) use each;

/// A vector of floats at rest, in a cache line of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct FloatLine(pub [f32; LANES]);

/// A vector of integers at rest, in a cache line of its own.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct IntLine(pub [i32; LANES]);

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
pub(crate) fn floats<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

#[inline(always)]
pub(crate) fn ints<S: Simd>(simd: S, value: i32) -> Ints<S> {
    Ints::splat(simd, value)
}

/// The larger of the two, and `low` for NaN.
#[inline(always)]
pub(crate) fn at_least<S: Simd, V: SimdFloat<S, Element = f32>>(value: V, low: f32) -> V {
    // On x86 the plain maximum gives its second operand for NaN; on Arm the precise one is as quick.
    if cfg!(any(target_arch = "x86", target_arch = "x86_64")) { value.max(low) } else { value.max_precise(low) }
}

/// `a` if it is the greater, and else `b`, also if either is NaN.
#[inline(always)]
pub(crate) fn greater<S: Simd, V: SimdFloat<S, Element = f32>>(a: V, b: V) -> V {
    if cfg!(any(target_arch = "x86", target_arch = "x86_64")) { a.max(b) } else { a.simd_gt(b).select(a, b) }
}

/// The same for the less.
#[inline(always)]
pub(crate) fn lesser<S: Simd, V: SimdFloat<S, Element = f32>>(a: V, b: V) -> V {
    if cfg!(any(target_arch = "x86", target_arch = "x86_64")) { a.min(b) } else { a.simd_lt(b).select(a, b) }
}

/// The value within `low..=high`, and `low` for NaN.
#[inline(always)]
pub(crate) fn clamp<S: Simd, V: SimdFloat<S, Element = f32>>(value: V, low: f32, high: f32) -> V {
    at_least(value, low).min(high)
}

#[inline(always)]
pub(crate) fn saturate<S: Simd, V: SimdFloat<S, Element = f32>>(value: V) -> V {
    clamp(value, 0.0, 1.0)
}

/// The lanes of a mask as bits, lane 0 lowest.
#[inline(always)]
pub(crate) fn bits<S: Simd>(mask: impl SimdMask<S>) -> u16 {
    mask.to_bitmask() as u16
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn set_bits(bits: u16) -> impl Iterator<Item = usize> {
    let mut bits = u32::from(bits);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let lane = NonZero::new(bits)?.trailing_zeros() as usize % LANES;
            bits &= bits - 1;
            Some(lane)
        },
    )
}

/// The first `count` lanes as bits.
pub(crate) fn first_lanes(count: usize) -> u16 {
    ((1_u32 << count) - 1) as u16
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::level::SimdLevel;
    use super::*;

    #[test]
    fn nan_is_clamped_to_the_low_end_at_every_level() {
        for level in SimdLevel::available() {
            for nan in std::hint::black_box([f32::NAN, -f32::NAN]) {
                assert_eq!(dispatch!(level.require().unwrap(), simd => clamp(floats(simd, nan), 2.0, 3.0)[0]), 2.0);
            }
        }
    }
}
