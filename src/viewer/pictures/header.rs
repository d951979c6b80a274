//! The bar above a pane, which chooses its source and its own settings.

use egui::{Align, ComboBox, Label, Layout, RichText, Ui};

use super::panes::{Overrides, Pane, Source};
use crate::choice::Choice;
use crate::scene::{Interpolation, Scene};
use crate::viewer::theme;

/// Shows the bar, with `summary` in its middle. Returns whether the pane is to be closed.
pub(super) fn show(ui: &mut Ui, pane: &mut Pane, summary: &str, closable: bool, scene: &Scene) -> bool {
    ComboBox::from_id_salt("source")
        .width(0.0)
        .selected_text(pane.source.title())
        .show_ui(ui, |ui| {
            for &source in Source::ALL {
                ui.selectable_value(&mut pane.source, source, source.title());
            }
        })
        .response
        .on_hover_text("What draws this pane");
    let controls = |ui: &mut Ui| {
        let closed = closable && ui.button("×").on_hover_text("Close this pane").clicked();
        let config =
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        if pane.source == Source::Image {
            pane.overrides = Overrides::default();
        } else {
            egui::containers::menu::MenuButton::new("≡")
                .config(config)
                .ui(ui, |ui| show_overrides(ui, &mut pane.overrides, scene))
                .0
                .on_hover_text("Settings for this pane only");
        }

        let color = if pane.overrides == Overrides::default() { theme::text() } else { theme::warning() };
        let summary = Label::new(RichText::new(summary).color(color)).truncate();
        // With less room, even the dots of a label that is cut short would lie over a button.
        if ui.available_width() >= 16.0 {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(summary));
        }
        closed
    };
    ui.with_layout(Layout::right_to_left(Align::Center), controls).inner
}

fn show_overrides(ui: &mut Ui, overrides: &mut Overrides, scene: &Scene) {
    ui.label("For this pane only");
    egui::Grid::new("overrides").show(ui, |ui| {
        row(ui, "Interpolation", &mut overrides.interpolation, Interpolation::title);
        row(ui, "Quads", &mut overrides.quads, Choice::name);
        row(ui, "Texture filter", &mut overrides.filter, Choice::name);
        row(ui, "Overlay", &mut overrides.overlay, Choice::name);
        if !scene.has_only_shaders() || overrides.normals.is_some() || overrides.shading.is_some() {
            row(ui, "Phong normals", &mut overrides.normals, Choice::name);
            row(ui, "Shading", &mut overrides.shading, Choice::name);
        }
        choices(ui, "Depth", &mut overrides.reversed_z, [(false, "standard Z"), (true, "reversed-Z")]);
    });
}

fn row<C: Choice>(ui: &mut Ui, title: &str, own: &mut Option<C>, name: fn(C) -> &'static str) {
    choices(ui, title, own, C::ALL.iter().map(|&value| (value, name(value))));
}

fn choices<T: PartialEq>(
    ui: &mut Ui,
    title: &str,
    own: &mut Option<T>,
    all: impl IntoIterator<Item = (T, &'static str)>,
) {
    ui.label(theme::quiet(title));
    ui.selectable_value(own, None, "shared").on_hover_text("As in the other panes");
    for (value, name) in all {
        ui.selectable_value(own, Some(value), name).on_hover_text("In this pane only");
    }
    ui.end_row();
}
