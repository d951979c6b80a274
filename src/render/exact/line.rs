//! A line or a point, one pixel wide.

use glam::{DVec2, DVec4, IVec2, Vec4};

use super::pixel::{Coverage, Pixel};
use super::shade::{Shaded, Shader};
use super::triangle::Edges;
use crate::render::Attributes;
use crate::render::rules::{SUBPIXELS, Segment};
use crate::scene::{Draw, Interpolation};
use crate::weights::Weights;

/// A line, or a point as a line without length.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub segment: Segment,
    /// The two halves of the polygon that it covers.
    pub halves: [Edges; 2],
    /// The w of its vertices, before it is clipped.
    pub w: [f64; 2],
}

impl Line {
    pub(crate) fn new(segment: Segment, clip: [Vec4; 2]) -> Self {
        let outline = segment.outline.map(|corner| IVec2::from(corner).as_dvec2() / f64::from(SUBPIXELS));
        let half = |corners: [usize; 3]| corners.map(|i| outline[i]);
        let halves = [half([0, 1, 2]), half([0, 2, 3])].map(|corners| Edges { snapped: corners, unsnapped: corners });
        Self { segment, halves, w: clip.map(|end| end.w.into()) }
    }

    pub(crate) fn covers(&self, pixel: &Pixel, sample: DVec2) -> bool {
        self.halves.iter().any(|half| half.covers(sample, Attributes::Snapped, pixel.profile.tie_rule))
    }

    /// The samples that it covers. It always shows its front, and is shaded at the centre.
    pub(crate) fn rasterize(&self, pixel: &Pixel, draw: &Draw) -> Option<Coverage> {
        let depth = |sample| self.depth(self.segment.along(pixel.depth_point(sample))).clamp(0.0, 1.0) as f32;
        let depths = pixel.at_samples(|sample| self.covers(pixel, sample).then(|| depth(sample)));
        let (winding, point) = (draw.state.primitive.front_face, pixel.center());
        depths.iter().any(Option::is_some).then_some(Coverage { winding, depths, point })
    }

    /// Depth varies evenly with the second end's screen weight `t`.
    pub(crate) fn depth(&self, t: f64) -> f64 {
        let [a, b] = self.segment.ends.map(|end| f64::from(end.depth));
        a + (b - a) * t
    }

    /// The two vertices' weights, (1 − t)/w₀ and t/w₁, before they are scaled to sum to one.
    pub(crate) fn linear_weights(&self, t: f64, interpolation: Interpolation) -> DVec4 {
        let [a, b] = [0, 1].map(|end| {
            let weight = self.segment.weights[end];
            DVec2::new(1.0 - weight, weight) * f64::from(self.segment.ends[end].inverse_w)
        });
        let weights = match interpolation {
            Interpolation::Perspective => a.lerp(b, t),
            Interpolation::Affine => a.lerp(b, t) * DVec2::from(self.w),
        };
        weights.extend(0.0).extend(0.0)
    }

    pub(crate) fn weights(&self, point: DVec2, interpolation: Interpolation) -> Option<Weights<4>> {
        Weights::new(self.linear_weights(self.segment.along(point), interpolation).to_array())
    }

    pub(crate) fn shade(&self, pixel: &Pixel, shader: &Shader, point: DVec2) -> Shaded {
        let linear = |at| Some(self.linear_weights(self.segment.along(at), pixel.frame.interpolation));
        shader.shade(|interpolation| self.weights(point, interpolation), |rule| pixel.derivatives(rule, linear))
    }
}
