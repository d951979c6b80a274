//! The marks that an overlay may lay on a face.

use glam::{DVec2, DVec3, DVec4, UVec2, Vec4Swizzles};

use super::interval::Interval;
use super::tolerances::MARK_ERROR;
use super::weight_bounds::Place;
use crate::render::exact::overlay::{fade, heat, marked, nearness, steepness};
use crate::render::exact::shade::Shader;
use crate::scene::Attribute;

/// Colours with the isolines that may be drawn over them. The place has the weights' exact slopes.
pub(super) fn lines(corners: [DVec4; 4], place: &Place, color: Interval) -> Interval {
    let values = place.weights.apply(corners);
    // A device takes differences of values that are each a little off, along both axes.
    let doubt = place.weights.rounding(corners) * std::f64::consts::SQRT_2;
    let mut steep =
        place.slopes.iter().fold(Interval::EMPTY, |all, &it| all.hull(Interval::point(steepness(corners, it))));
    steep = steep.widened(doubt);

    let (mut least, mut most) = (0.0_f64, 0.0_f64);
    for i in 0..4 {
        let (low, high) = (values.low[i], values.high[i]);
        let ends = [low, high].map(|end| (end - end.round()).abs());
        let nearest = if low.ceil() <= high { 0.0 } else { ends[0].min(ends[1]) };
        let farthest = if (low - 0.5).ceil() <= high - 0.5 { 0.5 } else { ends[0].max(ends[1]) };
        let gentlest = steep.low[i].max(0.0) / (1.0 + place.stretch);
        let steepest = if steep.high[i] > 0.0 { steep.high[i] / (1.0 - place.stretch).max(0.0) } else { 0.0 };
        least = least.max(nearness(farthest, gentlest) * fade(steepest));
        most = most.max(nearness(nearest, steepest) * fade(gentlest));
    }
    let [least, most] = if place.weights.unbounded { [0.0, 1.0] } else { [least, most] };
    mark(color, [least, most].map(DVec3::splat))
}

/// Colours with the affine error that may be shown on them, from the place under each interpolation.
pub(super) fn error(shader: &Shader, places: [&Place; 2], color: Interval) -> Interval {
    let uvs = shader.corners(Attribute::Uv);
    let [a, b] = places.map(|place| place.weights.apply(uvs));
    let (low, high) = ((a.low - b.high).xy(), (a.high - b.low).xy());
    let gaps = [low.max(-high).max(DVec2::ZERO), low.abs().max(high.abs())];
    mark(color, gaps.map(|gap| heat((gap * UVec2::from(shader.draw.texels()).as_dvec2()).length())))
}

/// A marked colour grows with both the colour and the mark.
fn mark(color: Interval, [least, most]: [DVec3; 2]) -> Interval {
    let rounding = DVec4::splat(MARK_ERROR).with_w(0.0);
    Interval { low: marked(color.low, least), high: marked(color.high, most) }.widened(rounding).saturated()
}
