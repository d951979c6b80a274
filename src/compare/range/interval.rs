//! Intervals of colours: as working values, as bytes, and as a choice among several.

use glam::DVec4;
use smallvec::{SmallVec, smallvec};

use super::tolerances::ENCODING_ERROR;
use crate::scene::ColorSpace;

/// The least and greatest depth.
pub(super) type Depths = [f32; 2];

/// An interval for each of four numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub low: DVec4,
    pub high: DVec4,
}

impl Interval {
    pub const EMPTY: Self = Self { low: DVec4::INFINITY, high: DVec4::NEG_INFINITY };

    pub fn point(value: DVec4) -> Self {
        Self { low: value, high: value }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn widened(self, by: DVec4) -> Self {
        Self { low: self.low - by, high: self.high + by }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    pub fn times(self, other: Self) -> Self {
        let [a, b, c, d] = [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        Self { low: a.min(b).min(c.min(d)), high: a.max(b).max(c.max(d)) }
    }

    /// The mix that takes `weight`, from 0 to 1, of `other`.
    pub fn lerp(self, other: Self, weight: f64) -> Self {
        Self { low: self.low.lerp(other.low, weight), high: self.high.lerp(other.high, weight) }
    }

    pub fn saturated(self) -> Self {
        Self { low: self.low.max(DVec4::ZERO).min(DVec4::ONE), high: self.high.min(DVec4::ONE).max(DVec4::ZERO) }
    }

    /// The bytes that these working values may be stored as: for each, the one below or above.
    pub fn stored(self, space: ColorSpace) -> Bytes {
        let Self { low, high } = self.widened((self.high.abs() + 1.0 / 255.0) * ENCODING_ERROR);
        let steps = [space, space, space, ColorSpace::Raw].map(ColorSpace::steps);
        Bytes { low: [0, 1, 2, 3].map(|i| steps[i].below(low[i])), high: [0, 1, 2, 3].map(|i| steps[i].above(high[i])) }
    }
}

/// Four intervals of bytes, with their ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::compare) struct Bytes {
    pub low: [u8; 4],
    pub high: [u8; 4],
}

impl Bytes {
    pub const EMPTY: Self = Self { low: [u8::MAX; 4], high: [0; 4] };

    pub fn intersection(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2, 3].map(|i| self.low[i].max(other.low[i])),
            high: [0, 1, 2, 3].map(|i| self.high[i].min(other.high[i])),
        }
    }

    #[inline]
    pub fn holds(self, value: [u8; 4]) -> bool {
        // With each byte in sixteen bits, a subtraction leaves the bit above it unless it has to borrow.
        const ABOVE: u64 = 0x0100_0100_0100_0100;
        let spread = |bytes| u64::from(u32::from_le_bytes(bytes));
        let spread = |bytes| spread(bytes) & 0x00ff_00ff | (spread(bytes) & 0xff00_ff00) << 24;
        ((spread(value) | ABOVE) - spread(self.low)) & ((spread(self.high) | ABOVE) - spread(value)) & ABOVE == ABOVE
    }

    pub fn width(self) -> u8 {
        (0..4).fold(0, |width, i| width.max(self.high[i] - self.low[i]))
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2, 3].map(|i| self.low[i].min(other.low[i])),
            high: [0, 1, 2, 3].map(|i| self.high[i].max(other.high[i])),
        }
    }

    /// Their working values.
    pub(super) fn decoded(self, space: ColorSpace) -> Interval {
        let table = space.byte_table();
        let decode = |[r, g, b, a]: [u8; 4]| {
            DVec4::new(table[usize::from(r)], table[usize::from(g)], table[usize::from(b)], f64::from(a) / 255.0)
        };
        Interval { low: decode(self.low), high: decode(self.high) }
    }
}

/// The values that a pixel may have. At an edge that is this colour or that, and none between.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::compare) struct Allowed(pub(super) SmallVec<[Bytes; 4]>);

impl Allowed {
    /// Beyond this many choices, further ones are joined to the last.
    const MOST: usize = 16;

    pub(super) fn one(bytes: Bytes) -> Self {
        Self(smallvec![bytes])
    }

    pub(super) fn add(&mut self, bytes: Bytes) {
        if self.0.iter().any(|known| known.hull(bytes) == *known) {
            return;
        }
        match self.0.get_mut(Self::MOST - 1) {
            Some(last) => *last = last.hull(bytes),
            None => self.0.push(bytes),
        }
    }

    pub fn holds(&self, value: [u8; 4]) -> bool {
        self.0.iter().any(|bytes| bytes.holds(value))
    }

    /// Whether it holds any value from `low` to `high`.
    pub fn meets(&self, [low, high]: [[u8; 4]; 2]) -> bool {
        self.0.iter().any(|bytes| (0..4).all(|i| bytes.low[i] <= high[i] && low[i] <= bytes.high[i]))
    }

    pub fn hull(&self) -> Bytes {
        self.0.iter().copied().reduce(Bytes::hull).expect("a pixel always has some value")
    }
}
