//! What a curve is, and what it can be made of.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, RangeInclusive, Sub};

use glam::{DVec2, DVec3, DVec4};

use crate::{Error, Result};

/// What a curve's values can be: `f64`, glam's `f64` vectors, or a type of your own whose default is zero.
pub trait Vector:
    Copy
    + Debug
    + Default
    + PartialEq
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + Send
    + Sync
    + 'static
{
    /// The distance from zero. It is not finite if a component is not.
    fn norm(self) -> f64;
}

impl Vector for f64 {
    fn norm(self) -> f64 {
        self.abs()
    }
}

macro_rules! vectors {
    ($($type:ty),*) => {$(
        impl Vector for $type {
            fn norm(self) -> f64 {
                self.length()
            }
        }
    )*};
}
vectors!(DVec2, DVec3, DVec4);

/// A value for every time.
///
/// Beyond its domain a curve stands still, unless it is a [`Channel`](super::Channel) with other ends. Where a
/// derivative jumps it is that just after, except at the end of the domain.
pub trait Curve {
    /// What it gives.
    type Value: Vector;

    /// From the first time to the last.
    fn domain(&self) -> RangeInclusive<f64>;

    /// The derivative of any order with respect to time. Order 0 is the value.
    fn derivative(&self, time: f64, order: usize) -> Self::Value;

    /// The value at a time.
    fn at(&self, time: f64) -> Self::Value {
        self.derivative(time, 0)
    }
}

/// How smoothly one curve goes on from another. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Continuity {
    /// There is a gap.
    None,
    /// The values meet.
    C0,
    /// So do the first derivatives.
    C1,
    /// So do the second.
    C2,
}

/// How the end of `first` joins the start of `second`. Values and derivatives meet if they lie within `tolerance`.
pub fn continuity<V: Vector>(
    first: &(impl Curve<Value = V> + ?Sized),
    second: &(impl Curve<Value = V> + ?Sized),
    tolerance: f64,
) -> Continuity {
    let (end, start) = (*first.domain().end(), *second.domain().start());
    let meets = |&order: &usize| (first.derivative(end, order) - second.derivative(start, order)).norm() <= tolerance;
    [Continuity::None, Continuity::C0, Continuity::C1, Continuity::C2][(0..3).take_while(meets).count()]
}

/// The time within `domain` at which to take a derivative, or `None` where the curve stands still and it is zero.
///
/// A time that is not a number counts as the start.
pub(super) fn within(domain: RangeInclusive<f64>, time: f64, order: usize) -> Option<f64> {
    (order == 0 || domain.contains(&time)).then(|| time.max(*domain.start()).min(*domain.end()))
}

/// Refuses an empty list, and a value that is not finite.
pub(super) fn check_points<V: Vector>(points: &[V]) -> Result<()> {
    match points.iter().position(|point| !point.norm().is_finite()) {
        Some(index) => Err(Error::Invalid(format!("point {} is not finite, or is too large", index + 1))),
        None if points.is_empty() => Err(Error::Invalid("a curve needs at least one point".into())),
        None => Ok(()),
    }
}

/// Refuses a list that has not one of `what` for each of `count` points.
pub(super) fn check_count<T>(list: &[T], what: &str, count: usize) -> Result<()> {
    match list.len() {
        given if given == count => Ok(()),
        given => Err(Error::Invalid(format!("there are {count} points but {given} {what}; give one for each"))),
    }
}

/// Refuses bad points, and times that are not one for each, finite and rising.
pub(super) fn check_keys<V: Vector>(times: &[f64], values: &[V]) -> Result<()> {
    check_points(values)?;
    check_count(times, "times", values.len())?;
    let follows = |key: usize| key == 0 || times[key] > times[key - 1] && (times[key] - times[0]).is_finite();
    match (0..times.len()).find(|&key| !(times[key].is_finite() && follows(key))) {
        Some(key) => Err(Error::Invalid(format!(
            "key {} has the time {}, but times must be finite and rise",
            key + 1,
            times[key]
        ))),
        None => Ok(()),
    }
}
