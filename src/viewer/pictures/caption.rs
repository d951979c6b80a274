//! The row above the panes: what the scene shows, the zoom, and the buttons that add to the window.

use egui::{Align, Button, Label, Layout, RichText, Ui};

use super::Pictures;
use super::panes::{MOST_PANES, Pane, Renderer, Source};
use super::zoom::Zoom;
use crate::choice::Choice;
use crate::viewer::{theme, widgets};

impl Pictures {
    pub(super) fn show_caption(&mut self, ui: &mut Ui) {
        let Some(scene) = self.document.as_ref().map(|document| document.scene().clone()) else {
            ui.centered_and_justified(|ui| {
                ui.label(theme::quiet("Choose a scene from the gallery, or drop a file here."))
            });
            return;
        };
        let faces: usize = scene.meshes.iter().map(|mesh| mesh.geometry.faces().len()).sum();
        let counts = format!("Quads: {}.  Triangles: {}.", scene.quad_count(), faces - scene.quad_count());
        let caption = if scene.caption.is_empty() { &counts } else { &scene.caption };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.show_pane_controls(ui);
                let caption = Label::new(RichText::new(caption).size(14.5)).truncate();
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(caption));
            });
        });
        ui.add_space(3.0);
    }

    fn show_pane_controls(&mut self, ui: &mut Ui) {
        if !self.inspector.open {
            self.inspector.open = ui.add(widgets::keyed_button("Inspector", "P")).clicked();
        }
        let panes = &mut self.arrangement.panes;
        if ui.add_enabled(panes.len() < MOST_PANES, Button::new("Add pane")).clicked() {
            let sources = Source::ALL.iter().filter(|&&source| source != Source::Drawn(Renderer::User));
            let unused = sources.rev().find(|&&source| panes.iter().all(|pane| pane.source != source));
            panes.extend(unused.copied().map(Pane::new));
            self.stage.wipe &= panes.len() == 2;
        }
        let Some(port) = self.stage.port else { return };
        let zoom = &mut self.gestures.zoom;
        ui.menu_button(format!("{:.0}%", zoom.place(&port).scale * 100.0), |ui| {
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
