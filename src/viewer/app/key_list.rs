//! The list of keys that `?` opens.

use egui::{Context, Id, Modal, ScrollArea, Ui};

use super::commands::Command;
use super::tabs::Tab;
use crate::viewer::{layout, theme, widgets};

/// Returns whether it was closed.
pub(super) fn show(context: &Context, tab: Tab) -> bool {
    let modal = Modal::new(Id::unique("keys")).frame(layout::overlay(theme::control())).show(context, |ui| {
        ui.set_width(layout::overlay_width(context, 700.0));
        let close =
            |ui: &mut Ui| ui.add(widgets::keyed_button("Close", "Esc")).on_hover_text("Hide this list").clicked();
        let closed = egui::Sides::new().show(ui, |ui| ui.heading("Keys"), close).1;
        let height = (context.content_rect().height() - 100.0).max(40.0);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 28.0;
            ui.columns_const(|[left, right]| {
                widgets::key_list(left, tab.name(), tab.own_keys());
                show_common(right, tab);
            });
        });
        closed
    });
    modal.inner || modal.should_close()
}

fn show_common(ui: &mut Ui, tab: Tab) {
    let commands = [Command::file_menu(tab), Command::VIEW_MENU.into()].concat();
    let keys: Vec<_> = commands.iter().map(|command| command.keys(ui.ctx())).collect();
    let mut rows: Vec<_> = commands.iter().zip(&keys).map(|(command, keys)| (command.title(), keys.as_str())).collect();
    rows.push(("Type a path, with no dialog", "add Shift"));
    rows.extend(Tab::ALL.map(|tab| (tab.name(), tab.key().name())));
    widgets::key_list(ui, "The window", &rows);
}
