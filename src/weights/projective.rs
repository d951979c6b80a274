//! The homography between the unit square and a convex quad.

use glam::{DMat3, DVec2, DVec3};

use super::simplex::signed_area;
use super::{Weights, bilinear};

/// The view of a square in perspective that puts its corners on a quad's. Lines stay straight.
///
/// The corners are at (u, v) = (0, 0), (1, 0), (1, 1) and (0, 1).
///
/// ```
/// use baryscope::glam::dvec2;
/// use baryscope::weights::ProjectiveMap;
///
/// let map = ProjectiveMap::new([dvec2(0., 0.), dvec2(6., 0.), dvec2(4., 2.), dvec2(2., 2.)]).unwrap();
/// // The square's centre lands where the diagonals cross.
/// assert!(map.to_point(dvec2(0.5, 0.5)).unwrap().distance(dvec2(3., 1.5)) < 1e-12);
/// assert!(map.to_uv(dvec2(3., 1.5)).unwrap().distance(dvec2(0.5, 0.5)) < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProjectiveMap {
    /// Corner 0. The matrices measure from it, so that distance from the origin costs no digits.
    origin: DVec2,
    quad_from_square: DMat3,
    square_from_quad: DMat3,
}

impl ProjectiveMap {
    /// The map of a quad whose corners run either way round; `None` unless it is strictly convex.
    pub fn new(corners: [DVec2; 4]) -> Option<Self> {
        // Given the area of the other three as its w, each corner is one of a parallelogram in space.
        let opposite = |i: usize| signed_area(corners[(i + 1) % 4], corners[(i + 2) % 4], corners[(i + 3) % 4]);
        let w = Weights::new([opposite(0)?, opposite(1)?, opposite(2)?, opposite(3)?])?.to_array();
        let origin = corners[0];
        let [p0, p1, p3] = [0, 1, 3].map(|i| (corners[i] - origin).extend(1.0) * w[i]);
        let quad_from_square = DMat3::from_cols(p1 - p0, p3 - p0, p0);
        let convex = w.iter().all(|&w| w > 0.0) && quad_from_square.determinant().is_normal();
        convex.then(|| Self { origin, quad_from_square, square_from_quad: quad_from_square.inverse() })
    }

    /// Where (u, v) lands; `None` if that is at infinity.
    pub fn to_point(&self, uv: DVec2) -> Option<DVec2> {
        divide(self.quad_from_square * uv.extend(1.0)).map(|offset| self.origin + offset)
    }

    /// The (u, v) that lands on `point`, in the unit square or not; `None` on the horizon.
    pub fn to_uv(&self, point: DVec2) -> Option<DVec2> {
        divide(self.square_from_quad * (point - self.origin).extend(1.0))
    }

    /// The weights of the corners' attributes at `point`: the [`bilinear`] ones of its (u, v).
    pub fn weights(&self, point: DVec2) -> Option<Weights<4>> {
        self.to_uv(point).map(bilinear)
    }
}

fn divide(homogeneous: DVec3) -> Option<DVec2> {
    Some(homogeneous.truncate() / homogeneous.z).filter(|point| point.is_finite())
}
