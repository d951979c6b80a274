//! The rows above the panes: the switch between correct and affine, the other views, and the scene's lesson.

use egui::text::LayoutJob;
use egui::{Align, Button, FontId, Layout, RichText, Ui, vec2};

use super::Pictures;
use super::document::Document;
use super::panes::{MOST_PANES, Pane, Preset, Source, judges_user_image};
use super::zoom::Zoom;
use crate::choice::Choice;
use crate::scene::{Interpolation, Scene};
use crate::viewer::{theme, widgets};

pub(super) const HEIGHT: f32 = 32.0;
/// Two lines. A file's lesson may be longer; pointing at it then shows it all.
pub(super) const LESSON_HEIGHT: f32 = 38.0;

/// The width from which the buttons have room to name their keys.
const ROOMY: f32 = 770.0;

pub(super) fn show_lesson(ui: &mut Ui, scene: &Scene) {
    let faces: usize = scene.meshes.iter().map(|mesh| mesh.geometry.faces().len()).sum();
    let text = [&scene.presentation.lesson, &scene.caption].into_iter().find(|text| !text.is_empty()).cloned();
    let counts = || format!("Quads: {}.  Triangles: {}.", scene.quad_count(), faces - scene.quad_count());
    let (font, width) = (FontId::proportional(13.5), ui.available_width());
    let mut lesson = LayoutJob::simple(text.unwrap_or_else(counts), font, theme::text(), width);
    lesson.wrap.max_rows = 2;
    ui.add(egui::Label::new(lesson).wrap());
}

/// A button that is lit or not. Returns whether it was clicked.
fn toggle(ui: &mut Ui, [text, key, hint]: [&str; 3], lit: bool, enabled: bool) -> bool {
    let roomy = ui.ctx().content_rect().width() >= ROOMY;
    let button = if roomy { widgets::keyed_button(text, key) } else { Button::new(text) };
    ui.add_enabled(enabled, button.selected(lit)).on_hover_text(hint).on_disabled_hover_text(hint).clicked()
}

