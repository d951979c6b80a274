//! Between rows of four numbers in memory, and vectors of one number from each row.
//!
//! Rows are first put side by side, so that vector j holds those of lanes j, 4 + j, 8 + j and 12 + j.
//! What is left is a 4×4 transposition within each 128 bits, which is cheap at every level.

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::{Floats, LANES, Row, each};

/// Four rows, side by side in one vector.
#[inline(always)]
pub(crate) fn side_by_side<S: Simd>(simd: S, rows: [Row; 4]) -> Floats<S> {
    let [a, b, c, d] = each!(i in [0, 1, 2, 3] => f32x4::simd_from(simd, rows[i]));
    a.combine(b).combine(c.combine(d))
}

/// The four rows that lie side by side in a vector.
#[inline(always)]
pub(crate) fn apart<S: Simd>(vector: Floats<S>) -> [f32x4<S>; 4] {
    let (low, high) = vector.split();
    let ((a, b), (c, d)) = (low.split(), high.split());
    [a, b, c, d]
}

/// Transposes each 128 bits of four vectors as a 4×4 matrix.
#[inline(always)]
pub(crate) fn transpose<S: Simd>([a, b, c, d]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let ([first_low, first_high], [second_low, second_high]) = (zip(a, c), zip(b, d));
    let ([x, y], [z, w]) = (zip(first_low, second_low), zip(first_high, second_high));
    [x, y, z, w]
}

/// Interleaves the low halves, then the high halves, of each 128 bits.
///
/// The portable operations zip whole vectors, which takes three instructions for one with AVX2.
#[inline(always)]
fn zip<S: Simd>(a: Floats<S>, b: Floats<S>) -> [Floats<S>; 2] {
    let simd = a.simd;
    let zipped: [[f32; LANES]; 2] = match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(avx512) => x86::zip_512(avx512, a.into(), b.into()),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(avx2) => x86::zip_256(avx2, a.into(), b.into()),
        _ => {
            let (a, b) = (apart(a), apart(b));
            let [p, q, r, s] = each!(i in [0, 1, 2, 3] => a[i].interleave(b[i]));
            [p.0.combine(q.0).combine(r.0.combine(s.0)).into(), p.1.combine(q.1).combine(r.1.combine(s.1)).into()]
        }
    };
    each!(i in [0, 1] => Floats::simd_from(simd, zipped[i]))
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256, _mm256_unpackhi_ps, _mm256_unpacklo_ps, _mm512_unpackhi_ps, _mm512_unpacklo_ps};

    use bytemuck::cast;
    use fearless_simd::{SimdFrom, f32x16};

    fearless_simd::kernel!(
        #[inline(always)]
        pub(crate) fn zip_512(level: Avx512, a: [f32; 16], b: [f32; 16]) -> [[f32; 16]; 2] {
            let (a, b) = (f32x16::simd_from(level, a).into(), f32x16::simd_from(level, b).into());
            let (low, high) = (_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b));
            [f32x16::simd_from(level, low).into(), f32x16::simd_from(level, high).into()]
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub(crate) fn zip_256(_level: Avx2, a: [f32; 16], b: [f32; 16]) -> [[f32; 16]; 2] {
            let (a, b): ([__m256; 2], [__m256; 2]) = (cast(a), cast(b));
            [
                cast([_mm256_unpacklo_ps(a[0], b[0]), _mm256_unpacklo_ps(a[1], b[1])]),
                cast([_mm256_unpackhi_ps(a[0], b[0]), _mm256_unpackhi_ps(a[1], b[1])]),
            ]
        }
    );
}

/// The columns of the sixteen rows that the expression gives, one for each lane.
///
/// Sixteen plain loads and a transposition beat four hardware gathers, and every level has them.
macro_rules! gather {
    ($simd:expr, $lane:ident => $row:expr) => {
        $crate::render::cpu::lanes::transpose::transpose($crate::render::cpu::lanes::each!(first in [0, 1, 2, 3] => {
            let rows = $crate::render::cpu::lanes::each!($lane in [first, 4 + first, 8 + first, 12 + first] => $row);
            $crate::render::cpu::lanes::transpose::side_by_side($simd, rows)
        }))
    };
}
pub(crate) use gather;

/// The sixteen rows of four columns.
#[inline(always)]
pub(crate) fn rows<S: Simd>(columns: [Floats<S>; 4]) -> [f32x4<S>; LANES] {
    let vectors = transpose(columns);
    let rows = each!(first in [0, 1, 2, 3] => apart(vectors[first]));
    each!(lane in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] => rows[lane % 4][lane / 4])
}

/// The columns of sixteen consecutive rows.
#[inline(always)]
pub(crate) fn load_rows<S: Simd>(simd: S, rows: &[Row; LANES]) -> [Floats<S>; 4] {
    gather!(simd, lane => rows[lane])
}

/// Stores four columns as sixteen consecutive rows.
#[inline(always)]
pub(crate) fn store_rows<S: Simd>(columns: [Floats<S>; 4], out: &mut [Row; LANES]) {
    let rows = rows(columns);
    for lane in 0..LANES {
        rows[lane].store_array(&mut out[lane]);
    }
}
