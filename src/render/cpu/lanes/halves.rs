//! Arithmetic on the two 16-bit halves of each lane.

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::part::IntPart;

/// The high 16 bits of the product of each pair of halves, which are unsigned. x86 has one instruction for it.
#[inline(always)]
pub(crate) fn high_products<S: Simd>(a: IntPart<S>, b: IntPart<S>) -> IntPart<S> {
    #[cfg(target_arch = "x86_64")]
    match a.token().level() {
        Level::Avx512(avx512) => {
            return IntPart::<S>::from_slice(a.token(), &x86::of_512(avx512, a.as_slice(), b.as_slice()));
        }
        Level::Avx2(avx2) => {
            return IntPart::<S>::from_slice(a.token(), &x86::of_256(avx2, a.as_slice(), b.as_slice()));
        }
        _ => {}
    }
    let (low, high) = a.bitcast::<S::u16s>().widening_mul(b.bitcast::<S::u16s>());
    low.bitcast::<S::u16s>().unzip_high(high.bitcast::<S::u16s>()).bitcast()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{_mm256_mulhi_epu16, _mm512_mulhi_epu16};

    use fearless_simd::prelude::*;
    use fearless_simd::{i32x8, i32x16};

    fearless_simd::kernel!(
        #[inline(always)]
        pub(crate) fn of_512(level: Avx512, a: &[i32], b: &[i32]) -> [i32; 16] {
            let (a, b) = (i32x16::from_slice(level, a).into(), i32x16::from_slice(level, b).into());
            i32x16::simd_from(level, _mm512_mulhi_epu16(a, b)).into()
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub(crate) fn of_256(level: Avx2, a: &[i32], b: &[i32]) -> [i32; 8] {
            let (a, b) = (i32x8::from_slice(level, a).into(), i32x8::from_slice(level, b).into());
            i32x8::simd_from(level, _mm256_mulhi_epu16(a, b)).into()
        }
    );
}
