//! A cubic between each two keys.

use std::ops::RangeInclusive;

use super::checks::{check_count, check_keys};
use super::cubic::Cubic;
use super::traits::within;
use super::{Curve, Vector};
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
