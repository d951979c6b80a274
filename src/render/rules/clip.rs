//! Cutting a triangle to the part that can be drawn, before any division.

use glam::{DVec2, DVec3, DVec4, Vec4, dvec4};
use smallvec::SmallVec;

use super::viewport::Viewport;

/// Whether the near and far planes cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClipDepth {
    /// They do: 0 ≤ z ≤ w.
    Cut,
    /// They do not. A quad's depth is not that of its covering triangles, so it is tested by pixel.
    Ignore,
}

/// A corner of what is left of a triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClipCorner {
    /// Its clip coordinates, ready for [`Viewport::project`].
    pub position: Vec4,
    /// Its surface weights in the whole triangle.
    pub weights: DVec3,
}

impl Viewport {
    /// Whether a corner needs no clipping.
    pub(crate) fn keeps(&self, clip: Vec4, depth: ClipDepth) -> bool {
        Self::within(clip, self.unclipped) && (depth == ClipDepth::Ignore || (0.0 <= clip.z && clip.z <= clip.w))
    }

    /// What clipping leaves of a triangle, as a fan of triangles round one corner.
    pub(crate) fn fan(&self, triangle: [Vec4; 3], depth: ClipDepth) -> impl Iterator<Item = [ClipCorner; 3]> + use<> {
        let polygon = self.clip(triangle, depth);
        (2..polygon.len()).map(move |last| [polygon[0], polygon[last - 1], polygon[last]])
    }

    /// The convex polygon that is left of a triangle.
    ///
    /// It is empty if nothing is left, or if a coordinate is not finite.
    fn clip(&self, triangle: [Vec4; 3], depth: ClipDepth) -> SmallVec<[ClipCorner; 3]> {
        let whole = [0, 1, 2].map(|i| ClipCorner { position: triangle[i], weights: DVec3::AXES[i] });
        if triangle.iter().all(|&corner| self.keeps(corner, depth)) {
            return whole.into();
        }
        if !triangle.iter().all(|corner| corner.is_finite()) {
            return SmallVec::new();
        }

        let mut polygon = whole.map(|corner| (corner.position.as_dvec4(), corner.weights)).to_vec();
        for &plane in &planes(self.unclipped.as_dvec2())[if depth == ClipDepth::Cut { 0 } else { 2 }..] {
            polygon = cut(&polygon, plane);
        }

        // Only the eye itself has w = 0 here, and a face through the eye is seen edge on. Rounding
        // may leave any other corner just outside the plane that made it, which does no harm.
        let corners: SmallVec<[ClipCorner; 3]> =
            polygon.iter().map(|&(position, weights)| ClipCorner { position: position.as_vec4(), weights }).collect();
        let drawable = corners.iter().all(|corner| Self::within(corner.position, self.guard * 1.01));
        if drawable && corners.len() >= 3 { corners } else { SmallVec::new() }
    }
}

/// The near and far planes, and the four sides at which |x/w| and |y/w| are `reach`. Each faces inwards.
pub(super) fn planes(reach: DVec2) -> [DVec4; 6] {
    [
        dvec4(0.0, 0.0, 1.0, 0.0),
        dvec4(0.0, 0.0, -1.0, 1.0),
        dvec4(1.0, 0.0, 0.0, reach.x),
        dvec4(-1.0, 0.0, 0.0, reach.x),
        dvec4(0.0, 1.0, 0.0, reach.y),
        dvec4(0.0, -1.0, 0.0, reach.y),
    ]
}

/// Keeps the part of a polygon where `plane · position ≥ 0` (Sutherland and Hodgman's method).
fn cut(polygon: &[(DVec4, DVec3)], plane: DVec4) -> Vec<(DVec4, DVec3)> {
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (i, &from) in polygon.iter().enumerate() {
        let to = polygon[(i + 1) % polygon.len()];
        let from_inside = plane.dot(from.0) >= 0.0;
        if from_inside {
            kept.push(from);
        }
        // Always from the inner end, so that two faces cut their shared edge at the same point.
        let (inner, outer) = if from_inside { (from, to) } else { (to, from) };
        let (above, below) = (plane.dot(inner.0), plane.dot(outer.0));
        if above > 0.0 && below < 0.0 {
            let t = above / (above - below);
            kept.push((inner.0 + (outer.0 - inner.0) * t, inner.1 + (outer.1 - inner.1) * t));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use glam::{dvec3, vec4};

    use super::*;
    use crate::render::Profile;

    #[test]
    fn near_plane_makes_two_new_corners() {
        let viewport = Viewport::new([64, 64], &Profile::default());
        let triangle = [vec4(0., 0., -1., 1.), vec4(1., 0., 1., 3.), vec4(0., 1., 1., 3.)];
        let polygon = viewport.clip(triangle, ClipDepth::Cut);
        assert_eq!(polygon.len(), 4);
        assert_eq!(polygon[0], ClipCorner { position: vec4(0.5, 0., 0., 2.), weights: dvec3(0.5, 0.5, 0.) });
        assert_eq!(polygon[3], ClipCorner { position: vec4(0., 0.5, 0., 2.), weights: dvec3(0.5, 0., 0.5) });
    }
}
