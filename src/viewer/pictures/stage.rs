//! Fills the panes, and hands them the pointer.

use std::sync::Arc;

use egui::{Align2, CursorIcon, FontId, Rect, Sense, Stroke, Ui, Vec2, pos2, vec2};

use super::canvas::{Canvas, GRID_FROM};
use super::comparison::Verdict;
use super::document::Document;
use super::panes::{MOST_PANES, Overrides, Pane, Source, compared, judges_user_image, name_pair};
use super::slots::{Slot, grid, wipe};
use super::worker::{Drawn, Outcome};
use super::zoom::Port;
use super::{Pictures, header, legend, marks};
use crate::compare::Cause;
use crate::scene::{Image, limits};
use crate::viewer::layout::{self, HEADER_HEIGHT};
use crate::viewer::theme;

/// What the panes remember between frames.
pub(super) struct Stage {
    /// The first two panes share the stage, one to each side of a divider.
    pub wipe: bool,
    /// The divider's place, from 0 at the left to 1.
    divider: f32,
    pub magnifier: bool,
    /// The only cause that a difference shows.
    pub isolated: Option<Cause>,
    /// A picture of all the causes, one of them, and the picture of that one.
    isolation: Option<(Arc<Image>, Cause, Arc<Image>)>,
    /// Where the first pane was last drawn.
    pub port: Option<Port>,
    /// The pixel under the pointer.
    pub hovered: Option<[u32; 2]>,
    pub hovered_pane: Option<usize>,
    canvases: [Canvas; MOST_PANES],
}

impl Default for Stage {
    fn default() -> Self {
        Self {
            wipe: false,
            divider: 0.5,
            magnifier: false,
            isolated: None,
            isolation: None,
            port: None,
            hovered: None,
            hovered_pane: None,
            canvases: Default::default(),
        }
    }
}

fn extent([width, height]: [u32; 2]) -> Vec2 {
    vec2(width as f32, height as f32)
}

impl Pictures {
    pub(super) fn show_stage(&mut self, ui: &mut Ui, area: Rect, document: &mut Document) {
        if area.height() < 2.0 * HEADER_HEIGHT || area.width() < 2.0 * HEADER_HEIGHT {
            return;
        }
        let count = self.arrangement.panes.len();
        let wiping = self.stage.wipe && count > 1;
        let slots =
            if wiping { wipe(area, self.stage.divider) } else { grid(area, count, extent(document.scene().size)) };
        let pixels_per_point = ui.pixels_per_point();
        self.choose_size(document, slots[0].body.size() * pixels_per_point);

        // Until a new scene has been drawn, the images on show are the old one's.
        let image = extent(self.drawn.as_ref().map_or(document.shown(), |drawn| &drawn.job.scene).size);
        let port = |slot: &Slot| Port { rect: slot.body, pixels_per_point, image };
        self.stage.port = slots.first().map(port);
        (self.stage.hovered, self.stage.hovered_pane) = (None, None);
        for (index, slot) in slots.iter().enumerate() {
            self.take_pointer(ui, index, slot, &port(slot), document);
        }
        for (index, slot) in slots.iter().enumerate() {
            self.paint_pane(ui, index, slot, &port(slot), document);
        }
        if wiping {
            self.stage.show_divider(ui, slots[0].body);
        }
        self.show_headers(ui, &slots, document);
        let endless = self.endless.as_ref().map(|(_, error)| error.to_string());
        let warning = endless.as_ref().or(self.remark.as_ref().map(|(text, _)| text));
        if let Some(warning) = warning.or(self.drawn.as_ref().and_then(|drawn| drawn.warnings.first())) {
            marks::paint_warning(&ui.painter_at(area), warning);
        }
    }

    /// Pictures have as many pixels as their `pane`, unless something pins their size.
    fn choose_size(&mut self, document: &mut Document, pane: Vec2) {
        self.gestures.camera_is_held = judges_user_image(&self.arrangement.panes);
        if document.scene().presentation.sized || self.gestures.camera_is_held {
            document.set_size(None);
        } else if self.inspector.pinned.is_none() && self.gestures.zoom.fits() {
            // A pixel that is looked at must stay the same pixel when a panel opens beside it.
            let size = [pane.x, pane.y].map(|side| (side as u32).max(1));
            document.set_size(Some(size).filter(|&[width, height]| limits::check_image_size(width, height).is_ok()));
        }
    }

    fn take_pointer(&mut self, ui: &Ui, index: usize, slot: &Slot, port: &Port, document: &mut Document) {
        let response = ui.interact(slot.shown, ui.scope_id().with(("pane", index)), Sense::CLICK | Sense::DRAG);
        self.gestures.handle(ui, &response, port, document);
        let pixel_at = |point| self.gestures.zoom.place(port).pixel_at(point, port.image);
        if let Some(pointer) = response.hover_pos().filter(|_| !self.gestures.is_dragging()) {
            (self.stage.hovered, self.stage.hovered_pane) = (pixel_at(pointer), Some(index));
        }
        if let Some(pixel) = release_position(ui).filter(|_| response.clicked()).and_then(pixel_at) {
            // The picture that was clicked stays, even if one of another size is on its way.
            document.set_size(Some([port.image.x as u32, port.image.y as u32]));
            self.inspector.click(pixel);
            self.timeline.set_playing(false);
            ui.ctx().request_repaint();
        }
    }

