//! Barycentric weights of a segment, a triangle and a tetrahedron.
//!
//! A ratio of signed lengths, areas or volumes on one base is a ratio of heights above that base.
//! Heights are linear in the point, so a point far outside loses no digits to cancellation.

use glam::{DVec2, DVec3, Vec3Swizzles};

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

/// The weights 1 − t and t of a point along a segment's line.
///
/// A point off the line has the weights of the nearest point on it. In the plane, give z = 0.
/// Returns `None` if the ends coincide, or if a number is not finite.
///
/// ```
/// use baryscope::{glam::dvec3, weights};
///
/// let ends = [dvec3(0., 0., 0.), dvec3(4., 0., 0.)];
/// assert_eq!(weights::segment(ends, dvec3(1., 7., 0.)).unwrap().to_array(), [0.75, 0.25]);
/// assert_eq!(weights::segment(ends, dvec3(6., 0., 0.)).unwrap().to_array(), [-0.5, 1.5]);
/// ```
pub fn segment(ends: [DVec3; 2], point: DVec3) -> Option<Weights<2>> {
    height_ratios(ends, [ends[1] - ends[0]; 2], point)
}

/// The barycentric weights of a point against a triangle in space.
///
/// Areas are signed along the triangle's normal, so a weight is negative beyond the opposite edge.
/// A point off the plane has the weights of the nearest point on it. Returns `None` if the corners
/// lie on one line, or if a number is not finite.
///
/// ```
/// use baryscope::{glam::dvec3, weights};
///
/// let corners = [dvec3(2., 0., 0.), dvec3(0., 2., 0.), dvec3(0., 0., 2.)];
/// assert_eq!(weights::triangle_in_space(corners, dvec3(2., 1., -1.)).unwrap().to_array(), [1.0, 0.5, -0.5]);
/// ```
pub fn triangle_in_space(corners: [DVec3; 3], point: DVec3) -> Option<Weights<3>> {
    let [a, b, c] = corners;
    // A triangle has an area if its shadow along some axis has.
    [DVec3::yz, DVec3::zx, DVec3::xy].into_iter().find_map(|shadow| signed_area(shadow(a), shadow(b), shadow(c)))?;
    let normal = (b - a).cross(c - a);
    height_ratios(corners, [c - b, a - c, b - a].map(|edge| normal.cross(edge)), point)
}

/// The barycentric weights of a point against a tetrahedron.
///
/// A corner's weight is the signed volume that the point makes with the other three, over that of
/// the whole. It is negative beyond the opposite face. The corners may come in any order. Returns
/// `None` if they lie in one plane, or if a number is not finite.
///
/// ```
/// use baryscope::glam::{DVec3, dvec3};
///
/// let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
/// let weights = baryscope::weights::tetrahedron(corners, dvec3(0.5, 0.25, 0.5)).unwrap();
/// assert_eq!(weights.to_array(), [-0.25, 0.5, 0.25, 0.5]);
/// ```
pub fn tetrahedron(corners: [DVec3; 4], point: DVec3) -> Option<Weights<4>> {
    let [a, b, c, d] = corners;
    signed_volume([b - a, c - a, d - a])?;
    let normals = [[b, c, d], [a, c, d], [a, b, d], [a, b, c]].map(|[p, q, r]| (q - p).cross(r - p));
    height_ratios(corners, normals, point)
}

/// The volume of the box on three edges, or `None` if rounding leaves its sign in doubt.
pub(super) fn signed_volume(edges: [DVec3; 3]) -> Option<f64> {
    let volume = edges[0].dot(edges[1].cross(edges[2]));
    let [a, b, c] = edges.map(DVec3::abs);
    // Each of the six products goes through eight roundings of ε/2, counting those of its edges.
    // As much again allows for edges that are themselves sums.
    let rounding = 8.0 * f64::EPSILON * a.dot(b.yzx() * c.zxy() + b.zxy() * c.yzx());
    (volume.abs() > rounding).then_some(volume)
}

/// How far the rounding of their coordinates may have lifted corners out of one line or plane.
///
/// Each is off by ε/2 of its size, and a height among them by that of four at most. Far from the
/// origin, this is what makes a flat shape seem to have a little volume.
pub(super) fn blur(corners: &[DVec3]) -> DVec3 {
    extent(corners) * (2.0 * f64::EPSILON)
}

/// The largest size of each coordinate.
pub(super) fn extent(corners: &[DVec3]) -> DVec3 {
    corners.iter().fold(DVec3::ZERO, |extent, corner| extent.max(corner.abs()))
}

/// The point's height above each side over the opposite corner's, given the sides' normals.
fn height_ratios<const N: usize>(corners: [DVec3; N], normals: [DVec3; N], point: DVec3) -> Option<Weights<N>> {
    let distances = corners.map(|corner| corner.distance_squared(point));
    let blur = blur(&corners);
    let mut weights = [0.0; N];
    for (i, weight) in weights.iter_mut().enumerate() {
        // Measured from the side's nearest corner, the weights at a corner are exactly 0 and 1.
        let nearest = (0..N).filter(|&j| j != i).min_by(|&j, &k| distances[j].total_cmp(&distances[k]))?;
        let height = |of: DVec3| normals[i].dot(of - corners[nearest]);
        let whole =
            Some(height(corners[i])).filter(|whole| whole.is_normal() && whole.abs() > normals[i].abs().dot(blur))?;
        *weight = Some(height(point) / whole).filter(|weight| weight.is_finite())?;
    }
    Some(Weights(weights))
}
