//! The choice of vector instructions.

use fearless_simd::{Level, Simd};

use crate::choice::choice;
use crate::{Error, Result};

choice! {
    /// A set of vector instructions. The image is the same bytes with each.
    SimdLevel {
        /// The best that this processor has.
        Auto = "auto",
        /// AVX-512, as in Ice Lake, Zen 4 and later.
        Avx512 = "avx512",
        /// AVX2.
        Avx2 = "avx2",
        /// SSE4.2.
        Sse4 = "sse4.2",
        /// SSE2, which every x86-64 processor has.
        Sse2 = "sse2",
        /// Arm NEON.
        Neon = "neon",
    }
}

impl SimdLevel {
    /// The levels that this processor has, best first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Sse4, Self::Sse2, Self::Neon]
            .into_iter()
            .filter(|level| level.detect().is_some())
    }

    fn detect(self) -> Option<Level> {
        let best = Level::new();
        match self {
            Self::Auto => Some(best),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => best.as_avx512().map(Simd::level),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => best.as_avx2().map(Simd::level),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse4 => best.as_sse4_2().map(Simd::level),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2 => best.as_sse2().map(Simd::level),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => best.as_neon().map(Simd::level),
            _ => None,
        }
    }

    /// The proof that this processor has the level.
    pub(crate) fn require(self) -> Result<Level> {
        self.detect().ok_or_else(|| {
            let levels: Vec<_> = Self::available().chain([Self::Auto]).map(|level| level.to_string()).collect();
            Error::Invalid(format!("this processor lacks {self}; it has: {}", levels.join(", ")))
        })
    }
}
