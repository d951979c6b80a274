//! A cubic between each two keys.

use std::ops::RangeInclusive;

use super::traits::within;
use super::{Curve, Vector, check_count, check_keys};
use crate::{Error, Result};

/// A curve through timed values, with a polynomial of at most third degree between each two.
///
/// Every constructor fails unless there is at least one value, all are finite, and each has a time after the last one's.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline<V = f64> {
    times: Vec<f64>,
    /// One for each key. The last is constant, so that the last value is given exactly.
    spans: Vec<Cubic<V>>,
}

/// Where a player last was on a curve. It makes the next lookup take constant time, and never changes its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor(usize);

impl<V: Vector> Spline<V> {
    /// Holds each value until the next key.
    pub fn step(times: &[f64], values: &[V]) -> Result<Self> {
        check_keys(times, values)?;
        Self::from_slopes(times, values, |_| None)
    }

    /// Straight lines.
    pub fn linear(times: &[f64], values: &[V]) -> Result<Self> {
        check_keys(times, values)?;
        Self::from_slopes(times, values, |span| Some([chord(times, values, span); 2]))
    }

    /// Cubics with a given slope at each key, in value for a unit of time.
    ///
    /// With a function's own slopes, the error is at most M₄h⁴/384, where M₄ bounds its fourth derivative and h a span.
    pub fn hermite(times: &[f64], values: &[V], slopes: &[V]) -> Result<Self> {
        check_keys(times, values)?;
        check_count(slopes, "slopes", values.len())?;
        Self::from_slopes(times, values, |span| Some([slopes[span], slopes[span + 1]]))
    }

    /// From checked keys, and the slopes at each span's two ends, or `None` for a step.
    pub(super) fn from_slopes(times: &[f64], values: &[V], slopes: impl Fn(usize) -> Option<[V; 2]>) -> Result<Self> {
        let span = |key: usize| match (key + 1 < times.len()).then(|| slopes(key)).flatten() {
            Some(slopes) => Cubic::hermite([values[key], values[key + 1]], slopes, times[key + 1] - times[key]),
            None => Cubic::constant(values[key]),
        };
        let spans: Vec<_> = (0..times.len()).map(span).collect();
        match spans.iter().position(|span| !span.0.iter().all(|coefficient| coefficient.norm().is_finite())) {
            Some(key) => Err(Error::Invalid(format!("the slope after key {} is too steep, or not finite", key + 1))),
            None => Ok(Self { times: times.to_vec(), spans }),
        }
    }

    /// The keys' times.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The same as [`Curve::at`], but in constant time while `time` moves by no more than a span, either way.
    #[inline]
    pub fn play(&self, cursor: &mut Cursor, time: f64) -> V {
        let holds =
            |span: usize| matches!(self.times.get(span..span + 2), Some(&[from, to]) if from <= time && time < to);
        if !holds(cursor.0) {
            if !holds(cursor.0 + 1) {
                return self.seek(cursor, time);
            }
            cursor.0 += 1;
        }
        self.spans[cursor.0].at(time - self.times[cursor.0])
    }

    #[inline(never)]
    fn seek(&self, cursor: &mut Cursor, time: f64) -> V {
        let last = self.times.len() - 1;
        let time = time.max(self.times[0]).min(self.times[last]);
        // A player that rests at an end, or runs backwards, needs no search either.
        cursor.0 = match time {
            _ if time == self.times[0] => 0,
            _ if time == self.times[last] => last,
            _ if (1..=last).contains(&cursor.0) && (self.times[cursor.0 - 1]..self.times[cursor.0]).contains(&time) => {
                cursor.0 - 1
            }
            _ => self.find(time),
        };
        self.spans[cursor.0].at(time - self.times[cursor.0])
    }

    /// The last key at or before a time within the domain, by binary search.
    fn find(&self, time: f64) -> usize {
        self.times[1..].partition_point(|&key| key <= time)
    }

    /// The C² spline whose second derivative is zero at both ends.
    pub fn natural(times: &[f64], values: &[V]) -> Result<Self> {
        Self::smooth(times, values, None)
    }

    /// The C² spline with given slopes at its start and its end.
    pub fn clamped(times: &[f64], values: &[V], end_slopes: [V; 2]) -> Result<Self> {
        Self::smooth(times, values, Some(end_slopes))
    }

    /// With spans h₀ and h₁ and chords d₀ and d₁ beside a key, a continuous second derivative asks of the slopes that
    /// h₁m₋ + 2(h₀ + h₁)m + h₀m₊ = 3(h₁d₀ + h₀d₁). The diagonal dominates, so elimination needs no pivoting.
    fn smooth(times: &[f64], values: &[V], end_slopes: Option<[V; 2]>) -> Result<Self> {
        check_keys(times, values)?;
        let last = times.len() - 1;
        if last == 0 {
            return Self::step(times, values);
        }
        let chord = |span| chord(times, values, span);
        let row = |key: usize| match end_slopes {
            Some([start, end]) if key == 0 || key == last => ([0.0, 1.0, 0.0], if key == 0 { start } else { end }),
            None if key == 0 => ([0.0, 2.0, 1.0], chord(0) * 3.0),
            None if key == last => ([1.0, 2.0, 0.0], chord(last - 1) * 3.0),
            _ => {
                let (before, after) = (times[key] - times[key - 1], times[key + 1] - times[key]);
                ([after, 2.0 * (before + after), before], (chord(key - 1) * after + chord(key) * before) * 3.0)
            }
        };
        Self::hermite(times, values, &solve_tridiagonal((0..=last).map(row)))
    }
}

impl<V: Vector> Curve for Spline<V> {
    type Value = V;

    fn domain(&self) -> RangeInclusive<f64> {
        self.times[0]..=self.times[self.times.len() - 1]
    }

    fn derivative(&self, time: f64, order: usize) -> V {
        let Some(time) = within(self.domain(), time, order) else { return V::default() };
        let span = self.find(time).min(self.times.len().saturating_sub(if order == 0 { 1 } else { 2 }));
        self.spans[span].derivative(time - self.times[span], order)
    }
}

/// The slope of the straight line across a span.
pub(super) fn chord<V: Vector>(times: &[f64], values: &[V], span: usize) -> V {
    (values[span + 1] - values[span]) / (times[span + 1] - times[span])
}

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

/// Thomas's algorithm. A row is its entries below, on and above the diagonal, and its right-hand side.
fn solve_tridiagonal<V: Vector>(rows: impl Iterator<Item = ([f64; 3], V)>) -> Vec<V> {
    let eliminate = |last: &mut (f64, V), ([below, diagonal, above], right): ([f64; 3], V)| {
        let pivot = diagonal - below * last.0;
        *last = (above / pivot, (right - last.1 * below) / pivot);
        Some(*last)
    };
    let (above, mut solution): (Vec<_>, Vec<_>) = rows.scan((0.0, V::default()), eliminate).unzip();
    for row in (1..solution.len()).rev() {
        solution[row - 1] = solution[row - 1] - solution[row] * above[row - 1];
    }
    solution
}
