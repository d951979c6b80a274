//! An orientation for every time, and the ways to get from one key to the next.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use glam::{DMat3, DQuat, DVec3};
use rayon::prelude::*;

use super::algebra::aligned;
use super::euler::principal;
use super::span::Span;
use super::spline::{self, Steps};
use super::{EulerSequence, normalized};
use crate::{Error, Result};

/// How a [`Path`] passes through its keys. Each has a name, which `Display` writes and `FromStr` reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// `slerp`: about one axis at even speed, by the short way.
    #[default]
    Slerp,
    /// `slerp-long`: the same by the long way. Between equal keys it stays still.
    SlerpLong,
    /// `nlerp`: linear in the quaternion, made unit length. It follows slerp's track, but is faster in the middle.
    Nlerp,
    /// `lerp`: linear in the quaternion, as it is. The body shrinks between keys.
    Lerp,
    /// `matrix`: linear in the matrix's entries. The body shrinks across the axis, and so shears.
    Matrix,
    /// `euler:ZXZ` and the like, or `rpy`: linear in the angles, so that 170° goes to −170° through 0.
    Euler(EulerSequence),
    /// `euler-unwrapped:ZXZ`, or `rpy-unwrapped`: the same, but 170° goes to −170° through 180°.
    EulerUnwrapped(EulerSequence),
    /// `squad`: Shoemake's blend of two slerps, with continuous angular velocity.
    Squad,
    /// `bezier`: cubic Bézier spans by de Casteljau's construction, with squad's velocities at the keys.
    Bezier,
    /// `catmull-rom`: Barry and Goldman's pyramid of slerps through four keys at a time.
    CatmullRom,
    /// `spline`: cubic in the rotation vector, with continuous angular acceleration. It is SciPy's `RotationSpline`.
    Spline,
}

const NAMES: [(&str, Method); 11] = [
    ("slerp", Method::Slerp),
    ("slerp-long", Method::SlerpLong),
    ("nlerp", Method::Nlerp),
    ("lerp", Method::Lerp),
    ("matrix", Method::Matrix),
    ("rpy", Method::Euler(EulerSequence::ROLL_PITCH_YAW)),
    ("rpy-unwrapped", Method::EulerUnwrapped(EulerSequence::ROLL_PITCH_YAW)),
    ("squad", Method::Squad),
    ("bezier", Method::Bezier),
    ("catmull-rom", Method::CatmullRom),
    ("spline", Method::Spline),
];

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMES.iter().find(|(_, method)| method == self), self) {
            (None, Self::Euler(sequence)) => f.pad(&format!("euler:{sequence}")),
            (None, Self::EulerUnwrapped(sequence)) => f.pad(&format!("euler-unwrapped:{sequence}")),
            (named, _) => f.pad(named.map_or("", |(name, _)| name)),
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.split_once(':') {
            Some((kind, axes)) if kind.eq_ignore_ascii_case("euler") => axes.parse().map(Self::Euler),
            Some((kind, axes)) if kind.eq_ignore_ascii_case("euler-unwrapped") => {
                axes.parse().map(Self::EulerUnwrapped)
            }
            _ => NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, it)| it).ok_or_else(|| {
                let names = NAMES.map(|(name, _)| name).join(", ");
                Error::Invalid(format!("`{name}` is not one of: {names}, euler:AXES, euler-unwrapped:AXES"))
            }),
        }
    }
}

/// A way through timed orientations. Before the first and after the last it stands still.
///
/// The keys' signs play no part, and the quaternions that it gives never jump to their negatives.
#[derive(Clone, Debug)]
pub struct Path {
    times: Vec<f64>,
    /// Never empty: a lone key has a span that stands still.
    spans: Vec<Span>,
}

impl Path {
    /// Those of its keys.
    pub(crate) fn times(&self) -> &[f64] {
        &self.times
    }

    /// The path from one orientation at time 0 to another at time 1.
    pub fn between(method: Method, from: DQuat, to: DQuat) -> Result<Self> {
        Self::new(method, &[0.0, 1.0], &[from, to])
    }

    /// The path through keys, which are made unit length.
    ///
    /// Fails unless there is at least one key, none is zero, and each has a finite time after the last one's.
    pub fn new(method: Method, times: &[f64], keys: &[DQuat]) -> Result<Self> {
        if keys.is_empty() || keys.len() != times.len() {
            let counts = format!("there are {} times and {} keys", times.len(), keys.len());
            return Err(Error::Invalid(format!("a path needs at least one key, and a time for each, but {counts}")));
        }
        let follows = |key: usize| key == 0 || times[key] > times[key - 1] && (times[key] - times[key - 1]).is_finite();
        if let Some(key) = (0..times.len()).find(|&key| !(times[key].is_finite() && follows(key))) {
            let (number, time) = (key + 1, times[key]);
            return Err(Error::Invalid(format!("key {number} has the time {time}, but times must be finite and rise")));
        }
        let unit = |(key, number)| normalized(key).map_err(|error| Error::Invalid(format!("key {number}: {error}")));
        let keys = keys.iter().copied().zip(1..).map(unit).collect::<Result<Vec<_>>>()?;
        let spans = if let [only] = keys[..] { vec![Span::arc(only, only)] } else { spans(method, times, keys) };
        if !spans.iter().all(|span| span.at(0.5).is_finite()) {
            return Err(Error::Invalid(format!("the times lie too close together or too far apart for {method}")));
        }
        Ok(Self { times: times.to_vec(), spans })
    }

