//! The gallery, and the controls that hold for all panes.

use std::path::{Path, PathBuf};

use egui::{ComboBox, Label, Sides, Ui};

use super::Pictures;
use super::panes::{Arrangement, Overrides, Preset, Setting};
use crate::choice::Choice;
use crate::formats;
use crate::scene::{Mesh, Shading};
use crate::viewer::theme;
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

        let Some(document) = &self.document else { return chosen };
        let (arrangement, scene) = (&mut self.arrangement, document.scene());
        let current = arrangement.shared.or(Overrides::of(scene));
        show_buttons(ui, ["Interpolation", "Space"], arrangement, current, |settings| &mut settings.interpolation);
        ui.add_enabled_ui(scene.quad_count() > 0, |ui| {
            show_buttons(ui, ["Quads", "Q"], arrangement, current, |settings| &mut settings.quads);
        });
        ui.add_space(5.0);
        ui.add_enabled_ui(scene.meshes.iter().any(|mesh| mesh.material.texture.is_some()), |ui| {
            show_list(ui, ["Filter", "F"], arrangement, current, |settings| &mut settings.filter);
        });
        show_list(ui, ["Shading", "S"], arrangement, current, |settings| &mut settings.shading);
        let phong = |mesh: &Mesh| arrangement.shared.shading.unwrap_or(mesh.material.shading) == Shading::Phong;
        ui.add_enabled_ui(scene.meshes.iter().any(phong), |ui| {
            show_list(ui, ["Normals", ""], arrangement, current, |settings| &mut settings.normals);
        });
        show_list(ui, ["Overlay", "V"], arrangement, current, |settings| &mut settings.overlay);
        super::keys::show_list(ui);
        chosen
    }
}

/// The value of a shared setting, while the meshes agree on it and some picture follows it.
fn followed<C: Choice>(arrangement: &Arrangement, mut current: Overrides, setting: Setting<C>) -> Option<C> {
    let mut pictures = arrangement.panes.iter().filter_map(|pane| pane.picture()).peekable();
    let followed = pictures.peek().is_none() || pictures.any(|mut picture| setting(&mut picture.overrides).is_none());
    setting(&mut current).filter(|_| followed)
}

/// A shared setting, with a button for each value.
fn show_buttons<C: Choice>(
    ui: &mut Ui,
    [title, key]: [&str; 2],
    arrangement: &mut Arrangement,
    current: Overrides,
    setting: Setting<C>,
) {
    widgets::section(ui, title, key);
    let current = followed(arrangement, current, setting);
    if let Some(index) = buttons(ui, 2, C::ALL.iter().map(|&value| (value.name(), Some(value) == current))) {
        arrangement.set(setting, C::ALL[index]);
    }
}

/// A shared setting in one row, with a list of its values.
fn show_list<C: Choice>(
    ui: &mut Ui,
    [title, key]: [&str; 2],
    arrangement: &mut Arrangement,
    current: Overrides,
    setting: Setting<C>,
) {
    let current = followed(arrangement, current, setting);
    let list = ComboBox::from_id_salt(title).width(130.0).selected_text(current.map_or("mixed", C::name));
    let controls = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = widgets::GAP;
        ui.add_sized([7.0, 14.0], Label::new(theme::key(key)));
        list.show_ui(ui, |ui| {
            for &value in C::ALL {
                if ui.selectable_label(Some(value) == current, value.name()).clicked() {
                    arrangement.set(setting, value);
                }
            }
        });
    };
    Sides::new().height(22.0).spacing(0.0).show(ui, |ui| ui.label(theme::heading(title)), controls);
}
