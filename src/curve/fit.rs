//! From many samples to few keys.
//!
//! Keys lie on samples. Between two, a cubic is the chord plus s(1 − s)·((1 − s)a − s·b), where s runs from 0 to 1.
//! Each sample confines (a, b) to a strip, so a span can be fitted if its strips meet. That is decided by cutting a
//! polygon with the strip that its centre misses most, which finds fits that least squares would miss.
//!
//! The longest span is not always the best start for the next, so the search keeps the few farthest samples that a count
//! of keys can reach. Spans grow by doubling, and so n samples in spans of length L take O(n log L) time.

use std::sync::atomic::{AtomicBool, Ordering};

use glam::{DVec2, FloatExt, dvec2};
use smallvec::SmallVec;

use super::spline::{Cubic, chord};
use super::{Channel, Key, Tangent, check_keys};
use crate::{Error, Result};

/// How many ends are kept for each count of keys.
const BEAM: usize = 6;
/// How many samples beyond the first misfit are tried: a noisy one is a bad place for a key, but not for a span.
const LOOK_AHEAD: usize = 5;
/// Each cut takes about half of the polygon, so what is left after these is too thin to matter.
const MOST_CUTS: usize = 24;
/// The bound on a and b, in units of the samples' greatest distance from the chord. It stops wild swings between them.
const STEEPEST: f64 = 16.0;

/// A span of up to this many steps has too few samples to hold it down, and would twitch when played at another rate. So
/// at each quarter between two samples, it must also come within the tolerance of their range.
const SHORT: usize = 8;

/// A channel of few keys from which no sample is further than `tolerance`.
///
/// A span is a line where that is enough, and a channel that stays within the tolerance of one value has one key.
/// Fails for a tolerance that is negative or not finite, and for samples that [`Channel::new`] would refuse as keys.
///
/// ```
/// use baryscope::curve::fit;
///
/// let times: Vec<f64> = (0..=100).map(f64::from).collect();
/// let cubes: Vec<f64> = times.iter().map(|time| time.powi(3)).collect();
/// assert_eq!(fit(&times, &cubes, 0.5)?.keys().len(), 2);
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn fit(times: &[f64], values: &[f64], tolerance: f64) -> Result<Channel> {
    fit_unless(&AtomicBool::new(false), (times, values, Between::Unknown), tolerance)
}

/// What lies between two samples.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Between {
    #[default]
    Unknown,
    /// A straight line, as between the frames of a motion capture. A fit must keep to that too.
    Lines,
}

/// [`fit`], which soon fails once another thread has set `cancelled`.
pub(crate) fn fit_unless(
    cancelled: &AtomicBool,
    (times, values, between): (&[f64], &[f64], Between),
    tolerance: f64,
) -> Result<Channel> {
    check_keys(times, values)?;
    if !(tolerance.is_finite() && tolerance >= 0.0) {
        return Err(Error::Invalid(format!("the tolerance is {tolerance}, but must be finite and not negative")));
    }
    let line = |sample: usize, value| Key::new(times[sample], value).with_tangents(Tangent::Linear, Tangent::Linear);
    let (low, high) = values.iter().fold((values[0], values[0]), |(low, high), &it| (low.min(it), high.max(it)));
    let middle = low.midpoint(high);
    if (high - middle).max(middle - low) <= tolerance {
        return Channel::new([line(0, middle)]);
    }

    let samples = Samples { times, values, between, tolerance };
    let chosen = samples.choose_keys(cancelled).ok_or_else(|| Error::Invalid("it was cancelled".into()))?;
    let mut keys: Vec<_> = chosen.iter().map(|&sample| line(sample, values[sample])).collect();
    for (span, &[from, to]) in chosen.array_windows().enumerate() {
        if let Some(Shape::Cubic([out, into])) = samples.shape(from, to) {
            (keys[span].outgoing, keys[span + 1].incoming) = (Tangent::Fixed(out), Tangent::Fixed(into));
        }
    }
    Channel::new(keys)
}

struct Samples<'a> {
    times: &'a [f64],
    values: &'a [f64],
    between: Between,
    tolerance: f64,
}

enum Shape {
    Line,
    /// With the slopes at its ends.
    Cubic([f64; 2]),
}

