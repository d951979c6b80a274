//! The smooth paths: those whose spans each depend on four keys, and the spline, with continuous angular acceleration.
//!
//! Each span of the spline turns from its key by a cubic rotation vector r(t), so the body's angular velocity is
//! ω = J(r)·ṙ, and its acceleration J·r̈ + J̇·ṙ. Asking that this match at each key gives a block tridiagonal system for
//! the keys' ω, but for the small term J̇·ṙ, which is taken from the last solution and iterated. At each end ω is the
//! step's mean.

use glam::{DMat3, DQuat, DVec3};

use super::span::Span;
use super::{exp, log};

/// Keys with aligned signs, and the turn and the time from each to the next.
pub(super) struct Steps<'a> {
    pub keys: &'a [DQuat],
    /// Rotation vectors in the body's axes, which are the same at both ends of a step.
    pub turns: Vec<DVec3>,
    pub durations: Vec<f64>,
}

impl<'a> Steps<'a> {
    pub fn new(times: &[f64], keys: &'a [DQuat]) -> Self {
        let turns = keys.windows(2).map(|pair| log(pair[0].conjugate() * pair[1])).collect();
        Self { keys, turns, durations: times.windows(2).map(|pair| pair[1] - pair[0]).collect() }
    }

    /// The mean angular velocity over a step.
    pub fn rate(&self, step: usize) -> DVec3 {
        self.turns[step] / self.durations[step]
    }

    /// The angular velocity at a key: that of a parabola through its neighbours, or at an end that of its one step.
    fn velocity(&self, key: usize) -> DVec3 {
        let (before, after) = (key.saturating_sub(1), key.min(self.turns.len() - 1));
        let share = self.durations[before] / (self.durations[before] + self.durations[after]);
        self.rate(before).lerp(self.rate(after), share)
    }

    /// The turns that the velocities at a step's two ends would make in its time.
    fn tangents(&self, step: usize) -> [DVec3; 2] {
        [step, step + 1].map(|key| self.velocity(key) * self.durations[step])
    }

    /// Squad leaves a key at the step's own turn plus twice that to its control, so each side has a control of its own.
    pub fn squad(&self, step: usize) -> Span {
        let ([out, into], turn, from, to) =
            (self.tangents(step), self.turns[step], self.keys[step], self.keys[step + 1]);
        Span::Squad([from, from * exp((out - turn) / 2.0), to * exp((turn - into) / 2.0), to])
    }

    pub fn bezier(&self, step: usize) -> Span {
        let ([out, into], from, to) = (self.tangents(step), self.keys[step], self.keys[step + 1]);
        Span::Bezier([from, from * exp(out / 3.0), to * exp(into / -3.0), to])
    }

    /// Beyond an end, the path is taken to go on as in its last step.
    pub fn catmull_rom(&self, step: usize) -> Span {
        let (before, after) = (step.saturating_sub(1), (step + 1).min(self.turns.len() - 1));
        let (from, to, duration) = (self.keys[step], self.keys[step + 1], self.durations[step]);
        Span::Pyramid(
            [from * exp(-self.turns[before]), from, to, to * exp(self.turns[after])],
            [-self.durations[before] / duration, 1.0 + self.durations[after] / duration],
        )
    }
}

/// The iteration stops where SciPy's does, so that the two agree even on turns too large for it to settle.
const MOST_ROUNDS: usize = 10;
const SETTLED: f64 = 1e-9;

pub(super) fn spans(steps: &Steps) -> Vec<Span> {
    let jacobians: Vec<_> = steps.turns.iter().map(|&turn| jacobian(turn)).collect();
    let inverses: Vec<_> = jacobians.iter().map(DMat3::inverse).collect();
    let velocities = velocities(steps, &jacobians, &inverses);
    let span = |step: usize| {
        let (turn, duration) = (steps.turns[step], steps.durations[step]);
        let (out, into) = (velocities[step] * duration, inverses[step] * velocities[step + 1] * duration);
        Span::Cubic(steps.keys[step], [out, 3.0 * turn - 2.0 * out - into, out + into - 2.0 * turn])
    };
    (0..steps.turns.len()).map(span).collect()
}

/// The angular velocity at each key, in the body's axes.
fn velocities(steps: &Steps, jacobians: &[DMat3], inverses: &[DMat3]) -> Vec<DVec3> {
    let (last, time) = (steps.turns.len(), &steps.durations);
    let below = |key: usize| jacobians[key - 1] * (2.0 / time[key - 1]);
    let above = |key: usize| inverses[key] * (2.0 / time[key]);
    // Elimination is the same in every round. The first key's velocity is given, so its pivot plays no part.
    let mut pivots = vec![DMat3::ZERO; last];
    for key in 1..last {
        let diagonal = DMat3::IDENTITY * (4.0 / time[key - 1] + 4.0 / time[key]);
        pivots[key] = (diagonal - below(key) * pivots[key - 1] * above(key - 1)).inverse();
    }

    let mut velocities: Vec<_> = (0..=last).map(|key| steps.rate(key.saturating_sub(1))).collect();
    for _ in 0..MOST_ROUNDS {
        let mut next = velocities.clone();
        for key in 1..last {
            let known = 6.0 * (steps.rate(key - 1) / time[key - 1] + steps.rate(key) / time[key])
                - drift(steps.turns[key - 1], inverses[key - 1] * velocities[key]);
            next[key] = pivots[key] * (known - below(key) * next[key - 1]);
        }
        for key in (1..last).rev() {
            let later = next[key + 1];
            next[key] -= pivots[key] * (above(key) * later);
        }
        let settled = |(old, new): (&DVec3, &DVec3)| (*new - *old).abs().cmplt((new.abs() + 1.0) * SETTLED).all();
        let done = velocities.iter().zip(&next).all(settled);
        velocities = next;
        if done {
            break;
        }
    }
    velocities
}

/// a = (1 − cos θ)/θ² and b = (θ − sin θ)/θ³, then a′/θ and b′/θ.
fn coefficients(turn: DVec3) -> [f64; 4] {
    let square = turn.length_squared();
    // Their series lose nothing near 0, and within a half turn sixteen terms leave under 1e-20.
    let series = |first_factorial: u32| {
        let (mut term, mut value, mut slope) = (1.0 / f64::from((1..=first_factorial).product::<u32>()), 0.0, 0.0);
        for n in 1..=16 {
            let next = -term / f64::from((first_factorial + 2 * n - 1) * (first_factorial + 2 * n));
            (value, slope, term) = (value + term, slope + f64::from(2 * n) * next, next * square);
        }
        (value, slope)
    };
    let ((a, a_slope), (b, b_slope)) = (series(2), series(3));
    [a, b, a_slope, b_slope]
}

/// J·v = v − a·r×v + b·r×(r×v).
fn jacobian(turn: DVec3) -> DMat3 {
    let [a, b, ..] = coefficients(turn);
    let [x, y, z] = DVec3::AXES.map(|axis| axis - a * turn.cross(axis) + b * turn.cross(turn.cross(axis)));
    DMat3::from_cols(x, y, z)
}

/// J̇·ṙ.
fn drift(turn: DVec3, rate: DVec3) -> DVec3 {
    let ([_, b, a_slope, b_slope], across) = (coefficients(turn), turn.cross(rate));
    turn.dot(rate) * (b_slope * turn.cross(across) - a_slope * across) + b * rate.cross(across)
}
