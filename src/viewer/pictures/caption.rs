//! The rows above the panes: what the scene shows, and the buttons that change the view of it.

use egui::text::LayoutJob;
use egui::{Button, FontId, Ui};

use super::Pictures;
use super::document::Document;
use super::panes::{MOST_PANES, Pane, Source};
use super::zoom::Zoom;
use crate::choice::Choice;
use crate::viewer::{theme, widgets};

/// A file may have a caption of any length. Pointing at one that is cut short shows it all.
const MOST_LINES: usize = 3;

impl Pictures {
    pub(super) fn show_caption(&mut self, ui: &mut Ui) {
        let Some(scene) = self.document.as_ref().map(|document| document.scene().clone()) else {
            ui.centered_and_justified(|ui| {
                ui.label(theme::quiet("Choose a scene from the gallery, or drop a file here."))
            });
            return;
        };
        let faces: usize = scene.meshes.iter().map(|mesh| mesh.geometry.faces().len()).sum();
        let caption = match scene.caption.as_str() {
            "" => format!("Quads: {}.  Triangles: {}.", scene.quad_count(), faces - scene.quad_count()),
            own => own.to_owned(),
        };
        let mut caption = LayoutJob::simple(caption, FontId::proportional(14.5), theme::text(), ui.available_width());
        caption.wrap.max_rows = MOST_LINES;
        ui.label(caption);
        ui.horizontal_wrapped(|ui| self.show_view_controls(ui));
        ui.add_space(3.0);
    }

    fn show_view_controls(&mut self, ui: &mut Ui) {
        let panes = &mut self.arrangement.panes;
        if ui.add_enabled(panes.len() < MOST_PANES, Button::new("Add pane")).clicked() {
            let sources = Source::ALL.iter().filter(|&&source| source != Source::Image);
            let unused = sources.rev().find(|&&source| panes.iter().all(|pane| pane.source != source));
            panes.extend(unused.copied().map(Pane::new));
            self.stage.wipe &= panes.len() == 2;
        }
        let wipe = widgets::keyed_button("Wipe", "W").selected(self.stage.wipe);
        self.stage.wipe ^= ui.add_enabled(panes.len() > 1, wipe).clicked();
        let draggable = self.document.as_ref().is_some_and(Document::can_drag_corners);
        let corners = widgets::keyed_button("Corners", "C").selected(self.gestures.show_corners && draggable);
        self.gestures.show_corners ^= ui.add_enabled(draggable, corners).clicked();
        let inspector = widgets::keyed_button("Inspector", "P").selected(self.inspector.open);
        self.inspector.open ^= ui.add(inspector).clicked();
        let reset = ui.add(widgets::keyed_button("Reset", "R"));
        if reset.on_hover_text("Go back to the scene as its file has it").clicked() {
            self.reset();
        }
        self.show_zoom(ui);
    }

    fn show_zoom(&mut self, ui: &mut Ui) {
        let Some(port) = self.stage.port else { return };
        let zoom = &mut self.gestures.zoom;
        ui.menu_button(format!("Zoom {:.0}%", zoom.place(&port).scale * 100.0), |ui| {
            if ui.button("Fit").clicked() {
                *zoom = Zoom::default();
            }
            for scale in [1.0, 4.0, 16.0] {
                if ui.button(format!("{}%", scale * 100.0)).clicked() {
                    zoom.set_scale(scale, port.rect.center(), &port);
                }
            }
        });
    }
}
