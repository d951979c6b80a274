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
        let (shared, scene) = (self.arrangement.shared, document.scene());
        let mut controls = Controls { arrangement: &mut self.arrangement, current: shared.or(Overrides::of(scene)) };
        controls.show_buttons(ui, "Interpolation", "Space", |settings| &mut settings.interpolation);
        ui.add_enabled_ui(scene.quad_count() > 0, |ui| {
            controls.show_buttons(ui, "Quads", "Q", |settings| &mut settings.quads);
        });
        ui.add_space(5.0);
        ui.add_enabled_ui(scene.meshes.iter().any(|mesh| mesh.material.texture.is_some()), |ui| {
            controls.show_list(ui, "Filter", "F", |settings| &mut settings.filter);
        });
        controls.show_list(ui, "Shading", "S", |settings| &mut settings.shading);
        let phong =
            |mesh: &Mesh| controls.arrangement.shared.shading.unwrap_or(mesh.material.shading) == Shading::Phong;
        ui.add_enabled_ui(scene.meshes.iter().any(phong), |ui| {
            controls.show_list(ui, "Normals", "", |settings| &mut settings.normals);
        });
        controls.show_list(ui, "Overlay", "V", |settings| &mut settings.overlay);
        super::keys::show_list(ui);
        chosen
    }
}

struct Controls<'a> {
    arrangement: &'a mut Arrangement,
    /// The shared settings, or else the scene's own.
    current: Overrides,
}

impl Controls<'_> {
    /// The value of a shared setting, while the meshes agree on it and some picture follows it.
    fn followed<C: Choice>(&mut self, setting: Setting<C>) -> Option<C> {
        let mut pictures = self.arrangement.panes.iter().filter_map(|pane| pane.picture()).peekable();
        let followed =
            pictures.peek().is_none() || pictures.any(|mut picture| setting(&mut picture.overrides).is_none());
        setting(&mut self.current).filter(|_| followed)
    }

    /// A shared setting, with a button for each value.
    fn show_buttons<C: Choice>(&mut self, ui: &mut Ui, title: &str, key: &str, setting: Setting<C>) {
        widgets::section(ui, title, key);
        let current = self.followed(setting);
        if let Some(index) = buttons(ui, 2, C::ALL.iter().map(|&value| (value.name(), Some(value) == current))) {
            self.arrangement.set(setting, C::ALL[index]);
        }
    }

    /// A shared setting in one row, with a list of its values.
    fn show_list<C: Choice>(&mut self, ui: &mut Ui, title: &str, key: &str, setting: Setting<C>) {
        let current = self.followed(setting);
        let list = ComboBox::from_id_salt(title).width(130.0).selected_text(current.map_or("mixed", C::name));
        let controls = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = widgets::GAP;
            ui.add_sized([7.0, 14.0], Label::new(theme::key(key)));
            list.show_ui(ui, |ui| {
                for &value in C::ALL {
                    if ui.selectable_label(Some(value) == current, value.name()).clicked() {
                        self.arrangement.set(setting, value);
                    }
                }
            });
        };
        Sides::new().height(22.0).spacing(0.0).show(ui, |ui| ui.label(theme::heading(title)), controls);
    }
}
