//! Lays the panes out, side by side or under a wipe, and fills them.

use egui::{Align2, Color32, CursorIcon, FontId, Painter, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};

use super::canvas::{Canvas, GRID_FROM};
use super::panes::{MOST_PANES, Overrides, Pane, Renderer, compared};
use super::worker::{Drawn, Outcome};
use super::zoom::Port;
use super::{Pictures, header, legend};
use crate::viewer::layout::{self, HEADER_HEIGHT, PANE_GAP};
use crate::viewer::theme;

/// What the panes remember between frames.
pub(super) struct Stage {
    /// The first two panes share the stage, one to each side of a divider.
    pub wipe: bool,
    /// The divider's place, from 0 at the left to 1.
    divider: f32,
    /// Where the first pane was last drawn.
    pub port: Option<Port>,
    /// The pixel under the pointer.
    pub hovered: Option<[u32; 2]>,
    pub hovered_pane: Option<usize>,
    canvases: [Canvas; MOST_PANES],
}

impl Default for Stage {
    fn default() -> Self {
        Self { wipe: false, divider: 0.5, port: None, hovered: None, hovered_pane: None, canvases: Default::default() }
    }
}

/// The parts of the window that belong to one pane.
struct Slot {
    header: Rect,
    /// Where the image is placed.
    body: Rect,
    /// The part of the body that shows.
    shown: Rect,
}

/// Slots in rows, as many to a row as makes the images largest.
fn grid(area: Rect, count: usize, image: Vec2) -> Vec<Slot> {
    let cell =
        |columns: usize| (area.size() + Vec2::splat(PANE_GAP)) / vec2(columns as f32, count.div_ceil(columns) as f32);
    let merit = |columns: usize| {
        // A grid with a hole in it has to be much better to be worth it.
        let fullness = if count.is_multiple_of(columns) { 1.0 } else { 0.8 };
        ((cell(columns) - vec2(PANE_GAP, PANE_GAP + HEADER_HEIGHT)) / image).min_elem() * fullness
    };
    let columns = (1..=count).max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(1);
    let slot = |index: usize| {
        let corner = area.min + cell(columns) * vec2((index % columns) as f32, (index / columns) as f32);
        let whole = Rect::from_min_size(corner.round(), (cell(columns) - Vec2::splat(PANE_GAP)).floor());
        let (header, body) = whole.split_top_bottom_at_y(whole.top() + HEADER_HEIGHT);
        Slot { header, body, shown: body }
    };
    (0..count).map(slot).collect()
}

fn wipe(area: Rect, divider: f32) -> Vec<Slot> {
    let (header, body) = area.split_top_bottom_at_y(area.top() + HEADER_HEIGHT);
    let (headers, halves) = (header.split_left_right_at_fraction(0.5), body.split_left_right_at_fraction(divider));
    vec![Slot { header: headers.0, body, shown: halves.0 }, Slot { header: headers.1, body, shown: halves.1 }]
}

