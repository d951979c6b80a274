//! Weights drawn as areas: parts of a triangle or of the unit square, and discs round samples.

use egui::{Align2, Color32, FontId, Painter, Rect, Stroke};
use glam::{DVec2, dvec2};

use super::figure::{FEW_SAMPLES, Figure, Kind};
use super::method::{Found, Method, Model};
use super::plot::{Plot, middle};
use crate::viewer::theme;

const SQUARE: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

/// The radius of a disc of weight one, in units of the plot.
const WHOLE_DISC: f32 = 0.9;

/// The colour of a site's name, bar and area.
pub(super) fn tint(figure: &Figure, index: usize) -> Color32 {
    let corners = [
        theme::accent(),
        theme::legible([255, 176, 102]),
        theme::legible([208, 160, 255]),
        theme::legible([110, 222, 196]),
    ];
    if figure.kind == Kind::Samples { theme::accent() } else { corners[index] }
}

/// A polygon whose signed area, over that of the whole, is a corner's weight.
struct Part {
    corner: usize,
    weight: f64,
    polygon: Vec<DVec2>,
}

/// The whole shape and its parts, each of which lies opposite its corner. Samples have none.
fn parts(model: &Model, found: &Found) -> Option<(Vec<DVec2>, Vec<Part>)> {
    let (whole, polygons): (Vec<_>, Vec<_>) = match *found {
        Found::Triangle(weights, corners) => {
            let whole @ [a, b, c] = model.corners(corners);
            let point = weights.apply(whole);
            (whole.into(), vec![vec![point, b, c], vec![point, c, a], vec![point, a, b]])
        }
        Found::Square(uv) => {
            let rectangle = |far: DVec2| vec![uv, dvec2(far.x, uv.y), far, dvec2(uv.x, far.y)];
            (SQUARE.into(), SQUARE.map(|corner| rectangle(1.0 - corner)).into())
        }
        Found::Samples(..) => return None,
    };
    let parts = found.weights().into_iter().zip(polygons);
    Some((whole, parts.map(|((corner, weight), polygon)| Part { corner, weight, polygon }).collect()))
}

/// Draws the areas over the field.
pub(super) fn paint(plot: &Plot, model: &Model, probe: DVec2, found: &Found) {
    let stroke = Stroke::new(1.5, theme::strong());
    let Some((_, mut parts)) = parts(model, found) else {
        // Discs shrink with the distance between the samples.
        let room = model.figure.unit as f32 * (FEW_SAMPLES as f32 / model.figure.sites.len() as f32).sqrt().min(1.0);
        for (index, weight) in found.weights() {
            let center = plot.to_window(model.figure.sites[index].point);
            let radius = WHOLE_DISC * plot.scale * room * (weight.abs() as f32).sqrt();
            let color = if weight < 0.0 { theme::error() } else { theme::strong() };
            plot.painter.circle(center, radius, color.gamma_multiply(0.4), Stroke::new(1.0, color));
        }
        return;
    };
    if let Found::Square(_) = found {
        // Beyond the quad, a rectangle of (u, v) may reach over the horizon.
        if !model.interpolates(probe, found) {
            return;
        }
        for part in &mut parts {
            part.polygon = part.polygon.iter().filter_map(|&uv| model.on_quad(uv)).collect();
        }
    }
    for part in &parts {
        if part.weight < 0.0 {
            plot.fill(&part.polygon, theme::error().gamma_multiply(0.45));
        }
        plot.outline(&part.polygon, Stroke::new(3.0, theme::backdrop().gamma_multiply(0.5)));
        plot.outline(&part.polygon, stroke);
    }
    for Part { corner, weight, polygon } in &parts {
        let text = format!("{} {weight:.2}", model.figure.name(*corner));
        plot.label(plot.to_window(middle(polygon)), text, tint(&model.figure, *corner));
    }
    if model.method == Method::Hyperbolic {
        plot.painter.circle(plot.to_window(parts[0].polygon[0]), 5.0, theme::backdrop(), stroke);
    }
}

/// Draws the parts alone and to scale, in their corners' colours.
pub(super) fn paint_diagram(painter: Painter, room: Rect, model: &Model, found: &Found) {
    let Some((whole, mut parts)) = parts(model, found) else { return };
    let points = parts.iter().flat_map(|part| &part.polygon);
    let bounds = points.fold([DVec2::MAX, DVec2::MIN], |[low, high], &point| [low.min(point), high.max(point)]);
    let plot = Plot::new(painter, room, bounds);
    // Negative parts come last: they take back what the others have covered beyond the whole.
    parts.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    for part in &parts {
        let tint = tint(&model.figure, part.corner);
        let (fill, edge, ink) = match part.weight < 0.0 {
            true => (theme::panel().gamma_multiply(0.75), theme::error(), tint),
            false => (tint, theme::panel(), theme::backdrop()),
        };
        plot.fill(&part.polygon, fill);
        plot.outline(&part.polygon, Stroke::new(1.0, edge));
        if part.weight.abs() > 0.04 {
            let (center, name) = (plot.to_window(middle(&part.polygon)), model.figure.name(part.corner));
            plot.painter.text(center, Align2::CENTER_CENTER, name, FontId::monospace(12.0), ink);
        }
    }
    plot.outline(&whole, Stroke::new(1.0, theme::text()));
}
