//! What every curve asks of its points and times.

use super::Vector;
use crate::{Error, Result};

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
