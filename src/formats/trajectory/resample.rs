//! A trajectory's poses at other times.

use glam::DQuat;

use super::{Time, Trajectory};
use crate::rotation::{Method, Path};
use crate::{Error, Result};

pub(crate) struct Poses {
    times: Vec<Time>,
    rotations: Vec<DQuat>,
    /// The carried columns of each pose in turn, `width` numbers at a time.
    carried: Vec<f64>,
    width: usize,
}

impl Poses {
    /// Each time, with its rotation and its carried numbers, of which the position's come first.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (Time, DQuat, &[f64])> {
        let pose = |row: usize| (self.times[row], self.rotations[row], &self.carried[row * self.width..][..self.width]);
        (0..self.times.len()).map(pose)
    }
}

impl Trajectory {
    /// Positions follow a cubic under the smooth methods, and straight lines under the others. The ends are held.
    pub(crate) fn resample(&self, method: Method, times: Vec<Time>) -> Result<Poses> {
        let [origin, _] = self.span();
        let (knots, keys): (Vec<_>, Vec<_>) =
            self.keys.iter().map(|key| (key.time.since(origin), key.rotation)).unzip();
        let seconds: Vec<_> = times.iter().map(|time| time.since(origin)).collect();
        let rotations = Path::new(method, &knots, &keys)?.sample(&seconds);

        let is_smooth = matches!(method, Method::Squad | Method::Bezier | Method::CatmullRom | Method::Spline);
        let width = self.layout.carried.len();
        let mut carried = Vec::with_capacity(times.len() * width);
        for &time in &seconds {
            let next = knots.partition_point(|&knot| knot <= time);
            carried.extend((0..width).map(|column| {
                let channel = Channel { knots: &knots, value: |key: usize| self.keys[key].carried[column] };
                channel.at(next, time, is_smooth)
            }));
        }
        if !carried.iter().all(|number| number.is_finite()) {
            return Err(Error::Invalid("the positions are too large to interpolate".into()));
        }
        Ok(Poses { times, rotations, carried, width })
    }
}

/// One number at each of some rising times.
struct Channel<'a, F> {
    knots: &'a [f64],
    value: F,
}

impl<F: Fn(usize) -> f64> Channel<'_, F> {
    /// `next` is the first knot after the time. The cubic is Hermite's, written as the chord plus a bulge.
    fn at(&self, next: usize, time: f64, is_smooth: bool) -> f64 {
        let key = next.saturating_sub(1);
        if next == 0 || next == self.knots.len() {
            return (self.value)(key);
        }
        let (elapsed, chord) = (time - self.knots[key], self.chord(key));
        let line = (self.value)(key) + elapsed * chord;
        if !is_smooth || self.knots.len() < 3 {
            return line;
        }
        let s = elapsed / (self.knots[next] - self.knots[key]);
        line + elapsed * (1.0 - s) * ((1.0 - s) * (self.slope(key) - chord) - s * (self.slope(next) - chord))
    }

    fn chord(&self, key: usize) -> f64 {
        ((self.value)(key + 1) - (self.value)(key)) / (self.knots[key + 1] - self.knots[key])
    }

    /// The slope of the parabola through a key and its neighbours, so that even acceleration is rebuilt exactly.
    fn slope(&self, key: usize) -> f64 {
        let first = key.clamp(1, self.knots.len() - 2) - 1;
        let [a, b, c] = [0, 1, 2].map(|offset| self.knots[first + offset]);
        let bend = (self.chord(first + 1) - self.chord(first)) / (c - a);
        self.chord(first) + bend * ((self.knots[key] - a) + (self.knots[key] - b))
    }
}
