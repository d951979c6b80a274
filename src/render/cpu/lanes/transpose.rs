//! Between rows of four numbers in memory, and [parts](super::part) that hold one number from each row.
//!
//! Rows are first put side by side, so that vector j holds those of lanes j, 4 + j and so on. What is left is a 4×4
//! transposition within each 128 bits, which is cheap at every level.

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::part::{Part, width};
use super::{Row, each};

/// As many of four rows as fit side by side in one vector.
#[inline(always)]
pub(crate) fn join<S: Simd>(simd: S, rows: [Row; 4]) -> Part<S> {
    let [a, b, c, d] = each!(i in [0, 1, 2, 3] => f32x4::simd_from(simd, rows[i]));
    match width::<S>() {
        16 => Part::<S>::from_slice(simd, a.combine(b).combine(c.combine(d)).as_slice()),
        8 => Part::<S>::from_slice(simd, a.combine(b).as_slice()),
        _ => Part::<S>::from_slice(simd, a.as_slice()),
    }
}

/// The rows that the expression gives for lane `first` and every fourth after it, side by side.
macro_rules! side_by_side {
    ($simd:expr, $first:expr, $lane:ident => $row:expr) => {
        $crate::render::cpu::lanes::transpose::join($simd, $crate::render::cpu::lanes::each!(
            $lane in [$first, 4 + $first, 8 + $first, 12 + $first] => {
                if $lane < $crate::render::cpu::lanes::part::width::<S>() { $row } else { [0.0; 4] }
            }
        ))
    };
}
pub(crate) use side_by_side;

/// Transposes each 128 bits of four vectors as a 4×4 matrix.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(simd: S, [a, b, c, d]: [Part<S>; 4]) -> [Part<S>; 4] {
    let ([first_low, first_high], [second_low, second_high]) = (zip(simd, a, c), zip(simd, b, d));
    let ([x, y], [z, w]) = (zip(simd, first_low, second_low), zip(simd, first_high, second_high));
    [x, y, z, w]
}

/// Interleaves the low halves, then the high halves, of each 128 bits.
///
/// The portable operation zips whole vectors, which is the same only if they have four lanes.
#[inline(always)]
fn zip<S: Simd>(simd: S, a: Part<S>, b: Part<S>) -> [Part<S>; 2] {
    #[cfg(target_arch = "x86_64")]
    match simd.level() {
        Level::Avx512(avx512) => {
            let zipped = x86::zip_512(avx512, a.as_slice(), b.as_slice());
            return each!(i in [0, 1] => Part::<S>::from_slice(simd, &zipped[i]));
        }
        Level::Avx2(avx2) => {
            let zipped = x86::zip_256(avx2, a.as_slice(), b.as_slice());
            return each!(i in [0, 1] => Part::<S>::from_slice(simd, &zipped[i]));
        }
        _ => {}
    }
    let mut zipped = [a, b];
    for first in (0..width::<S>()).step_by(4) {
        let [a, b] = each!(it in [&a, &b] => f32x4::from_slice(simd, &it.as_slice()[first..][..4]));
        let (low, high) = a.interleave(b);
        low.store_slice(&mut zipped[0].as_mut_slice()[first..][..4]);
        high.store_slice(&mut zipped[1].as_mut_slice()[first..][..4]);
    }
    zipped
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{_mm256_unpackhi_ps, _mm256_unpacklo_ps, _mm512_unpackhi_ps, _mm512_unpacklo_ps};

    use bytemuck::cast;
    use fearless_simd::prelude::*;
    use fearless_simd::{f32x8, f32x16};

    fearless_simd::kernel!(
        #[inline(always)]
        pub(crate) fn zip_512(level: Avx512, a: &[f32], b: &[f32]) -> [[f32; 16]; 2] {
            let (a, b) = (f32x16::from_slice(level, a).into(), f32x16::from_slice(level, b).into());
            let (low, high) = (_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b));
            [f32x16::simd_from(level, low).into(), f32x16::simd_from(level, high).into()]
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub(crate) fn zip_256(level: Avx2, a: &[f32], b: &[f32]) -> [[f32; 8]; 2] {
            let (a, b) = (f32x8::from_slice(level, a).into(), f32x8::from_slice(level, b).into());
            [cast(_mm256_unpacklo_ps(a, b)), cast(_mm256_unpackhi_ps(a, b))]
        }
    );
}

/// The columns of the rows that the expression gives, one for each lane of a part.
///
/// Plain loads and a transposition beat four hardware gathers, and every level has them.
macro_rules! gather {
    ($simd:expr, $lane:ident => $row:expr) => {
        $crate::render::cpu::lanes::transpose::transpose($simd, $crate::render::cpu::lanes::each!(first in [0, 1, 2, 3] => {
            $crate::render::cpu::lanes::transpose::side_by_side!($simd, first, $lane => $row)
        }))
    };
}
pub(crate) use gather;

/// One lane's row, from what [`transpose`] makes of four columns.
#[inline(always)]
pub(crate) fn row_of<S: Simd>(transposed: &[Part<S>; 4], lane: usize) -> Row {
    transposed[lane % 4].as_slice().as_chunks().0[lane / 4]
}

/// The columns of consecutive rows.
#[inline(always)]
pub(crate) fn load_rows<S: Simd>(simd: S, rows: &[Row]) -> [Part<S>; 4] {
    gather!(simd, lane => rows[lane])
}

/// Stores four columns as consecutive rows.
#[inline(always)]
pub(crate) fn store_rows<S: Simd>(simd: S, columns: [Part<S>; 4], out: &mut [Row]) {
    let transposed = transpose(simd, columns);
    for lane in 0..width::<S>() {
        out[lane] = row_of::<S>(&transposed, lane);
    }
}