impl Pictures {
    pub(super) fn show_toolbar(&mut self, ui: &mut Ui, document: &mut Document) {
        ui.spacing_mut().item_spacing.x = widgets::GAP;
        self.show_switch(ui, document.scene());
        ui.separator();
        let difference = ["Difference", "X", "Show where the first two pictures differ, and why"];
        if toggle(ui, difference, self.arrangement.shows_difference(), true) {
            self.arrangement.toggle_difference();
        }
        let side_view = ["Side view", "G", "Show the eye, the screen and the surface from the side"];
        self.side_view.open ^= toggle(ui, side_view, self.side_view.open, true);
        if self.has_source(Some(document.scene())) {
            let source = ["Shader", "H", "Show the shader's source, and the lines that depend on the device"];
            self.source_panel.open ^= toggle(ui, source, self.source_panel.open, true);
        }
        ui.menu_button("Panes", |ui| self.show_pane_menu(ui)).response.on_hover_text("What stands side by side");
        ui.menu_button("Look", |ui| self.show_look_menu(ui, document)).response.on_hover_text("Camera, zoom and marks");

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let inspector =
                ["Inspector", "P", "Show how the pixel under the pointer came about. A click pins a pixel."];
            if toggle(ui, inspector, self.inspector.is_open(), true) {
                self.inspector.toggle();
            }
            let scene = ["Scene", "E", "Edit the meshes, the light and the background"];
            self.scene_panel.open ^= toggle(ui, scene, self.scene_panel.open, true);
            if ui.available_width() < 100.0 {
                return;
            }
            if ui.add_enabled(self.history.can_redo(), Button::new("Redo")).on_hover_text("Ctrl+Shift+Z").clicked() {
                self.history.redo(document, &mut self.arrangement);
            }
            if ui.add_enabled(self.history.can_undo(), Button::new("Undo")).on_hover_text("Ctrl+Z").clicked() {
                self.history.undo(document, &mut self.arrangement);
            }
        });
    }

    fn show_switch(&mut self, ui: &mut Ui, scene: &Scene) {
        let current = self.arrangement.common(|settings| &mut settings.interpolation, scene);
        for (value, name, hint) in [
            (Interpolation::Perspective, "Correct", "Perspective-correct: attributes vary evenly on the surface"),
            (Interpolation::Affine, "Affine", "Attributes vary evenly on the screen, which bends what recedes"),
        ] {
            let button = Button::new(RichText::new(name).size(15.0)).selected(current == Some(value));
            if ui.add(button.min_size(vec2(66.0, 26.0))).on_hover_text(hint).clicked() {
                self.arrangement.set_for_all(|settings| &mut settings.interpolation, value);
            }
        }
        ui.label(theme::key("Space")).on_hover_text("The space bar switches between the two");
    }

    fn show_pane_menu(&mut self, ui: &mut Ui) {
        let panes = &mut self.arrangement.panes;
        for (preset, key) in Preset::ALL.iter().zip(["1", "2", "3"]) {
            if toggle(ui, [preset.name(), key, "Show these in place of the panes"], *panes == preset.panes(), true) {
                *panes = preset.panes();
            }
        }
        ui.separator();
        if toggle(ui, ["Add a pane", "", "There may be four"], false, panes.len() < MOST_PANES) {
            let sources = Source::ALL.iter().filter(|&&source| source != Source::Image);
            let unused = sources.copied().find(|&source| panes.iter().all(|pane| pane.source != source));
            panes.extend(unused.map(Pane::new));
            self.stage.wipe &= panes.len() == 2;
        }
        let wipe = ["Wipe", "W", "Lay the first two panes over each other, with a divider to drag"];
        self.stage.wipe ^= toggle(ui, wipe, self.stage.wipe, panes.len() > 1);
        ui.separator();
        // A user's image did not come from this adapter, so the adapter's profile has no bearing on it.
        let possible = self.profile_given || !judges_user_image(panes);
        let hint = "The CPU draws by the device's profile. If not, it takes the default one, as golden images do.";
        self.default_profile ^=
            toggle(ui, ["CPU imitates the GPU", "D", hint], possible && !self.default_profile, possible);
    }

    fn show_look_menu(&mut self, ui: &mut Ui, document: &mut Document) {
        if toggle(
            ui,
            ["Frame the model", "Home", "Move the camera until every mesh is in view"],
            false,
            document.has_eye(),
        ) {
            document.frame();
        }
        let (draggable, gestures) = (document.can_drag_corners(), &mut self.gestures);
        let corners = ["Corners", "C", "Mark the corners of quads, to drag them. A hidden one is a ring."];
        gestures.show_corners ^= toggle(ui, corners, gestures.show_corners && draggable, draggable);
        let magnifier = ["Magnifier", "M", "Enlarge the pixels round the pointer"];
        self.stage.magnifier ^= toggle(ui, magnifier, self.stage.magnifier, true);
        ui.separator();
        if toggle(ui, ["Whole picture", "0", "Ctrl+wheel zooms into the pixels"], gestures.zoom.fits(), true) {
            gestures.zoom = Zoom::default();
        }
        for (scale, port) in [1.0, 4.0, 16.0].into_iter().filter_map(|scale| Some((scale, self.stage.port?))) {
            let lit = !gestures.zoom.fits() && gestures.zoom.place(&port).scale == scale;
            if toggle(ui, [&format!("Zoom {}%", scale * 100.0), "", "Ctrl+wheel zooms too"], lit, true) {
                gestures.zoom.set_scale(scale, port.rect.center(), &port);
            }
        }
        ui.separator();
        if toggle(ui, ["Reset", "R", "Go back to the scene as its file has it. This can be undone."], false, true) {
            self.reset(document);
        }
    }
}
