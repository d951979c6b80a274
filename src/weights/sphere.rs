//! Weights on the unit sphere.
//!
//! Every function here takes directions of any length, and gives unit vectors.

use glam::DVec3;

use super::Weights;
use crate::{Error, Result};

/// Two unit vectors whose sum is shorter than this count as opposite. Rounding would leave the
/// plane between them less than half of its digits.
const OPPOSITE: f64 = 1e-8;

/// The angle between two unit vectors, accurate near 0 and near π.
fn angle(a: DVec3, b: DVec3) -> f64 {
    2.0 * libm::atan2(a.distance(b), (a + b).length())
}

/// sin(x)/x, and 1 at 0.
fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { libm::sin(x) / x }
}

fn units<const N: usize>(directions: [DVec3; N]) -> Option<[DVec3; N]> {
    let units = directions.map(|direction| (direction / direction.abs().max_element()).normalize());
    units.iter().all(|unit| unit.is_finite()).then_some(units)
}

/// The point a share `t` of the way from `a` to `b` along their great circle, at even speed.
///
/// It is (sin((1−t)θ)·a + sin(tθ)·b) / sin θ, and `t` may lie outside 0…1. Fails if a direction is
/// zero or not finite, or if the two are opposite, since then no way round is the shortest.
///
/// ```
/// use baryscope::glam::DVec3;
///
/// let third = baryscope::weights::slerp(DVec3::X, DVec3::Y, 1.0 / 3.0)?;
/// assert!((third.y - 0.5).abs() < 1e-15);
/// assert!(baryscope::weights::slerp(DVec3::X, -DVec3::X, 0.5).is_err());
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn slerp(a: DVec3, b: DVec3, t: f64) -> Result<DVec3> {
    let invalid = |why: &str| Error::Invalid(format!("cannot slerp: {why}"));
    let [a, b] = units([a, b]).ok_or_else(|| invalid("a direction is zero or not finite"))?;
    if (a + b).length() < OPPOSITE {
        return Err(invalid("the directions are opposite, so no way round is the shortest"));
    }
    let whole = angle(a, b);
    let part = |share: f64| share * sinc(share * whole);
    (a * part(1.0 - t) + b * part(t)).try_normalize().ok_or_else(|| invalid("t is too large or not a number"))
}

/// The signed volume of three unit vectors, from differences so that close ones keep their digits.
fn volume([a, b, c]: [DVec3; 3]) -> f64 {
    a.dot((b - a).cross(c - a))
}

/// Half the signed area of a spherical triangle, by the formula of Van Oosterom and Strackee.
fn half_area([a, b, c]: [DVec3; 3]) -> f64 {
    libm::atan2(volume([a, b, c]), 1.0 + a.dot(b) + b.dot(c) + c.dot(a))
}

/// The spherical barycentric weights of a direction: for each corner, the share of the triangle's
/// area that the direction makes with the other two.
///
/// Outside the triangle some are negative. Returns `None` if the corners lie on one great circle, or
/// if the direction is opposite to a point of the triangle, where the areas do not add up to it.
///
/// ```
/// use baryscope::glam::{DVec3, dvec3};
///
/// let weights = baryscope::weights::spherical_triangle(DVec3::AXES, dvec3(1., 1., 0.)).unwrap();
/// assert!((weights.to_array()[0] - 0.5).abs() < 1e-15);
/// ```
pub fn spherical_triangle(corners: [DVec3; 3], direction: DVec3) -> Option<Weights<3>> {
    let [a, b, c, p] = units([corners[0], corners[1], corners[2], direction])?;
    // Each corner is off by a rounding, and that is levered by the sides.
    if volume([a, b, c]).abs() <= 4.0 * f64::EPSILON * (a.distance(b) + a.distance(c)) {
        return None;
    }
    let parts = [[p, b, c], [p, c, a], [p, a, b]].map(half_area);
    // Behind the triangle, the sum is off by half the sphere's 4π.
    let adds_up = (parts.iter().sum::<f64>() - half_area([a, b, c])).abs() < 1.0;
    let behind_a_corner = [a, b, c].iter().any(|&corner| (corner + p).length() < OPPOSITE);
    Weights::new(parts).filter(|_| adds_up && !behind_a_corner)
}

/// The direction that has the given [spherical barycentric weights](spherical_triangle).
///
/// One area fixes the direction to a plane (Lexell's theorem), so three give it in closed form. If the
/// corners lie on one short arc, it is the limit. Returns `None` if no direction has such weights.
pub fn inverse_spherical_triangle(corners: [DVec3; 3], weights: Weights<3>) -> Option<DVec3> {
    let corners = units(corners)?;
    // Each is the cosine of the side opposite a corner.
    let cosines = [0, 1, 2].map(|i| corners[(i + 1) % 3].dot(corners[(i + 2) % 3]));
    let (volume, sum) = (volume(corners).abs(), 1.0 + cosines.iter().sum::<f64>());
    let half_area = libm::atan2(volume, sum);
    let area_per_volume = if volume == 0.0 && sum > 0.0 { 1.0 / sum } else { half_area / volume };
    let terms = [0, 1, 2].map(|i| {
        let weight = weights.to_array()[i];
        let sine = weight * area_per_volume * sinc(weight * half_area);
        let side = 1.0 + cosines[i];
        let share = sine * side / (libm::cos(weight * half_area) + sine * (2.0 * side - sum));
        (corners[i] * share, share)
    });
    // The shares are those of the unit vector over 1 + their sum; this undoes that, sign and all.
    let sign = (1.0 - terms.iter().map(|term| term.1).sum::<f64>()).signum();
    (terms.iter().map(|term| term.0).sum::<DVec3>() * sign).try_normalize()
}

/// The weighted mean on the sphere: the direction with the least weighted sum of squared angles to
/// the corners.
///
/// It does not depend on their order, and between two it is [`slerp`]. It is unique if they lie in one
/// open hemisphere and no weight is negative. Returns `None` if the search for it does not settle.
pub fn spherical_mean<const N: usize>(corners: [DVec3; N], weights: Weights<N>) -> Option<DVec3> {
    /// Within a hemisphere each step cuts the error to a fixed share, which nears 1 only at its rim.
    const MOST_STEPS: usize = 1000;
    /// A few roundings of the sum that makes a step.
    const SETTLED: f64 = 16.0 * f64::EPSILON;

    let corners = units(corners)?;
    let mut mean = weights.apply(corners).try_normalize()?;
    for _ in 0..MOST_STEPS {
        // Lay the corners out on the tangent plane at their true distances, and go to their average.
        let step = weights.apply(corners.map(|corner| (corner - mean * mean.dot(corner)) / sinc(angle(mean, corner))));
        let length = step.length();
        mean = (mean * libm::cos(length) + step * sinc(length)).try_normalize()?;
        if length <= SETTLED {
            return Some(mean);
        }
    }
    None
}
