//! Fills the panes, and hands them the pointer.

use egui::{CursorIcon, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::canvas::{Canvas, GRID_FROM};
use super::panes::{MOST_PANES, Overrides, Pane, Source, compared};
use super::slots::{Slot, grid, wipe};
use super::worker::{Drawn, Outcome};
use super::zoom::Port;
use super::{Pictures, header, legend, marks};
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
                Some(picture) if picture.source == Source::Image => {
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
            painter.rect_filled(slot.body, 0.0, theme::panel());
            match outcome(drawn.as_ref(), index, pane) {
                None => layout::explain(ui, slot.shown, "Drawing…", theme::muted()),
                Some(Err(reason)) => layout::explain(ui, slot.shown, reason, theme::error()),
                Some(Ok(pixels)) => {
                    let comparison = drawn.as_ref().and_then(|drawn| drawn.differences[index].as_deref());
                    let causes = comparison.and_then(|comparison| comparison.verdict()).map(|verdict| &verdict.image);
                    stage.canvases[index].paint(&painter, causes.unwrap_or(pixels), &port, placement);
                    gestures.paint_corners(&painter, placement, document);
                    if let Some(comparison) = comparison {
                        // A hole in the grid, if there is one beside the pane, keeps the legend off the picture.
                        let beside = slot.header.union(slot.body).translate(vec2(slot.body.width() + PANE_GAP, 0.0));
                        if !wiping && index + 1 == slots.len() && area.contains(beside.center()) {
                            legend::show_as_pane(ui, slots.len(), beside, comparison);
                        } else {
                            legend::show_over(ui, index, slot.shown, comparison);
                        }
                    }
                    if let Some(pixel) = inspector.pinned {
                        marks::paint_pin(&painter, placement.square(pixel));
                    }
                    let zoomed = placement.scale > port.fit() || placement.pixel_side() >= GRID_FROM;
                    if let Some(pixel @ [x, y]) = stage.hovered.filter(|_| zoomed) {
                        let color = comparison.is_none().then(|| pixels.pixel(x, y));
                        marks::paint_probe(&painter, placement.square(pixel), pixel, color);
                    }
                }
            }
        }
        if wiping {
            stage.show_divider(ui, slots[0].body);
        }
        if let Some(warning) = drawn.as_ref().and_then(|drawn| drawn.warnings.first()) {
            marks::paint_warning(&ui.painter_at(area), warning);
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
        ui.painter().vline(center.x, body.y_range(), Stroke::new(2.0, theme::warning()));
        ui.painter().circle(center, 8.0, theme::panel(), Stroke::new(2.0, theme::warning()));
    }
}
