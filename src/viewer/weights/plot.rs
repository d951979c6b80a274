//! Places the figure's plane in the window, and draws lines and labels on it.

use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Stroke, vec2};
use glam::{DVec2, dvec2};

use crate::viewer::theme;

pub(super) struct Plot {
    pub painter: Painter,
    /// The part of the window that the bounds take.
    pub rect: Rect,
    low: DVec2,
    /// Points of the window to a unit of the plane.
    pub scale: f32,
}

impl Plot {
    /// Fits `bounds` into the middle of `room`, with y up.
    pub fn new(painter: Painter, room: Rect, [low, high]: [DVec2; 2]) -> Self {
        let size = vec2((high.x - low.x) as f32, (high.y - low.y) as f32);
        let scale = (room.size() / size).min_elem();
        Self { painter, rect: Rect::from_center_size(room.center(), size * scale), low, scale }
    }

    pub fn to_window(&self, point: DVec2) -> Pos2 {
        let offset = (point - self.low).as_vec2();
        self.rect.left_bottom() + vec2(offset.x, -offset.y) * self.scale
    }

    pub fn to_plane(&self, position: Pos2) -> DVec2 {
        let offset = (position - self.rect.left_bottom()) / self.scale;
        self.low + dvec2(offset.x.into(), (-offset.y).into())
    }

    pub fn line(&self, from: DVec2, to: DVec2, stroke: Stroke) {
        self.painter.line_segment([self.to_window(from), self.to_window(to)], stroke);
    }

    /// Draws edge by edge, since the mitre of a sliver would be a long spike.
    pub fn outline(&self, polygon: &[DVec2], stroke: Stroke) {
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            self.line(from, to, stroke);
        }
    }

    /// Fills a convex polygon.
    pub fn fill(&self, polygon: &[DVec2], color: Color32) {
        let mut mesh = Mesh::default();
        polygon.iter().for_each(|&point| mesh.colored_vertex(self.to_window(point), color));
        (2..polygon.len() as u32).for_each(|index| mesh.add_triangle(0, index - 1, index));
        self.painter.add(mesh);
    }

    /// Writes on a plain ground, moved if need be to stay in view.
    pub fn label(&self, center: Pos2, text: String, color: Color32) {
        let galley = self.painter.layout_no_wrap(text, FontId::monospace(11.0), color);
        let room = self.painter.clip_rect().shrink2(galley.size() / 2.0 + vec2(5.0, 3.0));
        let rect = Align2::CENTER_CENTER.anchor_size(center.max(room.min).min(room.max), galley.size());
        self.painter.rect_filled(rect.expand2(vec2(3.0, 1.0)), 3.0, theme::backdrop().gamma_multiply(0.8));
        self.painter.galley(rect.min, galley, color);
    }
}

/// The mean of a polygon's corners.
pub(super) fn middle(polygon: &[DVec2]) -> DVec2 {
    polygon.iter().sum::<DVec2>() / polygon.len() as f64
}

/// A number with so many decimals, or with an exponent where that would be long or would show nothing of it.
pub(super) fn number_text(number: f64, decimals: usize) -> String {
    let least = libm::exp10(1.0 - decimals as f64).min(0.01);
    if number == 0.0 || (least..1e5).contains(&number.abs()) {
        format!("{number:.decimals$}")
    } else {
        format!("{number:.decimals$e}")
    }
}
