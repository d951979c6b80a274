//! The methods on offer, and the path of each that is switched on.

use egui::Color32;

use crate::rotation::{EulerSequence, Method, Path};

pub(super) const METHOD_COUNT: usize = 13;

/// Each method with its colour and a line on what it does. Two follow the chosen sequence.
pub(super) fn methods(sequence: EulerSequence) -> [(Method, Color32, &'static str); METHOD_COUNT] {
    let rpy = EulerSequence::ROLL_PITCH_YAW;
    [
        (Method::Slerp, [86, 170, 255], "About one axis at even speed, by the short way"),
        (Method::SlerpLong, [255, 140, 190], "About one axis at even speed, by the long way"),
        (Method::Nlerp, [255, 170, 60], "Linear in the quaternion, made unit length"),
        (Method::Lerp, [240, 225, 110], "Linear in the quaternion, as it is"),
        (Method::Euler(sequence), [90, 220, 160], "Linear in the angles of the chosen sequence"),
        (Method::EulerUnwrapped(sequence), [190, 240, 200], "The same, with each angle going the short way round"),
        (Method::Euler(rpy), [220, 130, 255], "Linear in roll, pitch and yaw"),
        (Method::EulerUnwrapped(rpy), [255, 205, 170], "The same, with each angle going the short way round"),
        (Method::Matrix, [255, 110, 100], "Linear in the entries of the matrix"),
        (Method::Squad, [255, 200, 40], "A blend of two slerps, with continuous angular velocity"),
        (Method::Bezier, [250, 110, 170], "Cubic spans by de Casteljau's construction"),
        (Method::CatmullRom, [70, 225, 220], "A pyramid of slerps through four keys at a time"),
        (Method::Spline, [200, 185, 255], "Cubic in the rotation vector, with continuous angular acceleration"),
    ]
    .map(|(method, [r, g, b], about)| (method, Color32::from_rgb(r, g, b), about))
}

pub(super) struct Track {
    /// Its place among the [`methods`].
    pub slot: usize,
    pub method: Method,
    pub color: Color32,
    pub path: Path,
}

impl Track {
    /// Evenly spaced times from the first key to the last; `count` is at least 2.
    pub fn times(&self, count: usize) -> Vec<f64> {
        let (start, end) = self.path.domain().into_inner();
        (0..count).map(|index| (start + (end - start) * index as f64 / (count - 1) as f64).min(end)).collect()
    }
}

/// The width of a track's line. Each is thinner than those below it, so that methods on one line all show.
pub(super) fn line_width(index: usize, count: usize) -> f32 {
    if index == 0 { 4.6 } else { 1.3 + 1.1 * (count - 1 - index) as f32 / (count - 1) as f32 }
}
