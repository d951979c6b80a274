//! What kind of outline a quad has on the screen, and which surface is solved for it.

use glam::{DVec3, DVec4, Vec4, Vec4Swizzles};

use super::viewport::Viewport;
use crate::scene::{Interpolation, QuadMode};
use crate::weights::Winding;

/// A root's coordinate beyond this counts as ½.
///
/// With parallel sides one root lies at infinity, on whichever side rounding puts it. A pixel centre
/// beyond a thin quad's horizon is given that root, and must not depend on that side.
pub(crate) const FARTHEST_ROOT: f32 = 1024.0;

/// Outside its outline, a quad is seen where its roots' margins sum to at least this.
///
/// Where two edges cross, both margins are exactly zero, and rounding must not settle that tie.
pub(crate) const LEAST_MARGINS: f32 = 1.0 / 4096.0;

/// The corners of the two triangles that a quad is drawn as, or `None` if it is solved by pixel.
pub(crate) fn split(mode: QuadMode) -> Option<[[usize; 3]; 2]> {
    match mode {
        QuadMode::Split => Some([[0, 1, 2], [0, 2, 3]]),
        QuadMode::SplitFlipped => Some([[0, 1, 3], [1, 2, 3]]),
        QuadMode::Bilinear | QuadMode::Projective => None,
    }
}

/// What decides the pixels that a quad covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outline {
    /// It covers what triangles 0-1-2 and 0-2-3 cover.
    Convex(Winding),
    /// It is concave or crosses itself.
    Folded,
    /// It is not convex, and a corner lies outside the guard band: the roots alone decide.
    Unbounded,
}

/// A quad, ready to be solved at any pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScreenQuad {
    pub outline: Outline,
    /// Its snapped corners, if all lie within the guard band.
    pub snapped: Option<[[i32; 2]; 4]>,
    /// X, Y, Z, W of the surface to solve, where (X/W, Y/W) is in pixels and Z/W is depth.
    pub corners: [DVec4; 4],
    /// Attributes take the bilinear weights times these, scaled to sum to one.
    pub weight_scales: Option<[f64; 4]>,
    /// It was asked to be projective but is not strictly convex, so it is bilinear.
    pub falls_back: bool,
}

impl Viewport {
    /// Prepares a quad from its clip coordinates; `None` if it can cover nothing.
    ///
    /// Affine and projective quads are the same sum as a bilinear one, with each corner's
    /// homogeneous coordinates scaled: that moves no corner, but changes what lies between them.
    #[inline(always)]
    pub(crate) fn quad(&self, clip: [Vec4; 4], mode: QuadMode, interpolation: Interpolation) -> Option<ScreenQuad> {
        let all = |test: fn(Vec4) -> bool| clip.into_iter().all(test);
        // The surface lies within its corners' hull, so one plane can rule it all out.
        let unseen = all(|p| p.x < -p.w)
            || all(|p| p.x > p.w)
            || all(|p| p.y < -p.w)
            || all(|p| p.y > p.w)
            || all(|p| p.z < 0.0)
            || all(|p| p.z > p.w)
            || all(|p| p.w <= 0.0);
        if unseen || !all(Vec4::is_finite) {
            return None;
        }

        // A corner is snapped wherever it can be, so that the surface ends on the integer edges.
        let (mut corners, mut points, mut all_snapped) = ([DVec4::ZERO; 4], [[0; 2]; 4], true);
        for ((corner, snapped), clip) in corners.iter_mut().zip(&mut points).zip(clip) {
            let (DVec4 { x, y, z, w }, half) = (clip.as_dvec4(), self.half.as_dvec2());
            if Self::within(clip, self.guard) {
                let point = self.project(clip);
                (*corner, *snapped) = ((point.snapped_pixels() * w).extend(z).extend(w), point.snapped);
            } else {
                (*corner, all_snapped) = (DVec4::new((x + w) * half.x, (w - y) * half.y, z, w), false);
            }
        }
        let snapped = all_snapped.then_some(points);

        // The signed area that each corner makes with its neighbours: positive if clockwise. With w = 1 these are exact.
        let flat = match snapped {
            Some(snapped) => snapped.map(|[x, y]| DVec3::new(x.into(), y.into(), 1.0)),
            None => corners.map(|corner| corner.xyw()),
        };
        let areas = [0, 1, 2, 3].map(|i| flat[(i + 3) % 4].dot(flat[i].cross(flat[(i + 1) % 4])));
        let outline = match (areas.iter().any(|&area| area > 0.0), areas.iter().any(|&area| area < 0.0)) {
            (false, false) => return None,
            (true, true) if snapped.is_some() => Outline::Folded,
            (true, true) => Outline::Unbounded,
            (true, false) => Outline::Convex(Winding::Clockwise),
            (false, true) => Outline::Convex(Winding::CounterClockwise),
        };

        let strictly_convex = matches!(outline, Outline::Convex(_)) && !areas.contains(&0.0);
        let w = corners.map(|corner| corner.w);
        let mut weight_scales = None;
        if mode == QuadMode::Projective && strictly_convex {
            // Scaled by the area opposite, the corners form a parallelogram in (X, Y, W).
            let largest = areas.iter().fold(0.0, |largest, area| area.abs().max(largest));
            for (i, corner) in corners.iter_mut().enumerate() {
                *corner *= areas[(i + 2) % 4].abs() / largest / if snapped.is_some() { w[i] } else { 1.0 };
            }
        } else if interpolation == Interpolation::Affine {
            if w.iter().all(|&w| w > 0.0) {
                corners = corners.map(|corner| corner / corner.w);
            } else {
                // A corner behind the eye has no place on the screen. Weighting by w is what makes
                // a triangle affine, and it needs none.
                weight_scales = Some(w);
            }
        }
        let falls_back = mode == QuadMode::Projective && !strictly_convex;
        Some(ScreenQuad { outline, snapped, corners, weight_scales, falls_back })
    }
}
