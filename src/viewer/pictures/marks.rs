//! What is painted over the pictures: the pinned pixel, the one under the pointer, the magnifier and a warning.

use egui::{Align2, Color32, FontId, Painter, Rect, Stroke, StrokeKind, Vec2, vec2};

use crate::scene::Image;
use crate::viewer::layout::HEADER_HEIGHT;
use crate::viewer::theme;

/// It lies on the picture, so it is the same in both themes.
const PIN: Color32 = Color32::from_rgb(190, 255, 90);

/// Frames the pinned pixel, large enough to be found at any zoom.
pub(super) fn paint_pin(painter: &Painter, square: Rect) {
    let frame = Rect::from_center_size(square.center(), (square.size() + Vec2::splat(4.0)).max(Vec2::splat(9.0)));
    painter.rect_stroke(frame, 0.0, Stroke::new(5.0, Color32::BLACK), StrokeKind::Outside);
    painter.rect_stroke(frame.expand(1.0), 0.0, Stroke::new(3.0, PIN), StrokeKind::Outside);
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

/// Shows the pixels round one, enlarged, beside its `square`.
pub(super) fn paint_magnifier(painter: &Painter, square: Rect, [x, y]: [u32; 2], image: &Image) {
    const REACH: i32 = 6;
    const SIDE: f32 = 11.0;

    let half = (REACH as f32 + 0.5) * SIDE;
    let room = painter.clip_rect().shrink(half + 4.0);
    let above = if square.top() - half - 16.0 < room.top() { 1.0 } else { -1.0 };
    let center = (square.center() + vec2(0.0, above * (half + 16.0))).max(room.min).min(room.max).round();
    let cell = |way: Vec2| Rect::from_center_size(center + way * SIDE, Vec2::splat(SIDE));
    painter.rect_filled(Rect::from_center_size(center, Vec2::splat(2.0 * half + 4.0)), 3.0, Color32::GRAY);
    let mut mesh = egui::Mesh::default();
    for (right, down) in (-REACH..=REACH).flat_map(|right| (-REACH..=REACH).map(move |down| (right, down))) {
        let pixel = x.checked_add_signed(right).zip(y.checked_add_signed(down));
        if let Some((x, y)) = pixel.filter(|&(x, y)| x < image.size()[0] && y < image.size()[1]) {
            let [r, g, b, a] = image.pixel(x, y);
            mesh.add_colored_rect(cell(vec2(right as f32, down as f32)), Color32::from_rgba_unmultiplied(r, g, b, a));
        }
    }
    painter.add(mesh);
    paint_probe(painter, cell(Vec2::ZERO), [x, y], None);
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
