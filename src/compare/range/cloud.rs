//! The weights that a face may have at a pixel, and what they make of an attribute.

use glam::DVec4;
use smallvec::SmallVec;

use super::span::Span;

/// A set of weights for a face's four corners: the centre, plus a step from each of the other fields.
#[derive(Clone, Default)]
pub(super) struct Cloud {
    pub centre: DVec4,
    /// Steps to the points that a centroid may lie between.
    pub spots: SmallVec<[DVec4; 5]>,
    /// Steps to the corners of the region that the face's own movement spans.
    pub jitter: SmallVec<[DVec4; 5]>,
    /// Errors that may each go either way, whatever the others do.
    pub noise: [DVec4; 3],
    /// The error of an attribute, relative to its size.
    pub relative: f64,
    /// The face may be edge on, or its horizon may pass through the pixel: any weights may do.
    pub unbounded: bool,
}

impl Cloud {
    /// The width of the range that rounding alone gives an attribute.
    pub fn rounding(&self, values: [DVec4; 4]) -> DVec4 {
        let span =
            Self { centre: self.centre, noise: self.noise, relative: self.relative, ..Self::default() }.apply(values);
        span.high - span.low
    }

    /// The values that an attribute may take.
    pub fn apply(&self, values: [DVec4; 4]) -> Span {
        /// As good as infinite for a colour or a texture coordinate, yet zero times it is zero.
        const FAR: f64 = 1e9;

        // Steps sum to zero, so they may be measured from the first corner: a constant stays exact.
        let rise = [1, 2, 3].map(|corner| values[corner] - values[0]);
        let gain = |weights: DVec4| rise[0] * weights.y + rise[1] * weights.z + rise[2] * weights.w;
        let hull = |steps: &[DVec4]| steps.iter().map(|&step| Span::point(gain(step))).reduce(Span::hull);
        let mut span = Span::point(values[0] + gain(self.centre));
        if let Some(spots) = hull(&self.spots) {
            span = span.plus(spots);
        }
        if let Some(jitter) = hull(&self.jitter) {
            span = span.plus(jitter.hull(Span::point(DVec4::ZERO)));
        }
        let size: DVec4 = (0..4).map(|corner| values[corner].abs() * self.centre[corner].abs()).sum();
        let noise: DVec4 = self.noise.iter().map(|&step| gain(step).abs()).sum();
        let unbounded = if self.unbounded { rise.iter().map(|rise| rise.abs() * FAR).sum() } else { DVec4::ZERO };
        span.widened(size * self.relative + noise + unbounded)
    }
}
