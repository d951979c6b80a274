//! The kinds on offer, and what each makes of a drawing. Point i belongs to time i.

use egui::Color32;
use glam::DVec2;

use crate::Result;
use crate::curve::recipe::{AnyCurve, Kind, Recipe};
use crate::curve::{Bezier, Curve, Spline, Vector};
use crate::viewer::curves::points_file::Drawing;
use crate::viewer::theme;

/// Each kind with its colour and a line on what it does.
pub(super) const KINDS: [(Kind, [u8; 3], &str); 16] = [
    (Kind::Step, [170, 180, 200], "Holds each point until the next"),
    (Kind::Linear, [225, 225, 235], "Straight lines"),
    (Kind::Hermite, [90, 220, 160], "Cubics with a tangent at each point"),
    (Kind::CatmullRom, [70, 225, 220], "Each tangent is half the way between the point's neighbours"),
    (Kind::Centripetal, [240, 225, 110], "Catmull-Rom timed by the square roots of the distances: no loops or cusps"),
    (Kind::Chordal, [255, 205, 170], "Catmull-Rom timed by the distances"),
    (Kind::Cardinal, [190, 240, 200], "Catmull-Rom with tension"),
    (Kind::KochanekBartels, [255, 110, 100], "Catmull-Rom with tension, continuity and bias"),
    (Kind::Natural, [200, 185, 255], "C², with no second derivative at the ends"),
    (Kind::Clamped, [220, 130, 255], "C², with a tangent at each end"),
    (Kind::Periodic, [150, 225, 90], "C², and closed: it goes back to the first point"),
    (Kind::Monotone, [255, 150, 200], "No overshoot: between two points, x and y each go one way"),
    (Kind::Bezier, [86, 170, 255], "One polynomial, shaped by all the points"),
    (Kind::Nurbs, [250, 110, 170], "A B-spline whose points have weights"),
    (Kind::BSpline, [255, 170, 60], "Polynomials shaped by a few points each, from the first point to the last"),
    (Kind::UniformBSpline, [205, 160, 110], "A B-spline with even knots, which stops short of the ends"),
];

pub(super) fn color(kind: Kind) -> Color32 {
    KINDS.iter().find(|(own, ..)| *own == kind).map_or(theme::strong(), |&(_, color, _)| theme::legible(color))
}

/// Whether a kind heeds the tangent at one of `count` points.
pub(super) fn heeds_tangent(kind: Kind, index: usize, count: usize) -> bool {
    kind == Kind::Hermite || kind == Kind::Clamped && (index == 0 || index + 1 == count)
}

/// Whether the points only pull at a kind.
pub(super) fn has_control_polygon(kind: Kind) -> bool {
    matches!(kind, Kind::Bezier | Kind::BSpline | Kind::UniformBSpline | Kind::Nurbs)
}

fn times(drawing: &Drawing) -> Vec<f64> {
    (0..drawing.points.len()).map(|index| index as f64).collect()
}

pub(super) fn places(drawing: &Drawing) -> Vec<DVec2> {
    drawing.points.iter().map(|point| point.place).collect()
}

/// Each point's own, or else Catmull-Rom's.
pub(super) fn tangents(drawing: &Drawing) -> Vec<DVec2> {
    let Ok(smooth) = Spline::catmull_rom(&times(drawing), &places(drawing)) else { return Vec::new() };
    let points = drawing.points.iter().zip(times(drawing));
    points.map(|(point, time)| point.tangent.unwrap_or_else(|| smooth.derivative(time, 1))).collect()
}

/// Whether a kind heeds the drawing's knots.
pub(super) fn heeds_knots(kind: Kind) -> bool {
    Kind::heeding("knots").contains(&kind)
}

fn build<V: Vector>(drawing: &Drawing, kind: Kind, values: &[V], slopes: Vec<V>) -> Result<AnyCurve<V>> {
    let weights = drawing.points.iter().map(|point| point.weight).collect();
    let (degree, mut knots) = (drawing.possible_degree(), Vec::new());
    if !drawing.knots.is_empty() {
        knots = [vec![0.0; degree + 1], drawing.knots.clone(), vec![drawing.end(); degree + 1]].concat();
    }
    let recipe = Recipe { kind, tcb: drawing.tcb, slopes, degree: Some(degree), knots, weights };
    let (mut times, mut values) = (times(drawing), values.to_vec());
    if let (Kind::Periodic, [first, .., last]) = (kind, &drawing.points[..]) {
        // One more span closes the loop, unless the last point does.
        times.extend((first.place != last.place).then_some(drawing.end() + 1.0));
        values.truncate(times.len() - 1);
        values.push(values[0]);
    }
    recipe.build(&times, &values)
}

pub(super) fn curve(drawing: &Drawing, kind: Kind) -> Result<AnyCurve<DVec2>> {
    build(drawing, kind, &places(drawing), tangents(drawing))
}

/// The share that a point or its tangent has in a curve, at each time.
pub(super) struct Basis {
    pub point: usize,
    pub of_tangent: bool,
    pub share: AnyCurve<f64>,
}

/// The curves that come of a one among zeros. There are none for a kind that is not linear in its points.
pub(super) fn basis(drawing: &Drawing, kind: Kind) -> Option<Vec<Basis>> {
    if matches!(kind, Kind::Centripetal | Kind::Chordal | Kind::Monotone) {
        return None;
    }
    let count = drawing.points.len();
    let of = |point: usize, of_tangent: bool| {
        let unit = |wanted: bool| (0..count).map(|index| f64::from(wanted && index == point)).collect::<Vec<_>>();
        Some(Basis { point, of_tangent, share: build(drawing, kind, &unit(!of_tangent), unit(of_tangent)).ok()? })
    };
    let tangents = (0..count).filter(|&point| heeds_tangent(kind, point, count)).map(|point| of(point, true));
    tangents.chain((0..count).map(|point| of(point, false))).collect()
}

/// The rows of de Casteljau's construction: of a Bézier curve, or of the cubic between two points that holds `time`.
pub(super) fn construction(
    drawing: &Drawing,
    kind: Kind,
    curve: &AnyCurve<DVec2>,
    time: f64,
) -> Option<Vec<Vec<DVec2>>> {
    let end = *curve.domain().end();
    match kind {
        Kind::Bezier => Some(Bezier::new(places(drawing)).ok()?.construction(time / end)),
        _ if kind == Kind::Step || has_control_polygon(kind) => None,
        _ => {
            let from = time.floor().min(end - 1.0);
            let ends = |order| [from, (from + 1.0).next_down()].map(|time| curve.derivative(time, order));
            Some(Bezier::from_hermite(ends(0), ends(1)).ok()?.construction(time - from))
        }
    }
}

/// A derivative along a whole curve, with its times. Both sides of each point are there, since it may jump.
pub(super) fn samples<V: Vector>(curve: &AnyCurve<V>, order: usize) -> impl Iterator<Item = (f64, V)> {
    let spans = *curve.domain().end() as u32;
    let steps = (240 / spans.max(1)).max(12);
    let span = move |from: u32| {
        let inner = (0..steps).map(move |step| f64::from(from) + f64::from(step) / f64::from(steps));
        inner.chain([f64::from(from + 1).next_down()])
    };
    (0..spans).flat_map(span).chain([spans.into()]).map(move |time| (time, curve.derivative(time, order)))
}