    /// From the first key's time to the last one's.
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.times[0]..=self.times[self.times.len() - 1]
    }

    /// The orientation at a time, as a unit quaternion. For `lerp` and `matrix` it is the nearest rotation.
    pub fn at(&self, time: f64) -> DQuat {
        self.in_span(self.find(time), time)
    }

    /// The orientations at many times, on all cores. Times in order are found fastest.
    pub fn sample(&self, times: &[f64]) -> Vec<DQuat> {
        /// Times in one task: enough to hide the cost of handing it to a thread.
        const TASK: usize = 8192;

        let sample = |span: &mut usize, &time: &f64| {
            if !(self.times[*span] <= time && self.times.get(*span + 1).is_some_and(|&end| time < end)) {
                *span = self.find(time);
            }
            self.in_span(*span, time)
        };
        times.par_iter().with_min_len(TASK).map_with(0, sample).collect()
    }

    /// What the method does to a body at a time. For `lerp` and `matrix` that is not a rotation.
    pub fn matrix_at(&self, time: f64) -> DMat3 {
        let span = self.find(time);
        self.spans[span].matrix_at(self.progress(span, time))
    }

    /// The angular velocity in the world's axes, in radians for a unit of time. At a key it is that just after.
    ///
    /// It is a difference within the span, good to about 1e-10 of the span's turn. `at(time).inverse()` takes it to the
    /// body's axes.
    pub fn angular_velocity(&self, time: f64) -> DVec3 {
        let span = self.find(time);
        match self.times.get(span + 1) {
            Some(end) if self.domain().contains(&time) => {
                self.spans[span].velocity(self.progress(span, time)) / (end - self.times[span])
            }
            _ => DVec3::ZERO,
        }
    }

    fn find(&self, time: f64) -> usize {
        self.times[1..self.spans.len()].partition_point(|&key| key <= time)
    }

    /// From 0 to 1 within a span. A time that is not a number counts as its start.
    #[inline]
    fn progress(&self, span: usize, time: f64) -> f64 {
        let (start, end) = (self.times[span], self.times[(span + 1).min(self.times.len() - 1)]);
        if time > start { ((time - start) / (end - start)).min(1.0) } else { 0.0 }
    }

    #[inline]
    fn in_span(&self, span: usize, time: f64) -> DQuat {
        let quaternion = self.spans[span].at(self.progress(span, time));
        if let Span::Chord { .. } = self.spans[span] { quaternion.normalize() } else { quaternion }
    }
}

/// The spans between two or more unit keys.
fn spans(method: Method, times: &[f64], keys: Vec<DQuat>) -> Vec<Span> {
    let keys = aligned(keys, if method == Method::SlerpLong { -1.0 } else { 1.0 });
    let pairs = keys.windows(2).map(|pair| [pair[0], pair[1]]);
    let smooth = |span: fn(&Steps, usize) -> Span| {
        let steps = Steps::new(times, &keys);
        (0..keys.len() - 1).map(|step| span(&steps, step)).collect()
    };
    match method {
        Method::Slerp => pairs.map(|[from, to]| Span::arc(from, to)).collect(),
        Method::SlerpLong => continuous(&keys, Span::arc),
        Method::Nlerp | Method::Lerp => pairs.map(|ends| Span::Chord { ends, unit: method == Method::Nlerp }).collect(),
        Method::Matrix => pairs.map(Span::Entries).collect(),
        Method::Euler(sequence) => angles(sequence, &keys, |change| change),
        Method::EulerUnwrapped(sequence) => angles(sequence, &keys, principal),
        Method::Squad => smooth(|steps, step| steps.squad(step)),
        Method::Bezier => smooth(|steps, step| steps.bezier(step)),
        Method::CatmullRom => smooth(|steps, step| steps.catmull_rom(step)),
        Method::Spline => spline::spans(&Steps::new(times, &keys)),
    }
}

/// Makes each span from keys whose sign is that at which the span before ended.
fn continuous(keys: &[DQuat], span: impl Fn(DQuat, DQuat) -> Span) -> Vec<Span> {
    let mut reached = keys[0];
    let next = |pair: &[DQuat]| {
        let sign = pair[0].dot(reached).signum();
        let span = span(pair[0] * sign, pair[1] * sign);
        reached = span.at(1.0);
        span
    };
    keys.windows(2).map(next).collect()
}

fn angles(sequence: EulerSequence, keys: &[DQuat], wrap: fn(f64) -> f64) -> Vec<Span> {
    continuous(keys, |start, end| {
        let [from, to] = [start, end].map(|key| sequence.angles(key).angles);
        Span::Angles {
            sequence,
            from,
            change: (to - from).map(wrap),
            sign: sequence.to_rotation(from).dot(start).signum(),
        }
    })
}
