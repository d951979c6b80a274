//! A triangle's way from clip coordinates to a colour. Read it from top to bottom.

use glam::{DVec2, DVec4, Vec4};

use super::pixel::{Coverage, Pixel};
use super::shade::{Shaded, Shader};
use crate::render::rules::{ClipCorner, ClipDepth, ScreenPoint, Viewport};
use crate::render::{Attributes, TieRule};
use crate::scene::{Draw, Interpolation, Varyings};
use crate::weights::{self, ScreenWeights, Weights, Winding};

/// A triangular face, half of a split quad, or a piece that clipping left of either.
#[derive(Clone, Debug)]
pub(crate) struct Triangle {
    pub edges: Edges,
    /// The corners that weights are measured from: snapped or unsnapped, by the profile.
    pub corners: [DVec2; 3],
    pub depths: [f64; 3],
    pub w: [f64; 3],
    /// Each corner's surface weights in the whole face, and the w of that face's corners.
    pub in_face: [DVec4; 3],
    pub face_w: [f64; 4],
}

impl Triangle {
    /// Step 1: clips the triangle between three `corners` of a face, which may leave several pieces.
    /// Then each corner is divided by w, scaled to pixels and snapped to the sub-pixel grid.
    pub(crate) fn set_up(face: [Vec4; 4], corners: [usize; 3], viewport: &Viewport) -> impl Iterator<Item = Self> {
        viewport.fan(corners.map(|i| face[i]), ClipDepth::Cut).map(move |piece: [ClipCorner; 3]| {
            let points = piece.map(|corner| viewport.project(corner.position));
            let edges = Edges::new(points);
            // If the positions that the profile asks for have no area, the others stand in.
            let choices = [edges.corners(viewport.attributes), edges.snapped];
            let with_area = choices.into_iter().find(|&corners| weights::triangle(corners, corners[0]).is_some());
            Self {
                edges,
                corners: with_area.unwrap_or(edges.unsnapped),
                depths: points.map(|point| point.depth.into()),
                w: piece.map(|corner| corner.position.w.into()),
                in_face: piece.map(|corner| (0..3).map(|i| DVec4::AXES[corners[i]] * corner.weights[i]).sum()),
                face_w: face.map(|corner| corner.w.into()),
            }
        })
    }

    /// Step 2: culls by winding, and finds the pixel's samples that it covers. With MSAA there are four.
    pub(crate) fn rasterize(&self, pixel: &Pixel, draw: &Draw, which: Attributes) -> Option<Coverage> {
        let winding = self.edges.winding(which).filter(|&winding| !draw.culls(winding))?;
        let covered = pixel.at_samples(|at| self.edges.covers(at, which, pixel.profile.tie_rule).then_some(at));
        let first = *covered.iter().flatten().next()?;
        let point = match draw.state.varyings {
            Varyings::Centroid if covered.iter().flatten().count() < pixel.frame.samples.count() => first,
            Varyings::Centroid | Varyings::Center | Varyings::Flat => pixel.center(),
        };
        Some(Coverage { winding, depths: covered.map(|sample| self.depth(pixel.depth_point(sample?))), point })
    }

    /// Step 3: the barycentric weights αᵢ of a point on the screen: the area opposite corner i, over the whole.
    pub(crate) fn barycentric(&self, point: DVec2) -> Option<ScreenWeights<3>> {
        weights::triangle(self.corners, point).map(ScreenWeights)
    }

    /// Step 4: the depth Σαᵢ·zᵢ/wᵢ, measured from the first corner's so that a constant depth is exact.
    pub(crate) fn depth(&self, point: DVec2) -> Option<f32> {
        let first = self.depths[0];
        let rise = self.barycentric(point)?.0.apply(self.depths.map(|depth| depth - first));
        Some((first + rise).clamp(0.0, 1.0) as f32)
    }

    /// Step 5: the perspective-correct weights βᵢ = (αᵢ/wᵢ) / Σ(αⱼ/wⱼ), as weights of the whole face's corners.
    /// Affine interpolation takes those back to the screen. `None` on the horizon, which lies outside the face.
    pub(crate) fn weights(&self, point: DVec2, interpolation: Interpolation) -> Option<Weights<4>> {
        let in_piece = self.barycentric(point)?.to_surface(self.w)?;
        let in_face = Weights::new(in_piece.apply(self.in_face).to_array())?;
        match interpolation {
            Interpolation::Perspective => Some(in_face),
            Interpolation::Affine => Some(in_face.to_screen(self.face_w)?.0),
        }
    }

    /// The same before they are scaled to sum to one, when they are still linear on the screen.
    pub(crate) fn linear_weights(&self, point: DVec2, interpolation: Interpolation) -> Option<DVec4> {
        let over_w = self.barycentric(point)?.0.apply([0, 1, 2].map(|i| self.in_face[i] / self.w[i]));
        Some(match interpolation {
            Interpolation::Perspective => over_w,
            Interpolation::Affine => over_w * DVec4::from(self.face_w),
        })
    }

    /// Step 6: the colour. The weights mix the corners' attributes, and their derivatives give the texture's LOD.
    pub(crate) fn shade(&self, pixel: &Pixel, shader: &Shader, point: DVec2) -> Shaded {
        shader.shade(
            |interpolation| self.weights(point, interpolation),
            |rule| pixel.derivatives(rule, |at| self.linear_weights(at, pixel.frame.interpolation)),
        )
    }
}

/// A triangle's corners in the image, in pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edges {
    pub snapped: [DVec2; 3],
    pub unsnapped: [DVec2; 3],
}

impl Edges {
    pub(crate) fn new(points: [ScreenPoint; 3]) -> Self {
        Self { snapped: points.map(|p| p.snapped_pixels()), unsnapped: points.map(|p| p.unsnapped.as_dvec2()) }
    }

    fn corners(&self, which: Attributes) -> [DVec2; 3] {
        match which {
            Attributes::Snapped => self.snapped,
            Attributes::Unsnapped => self.unsnapped,
        }
    }

    /// `None` if the corners lie on one line.
    pub(crate) fn winding(&self, which: Attributes) -> Option<Winding> {
        let [a, b, c] = self.corners(which);
        Winding::of_area(edge_function(a, b, c))
    }

    /// Whether `point` lies on the same side of all three edges.
    pub(crate) fn covers(&self, point: DVec2, which: Attributes, rule: TieRule) -> bool {
        let [a, b, c] = self.corners(which);
        let first = side(a, b, point, rule);
        first.is_some() && first == side(b, c, point, rule) && first == side(c, a, point, rule)
    }
}

/// Twice the area of the triangle that an edge makes with a point: positive if its winding is clockwise.
///
/// Snapped corners and samples are whole 256ths of a pixel, under 2²³ apart, so `f64` holds it exactly.
pub(crate) fn edge_function(from: DVec2, to: DVec2, point: DVec2) -> f64 {
    (to - from).perp_dot(point - from)
}

/// The side of an edge that a point is on. The fill rule moves a point on the edge a hair in x, then in y.
pub(crate) fn side(from: DVec2, to: DVec2, point: DVec2, rule: TieRule) -> Option<Winding> {
    let [x, y] = rule.nudge().map(f64::from);
    [edge_function(from, to, point), (from.y - to.y) * x, (to.x - from.x) * y].into_iter().find_map(Winding::of_area)
}
