//! The indices of a part's lanes, checked against a slice at once.
//!
//! This is the crate's only unsafe code. Checking each index by itself costs more than the loads;
//! `docs/performance.md` has the gain.

#![expect(unsafe_code)]

use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use super::part::width;
use super::{IntLine, each};

/// For each lane of a part, `N` consecutive items of a slice, and the `N` that lie one row further.
pub(crate) struct Indexed<'a, T, const N: usize> {
    items: &'a [T],
    row: usize,
    /// Every `stride`-th of these is a lane's. Read as unsigned, each of those is at most `items.len() - row - N`.
    starts: &'a [i32],
    stride: usize,
}

impl<'a, T, const N: usize> Indexed<'a, T, N> {
    /// # Panics
    /// If a lane would reach beyond the slice.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, (items, row): (&'a [T], usize), starts: &'a IntLine, part: usize) -> Self {
        Self::check::<S>(items, row, starts.part(simd, part).cast_unsigned());
        Self { items, row, starts: starts.lanes::<S>(part), stride: 1 }
    }

    /// The same with no rows, by each of the first three corners of the first faces.
    #[inline(always)]
    pub fn by_corners<S: Simd>(simd: S, items: &'a [T], faces: &'a [[u32; 4]]) -> [Self; 3] {
        let numbers = faces[..width::<S>()].as_flattened();
        let [a, b, c, d] =
            each!(i in [0, 1, 2, 3] => S::u32s::from_slice(simd, &numbers[i * width::<S>()..][..width::<S>()]));
        let corners = S::u32s::block_splat(u32x4::simd_from(simd, [u32::MAX, u32::MAX, u32::MAX, 0]));
        Self::check::<S>(items, 0, a.max(b).max(c.max(d)) & corners);
        each!(corner in [0, 1, 2] => Self { items, row: 0, starts: &bytemuck::cast_slice(numbers)[corner..], stride: 4 })
    }

    #[inline(always)]
    fn check<S: Simd>(items: &[T], row: usize, starts: S::u32s) {
        let count = u32::try_from((items.len() + 1).saturating_sub(N).saturating_sub(row)).unwrap_or(u32::MAX);
        assert!(starts.simd_lt(count).all_true(), "a lane's index is out of range");
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> &'a [T; N] {
        self.with_next_row(lane)[0]
    }

    #[inline(always)]
    pub fn with_next_row(&self, lane: usize) -> [&'a [T; N]; 2] {
        let (first, start) = (self.items.as_ptr(), load(&self.starts[lane * self.stride]) as u32 as usize);
        // SAFETY: `check` saw that `start + row + N <= items.len()`, and both slices have been borrowed ever since.
        unsafe { [&*first.add(start).cast(), &*first.add(self.row).add(start).cast()] }
    }
}

/// Reads one lane from memory. The compiler would pull it out of a vector, with the units that do the arithmetic.
#[inline(always)]
pub(crate) fn load(lane: &i32) -> i32 {
    // SAFETY: it is read through a reference.
    unsafe { std::ptr::read_volatile(lane) }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    use fearless_simd::{Level, dispatch};

    use super::*;

    const ITEMS: [[u8; 12]; 4] = [[1; 12], [2; 12], [3; 12], [4; 12]];

    fn last_pairs<S: Simd>(simd: S, items: (&[[u8; 12]], usize), start: i32) -> [[u8; 2]; 2] {
        let (mut starts, last) = (IntLine::default(), width::<S>() - 1);
        starts.0[last] = start;
        Indexed::<_, 2>::new(simd, items, &starts, 0).with_next_row(last).map(|pair| pair.map(|item| item[0]))
    }

    fn last_corners<S: Simd>(simd: S, face: [u32; 4]) -> [u8; 3] {
        let (mut faces, last) = ([[0; 4]; 16], width::<S>() - 1);
        faces[last] = face;
        Indexed::<_, 1>::by_corners(simd, &ITEMS, &faces).map(|corner| corner.get(last)[0][0])
    }

    #[test]
    fn no_lane_reaches_beyond_the_slice() {
        let read = |count: usize, row, start| {
            catch_unwind(|| dispatch!(Level::new(), simd => last_pairs(simd, (&ITEMS[..count], row), start))).ok()
        };
        assert_eq!(read(3, 0, 1), Some([[2, 3]; 2]));
        assert_eq!(read(4, 1, 1), Some([[2, 3], [3, 4]]));
        for (count, row, start) in [(3, 0, 2), (3, 1, 1), (4, usize::MAX, 0), (3, 0, -1), (1, 0, 0), (0, 0, 0)] {
            assert_eq!(read(count, row, start), None);
        }
        let read = |face| catch_unwind(|| dispatch!(Level::new(), simd => last_corners(simd, face))).ok();
        assert_eq!(read([3, 1, 2, u32::MAX]), Some([4, 2, 3]));
        assert_eq!([[4, 0, 0, 0], [0, 4, 0, 0], [0, 0, u32::MAX, 0]].map(read), [None; 3]);
    }
}
