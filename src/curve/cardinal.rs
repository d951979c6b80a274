//! Splines that take each key's slope from its neighbours.

use super::spline::chord;
use super::{Spline, Vector, check_count, check_keys, check_points};
use crate::Result;
use crate::choice::choice;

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

impl<V: Vector> Spline<V> {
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
