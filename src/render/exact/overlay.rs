//! Marks that are laid over a surface's colour.

use glam::{DVec3, DVec4, dvec3};

use crate::render::rules::overlay::{DIMMING, LINE_FLOOR, LINE_REACH, LINE_SPACING, MIDDLE_ERROR};

/// The ink of the nearest isoline of four values, which have one wherever they are whole.
pub(super) fn ink(values: DVec4, steepness: DVec4) -> DVec3 {
    let offsets = (values - values.round()).abs();
    DVec3::splat((0..4).map(|i| nearness(offsets[i], steepness[i]) * fade(steepness[i])).fold(0.0, f64::max))
}

/// The length of each value's gradient, from the weights' change along x and along y.
pub(crate) fn steepness(corners: [DVec4; 4], slopes: [DVec4; 2]) -> DVec4 {
    let [x, y] = slopes.map(|slope| (1..4).map(|i| (corners[i] - corners[0]) * slope[i]).sum::<DVec4>());
    (x * x + y * y).map(|square| if square.is_nan() { f64::INFINITY } else { square.sqrt() })
}

/// The ink of a line that is `offset` away in a value, which changes by `steepness` in a pixel.
pub(crate) fn nearness(offset: f64, steepness: f64) -> f64 {
    (f64::from(LINE_REACH) - (offset + f64::from(LINE_FLOOR)) / steepness).clamp(0.0, 1.0)
}

/// The strength of lines, which fall away as they crowd.
pub(crate) fn fade(steepness: f64) -> f64 {
    (2.0 - f64::from(LINE_SPACING) * steepness).clamp(0.0, 1.0)
}

/// Black through red and yellow to white, for an error in texels. No channel ever falls.
pub(crate) fn heat(error: f64) -> DVec3 {
    let middle = f64::from(MIDDLE_ERROR);
    let along = 1.0 - middle / (error + middle);
    (3.0 * along - dvec3(0.0, 1.0, 2.0)).clamp(DVec3::ZERO, DVec3::ONE)
}

/// Dims a colour, and takes each channel towards white by its mark.
pub(crate) fn marked(color: DVec4, mark: DVec3) -> DVec4 {
    (color.truncate() * f64::from(DIMMING) * (1.0 - mark) + mark).extend(color.w)
}
