//! One span's polynomial.

use super::Vector;

/// c₀ + c₁x + c₂x² + c₃x³, where x is the time since the span began.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cubic<V>(pub [V; 4]);

impl<V: Vector> Cubic<V> {
    pub fn constant(value: V) -> Self {
        Self([value, V::default(), V::default(), V::default()])
    }

    /// The cubic with given values and slopes at its ends. Slopes equal to the chord's give exactly a line.
    pub fn hermite([from, to]: [V; 2], [out, into]: [V; 2], duration: f64) -> Self {
        let chord = (to - from) / duration;
        let (a, b) = (out - chord, into - chord);
        Self([from, out, (a * -2.0 - b) / duration, (a + b) / duration / duration])
    }

    /// By Horner's rule.
    #[inline]
    pub fn at(&self, x: f64) -> V {
        let [c0, c1, c2, c3] = self.0;
        c0 + (c1 + (c2 + c3 * x) * x) * x
    }

    pub fn derivative(&self, x: f64, order: usize) -> V {
        let differentiate = |Self([_, c1, c2, c3]), _| Self([c1, c2 * 2.0, c3 * 3.0, V::default()]);
        (0..order.min(4)).fold(*self, differentiate).at(x)
    }
}
