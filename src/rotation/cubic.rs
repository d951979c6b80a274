//! The smooth paths whose spans each depend on four keys.

use glam::{DQuat, DVec3};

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
