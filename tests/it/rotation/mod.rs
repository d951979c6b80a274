//! Rotations: their forms, the paths between them, and the commands.

#[cfg(feature = "cli")]
mod commands;
mod forms;
mod paths;
mod scipy;

use baryscope::glam::{DQuat, DVec3, dvec3};
use baryscope::rotation::{angle_between, exp};
use fastrand::Rng;

fn random_turn(rng: &mut Rng, angle: f64) -> DQuat {
    exp((dvec3(rng.f64(), rng.f64(), rng.f64()) - 0.5).normalize() * angle)
}

fn about_z(degrees: f64) -> DQuat {
    DQuat::from_axis_angle(DVec3::Z, degrees.to_radians())
}

#[track_caller]
fn assert_same(found: DQuat, expected: DQuat, within: f64) {
    assert!(found.is_normalized() && angle_between(found, expected) <= within, "{found} is not {expected}");
}
