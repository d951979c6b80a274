//! A cubic between each two keys, with slopes that are given, taken from its neighbours, or solved for.

use std::ops::RangeInclusive;

use super::traits::within;
use super::{Curve, Vector, check_count, check_keys, check_points};
use crate::choice::choice;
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

    /// The C² spline whose slope and second derivative at its end are those at its start, as SciPy's periodic one.
    ///
    /// Fails unless the last value is the first.
    pub fn periodic(times: &[f64], values: &[V]) -> Result<Self> {
        check_keys(times, values)?;
        let (last, size) = (times.len() - 1, values.iter().fold(0.0, |size, value| value.norm().max(size)));
        // A sine of a whole turn is not quite zero.
        if (values[last] - values[0]).norm() > 1e-12 * size {
            let ends = format!("it starts at {:?} and ends at {:?}", values[0], values[last]);
            return Err(Error::Invalid(format!(
                "a periodic curve must close, but {ends}; repeat the first point at the end"
            )));
        } else if last == 0 {
            return Self::step(times, values);
        }
        // The jump in the second derivative across the join is linear in the slope there.
        fn jump<V: Vector>(times: &[f64], values: &[V], slope: V) -> Result<V> {
            let curve = Spline::clamped(times, values, [slope; 2])?;
            Ok(curve.derivative(times[times.len() - 1], 2) - curve.derivative(times[0], 2))
        }
        let slope = jump(times, values, V::default())? / -jump(times, &vec![0.0; times.len()], 1.0)?;
        Self::clamped(times, values, [slope; 2])
    }

    /// The C¹ spline that never overshoots: between two keys, each component only rises or only falls. It is SciPy's PCHIP.
    ///
    /// Fails for a type without [components](Vector::zip_components).
    pub fn monotone(times: &[f64], values: &[V]) -> Result<Self> {
        check_keys(times, values)?;
        if times.len() < 3 {
            return Self::linear(times, values);
        }
        let last = times.len() - 1;
        let slope = |key: usize| {
            let [near, far] = if key == 0 {
                [0, 1]
            } else if key == last {
                [last - 1, last - 2]
            } else {
                [key - 1, key]
            };
            let [h0, h1] = [near, far].map(|span| times[span + 1] - times[span]);
            let agree = |a: f64, b: f64| a > 0.0 && b > 0.0 || a < 0.0 && b < 0.0;
            // Fritsch and Butland's weighted harmonic mean of the chords.
            let inner = |d0: f64, d1: f64| {
                if agree(d0, d1) { 3.0 * (h0 + h1) / ((2.0 * h1 + h0) / d0 + (h1 + 2.0 * h0) / d1) } else { 0.0 }
            };
            // The parabola's, as far as it keeps the shape.
            let outer = |d0: f64, d1: f64| match ((2.0 * h0 + h1) * d0 - h0 * d1) / (h0 + h1) {
                slope if !agree(slope, d0) => 0.0,
                slope if slope.abs() > 3.0 * d0.abs() => 3.0 * d0,
                slope => slope,
            };
            let rule: &dyn Fn(f64, f64) -> f64 = if key == 0 || key == last { &outer } else { &inner };
            chord(times, values, near).zip_components(chord(times, values, far), rule)
        };
        let slopes: Option<Vec<_>> = (0..=last).map(slope).collect();
        Self::hermite(
            times,
            values,
            &slopes.ok_or_else(|| Error::Invalid("a monotone curve needs values with components".into()))?,
        )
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

    /// Each key has the slope of the parabola through it and its neighbours; an end has that of the nearest three keys.
    ///
    /// At even times that is half the difference of the neighbours. At any times it is Barry and Goldman's pyramid.
    pub fn catmull_rom(times: &[f64], values: &[V]) -> Result<Self> {
        Self::cardinal(times, values, 0.0)
    }

    /// Catmull-Rom through points, whose [times](Spline::times) start at 0 and follow from `spacing`.
    ///
    /// Unless that is uniform, the curve rests on a repeated point for as long as a mean span takes.
    pub fn catmull_rom_through(points: &[V], spacing: Spacing) -> Result<Self> {
        Self::catmull_rom_spaced(points, &lengths(points), spacing)
    }

    /// The same with the spans' lengths given, for points that are part of wider ones.
    pub(super) fn catmull_rom_spaced(points: &[V], lengths: &[f64], spacing: Spacing) -> Result<Self> {
        check_points(points)?;
        let duration = |&length: &f64| match spacing {
            Spacing::Uniform => 1.0,
            Spacing::Centripetal => length.sqrt(),
            Spacing::Chordal => length,
        };
        let durations: Vec<_> = lengths.iter().map(duration).collect();
        let total: f64 = durations.iter().sum();
        // A span that the clock could not tell from nothing is a repeat too.
        let rests = |span: usize| durations.get(span).is_some_and(|&duration| duration <= total * 1e-12);
        let mean = if total > 0.0 { total / durations.len() as f64 } else { 1.0 };
        let mut times = vec![0.0];
        for (span, &duration) in durations.iter().enumerate() {
            times.push(times[span] + if rests(span) { mean } else { duration });
        }
        let stops = |key: usize| rests(key) || key.checked_sub(1).is_some_and(rests);
        let controls = (0..points.len()).map(|key| Tcb { tension: f64::from(stops(key)), ..Tcb::default() });
        Self::kochanek_bartels(&times, points, &controls.collect::<Vec<_>>())
    }

    /// Catmull-Rom with its slopes scaled by 1 − `tension`.
    pub fn cardinal(times: &[f64], values: &[V], tension: f64) -> Result<Self> {
        Self::kochanek_bartels(times, values, &vec![Tcb { tension, ..Tcb::default() }; values.len()])
    }

    /// Catmull-Rom with controls at each key. The first key and the last heed only tension.
    pub fn kochanek_bartels(times: &[f64], values: &[V], controls: &[Tcb]) -> Result<Self> {
        check_keys(times, values)?;
        check_count(controls, "sets of controls", values.len())?;
        // The side is 1 on leaving a key, and −1 on reaching it.
        let slope = |key: usize, side: f64| {
            let Tcb { tension, continuity, bias } = controls[key];
            let shares = [(1.0 + side * continuity) * (1.0 + bias), (1.0 - side * continuity) * (1.0 - bias)];
            parabola_slope(times, values, key, shares) * (1.0 - tension)
        };
        Self::from_slopes(times, values, |span| Some([slope(span, 1.0), slope(span + 1, -1.0)]))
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

choice! {
    /// How the times of untimed points are chosen.
    Spacing {
        /// Each span takes the square root of its length. It has no loop or cusp within a span.
        Centripetal = "centripetal",
        /// Each span takes 1.
        Uniform = "uniform",
        /// Each span takes its length.
        Chordal = "chordal",
    }
}

/// Kochanek and Bartels's three controls of a key, each usually from −1 to 1. Zeros give Catmull-Rom.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tcb {
    /// At 1 the curve stops at the key.
    pub tension: f64,
    /// At −1 it has a corner there, with the slopes of the two chords.
    pub continuity: f64,
    /// At 1 it takes the slope of the chord before, and at −1 that of the chord after.
    pub bias: f64,
}

/// The distance from each point to the next.
pub(super) fn lengths<V: Vector>(points: &[V]) -> Vec<f64> {
    points.array_windows().map(|&[from, to]| (to - from).norm()).collect()
}

/// The slope at one of two or more keys. At an inner one, the parts of the chords before and after are scaled by `shares`.
pub(super) fn parabola_slope<V: Vector>(times: &[f64], values: &[V], key: usize, shares: [f64; 2]) -> V {
    if times.len() == 2 {
        return chord(times, values, 0);
    }
    let middle = key.clamp(1, times.len() - 2);
    let (before, after) = (chord(times, values, middle - 1), chord(times, values, middle));
    let (start, whole) = (times[middle - 1], times[middle + 1] - times[middle - 1]);
    let along = ((times[key] - start) + (times[key] - times[middle])) / whole;
    if key == middle {
        // Uneven times count for less as the other chord's share falls, so that a lone chord keeps its own slope.
        let weight = |own: f64, other: f64, part: f64| own * (part * other + 0.5 * (1.0 - other));
        before * weight(shares[0], shares[1], 1.0 - along) + after * weight(shares[1], shares[0], along)
    } else {
        before + (after - before) * along
    }
}
