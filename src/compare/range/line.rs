//! The depths and weights that a line or a point may have at a pixel.
//!
//! Under the freedom `line-rule`, they may be those of any point of the line that a rule takes for the pixel's.

use glam::{DVec2, DVec4};

use super::face::Face;
use super::layer::Layers;
use super::maybe::Maybe;
use super::outline::{ends, is_lost, room};
use super::query::Query;
use super::tolerances::{SET_UP_ERROR, TRIANGLE_DEPTH_ERROR};
use super::triangle::slopes_by_rule;
use super::weight_bounds::{Place, Slopes, WeightBounds};
use crate::compare::Cause;
use crate::render::exact::line::Line;
use crate::render::rules::major_axis;
use crate::scene::state::Topology;
use crate::scene::{Interpolation, SampleCount};

/// The gradients of t that a device may take: along the line, or along its major axis.
fn gradients(line: &Line) -> [DVec2; 3] {
    let [a, b] = ends(line);
    let (major, minor) = major_axis(b - a);
    let other = if (b - a).dot(minor).abs() > 0.9 * (b - a).dot(major) { minor } else { major };
    [b - a, major, other].map(|axis| axis / (b - a).dot(axis))
}

/// The least and greatest t that may stand for a point; `None` if it may be any.
fn span(query: &Query, line: &Line, face: &Face, point: DVec2) -> Option<[f64; 2]> {
    let (ours, [a, b]) = (line.segment.along(point), ends(line));
    let is_point = query.pixel.frame.draws[face.primitive.draw].state.primitive.topology == Topology::Points;
    if is_point || !query.freedoms.has(Cause::LineRule) {
        return Some([ours; 2]);
    }
    let (length, room) = (a.distance(b), room(query, face));
    // Planes may be taken from the ends before clipping, one of which may lie behind the eye and close by.
    let screen = line.linear_weights(ours, Interpolation::Affine);
    let lever = (screen.abs().element_sum() / screen.element_sum().abs()).max(1.0);
    let rounding = SET_UP_ERROR * a.abs().max(b.abs()).max(point).element_sum();
    // With MSAA, OpenGL may take attributes anywhere in the pixel, and llvmpipe takes a line's at a corner.
    let is_multisampled = query.pixel.frame.samples != SampleCount::One;
    let anywhere = if is_multisampled { 0.5 * (b - a).abs().element_sum() / (length * length) } else { 0.0 };
    let doubt = anywhere + 2.0 * (room * lever + rounding) / length * (1.0 + 2.0 / length);
    let all = gradients(line).map(|gradient| (point - a).dot(gradient));
    let [low, high] = all.iter().fold([ours.clamp(0.0, 1.0); 2], |[low, high], &t| [low.min(t), high.max(t)]);
    (length > 4.0 * room && doubt.is_finite() && !is_lost(query, line))
        .then_some([low.min(ours) - doubt, high.max(ours) + doubt])
}

/// Fills in the depths of the one side that it shows.
pub(super) fn place_sides(query: &Query, line: &Line, layers: &mut Layers) {
    let face = layers.face;
    let side = &mut layers.sides[query.pixel.frame.draws[face.primitive.draw].state.primitive.front_face as usize];
    side.drawn = Maybe::known(true);
    let inverse_w = f64::from(line.segment.ends[0].inverse_w.max(line.segment.ends[1].inverse_w));
    let error = if face.level { 0.0 } else { face.depth_error * inverse_w + TRIANGLE_DEPTH_ERROR };
    for (depths, sample) in side.depths.iter_mut().zip(query.pixel.samples()) {
        // A device may give all of a pixel's samples the depth at its centre.
        let center =
            if query.freedoms.has(Cause::LineRule) { query.pixel.center() } else { query.pixel.depth_point(sample) };
        let spans = span(query, line, face, query.pixel.depth_point(sample)).zip(span(query, line, face, center));
        let [low, high] = spans.map_or([-1e9, 1e9], |([a, b], [c, d])| [a.min(c), b.max(d)]).map(|t| line.depth(t));
        let error = query.freedoms.of(Cause::DepthTie, error);
        *depths = [low.min(high) - error, low.max(high) + error].map(|depth| depth.clamp(0.0, 1.0) as f32);
    }
}

pub(super) fn place(query: &Query, line: &Line, face: &Face, slopes: Slopes) -> Place {
    let (point, interpolation) = (query.pixel.center(), query.pixel.frame.interpolation);
    let linear = |t: f64| line.linear_weights(t, interpolation);
    let (ours, span) = (linear(line.segment.along(point)), span(query, line, face, point));
    let centre = Some(ours / ours.element_sum()).filter(|weights| weights.is_finite());
    // Across the horizon, where their sum changes sign, the weights pass through infinity.
    let others = span
        .map(|span| span.map(linear))
        .filter(|ends| ends.iter().all(|it| it.element_sum() * ours.element_sum() > 0.0));
    let weights = WeightBounds {
        centre: centre.unwrap_or(DVec4::X),
        snapping_offsets: (centre.zip(others).into_iter())
            .flat_map(|(centre, ends)| ends.map(|end| end / end.element_sum() - centre))
            .collect(),
        relative: query.freedoms.of(Cause::InterpolationPrecision, query.tolerances.interpolation),
        unbounded: centre.is_none() || others.is_none(),
        ..WeightBounds::default()
    };

    let mut place = Place { weights, slopes: Default::default(), explicit_gradients: false, stretch: 0.0 };
    if slopes != Slopes::None {
        let ([a, b], [low, high]) = (ends(line), span.unwrap_or_default());
        place.slopes = slopes_by_rule(query, slopes, |at| Some(linear(line.segment.along(at))));
        if low < high {
            for (gradient, t) in gradients(line).into_iter().zip([low, high, low]).chain([(gradients(line)[0], high)]) {
                place.slopes.extend(slopes_by_rule(query, slopes, |at| Some(linear(t + (at - point).dot(gradient)))));
            }
            place.stretch = 4.0 * room(query, face) / a.distance(b);
        }
    }
    place
}
