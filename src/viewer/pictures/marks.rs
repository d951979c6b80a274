//! What is painted over the pictures: the pinned pixel, the one under the pointer, and a warning.

use egui::{Align2, Color32, FontId, Painter, Rect, Stroke, StrokeKind, Vec2, vec2};

use crate::viewer::layout::HEADER_HEIGHT;
use crate::viewer::theme;

/// Frames the pinned pixel, large enough to be found at any zoom.
pub(super) fn paint_pin(painter: &Painter, square: Rect) {
    let frame = Rect::from_center_size(square.center(), (square.size() + Vec2::splat(4.0)).max(Vec2::splat(9.0)));
    painter.rect_stroke(frame, 0.0, Stroke::new(5.0, Color32::BLACK), StrokeKind::Outside);
    painter.rect_stroke(frame.expand(1.0), 0.0, Stroke::new(3.0, theme::pin()), StrokeKind::Outside);
}

/// Outlines the pixel under the pointer, and gives its value at the foot of the pane.
pub(super) fn paint_probe(painter: &Painter, square: Rect, [x, y]: [u32; 2], color: Option<[u8; 4]>) {
    painter.rect_stroke(square, 0.0, Stroke::new(3.0, Color32::BLACK), StrokeKind::Outside);
    painter.rect_stroke(square.expand(1.0), 0.0, Stroke::new(1.0, Color32::WHITE), StrokeKind::Outside);
    let Some([r, g, b, a]) = color else { return };
    let text = format!("{x}, {y}   RGBA {r:3} {g:3} {b:3} {a:3}");
    let galley = painter.layout_no_wrap(text, FontId::monospace(12.0), theme::text());
    let label = Align2::CENTER_BOTTOM.anchor_size(painter.clip_rect().center_bottom() - vec2(0.0, 12.0), galley.size());
    paint_label(painter, label, galley);
}

/// Lies over the panes, since moving them would pull a dragged corner from under the pointer.
pub(super) fn paint_warning(painter: &Painter, text: &str) {
    let area = painter.clip_rect();
    let galley = painter.layout(text.to_owned(), FontId::proportional(13.0), theme::warning(), area.width() - 40.0);
    let label = Align2::CENTER_TOP.anchor_size(area.center_top() + vec2(0.0, HEADER_HEIGHT + 12.0), galley.size());
    paint_label(painter, label, galley);
}

fn paint_label(painter: &Painter, rect: Rect, text: std::sync::Arc<egui::Galley>) {
    painter.rect_filled(rect.expand2(vec2(8.0, 5.0)), 4.0, theme::backdrop());
    painter.galley(rect.min, text, theme::text());
}
