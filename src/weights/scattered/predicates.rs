//! Which side of a line a point is on, decided exactly, and what counts as lying on the line.

use glam::DVec2;

/// Twice the signed area of a triangle, positive if it runs anticlockwise. The sign is exact.
pub(super) fn orientation(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let [a, b, c] = [a, b, c].map(|point| robust::Coord { x: point.x, y: point.y });
    robust::orient2d(a, b, c)
}

/// The same area in twice the precision, for a sliver, where [`orientation`] has little more than its sign right.
pub(super) fn precise_area(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    // Knuth's two-sum: a difference, and what rounding took from it.
    let from_c = |point: DVec2| {
        let rounded = point - c;
        let taken = point - rounded;
        (rounded, (point - (rounded + taken)) + (taken - c))
    };
    let ((a, a_rest), (b, b_rest)) = (from_c(a), from_c(b));
    let right = a.y * b.x;
    (libm::fma(a.x, b.y, -right) - libm::fma(a.y, b.x, -right)) + (a.perp_dot(b_rest) + a_rest.perp_dot(b))
}

/// How far rounding can move a point that was meant to lie between `a` and `b`.
///
/// The ends and the point are each off by up to ε/2 of their size in both coordinates, and finding
/// the foot of the perpendicular rounds three more times: under 4ε in all.
pub(super) fn slack(a: DVec2, b: DVec2) -> f64 {
    4.0 * f64::EPSILON * a.abs().max(b.abs()).max_element()
}

/// The share of the way from `a` to `b`, if the point lies between them but for rounding.
pub(super) fn along_edge(a: DVec2, b: DVec2, point: DVec2) -> Option<f64> {
    let (edge, offset) = (b - a, point - a);
    let share = if a == b { 0.0 } else { (offset.dot(edge) / edge.length_squared()).clamp(0.0, 1.0) };
    ((offset - edge * share).abs().cmple(DVec2::splat(slack(a, b))).all()).then_some(share)
}
