//! The bar above a pane, which chooses its source and its own settings.

use egui::{Align, ComboBox, Label, Layout, RichText, Ui};

use super::panes::{Overrides, Pane, Source};
use crate::choice::Choice;
use crate::viewer::theme;

/// The width from which the longest name of a source leaves room to spell out "Settings".
const ROOMY: f32 = 290.0;

/// Shows the bar, with `summary` in its middle. Returns whether the pane is to be closed.
pub(super) fn show(ui: &mut Ui, pane: &mut Pane, summary: &str, closable: bool) -> bool {
    let settings = if ui.available_width() >= ROOMY { "Settings" } else { "≡" };
    ComboBox::from_id_salt("source").width(0.0).selected_text(pane.source.title()).show_ui(ui, |ui| {
        for &source in Source::ALL {
            ui.selectable_value(&mut pane.source, source, source.title());
        }
    });
    let controls = |ui: &mut Ui| {
        let closed = closable && ui.button("×").on_hover_text("Close this pane").clicked();
        let config =
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        if pane.source == Source::Image {
            pane.overrides = Overrides::default();
        } else {
            egui::containers::menu::MenuButton::new(settings)
                .config(config)
                .ui(ui, |ui| show_overrides(ui, &mut pane.overrides))
                .0
                .on_hover_text("Settings for this pane only");
        }

        let color = if pane.overrides == Overrides::default() { theme::muted() } else { theme::warning() };
        let summary = Label::new(RichText::new(summary).color(color)).truncate();
        // With less room, even the dots of a label that is cut short would lie over a button.
        if ui.available_width() >= 16.0 {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(summary));
        }
        closed
    };
    ui.with_layout(Layout::right_to_left(Align::Center), controls).inner
}

fn show_overrides(ui: &mut Ui, overrides: &mut Overrides) {
    ui.label("For this pane only");
    egui::Grid::new("overrides").show(ui, |ui| {
        row(ui, "Interpolation", &mut overrides.interpolation);
        row(ui, "Quads", &mut overrides.quads);
        row(ui, "Texture filter", &mut overrides.filter);
        row(ui, "Overlay", &mut overrides.overlay);
        row(ui, "Phong normals", &mut overrides.normals);
        row(ui, "Shading", &mut overrides.shading);
    });
}

fn row<C: Choice>(ui: &mut Ui, title: &str, own: &mut Option<C>) {
    ui.label(theme::quiet(title));
    ui.selectable_value(own, None, "shared");
    for &value in C::ALL {
        ui.selectable_value(own, Some(value), value.name());
    }
    ui.end_row();
}
