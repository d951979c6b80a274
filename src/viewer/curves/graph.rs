//! A part of the plane in a part of the window, with its grid and what is drawn on it.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Ui, pos2};
use glam::{DVec2, dvec2};

use crate::curve::{Channel, Curve, Key};
use crate::viewer::{theme, ticks};

/// How far outside the graph a line is still drawn to its true place, in points.
const FAR: f64 = 1e5;

/// The room beside a graph for its numbers, in points.
const LEFT_MARGIN: f32 = 44.0;
const RIGHT_MARGIN: f32 = 10.0;

/// The lowest corner and the highest.
pub(super) type Bounds = [DVec2; 2];

/// The bounds of some points, widened on each side by a share of their size. They are never empty.
pub(super) fn around(points: impl IntoIterator<Item = DVec2>, margin: DVec2) -> Bounds {
    let corners = points.into_iter().filter(|point| point.is_finite()).map(|point| [point; 2]);
    let [low, high] = corners.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
    // Rounding alone must not fill a graph.
    let magnitude = low.abs().max(high.abs());
    let flat = (high - low).cmple(magnitude * 1e-12 + 1e-12);
    let room = DVec2::select(flat, (magnitude * 0.1).max(DVec2::ONE), (high - low) * margin);
    [low - room, high + room]
}

pub(super) struct Graph {
    pub painter: Painter,
    /// The part of the window that the bounds take.
    pub rect: Rect,
    pub bounds: Bounds,
}

impl Graph {
    /// Takes a pane's `body`, but for the room of the numbers. Nothing is drawn yet.
    pub fn new(ui: &Ui, body: Rect, bounds: Bounds) -> Self {
        let rect =
            Rect::from_min_max(body.min + egui::vec2(LEFT_MARGIN, 8.0), body.max - egui::vec2(RIGHT_MARGIN, 20.0));
        Self { painter: ui.painter_at(rect.expand(4.0)), rect, bounds }
    }

    /// A graph that shows all of some `lines` between two times, and zero.
    pub fn of_lines(ui: &Ui, body: Rect, [start, end]: [f64; 2], lines: &[(Vec<DVec2>, Stroke)]) -> Self {
        let points = lines.iter().flat_map(|(points, _)| points).copied().chain([dvec2(start, 0.0)]);
        let [low, high] = around(points, dvec2(0.0, 0.08));
        let graph = Self::new(ui, body, [low.with_x(start), high.with_x(end)]);
        graph.paint_grid(ui);
        lines.iter().for_each(|(points, stroke)| graph.path(points.iter().copied(), *stroke));
        graph
    }

    /// From the left edge to the right.
    pub fn times(&self) -> [f64; 2] {
        self.bounds.map(|corner| corner.x)
    }

    /// Points of the window to a unit of the plane. The window's y runs down.
    pub fn scale(&self) -> DVec2 {
        dvec2(self.rect.width().into(), (-self.rect.height()).into()) / (self.bounds[1] - self.bounds[0])
    }

    pub fn to_window(&self, point: DVec2) -> Pos2 {
        let offset = ((point - self.bounds[0]) * self.scale()).max(DVec2::splat(-FAR)).min(DVec2::splat(FAR));
        self.rect.left_bottom() + egui::vec2(offset.x as f32, offset.y as f32)
    }

    pub fn to_plane(&self, position: Pos2) -> DVec2 {
        let offset = position - self.rect.left_bottom();
        self.bounds[0] + dvec2(offset.x.into(), offset.y.into()) / self.scale()
    }

    pub fn paint_grid(&self, ui: &Ui) {
        let [low, high] = self.bounds;
        let zero = theme::control().lerp_to_gamma(theme::muted(), 0.3);
        let stroke = |value: f64| Stroke::new(1.0, if value == 0.0 { zero } else { theme::control() });
        let label = |value| ui.painter().layout_no_wrap(ticks::text(value), FontId::proportional(11.5), theme::muted());
        // A long number takes the place of the next, and none reaches out of the pane.
        let mut free = self.rect.left() - LEFT_MARGIN;
        for x in ticks::between(low.x, high.x, (self.rect.width() / 48.0).max(3.0) as u32) {
            let across = self.to_window(low.with_x(x)).x;
            self.painter.vline(across, self.rect.y_range(), stroke(x));
            let number = label(x);
            let place = Align2::CENTER_TOP.anchor_size(pos2(across, self.rect.bottom() + 4.0), number.size());
            if place.left() >= free && place.right() <= self.rect.right() + RIGHT_MARGIN {
                free = place.right() + 8.0;
                ui.painter().galley(place.min, number, theme::muted());
            }
        }
        let spacing = if self.rect.height() > 200.0 { 48.0 } else { 20.0 };
        for y in ticks::between(low.y, high.y, (self.rect.height() / spacing).max(3.0) as u32) {
            let down = self.to_window(low.with_y(y)).y;
            self.painter.hline(self.rect.x_range(), down, stroke(y));
            // One that is too long for the margin goes on into the graph.
            let number = label(y);
            let left = (self.rect.left() - 5.0 - number.size().x).max(self.rect.left() - LEFT_MARGIN + 1.0);
            ui.painter().galley(pos2(left, down - number.size().y / 2.0), number, theme::muted());
        }
    }

    pub fn path(&self, points: impl IntoIterator<Item = DVec2>, stroke: Stroke) {
        let mut positions: Vec<_> = points.into_iter().map(|point| self.to_window(point)).collect();
        positions.dedup();
        self.painter.add(Shape::line(positions, stroke));
    }

    pub fn dot(&self, point: DVec2, radius: f32, color: Color32) {
        self.painter.circle(self.to_window(point), radius, color, Stroke::new(1.5, theme::backdrop()));
    }

    /// A line from top to bottom.
    pub fn rule(&self, time: f64, color: Color32) {
        self.path(self.bounds.map(|corner| corner.with_x(time)), Stroke::new(1.0, color));
    }

    /// The end of a tangent.
    pub fn knob(&self, from: Pos2, to: Pos2, color: Color32, filled: bool) {
        self.painter.line_segment([from, to], Stroke::new(1.0, color));
        let (square, fill) =
            (Rect::from_center_size(to, egui::Vec2::splat(8.0)), if filled { color } else { theme::panel() });
        self.painter.rect(square, 1.0, fill, Stroke::new(1.3, color), egui::StrokeKind::Inside);
    }

    /// The indices of the keys in view, unless they are too dense to tell apart.
    pub fn keys_in_view(&self, channel: &Channel) -> Option<std::ops::Range<usize>> {
        let [first, end] = self.times().map(|time| channel.keys().partition_point(|key| key.time < time));
        (end.saturating_sub(first) as f32 <= self.rect.width() / 2.0).then_some(first..end.max(first))
    }

    /// A derivative of a channel across the graph: at each point of its width, and on both sides of each key.
    pub fn trace(&self, channel: &Channel, order: usize) -> Vec<DVec2> {
        let ([start, end], count) = (self.times(), self.rect.width().max(1.0) as u32);
        let mut times: Vec<_> = (0..=count).map(|i| start + (end - start) * f64::from(i) / f64::from(count)).collect();
        let keys: &[Key] = &channel.keys()[self.keys_in_view(channel).unwrap_or_default()];
        times.extend(keys.iter().flat_map(|key| [key.time.next_down(), key.time]));
        times.sort_by(f64::total_cmp);
        times.into_iter().map(|time| dvec2(time, channel.derivative(time, order))).collect()
    }
}