impl Samples<'_> {
    /// The samples that become keys, in order, unless the search is cancelled.
    fn choose_keys(&self, cancelled: &AtomicBool) -> Option<Vec<usize>> {
        let last = self.times.len() - 1;
        // For each sample that has been reached, the key before it.
        let mut previous = vec![usize::MAX; last + 1];
        let mut beam = vec![0];
        while beam[0] < last {
            let (passed, mut farthest) = (beam[0], beam[0]);
            for &from in &beam {
                if cancelled.load(Ordering::Relaxed) {
                    return None;
                }
                if let Some(to) = self.reach(from, farthest) {
                    (previous[to], farthest) = (from, to);
                }
            }
            let from = previous[farthest];
            let nearer = (passed + 1..farthest).rev().take(2 * BEAM).filter(|&to| self.shape(from, to).is_some());
            beam = std::iter::once(farthest).chain(nearer).take(BEAM).collect();
            beam.iter().for_each(|&to| previous[to] = from);
        }
        let mut keys: Vec<_> = std::iter::successors(Some(last), |&key| (key > 0).then(|| previous[key])).collect();
        keys.reverse();
        Some(keys)
    }

    /// The farthest end that is found for a span, if there is one beyond `beaten`.
    fn reach(&self, from: usize, beaten: usize) -> Option<usize> {
        let last = self.times.len() - 1;
        let fits = |to: usize| to <= last && self.shape(from, to).is_some();
        let mut best = beaten;
        while let Some(next) = (best + 1..=best + LOOK_AHEAD).find(|&to| fits(to)) {
            let mut step = 1;
            best = next;
            while fits(best + step) {
                (best, step) = (best + step, step * 2);
            }
            while step > 1 {
                step /= 2;
                best += if fits(best + step) { step } else { 0 };
            }
            // Looking ahead again and again from a long span would take quadratic time.
            if best - next < (next - from) / 16 {
                break;
            }
        }
        (best > beaten).then_some(best)
    }

    /// A span that holds every sample between two, if one is found. It is checked by the arithmetic that will play it.
    fn shape(&self, from: usize, to: usize) -> Option<Shape> {
        // The search relies on this to move on, however the arithmetic rounds.
        if to == from + 1 {
            return Some(Shape::Line);
        }
        let (ends, duration) = ([from, to].map(|it| self.values[it]), self.times[to] - self.times[from]);
        let slope = chord(&[0.0, duration], &ends, 0);
        let slopes = |bulge: DVec2| (slope + bulge / duration).to_array();
        // The largest miss, and how far along it lies.
        let worst = |bulge: DVec2| {
            let cubic = Cubic::hermite(ends, slopes(bulge), duration);
            let misses = self.times[from + 1..to].iter().zip(&self.values[from + 1..to]).map(|(time, value)| {
                let elapsed = time - self.times[from];
                (value - cubic.at(elapsed), elapsed)
            });
            let steps = from..if self.between == Between::Lines { to } else { from };
            let strays = steps.flat_map(|sample| {
                let [start, end] = [sample, sample + 1].map(|it| self.times[it] - self.times[from]);
                let slope = chord(self.times, self.values, sample);
                let within = times_of_slope(&cubic, slope).into_iter().filter(move |&it| start < it && it < end);
                within.map(move |it| (self.values[sample] + slope * (it - start) - cubic.at(it), it))
            });
            let steps = from..if self.between == Between::Unknown && to - from <= SHORT { to } else { from };
            let swings =
                steps.flat_map(|sample| [0.25, 0.5, 0.75].map(|share| (sample, share))).map(|(sample, share)| {
                    let elapsed = self.times[sample].lerp(self.times[sample + 1], share) - self.times[from];
                    let (value, a, b) = (cubic.at(elapsed), self.values[sample], self.values[sample + 1]);
                    (value.clamp(a.min(b), a.max(b)) - value, elapsed)
                });
            let worse = |worst: (f64, f64), it: (f64, f64)| {
                if it.0.abs() > worst.0.abs() || it.0.is_nan() { it } else { worst }
            };
            strays.fold(swings.fold(misses.fold((0.0, 0.0), worse), worse), worse)
        };

        let (mut bulge, (mut miss, mut elapsed)) = (DVec2::ZERO, worst(DVec2::ZERO));
        if miss.abs() <= self.tolerance {
            return Some(Shape::Line);
        }
        let square = [dvec2(-1.0, -1.0), dvec2(1.0, -1.0), dvec2(1.0, 1.0), dvec2(-1.0, 1.0)];
        let mut polygon = Polygon::from_slice(&square.map(|corner| corner * STEEPEST * miss.abs()));
        for _ in 0..MOST_CUTS {
            let s = elapsed / duration;
            let normal = dvec2(1.0 - s, -s) * (s * (1.0 - s));
            let wanted = normal.dot(bulge) + miss;
            polygon = cut(&cut(&polygon, normal, wanted + self.tolerance), -normal, self.tolerance - wanted);
            if polygon.is_empty() {
                return None;
            }
            bulge = polygon.iter().sum::<DVec2>() / polygon.len() as f64;
            (miss, elapsed) = worst(bulge);
            if miss.abs() <= self.tolerance {
                return Some(Shape::Cubic(slopes(bulge)));
            }
        }
        None
    }
}

/// Where a cubic has a slope, and so is farthest from a line that has it. Either time may be NaN.
fn times_of_slope(&Cubic([_, c1, c2, c3]): &Cubic<f64>, slope: f64) -> [f64; 2] {
    let (a, c) = (3.0 * c3, c1 - slope);
    // Of the two forms of a root, each has the one whose sum does not cancel.
    let sum = -c2 - (c2 * c2 - a * c).sqrt().copysign(c2);
    [sum / a, c / sum]
}

type Polygon = SmallVec<[DVec2; 12]>;

/// The part of a convex polygon where normal · point ≤ bound.
fn cut(polygon: &[DVec2], normal: DVec2, bound: f64) -> Polygon {
    let mut kept = Polygon::new();
    for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (over_a, over_b) = (normal.dot(a) - bound, normal.dot(b) - bound);
        if over_a <= 0.0 {
            kept.push(a);
        }
        if over_a.min(over_b) < 0.0 && over_a.max(over_b) > 0.0 {
            kept.push(a.lerp(b, over_a / (over_a - over_b)));
        }
    }
    kept
}