impl Pictures {
    pub(super) fn show_stage(&mut self, ui: &mut Ui) {
        let area = ui.available_rect_before_wrap();
        let Self {
            document: Some(document),
            arrangement,
            gestures,
            stage,
            drawn,
            inspector,
            timeline,
            image: user_image,
            ..
        } = self
        else {
            return;
        };
        if area.height() < 2.0 * HEADER_HEIGHT || area.width() < 2.0 * HEADER_HEIGHT {
            return;
        }
        // Until a new scene has been drawn, the images on show are the old one's.
        let size = drawn.as_ref().map_or(document.scene().size, |drawn| drawn.job.scene.size);
        let image = vec2(size[0] as f32, size[1] as f32);
        let wiping = stage.wipe && arrangement.panes.len() > 1;
        let slots = if wiping { wipe(area, stage.divider) } else { grid(area, arrangement.panes.len(), image) };
        let pixels_per_point = ui.pixels_per_point();
        let port = |slot: &Slot| Port { rect: slot.body, pixels_per_point, image };
        stage.port = slots.first().map(port);

        (stage.hovered, stage.hovered_pane) = (None, None);
        for (index, slot) in slots.iter().enumerate() {
            let response = ui.interact(slot.shown, ui.scope_id().with(("pane", index)), Sense::CLICK | Sense::DRAG);
            gestures.handle(ui, &response, &port(slot), document);
            if let Some(pointer) = response.hover_pos().filter(|_| !gestures.is_dragging()) {
                stage.hovered = gestures.zoom.place(&port(slot)).pixel_at(pointer, image);
                stage.hovered_pane = Some(index);
            }
            let clicked = release_position(ui).filter(|_| response.clicked());
            if let Some(pixel) = clicked.and_then(|at| gestures.zoom.place(&port(slot)).pixel_at(at, image)) {
                inspector.click(pixel);
                timeline.set_playing(false);
                ui.ctx().request_repaint();
            }
        }

        let (pair, closable) = (compared(&arrangement.panes), arrangement.panes.len() > 1);
        let mut closed = None;
        for (index, (slot, pane)) in slots.iter().zip(&mut arrangement.panes).enumerate() {
            let summary = match pane.picture() {
                Some(picture) if picture.renderer == Renderer::User => {
                    let name = user_image.as_ref().and_then(|image| image.path.file_name());
                    name.unwrap_or_default().to_string_lossy().into_owned()
                }
                Some(_) => {
                    let interpolation = arrangement.shared.interpolation.or(Some(document.scene().interpolation));
                    pane.overrides.or(Overrides { interpolation, ..Overrides::default() }).describe()
                }
                None => format!("{} and {} {}", pair[0].describe(), pair[1].describe(), pane.overrides.describe()),
            };
            if header::show(&mut layout::pane_header(ui, index, slot.header), pane, &summary, closable) {
                closed = Some(index);
            }

            let (painter, port) = (ui.painter_at(slot.shown), port(slot));
            let placement = gestures.zoom.place(&port);
            painter.rect_filled(slot.body, 0.0, theme::PANEL);
            match outcome(drawn.as_ref(), index, pane) {
                None => layout::explain(ui, slot.shown, "Drawing…", theme::QUIET),
                Some(Err(reason)) => layout::explain(ui, slot.shown, reason, theme::ERROR),
                Some(Ok(pixels)) => {
                    let comparison = drawn.as_ref().and_then(|drawn| drawn.differences[index].as_deref());
                    let causes = comparison.and_then(|comparison| comparison.verdict()).map(|verdict| &verdict.image);
                    stage.canvases[index].paint(&painter, causes.unwrap_or(pixels), &port, placement);
                    if let Some(comparison) = comparison {
                        // A hole in the grid, if there is one beside the pane, keeps the legend off the picture.
                        let beside = slot.shown.translate(vec2(slot.shown.width() + PANE_GAP, 0.0));
                        let free = !wiping && index + 1 == slots.len() && area.contains(beside.center());
                        legend::show(ui, index, if free { beside } else { slot.shown }, comparison);
                    }
                    gestures.paint_corners(&painter, placement, document);
                    if let Some([x, y]) = inspector.pinned {
                        let square = Rect::from_min_size(pos2(x as f32, y as f32), Vec2::splat(1.0));
                        paint_pin(&painter, placement.rect_to_window(square));
                    }
                    if let Some([x, y]) =
                        stage.hovered.filter(|_| placement.scale > port.fit() || placement.pixel_side() >= GRID_FROM)
                    {
                        let square = Rect::from_min_size(pos2(x as f32, y as f32), Vec2::splat(1.0));
                        paint_probe(
                            &painter,
                            placement.rect_to_window(square),
                            [x, y],
                            comparison.is_none().then(|| pixels.pixel(x, y)),
                        );
                    }
                }
            }
        }
        if wiping {
            stage.show_divider(ui, slots[0].body);
        }
        if let Some(warning) = drawn.as_ref().and_then(|drawn| drawn.warnings.first()) {
            paint_warning(&ui.painter_at(area), warning);
        }
        if let Some(index) = closed {
            arrangement.panes.remove(index);
        }
    }
}

