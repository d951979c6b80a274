//! Interpolation in time: splines, keyframe channels, poses and fitting.
//!
//! Every curve is a [`Curve`] of numbers or of glam's `f64` vectors, and is the same bits on every machine.
//!
//! ```
//! use baryscope::curve::{Curve, Spline};
//!
//! let spline = Spline::catmull_rom(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, 4.0, 9.0])?;
//! assert_eq!((spline.at(1.5), spline.derivative(1.5, 1)), (2.25, 3.0));
//! # Ok::<(), baryscope::Error>(())
//! ```

mod bezier;
mod bspline;
mod channel;
pub(crate) mod fit;
mod pose;
pub(crate) mod recipe;
mod spline;
mod traits;

pub use bezier::{Bezier, bernstein};
pub use bspline::{BSpline, Nurbs};
pub use channel::{Channel, Clip, Ends, Extrapolation, Key, Player, Tangent};
pub use fit::fit;
pub use pose::{Pose, Skeleton, Transform};
pub use spline::{Cursor, Spacing, Spline, Tcb};
pub use traits::{Continuity, Curve, Vector, continuity};

use crate::{Error, Result};

/// Refuses an empty list, and a value that is not finite.
fn check_points<V: Vector>(points: &[V]) -> Result<()> {
    match points.iter().position(|point| !point.norm().is_finite()) {
        Some(index) => Err(Error::Invalid(format!("point {} is not finite, or is too large", index + 1))),
        None if points.is_empty() => Err(Error::Invalid("a curve needs at least one point".into())),
        None => Ok(()),
    }
}

/// Refuses a list that has not one of `what` for each of `count` points.
fn check_count<T>(list: &[T], what: &str, count: usize) -> Result<()> {
    match list.len() {
        given if given == count => Ok(()),
        given => Err(Error::Invalid(format!("there are {count} points but {given} {what}; give one for each"))),
    }
}

/// Refuses bad points, and times that are not one for each, finite and rising.
fn check_keys<V: Vector>(times: &[f64], values: &[V]) -> Result<()> {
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
