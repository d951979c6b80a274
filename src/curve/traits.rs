//! What a curve is, what it can be made of, and how smoothly two of them join.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, RangeInclusive, Sub};

use glam::{DVec2, DVec3, DVec4};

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

    /// A function of each component and the same one of `other`; `None` for a type without components.
    fn zip_components(self, _other: Self, _function: &dyn Fn(f64, f64) -> f64) -> Option<Self> {
        None
    }
}

impl Vector for f64 {
    fn norm(self) -> f64 {
        self.abs()
    }

    fn zip_components(self, other: Self, function: &dyn Fn(f64, f64) -> f64) -> Option<Self> {
        Some(function(self, other))
    }
}

macro_rules! vectors {
    ($($type:ty),*) => {$(
        impl Vector for $type {
            fn norm(self) -> f64 {
                self.length()
            }

            fn zip_components(self, other: Self, function: &dyn Fn(f64, f64) -> f64) -> Option<Self> {
                Some(Self::from_array(std::array::from_fn(|i| function(self[i], other[i]))))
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

/// The time within `domain` at which to take a derivative, or `None` where the curve stands still and it is zero.
///
/// A time that is not a number counts as the start.
pub(super) fn within(domain: RangeInclusive<f64>, time: f64, order: usize) -> Option<f64> {
    (order == 0 || domain.contains(&time)).then(|| time.max(*domain.start()).min(*domain.end()))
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
