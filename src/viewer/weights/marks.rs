//! What is drawn over a field: edges, the hull, the walk, the sites and the probe.

use egui::{Color32, Shape, Stroke, vec2};
use glam::DVec2;

use super::figure::{Figure, Kind};
use super::method::Model;
use super::plot::{Plot, middle};
use super::{areas, field};
use crate::viewer::theme;

pub(super) fn paint_triangles(plot: &Plot, model: &Model) {
    let width = if model.figure.is_large() { 0.5 } else { 1.2 };
    for &triangle in model.triangles() {
        plot.outline(&model.corners(triangle), Stroke::new(width, theme::backdrop()));
    }
}

pub(super) fn paint_hull(plot: &Plot, model: &Model) {
    let Some(samples) = &model.samples else { return };
    let mut ring: Vec<_> = samples.hull().iter().map(|&index| plot.to_window(samples.points()[index])).collect();
    ring.extend(ring.first().copied());
    if ring.len() > 2 {
        plot.painter.extend(Shape::dashed_line(&ring, Stroke::new(1.5, theme::text()), 6.0, 4.0));
    }
}

/// Draws the triangles that a walk from `start` to `probe` visits, and a path through them.
pub(super) fn paint_walk(plot: &Plot, model: &Model, start: DVec2, probe: DVec2) {
    let Some(triangulation) = model.triangulation() else { return };
    let first = triangulation.walk(0, start).last().copied().unwrap_or_default();
    let visited: Vec<_> =
        triangulation.walk(first, probe).iter().map(|&index| model.corners(model.triangles()[index])).collect();
    visited.iter().for_each(|triangle| plot.fill(triangle, theme::strong().gamma_multiply(0.12)));
    // The first triangle is stood for by the start, and the last by the probe if it holds it.
    let shown = visited.len().saturating_sub(model.find(probe).is_some().into());
    let stops = visited.iter().take(shown).skip(1).map(|triangle| middle(triangle));
    let path: Vec<_> = [start].into_iter().chain(stops).chain([probe]).collect();
    for stroke in [Stroke::new(4.0, theme::backdrop()), Stroke::new(2.0, theme::warning())] {
        for step in path.windows(2) {
            plot.line(step[0], step[1], stroke);
            plot.painter.circle_filled(plot.to_window(step[0]), stroke.width / 2.0 + 2.5, stroke.color);
        }
    }
    plot.painter.circle(plot.to_window(start), 6.0, theme::warning(), Stroke::new(1.5, theme::backdrop()));
    plot.label(plot.to_window(start) + vec2(0.0, 17.0), "start".into(), theme::warning());
}

pub(super) fn paint_sites(plot: &Plot, figure: &Figure) {
    let points = figure.points();
    if figure.kind != Kind::Samples {
        plot.outline(&points, Stroke::new(2.0, theme::text()));
    }
    let range = figure.range();
    for (index, site) in figure.sites.iter().enumerate() {
        let (center, fill) = (plot.to_window(site.point), field::color(site.value, range));
        if figure.is_large() {
            let radius = (0.12 * plot.rect.width() / (points.len() as f32).sqrt()).clamp(1.2, 3.0);
            plot.painter.circle(center, radius, fill, Stroke::new(0.8, theme::strong()));
            continue;
        }
        let (radius, away) = match figure.kind {
            Kind::Samples => (4.0, vec2(0.7, -0.7)),
            _ => (6.0, (center - plot.to_window(middle(&points))).normalized()),
        };
        plot.painter.circle_filled(center, radius + 2.5, theme::backdrop());
        plot.painter.circle(center, radius, fill, Stroke::new(1.5, theme::strong()));
        plot.label(center + away * 19.0, figure.name(index), areas::tint(figure, index));
    }
}

pub(super) fn paint_probe(plot: &Plot, probe: DVec2) {
    let center = plot.to_window(probe);
    for stroke in [Stroke::new(4.0, Color32::BLACK), Stroke::new(2.0, Color32::WHITE)] {
        for arm in [vec2(13.0, 0.0), vec2(0.0, 13.0)] {
            plot.painter.line_segment([center - arm, center + arm], stroke);
        }
    }
    plot.painter.circle(center, 6.0, theme::pin(), Stroke::new(2.0, Color32::BLACK));
}
