//! One pixel: where its samples lie, and how values change from it to its neighbours.

use glam::{DVec2, DVec4, UVec2};

use crate::render::{Derivatives, Profile};
use crate::scene::Frame;
use crate::weights::Winding;

/// One pixel of a frame, under a profile.
#[derive(Clone, Copy)]
pub(crate) struct Pixel<'a> {
    pub frame: &'a Frame,
    pub profile: &'a Profile,
    pub position: UVec2,
}

/// What one side of a face covers of a pixel.
#[derive(Clone, Copy)]
pub(crate) struct Coverage {
    pub winding: Winding,
    /// The depth at each sample that is covered.
    pub depths: [Option<f32>; 4],
    /// Where in the image it is shaded.
    pub point: DVec2,
}

impl Pixel<'_> {
    pub(crate) fn center(&self) -> DVec2 {
        self.position.as_dvec2() + 0.5
    }

    /// The position of each sample.
    pub(crate) fn samples(&self) -> impl Iterator<Item = DVec2> {
        let offsets = self.profile.samples(self.frame.samples).iter();
        offsets.map(|&[x, y]| self.position.as_dvec2() + DVec2::new(x.into(), y.into()) / 16.0)
    }

    /// `visit` at each sample that there is.
    pub(super) fn at_samples<T>(&self, visit: impl Fn(DVec2) -> Option<T>) -> [Option<T>; 4] {
        let mut samples = self.samples();
        std::array::from_fn(|_| visit(samples.next()?))
    }

    /// Where a triangle's depth is taken for a sample.
    pub(crate) fn depth_point(&self, sample: DVec2) -> DVec2 {
        self.center() + (sample - self.center()) * self.profile.sample_depth.scale().as_dvec2()
    }

    /// How much weights change in one pixel along x and along y; infinitely, on a horizon.
    ///
    /// `linear` gives them before they are scaled to sum to one, when they are linear on the screen.
    pub(crate) fn derivatives(&self, rule: Derivatives, linear: impl Fn(DVec2) -> Option<DVec4>) -> [DVec4; 2] {
        let (center, block) = (self.center(), (self.position / 2 * 2).as_dvec2() + 0.5);
        let weights = |point| linear(point).map(|it| it / it.element_sum()).filter(|it| it.is_finite());
        let difference = |from: DVec2, axis: DVec2| Some(weights(from + axis)? - weights(from)?);
        let along = |axis: DVec2| match rule {
            Derivatives::Coarse => difference(block, axis),
            Derivatives::Fine => difference(center + (block - center) * axis, axis),
            Derivatives::Analytic => {
                let here = linear(center)?;
                Some(quotient_rule(here, linear(center + axis)? - here))
            }
        };
        along(DVec2::X).zip(along(DVec2::Y)).map_or([DVec4::INFINITY; 2], Into::into)
    }

    /// A working colour as it is stored.
    pub(crate) fn bytes(&self, color: DVec4) -> [u8; 4] {
        let stored = color.truncate().map(|channel| self.frame.color_space.encode(channel)).extend(color.w);
        // Through `f32`, or white would be a rounding error short of 255, and round down to 254.
        stored.to_array().map(|channel| self.profile.color_rounding.apply(((channel * 255.0) as f32).into()) as u8)
    }
}

/// The derivative of weights / Σweights, given that of the weights.
pub(super) fn quotient_rule(weights: DVec4, slope: DVec4) -> DVec4 {
    let sum = weights.element_sum();
    (slope - weights * (slope.element_sum() / sum)) / sum
}
