//! Curves: splines, channels, fitting, their files and the commands.

mod channels;
#[cfg(feature = "cli")]
mod commands;
mod control_points;
mod files;
mod fitting;
mod scipy;
mod splines;

use std::fmt::Debug;

use baryscope::curve::Vector;

#[track_caller]
fn assert_near<V: Vector>(found: V, expected: V) {
    assert!((found - expected).norm() <= 1e-11, "{found:?} is not {expected:?}");
}

#[track_caller]
fn assert_fails<T: Debug>(result: baryscope::Result<T>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

/// From 0 to 1, with both.
fn shares(steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| f64::from(step) / f64::from(steps))
}
