//! Sixteen indices, checked against a slice at once.
//!
//! This is the crate's only unsafe code. Checking each index by itself makes the compiler keep all
//! sixteen on the stack first, which costs more than the loads; `docs/performance.md` has the gain.

#![expect(unsafe_code)]

use fearless_simd::prelude::*;

use super::{IntLine, LANES};

/// For each lane, `N` consecutive items of a slice.
#[derive(Clone, Copy)]
pub(crate) struct Indexed<'a, T, const N: usize> {
    items: &'a [T],
    /// Read as unsigned, each is at most `items.len() - N`.
    starts: &'a IntLine,
}

impl<'a, T, const N: usize> Indexed<'a, T, N> {
    /// # Panics
    /// If a lane would reach beyond the slice.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, items: &'a [T], starts: &'a IntLine) -> Self {
        let count = u32::try_from((items.len() + 1).saturating_sub(N)).unwrap_or(u32::MAX);
        assert!(starts.get(simd).cast_unsigned().simd_lt(count).all_true(), "a lane's index is out of range");
        Self { items, starts }
    }

    #[inline(always)]
    pub fn get(self, lane: usize) -> &'a [T; N] {
        // SAFETY: it is read through a reference. Being volatile keeps it a load: the compiler would
        // otherwise pull it out of the vector that `new` read, with the units that do the arithmetic.
        let start = unsafe { std::ptr::read_volatile(&self.starts.0[lane % LANES]) } as u32 as usize;
        // SAFETY: `new` saw that `start + N <= items.len()`, and both have been borrowed ever since.
        unsafe { &*self.items.as_ptr().add(start).cast() }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn last_pair(items: &[u8], start: i32) -> Option<[u8; 2]> {
        let mut starts = IntLine([0; LANES]);
        starts.0[15] = start;
        std::panic::catch_unwind(
            || dispatch!(Level::new(), simd => *Indexed::<u8, 2>::new(simd, items, &starts).get(15)),
        )
        .ok()
    }

    #[test]
    fn no_lane_reaches_beyond_the_slice() {
        assert_eq!(last_pair(&[1, 2, 3], 1), Some([2, 3]));
        for (items, start) in [(&[1, 2, 3][..], 2), (&[1, 2, 3], -1), (&[1], 0), (&[], 0)] {
            assert_eq!(last_pair(items, start), None);
        }
    }
}
