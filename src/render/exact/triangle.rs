//! Weights and depth at a point of a triangle.

use glam::{DVec2, DVec4, UVec2, Vec4};

use super::edges::Edges;
use crate::render::Derivatives;
use crate::render::rules::{ClipCorner, Viewport};
use crate::scene::Interpolation;
use crate::weights::{self, ScreenWeights, Weights};

/// A triangular face, half of a split quad, or a piece that clipping left of either.
#[derive(Clone, Debug)]
pub(crate) struct Triangle {
    pub edges: Edges,
    /// The corners that weights are measured from: snapped or unsnapped, by the profile.
    pub corners: [DVec2; 3],
    pub depths: [f64; 3],
    pub w: [f64; 3],
    /// Each corner's surface weights in the whole face.
    pub in_face: [DVec4; 3],
    /// The w of the whole face's corners.
    pub face_w: [f64; 4],
}

impl Triangle {
    /// A piece of the triangle between three corners of a face.
    pub(crate) fn new(piece: [ClipCorner; 3], corners: [usize; 3], face: [Vec4; 4], viewport: &Viewport) -> Self {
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
    }

    /// The screen weights α of this piece's own corners.
    pub(crate) fn screen_weights(&self, point: DVec2) -> Option<ScreenWeights<3>> {
        weights::triangle(self.corners, point).map(ScreenWeights)
    }

    /// Σαᵢ·depthᵢ, measured from the first corner's so that a constant depth is exact.
    pub(crate) fn depth(&self, point: DVec2) -> Option<f32> {
        let first = self.depths[0];
        let rise = self.screen_weights(point)?.0.apply(self.depths.map(|depth| depth - first));
        Some((first + rise).clamp(0.0, 1.0) as f32)
    }

    /// The weights of the face's corners; `None` on its horizon, which lies outside it.
    pub(crate) fn weights(&self, point: DVec2, interpolation: Interpolation) -> Option<Weights<4>> {
        let in_piece = self.screen_weights(point)?.to_surface(self.w)?;
        let in_face = Weights::new(in_piece.apply(self.in_face).to_array())?;
        match interpolation {
            Interpolation::Perspective => Some(in_face),
            Interpolation::Affine => Some(in_face.to_screen(self.face_w)?.0),
        }
    }

    /// How much the weights change in one pixel along x and along y.
    pub(crate) fn slopes(&self, pixel: UVec2, interpolation: Interpolation, rule: Derivatives) -> Option<[DVec4; 2]> {
        let center = pixel.as_dvec2() + 0.5;
        let block = (pixel / 2 * 2).as_dvec2() + 0.5;
        let weights = |point| self.weights(point, interpolation).map(|weights| DVec4::from(weights.to_array()));
        let difference = |from: DVec2, axis: DVec2| Some(weights(from + axis)? - weights(from)?);
        let along = |axis: DVec2| match rule {
            Derivatives::Coarse => difference(block, axis),
            Derivatives::Fine => difference(center + (block - center) * axis, axis),
            Derivatives::Analytic => {
                let here = self.shares(center, interpolation)?;
                Some(slope_of_weights(here, self.shares(center + axis, interpolation)? - here))
            }
        };
        Some([along(DVec2::X)?, along(DVec2::Y)?])
    }

    /// The weights before they are scaled to sum to one, when they are still linear in the image.
    fn shares(&self, point: DVec2, interpolation: Interpolation) -> Option<DVec4> {
        let shares = self.screen_weights(point)?.0.apply([0, 1, 2].map(|i| self.in_face[i] / self.w[i]));
        Some(if interpolation == Interpolation::Affine { shares * DVec4::from(self.face_w) } else { shares })
    }
}

/// The derivative of shares / Σshares, given that of the shares: the quotient rule.
pub(crate) fn slope_of_weights(shares: DVec4, slope: DVec4) -> DVec4 {
    let sum = shares.element_sum();
    (slope - shares * (slope.element_sum() / sum)) / sum
}