/// Where a button was let go. On a slow driver, the pointer may have moved on within the same frame.
fn release_position(ui: &Ui) -> Option<egui::Pos2> {
    ui.input(|input| {
        input.events.iter().rev().find_map(|event| match *event {
            egui::Event::PointerButton { pos, pressed: false, .. } => Some(pos),
            _ => None,
        })
    })
}

/// The latest image of a pane, unless it came from another source than the pane now names.
fn outcome<'a>(drawn: Option<&'a Drawn>, index: usize, pane: &Pane) -> Option<&'a Outcome> {
    let drawn = drawn?;
    drawn.images.get(index).filter(|_| drawn.job.panes[index].source == pane.source)
}

impl Stage {
    fn show_divider(&mut self, ui: &Ui, body: Rect) {
        let center = pos2(body.lerp_inside(vec2(self.divider, 0.0)).x, body.center().y);
        let grip = Rect::from_center_size(center, vec2(20.0, body.height()));
        let response = ui.interact(grip, ui.scope_id().with("divider"), Sense::DRAG);
        if let Some(pointer) = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
            self.divider = ((pointer.x - body.left()) / body.width()).clamp(0.01, 0.99);
        }
        ui.painter().vline(center.x, body.y_range(), Stroke::new(2.0, theme::WARNING));
        ui.painter().circle(center, 8.0, theme::PANEL, Stroke::new(2.0, theme::WARNING));
    }
}

/// Frames the pinned pixel, large enough to be found at any zoom.
fn paint_pin(painter: &Painter, square: Rect) {
    let frame = Rect::from_center_size(square.center(), (square.size() + Vec2::splat(4.0)).max(Vec2::splat(9.0)));
    painter.rect_stroke(frame, 0.0, Stroke::new(5.0, Color32::BLACK), StrokeKind::Outside);
    painter.rect_stroke(frame.expand(1.0), 0.0, Stroke::new(3.0, theme::PIN), StrokeKind::Outside);
}

/// Outlines the pixel under the pointer, and gives its value at the foot of the pane.
fn paint_probe(painter: &Painter, square: Rect, [x, y]: [u32; 2], color: Option<[u8; 4]>) {
    painter.rect_stroke(square, 0.0, Stroke::new(3.0, Color32::BLACK), StrokeKind::Outside);
    painter.rect_stroke(square.expand(1.0), 0.0, Stroke::new(1.0, Color32::WHITE), StrokeKind::Outside);
    let Some([r, g, b, a]) = color else { return };
    let text = format!("{x}, {y}   RGBA {r:3} {g:3} {b:3} {a:3}");
    let galley = painter.layout_no_wrap(text, FontId::monospace(12.0), theme::TEXT);
    let label = Align2::CENTER_BOTTOM.anchor_size(painter.clip_rect().center_bottom() - vec2(0.0, 12.0), galley.size());
    paint_label(painter, label, galley);
}

/// Lies over the panes, since moving them would pull a dragged corner from under the pointer.
fn paint_warning(painter: &Painter, text: &str) {
    let area = painter.clip_rect();
    let galley = painter.layout(text.to_owned(), FontId::proportional(13.0), theme::WARNING, area.width() - 40.0);
    let label = Align2::CENTER_TOP.anchor_size(area.center_top() + vec2(0.0, HEADER_HEIGHT + 12.0), galley.size());
    paint_label(painter, label, galley);
}

fn paint_label(painter: &Painter, rect: Rect, text: std::sync::Arc<egui::Galley>) {
    painter.rect_filled(rect.expand2(vec2(8.0, 5.0)), 4.0, theme::BACKDROP);
    painter.galley(rect.min, text, theme::TEXT);
}
