//! The gallery, and the controls that hold for all panes.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::Pictures;
use super::panes::{Arrangement, Overrides, Preset, Setting};
use crate::choice::Choice;
use crate::formats;
use crate::scene::{Mesh, Shading};
use crate::viewer::widgets::{self, buttons};

impl Pictures {
    /// Returns the gallery scene that was clicked.
    pub(super) fn show_sidebar(&mut self, ui: &mut Ui, source: Option<&Path>) -> Option<PathBuf> {
        widgets::section(ui, "Gallery", "PgUp PgDn");
        let scenes = formats::gallery().map(|name| (name, source == Some(Path::new(name))));
        let chosen = buttons(ui, 3, scenes).and_then(|index| formats::gallery().nth(index)).map(PathBuf::from);

        widgets::section(ui, "Side by side", "1 2 3");
        let presets = Preset::ALL.iter().map(|preset| {
            let (panes, shown) = (preset.panes(), &self.arrangement.panes);
            (preset.name(), *shown == panes || shown.iter().rev().eq(&panes))
        });
        if let Some(index) = buttons(ui, 1, presets) {
            self.arrangement.panes = Preset::ALL[index].panes();
        }

        let Some(document) = &mut self.document else { return chosen };
        if document.scene().has_slices() {
            widgets::section(ui, "Slice", "");
            let mut share = document.slice();
            ui.spacing_mut().slider_width = ui.available_width();
            if ui.add(egui::Slider::new(&mut share, -0.5..=0.5).show_value(false)).changed() {
                document.set_slice(share);
            }
        }
        let (arrangement, scene) = (&mut self.arrangement, document.scene());
        let current = arrangement.shared.or(Overrides::of(scene));
        setting(ui, ["Interpolation", "Space"], arrangement, current, |settings| &mut settings.interpolation);
        ui.add_enabled_ui(scene.quad_count() > 0, |ui| {
            setting(ui, ["Quads", "Q"], arrangement, current, |settings| &mut settings.quads);
        });
        ui.add_enabled_ui(scene.meshes.iter().any(|mesh| mesh.material.texture.is_some()), |ui| {
            setting(ui, ["Texture filter", "F"], arrangement, current, |settings| &mut settings.filter);
        });
        setting(ui, ["Shading", "S"], arrangement, current, |settings| &mut settings.shading);
        let phong = |mesh: &Mesh| arrangement.shared.shading.unwrap_or(mesh.material.shading) == Shading::Phong;
        if scene.meshes.iter().any(phong) {
            setting(ui, ["Phong normals", ""], arrangement, current, |settings| &mut settings.normals);
        }
        setting(ui, ["Overlay", "V"], arrangement, current, |settings| &mut settings.overlay);

        widgets::section(ui, "View", "W C R");
        let corners = self.gestures.show_corners && document.can_drag_corners();
        match buttons(ui, 3, [("wipe", self.stage.wipe), ("corners", corners), ("reset", false)].into_iter()) {
            Some(0) => self.stage.wipe ^= true,
            Some(1) => self.gestures.show_corners ^= true,
            Some(_) => self.reset(),
            None => {}
        }
        super::keys::show_list(ui);
        chosen
    }
}

/// A shared setting. Its value is lit only while some picture follows it.
fn setting<C: Choice>(
    ui: &mut Ui,
    [title, key]: [&str; 2],
    arrangement: &mut Arrangement,
    mut current: Overrides,
    setting: Setting<C>,
) {
    widgets::section(ui, title, key);
    let mut pictures = arrangement.panes.iter().filter_map(|pane| pane.picture()).peekable();
    let followed = pictures.peek().is_none() || pictures.any(|mut picture| setting(&mut picture.overrides).is_none());
    let current = setting(&mut current).filter(|_| followed);
    let columns = if C::ALL.len().is_multiple_of(3) { 3 } else { 2 };
    if let Some(index) = buttons(ui, columns, C::ALL.iter().map(|&value| (value.name(), Some(value) == current))) {
        arrangement.set(setting, C::ALL[index]);
    }
}
