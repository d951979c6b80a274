//! Asking for memory ahead of its use.

use fearless_simd::prelude::*;

/// Into the first-level cache, or only into the second.
pub(crate) const NEAR: bool = true;
pub(crate) const FAR: bool = false;

/// Asks for a cache line. Any address will do.
#[inline(always)]
pub(crate) fn prefetch<S: Simd, T, const IS_NEAR: bool>(simd: S, address: *const T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(_level: Sse2, address: *const i8, is_near: bool) {
                if is_near { _mm_prefetch::<_MM_HINT_T0>(address) } else { _mm_prefetch::<_MM_HINT_T1>(address) }
            }
        );
        if let Some(level) = simd.level().as_sse2() {
            fetch(level, address.cast(), IS_NEAR);
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, address);
}
