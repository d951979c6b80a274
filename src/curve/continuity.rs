//! How smoothly two curves join.

use super::{Curve, Vector};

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
