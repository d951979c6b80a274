//! The indices of a part's lanes, checked against a slice at once.
//!
//! This is the crate's only unsafe code. Checking each index by itself costs more than the loads;
//! `docs/performance.md` has the gain.

#![expect(unsafe_code)]

use fearless_simd::prelude::*;

use super::IntLine;
use super::part::{IntPart, width};
use super::transpose::load_rows;

/// For each lane of a part, `N` consecutive items of a slice.
pub(crate) struct Indexed<'a, T, const N: usize> {
    items: &'a [T],
    /// Every `stride`-th of these is a lane's. Read as unsigned, each of those is at most `items.len() - N`.
    starts: &'a [i32],
    stride: usize,
}

impl<'a, T, const N: usize> Indexed<'a, T, N> {
    /// # Panics
    /// If a lane would reach beyond the slice.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, items: &'a [T], starts: &'a IntLine, part: usize) -> Self {
        let starts = starts.lanes::<S>(part);
        Self::check::<S>(items, IntPart::<S>::from_slice(simd, starts));
        Self { items, starts, stride: 1 }
    }

    /// The same, by one column of the first rows.
    #[inline(always)]
    pub fn by_column<S: Simd>(simd: S, items: &'a [T], rows: &'a [[u32; 4]], column: usize) -> Self {
        let rows = &rows[..width::<S>()];
        Self::check::<S>(items, load_rows(simd, bytemuck::cast_slice(rows))[column].bitcast());
        Self { items, starts: &bytemuck::cast_slice(rows.as_flattened())[column..], stride: 4 }
    }

    #[inline(always)]
    fn check<S: Simd>(items: &[T], starts: IntPart<S>) {
        let count = u32::try_from((items.len() + 1).saturating_sub(N)).unwrap_or(u32::MAX);
        assert!(starts.cast_unsigned().simd_lt(count).all_true(), "a lane's index is out of range");
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> &'a [T; N] {
        let start = load(&self.starts[lane * self.stride]) as u32 as usize;
        // SAFETY: `check` saw that `start + N <= items.len()`, and both have been borrowed ever since.
        unsafe { &*self.items.as_ptr().add(start).cast() }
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
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn last_pair<S: Simd>(simd: S, items: &[[u8; 12]], start: i32) -> [[u8; 12]; 2] {
        let (mut starts, last) = (IntLine::default(), width::<S>() - 1);
        starts.0[last] = start;
        let by_line = *Indexed::<_, 2>::new(simd, items, &starts, 0).get(last);
        let rows = starts.0.map(|start| [u32::MAX, start as u32, u32::MAX, u32::MAX]);
        assert_eq!(Indexed::<_, 2>::by_column(simd, items, &rows, 1).get(last), &by_line);
        by_line
    }

    #[test]
    fn no_lane_reaches_beyond_the_slice() {
        let items = [[1; 12], [2; 12], [3; 12]];
        let read = |count: usize, start| {
            std::panic::catch_unwind(|| dispatch!(Level::new(), simd => last_pair(simd, &items[..count], start))).ok()
        };
        assert_eq!(read(3, 1), Some([[2; 12], [3; 12]]));
        for (count, start) in [(3, 2), (3, -1), (1, 0), (0, 0)] {
            assert_eq!(read(count, start), None);
        }
    }
}
