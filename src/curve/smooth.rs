//! The cubic splines whose second derivative is continuous.
//!
//! With spans h₀ and h₁ and chords d₀ and d₁ beside a key, that asks of the slopes that
//! h₁m₋ + 2(h₀ + h₁)m + h₀m₊ = 3(h₁d₀ + h₀d₁). The diagonal dominates, so elimination needs no pivoting.

use super::checks::check_keys;
use super::spline::chord;
use super::{Spline, Vector};
use crate::Result;

impl<V: Vector> Spline<V> {
    /// The C² spline whose second derivative is zero at both ends.
    pub fn natural(times: &[f64], values: &[V]) -> Result<Self> {
        Self::smooth(times, values, None)
    }

    /// The C² spline with given slopes at its start and its end.
    pub fn clamped(times: &[f64], values: &[V], end_slopes: [V; 2]) -> Result<Self> {
        Self::smooth(times, values, Some(end_slopes))
    }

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
