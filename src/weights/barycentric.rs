//! Weights as ratios of signed areas.

use glam::DVec2;

use super::Weights;

/// The barycentric weights of a point in a triangle's plane.
///
/// A corner's weight is the signed area of the triangle that the point makes with the other two,
/// over that of the whole. It is negative beyond the opposite edge. The corners may run either
/// way round. Returns `None` if they lie on one line, or if a number is not finite.
///
/// ```
/// use baryscope::{glam::dvec2, weights};
///
/// let corners = [dvec2(0., 0.), dvec2(2., 0.), dvec2(0., 2.)];
/// assert_eq!(weights::triangle(corners, dvec2(2., 1.)).unwrap().to_array(), [-0.5, 1.0, 0.5]);
/// ```
pub fn triangle([a, b, c]: [DVec2; 3], point: DVec2) -> Option<Weights<3>> {
    let whole = signed_area(a, b, c)?;
    let part = |from: DVec2, to: DVec2| (to - from).perp_dot(point - from) / whole;
    let weights = [part(b, c), part(c, a), part(a, b)];
    weights.iter().all(|weight| weight.is_finite()).then_some(Weights(weights))
}

/// Twice a triangle's signed area, or `None` if rounding leaves its sign in doubt.
pub(super) fn signed_area(a: DVec2, b: DVec2, c: DVec2) -> Option<f64> {
    let (left, right) = ((b.x - a.x) * (c.y - a.y), (b.y - a.y) * (c.x - a.x));
    // Each product has been through three roundings of ε/2, and their difference through a fourth.
    let rounding = 2.0 * f64::EPSILON * (left.abs() + right.abs());
    ((left - right).abs() > rounding).then_some(left - right)
}