    fn paint_pane(&mut self, ui: &mut Ui, index: usize, slot: &Slot, port: &Port, document: &mut Document) {
        let Self { arrangement, gestures, stage, drawn, inspector, .. } = self;
        let (painter, placement) = (ui.painter_at(slot.shown), gestures.zoom.place(port));
        painter.rect_filled(slot.body, 0.0, theme::panel());
        let pixels = match outcome(drawn.as_ref(), index, &arrangement.panes[index]) {
            None => return layout::explain(ui, slot.shown, "Drawing…", theme::muted()),
            Some(Err(reason)) => return layout::explain(ui, slot.shown, reason, theme::error()),
            Some(Ok(pixels)) => pixels,
        };
        let comparison = drawn.as_ref().and_then(|drawn| drawn.differences[index].as_deref());
        let verdict = comparison.and_then(|comparison| comparison.verdict());
        let pixels = verdict.map_or_else(|| pixels.clone(), |verdict| stage.causes(verdict));
        stage.canvases[index].paint(&painter, &pixels, port, placement);

        match inspector.pinned_anatomy().filter(|_| index == 0 && !gestures.is_dragging()) {
            Some(anatomy) => anatomy.paint(&painter, placement),
            None if self.presenting => {}
            None => gestures.paint_corners(&painter, placement, document),
        }
        if let Some(comparison) = comparison {
            legend::show(ui, index, slot.shown, comparison, &mut stage.isolated);
        }
        if let Some(pixel) = inspector.pinned {
            marks::paint_pin(&painter, placement.square(pixel));
        }
        let Some(pixel @ [x, y]) = stage.hovered else { return };
        if stage.magnifier || placement.scale > port.fit() || placement.pixel_side() >= GRID_FROM {
            let color = comparison.is_none().then(|| pixels.pixel(x, y));
            marks::paint_probe(&painter, placement.square(pixel), pixel, color);
        }
        if stage.magnifier {
            marks::paint_magnifier(&painter, placement.square(pixel), pixel, &pixels);
        }
    }

    fn show_headers(&mut self, ui: &mut Ui, slots: &[Slot], document: &Document) {
        let shared = self.arrangement.shared.or(Overrides::of(document.scene()));
        let (pair, closable) = (compared(&self.arrangement.panes), self.arrangement.panes.len() > 1);
        let mut closed = None;
        for (index, (slot, pane)) in slots.iter().zip(&mut self.arrangement.panes).enumerate() {
            // What sets a pane apart comes first, where a narrow one does not cut it off.
            let common = shared.interpolation.filter(|_| pane.overrides.interpolation.is_none());
            let words = match pane.source {
                Source::Image => {
                    let name = self.image.as_ref().and_then(|image| image.path.file_name());
                    [name.unwrap_or_default().to_string_lossy().into_owned(), String::new()]
                }
                Source::Difference => [name_pair(pair, shared), pane.overrides.describe()],
                Source::Cpu | Source::Gpu | Source::Exact => {
                    [pane.overrides.describe(), common.map_or("", |it| it.title()).to_owned()]
                }
            };
            let summary = words.into_iter().filter(|words| !words.is_empty()).collect::<Vec<_>>().join(", ");
            if self.presenting {
                let (title, font) = (format!("{}: {summary}", pane.source.title()), FontId::proportional(18.0));
                ui.painter_at(slot.header).text(
                    slot.header.center(),
                    Align2::CENTER_CENTER,
                    title,
                    font,
                    theme::text(),
                );
            } else if header::show(
                &mut layout::pane_header(ui, index, slot.header),
                pane,
                &summary,
                closable,
                document.scene(),
            ) {
                closed = Some(index);
            }
        }
        closed.into_iter().for_each(|index| _ = self.arrangement.panes.remove(index));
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
    /// The picture of the causes, or of the isolated one.
    fn causes(&mut self, verdict: &Verdict) -> Arc<Image> {
        self.isolated.take_if(|cause| verdict.explanation.count(*cause) == 0);
        self.isolation.take_if(|(all, cause, _)| !Arc::ptr_eq(all, &verdict.image) || Some(*cause) != self.isolated);
        if let Some(cause) = self.isolated.filter(|_| self.isolation.is_none()) {
            self.isolation = verdict.isolate(cause).ok().map(|image| (verdict.image.clone(), cause, Arc::new(image)));
        }
        self.isolation.as_ref().map_or(&verdict.image, |(.., image)| image).clone()
    }

    fn show_divider(&mut self, ui: &Ui, body: Rect) {
        let center = pos2(body.lerp_inside(vec2(self.divider, 0.0)).x, body.center().y);
        let grip = Rect::from_center_size(center, vec2(20.0, body.height()));
        let response = ui.interact(grip, ui.scope_id().with("divider"), Sense::DRAG);
        if let Some(pointer) = response
            .on_hover_text("Drag the divider")
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
            .interact_pointer_pos()
        {
            self.divider = ((pointer.x - body.left()) / body.width()).clamp(0.01, 0.99);
        }
        ui.painter().vline(center.x, body.y_range(), Stroke::new(2.0, theme::warning()));
        ui.painter().circle(center, 8.0, theme::panel(), Stroke::new(2.0, theme::warning()));
    }
}
