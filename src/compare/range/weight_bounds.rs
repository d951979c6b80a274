//! The weights that a face may have at a pixel, and what they make of an attribute.

use glam::DVec4;
use smallvec::SmallVec;

use super::interval::Interval;

/// A set of weights for a face's four corners: the centre, plus a step from each of the other fields.
#[derive(Clone, Default)]
pub(super) struct WeightBounds {
    pub centre: DVec4,
    /// Steps to the points that a centroid may lie between.
    pub centroid_offsets: SmallVec<[DVec4; 5]>,
    /// Steps to the corners of the region that the face's own movement spans.
    pub snapping_offsets: SmallVec<[DVec4; 5]>,
    /// Errors that may each go either way, whatever the others do.
    pub rounding_errors: [DVec4; 3],
    /// The error of an attribute, relative to its size.
    pub relative: f64,
    /// The face may be edge on, or its horizon may pass through the pixel: any weights may do.
    pub unbounded: bool,
}

impl WeightBounds {
    /// The width of the range that rounding alone gives an attribute.
    pub fn rounding(&self, values: [DVec4; 4]) -> DVec4 {
        let interval = Self {
            centre: self.centre,
            rounding_errors: self.rounding_errors,
            relative: self.relative,
            ..Self::default()
        }
        .apply(values);
        interval.high - interval.low
    }

    /// The values that an attribute may take.
    pub fn apply(&self, values: [DVec4; 4]) -> Interval {
        /// As good as infinite for a colour or a texture coordinate, yet zero times it is zero.
        const FAR: f64 = 1e9;

        // Steps sum to zero, so they may be measured from the first corner: a constant stays exact.
        let rise = [1, 2, 3].map(|corner| values[corner] - values[0]);
        let gain = |weights: DVec4| rise[0] * weights.y + rise[1] * weights.z + rise[2] * weights.w;
        let hull = |steps: &[DVec4]| steps.iter().map(|&step| Interval::point(gain(step))).reduce(Interval::hull);
        let mut interval = Interval::point(values[0] + gain(self.centre));
        if let Some(centroid_offsets) = hull(&self.centroid_offsets) {
            interval = interval.plus(centroid_offsets);
        }
        if let Some(snapping_offsets) = hull(&self.snapping_offsets) {
            interval = interval.plus(snapping_offsets.hull(Interval::point(DVec4::ZERO)));
        }
        let size: DVec4 = (0..4).map(|corner| values[corner].abs() * self.centre[corner].abs()).sum();
        let rounding: DVec4 = self.rounding_errors.iter().map(|&step| gain(step).abs()).sum();
        let unbounded = if self.unbounded { rise.iter().map(|rise| rise.abs() * FAR).sum() } else { DVec4::ZERO };
        interval.widened(size * self.relative + rounding + unbounded)
    }
}

/// What colouring needs to know of a point on a face.
pub(super) struct Place {
    pub weights: WeightBounds,
    /// The weights' steps along x and along y, in each way that they may be taken.
    pub slopes: SmallVec<[[DVec4; 2]; 5]>,
    /// Our shader hands those to the sampler, which a device may treat otherwise than its own.
    pub explicit_gradients: bool,
    /// How much the face's own movement may stretch those, as a fraction of them.
    pub stretch: f64,
}

/// Which steps of the weights a place is to have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slopes {
    None,
    /// Those of each rule that a device may take texture derivatives by.
    ForLod,
    /// Those by calculus.
    Exact,
}
