//! Logarithms, powers and arcs of unit quaternions.

use glam::{DQuat, DVec3, DVec4};

use crate::{Error, Result};

/// The unit quaternion in the direction of any that is finite and not zero.
pub fn normalized(quaternion: DQuat) -> Result<DQuat> {
    let numbers = DVec4::from(quaternion);
    let unit = (numbers / numbers.abs().max_element()).try_normalize();
    unit.map(DQuat::from_vec4).ok_or_else(|| Error::Invalid("a quaternion must be finite and not zero".into()))
}

/// The rotation vector of a unit quaternion: its axis times its angle, from 0 to π.
///
/// That is twice the quaternion's own logarithm. It keeps its precision near 0 and near π.
pub fn log(rotation: DQuat) -> DVec3 {
    signed_log(if rotation.w < 0.0 { -rotation } else { rotation })
}

/// The same with an angle up to 2π, which tells a quaternion from its negative.
pub(super) fn signed_log(rotation: DQuat) -> DVec3 {
    let sine = length(rotation.xyz());
    if sine == 0.0 { DVec3::ZERO } else { rotation.xyz() / sine * (2.0 * libm::atan2(sine, rotation.w)) }
}

/// The rotation about a vector, by its length in radians. It undoes [`log`].
pub fn exp(vector: DVec3) -> DQuat {
    let angle = length(vector);
    let (sine, cosine) = libm::sincos(angle / 2.0);
    DQuat::from_vec4((if angle == 0.0 { vector } else { vector / angle * sine }).extend(cosine))
}

/// A length whose square need not fit `f64`.
pub(super) fn length(vector: DVec3) -> f64 {
    let square = vector.length_squared();
    if square.is_normal() { square.sqrt() } else { libm::hypot(libm::hypot(vector.x, vector.y), vector.z) }
}

/// The rotation about the same axis, by `power` times the angle of at most π.
pub fn pow(rotation: DQuat, power: f64) -> DQuat {
    exp(log(rotation) * power)
}

/// The least angle that turns one orientation into the other, from 0 to π.
pub fn angle_between(a: DQuat, b: DQuat) -> f64 {
    length(log(a.conjugate() * b))
}

/// Turns from `a` at 0 to `b` at 1, at even speed and by the short way. Equal and opposite quaternions are safe.
pub fn slerp(a: DQuat, b: DQuat, t: f64) -> DQuat {
    a * pow(a.conjugate() * b, t)
}

/// Slerp that follows the signs that it is given, so that nested arcs never jump.
pub(super) fn arc(a: DQuat, b: DQuat, t: f64) -> DQuat {
    a * exp(signed_log(a.conjugate() * b) * t)
}

/// The spherical Bézier curve of any degree, by de Casteljau's construction with slerps.
///
/// Each control is given the sign nearer to the one before. Returns `None` if there are none.
pub fn bezier(controls: &[DQuat], t: f64) -> Option<DQuat> {
    (!controls.is_empty()).then(|| de_casteljau(&mut aligned(controls.iter().copied(), 1.0), t))
}

pub(super) fn de_casteljau(points: &mut [DQuat], t: f64) -> DQuat {
    for count in (1..points.len()).rev() {
        for i in 0..count {
            points[i] = arc(points[i], points[i + 1], t);
        }
    }
    points[0]
}

/// The same rotations, each on the near side (+1) or the far side (−1) of the one before.
pub(super) fn aligned(rotations: impl IntoIterator<Item = DQuat>, side: f64) -> Vec<DQuat> {
    let mut last: Option<DQuat> = None;
    let align =
        |next: DQuat| *last.insert(if last.is_some_and(|last| last.dot(next) * side < 0.0) { -next } else { next });
    rotations.into_iter().map(align).collect()
}

/// V(qᵢ) = (‖qᵢ − qᵢ₋₁‖ + ‖qᵢ − qᵢ₊₁‖)/2 for each sample: how far the quaternions move in a step.
///
/// The first and the last have one neighbour, and take the distance to it. Signs are taken as given.
pub fn sampled_speed(samples: &[DQuat]) -> Vec<f64> {
    let steps: Vec<_> = samples.windows(2).map(|pair| (pair[1] - pair[0]).length()).collect();
    let step = |index: usize| steps.get(index).or(steps.last()).copied().unwrap_or(0.0);
    (0..samples.len()).map(|index| step(index.saturating_sub(1)).midpoint(step(index))).collect()
}
