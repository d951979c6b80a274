//! Asking for memory ahead of its use.

use fearless_simd::prelude::*;

/// Asks for a cache line, into the first-level cache. Any address will do.
#[inline(always)]
pub(crate) fn prefetch<S: Simd, T>(simd: S, address: *const T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(_level: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        if let Some(level) = simd.level().as_sse2() {
            fetch(level, address.cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, address);
}
