//! The bar at the top, with the menus, the tabs and the name of the open file, and what its commands do.

use std::path::PathBuf;

use egui::{Align, Button, Context, Key, Label, Layout, Margin, Panel, Ui};

use super::App;
use super::commands::Command;
use super::dialog::{Answer, Dialog, Purpose};
use super::notice::Notice;
use super::tabs::Tab;
use crate::cli::output::file_name;
use crate::viewer::input::{self, Press};
use crate::viewer::settings::Theme;
use crate::viewer::{layout, theme, widgets};

/// The width from which the bar has room for the keys of the tabs.
const ROOMY_BAR: f32 = 760.0;
/// What one command adds to the size of text, in percent.
const TEXT_STEP: u32 = 10;

impl App {
    pub(super) fn show_bar(&mut self, ui: &mut Ui) {
        let panel = Panel::top("bar").resizable(false).exact_size(layout::TOP_BAR_HEIGHT);
        panel.frame(layout::frame().inner_margin(Margin::symmetric(8, 0))).show(ui, |ui| {
            ui.horizontal_centered(|ui| {
                let roomy = ui.available_width() >= ROOMY_BAR;
                // Flat until they are pointed at, as in any menu bar.
                ui.visuals_mut().widgets.inactive.weak_bg_fill = theme::panel();
                ui.spacing_mut().item_spacing.x = 2.0;
                ui.menu_button("File", |ui| self.show_file_menu(ui)).response.on_hover_text("Open, save and export");
                let view_menu = |ui: &mut Ui| Command::VIEW_MENU.into_iter().for_each(|it| self.show_command(ui, it));
                ui.menu_button("View", view_menu).response.on_hover_text("Full screen, theme, text size and keys");
                ui.add_space(14.0);
                for tab in Tab::ALL {
                    let button = Button::new(tab.name()).selected(self.tab == tab);
                    let button = if roomy { button.shortcut_text(theme::key(tab.key().name())) } else { button };
                    if ui.add(button).on_hover_text(tab.hint()).clicked() {
                        self.tab = tab;
                        ui.ctx().request_repaint();
                    }
                }
                ui.add_space(14.0);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if ui.add(widgets::keyed_button("Keys", "?")).on_hover_text(Command::ListKeys.hint()).clicked() {
                        self.listing_keys = true;
                    }
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| self.show_file_name(ui));
                });
            });
        });
    }

    fn show_file_name(&mut self, ui: &mut Ui) {
        let (dot, response) = ui.allocate_exact_size(egui::vec2(12.0, 12.0), egui::Sense::hover());
        if self.has_unsaved_work(self.tab) {
            ui.painter().circle_filled(dot.center(), 3.5, theme::warning());
            response.on_hover_text("There are unsaved edits");
        }
        let opening = match self.editor(self.tab) {
            Some(editor) => editor.opening().map(file_name),
            None => self.opening.as_deref().map(file_name),
        };
        let text = match opening {
            _ if ui.input(|input| !input.raw.hovered_files.is_empty()) => "Drop a file to open it".into(),
            Some(name) => format!("Opening {name}…"),
            None => self.file(self.tab).as_deref().map(file_name).unwrap_or_default(),
        };
        ui.add(Label::new(theme::quiet(text)).truncate());
    }

    fn show_file_menu(&mut self, ui: &mut Ui) {
        for command in Command::file_menu(self.tab) {
            self.show_command(ui, command);
            if command == Command::Ask(Purpose::Open) {
                ui.add_enabled_ui(!self.settings.recent.is_empty(), |ui| {
                    let menu = ui.menu_button("Open recent", |ui| self.show_recent(ui));
                    menu.response.on_disabled_hover_text("No file has been opened yet");
                });
            }
        }
    }

    fn show_recent(&mut self, ui: &mut Ui) {
        ui.set_max_width(320.0);
        for path in self.settings.recent.clone() {
            if ui.add(Button::new(file_name(&path)).truncate()).on_hover_text(path.display().to_string()).clicked() {
                self.open_any(ui.ctx(), path);
            }
        }
    }

    fn show_command(&mut self, ui: &mut Ui, command: Command) {
        let title = command.title().to_owned() + if matches!(command, Command::Ask(_)) { "…" } else { "" };
        let lit = command == Command::SwitchTheme && self.settings.theme == Theme::Light;
        let button = widgets::keyed_button(&title, &command.keys(ui.ctx())).selected(lit);
        let response = ui.add_enabled(self.is_possible(command), button);
        if response.on_hover_text(command.hint()).on_disabled_hover_text(command.hint()).clicked() {
            self.run(ui.ctx(), command, false);
        }
    }

    /// Runs the commands whose keys were pressed.
    pub(super) fn take_commands(&mut self, ui: &Ui) {
        let mut commands = [Command::file_menu(self.tab), Command::VIEW_MENU.into()].concat();
        commands.retain(|&command| command != Command::ListKeys || !ui.ctx().text_edit_focused());
        let mut pressed = Vec::new();
        input::take_presses(ui, |Press { key, repeat, modifiers }| {
            // On many keyboards, + needs Shift and = does not.
            let key = if key == Key::Equals { Key::Plus } else { key };
            let found = commands.iter().find(|command| {
                command.shortcut().logical_key == key && modifiers.matches_logically(command.shortcut().modifiers)
            });
            pressed.extend(found.filter(|_| !repeat).map(|&command| (command, modifiers.shift)));
            found.is_some()
        });
        // With Shift, only the field for a path opens.
        for (command, typed) in pressed {
            if self.is_possible(command) {
                self.run(ui.ctx(), command, typed);
            }
        }
    }

    fn is_possible(&self, command: Command) -> bool {
        match command {
            Command::Ask(Purpose::Save(Tab::Pictures) | Purpose::ExportPicture) => self.source.is_some(),
            Command::Ask(Purpose::ExportFilm) => self.source.is_some() && !self.loader.is_exporting_film(),
            _ => true,
        }
    }

    fn run(&mut self, context: &Context, command: Command, typed: bool) {
        let size = self.settings.text_size();
        match command {
            Command::Ask(purpose) => {
                self.after_save = None;
                self.ask_for_path(context, purpose, typed);
            }
            Command::Quit => self.quit_requested = true,
            Command::Present => {
                self.pictures.presenting ^= true;
                if self.pictures.presenting && self.notice.is_none() {
                    self.notice = Some(Notice::brief("Press Escape to stop presenting".into()));
                }
            }
            Command::SwitchTheme => {
                self.settings.theme = if self.settings.theme == Theme::Dark { Theme::Light } else { Theme::Dark };
            }
            Command::LargerText => self.settings.set_text_size(size + TEXT_STEP),
            Command::SmallerText => self.settings.set_text_size(size - TEXT_STEP),
            Command::UsualText => self.settings.set_text_size(100),
            Command::ListKeys => self.listing_keys ^= true,
        }
        context.request_repaint();
    }

    /// Opens the field for a path and, unless it is to be `typed`, the system's dialog.
    pub(super) fn ask_for_path(&mut self, context: &Context, purpose: Purpose, typed: bool) {
        let dialog = Dialog::new(purpose, &self.suggestion(purpose));
        self.dialog = Some(if typed { dialog } else { dialog.with_system_dialog(context) });
        self.listing_keys = false;
    }

    /// The folder of what is on show, or a file in it that is named after that.
    fn suggestion(&mut self, purpose: Purpose) -> PathBuf {
        let source = self.file(self.tab).unwrap_or_else(|| match self.tab {
            Tab::Curves => self.curves.default_name().into(),
            tab => tab.name().to_lowercase().into(),
        });
        let source = std::path::absolute(&source).unwrap_or(source);
        // A table is written in the format that it came in.
        if matches!(purpose, Purpose::Save(Tab::Weights | Tab::Rotations)) && source.extension().is_some() {
            return source;
        }
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        // An image that is on show must not be offered as the place for a picture of it.
        let suffix = match purpose {
            Purpose::Screenshot => "-screenshot",
            Purpose::ExportPicture => "-picture",
            _ => "",
        };
        source.with_file_name(purpose.extension().map_or(String::new(), |it| format!("{stem}{suffix}.{it}")))
    }

    pub(super) fn show_dialog(&mut self, context: &Context) {
        let Some(dialog) = &mut self.dialog else { return };
        let (purpose, Some(answer)) = (dialog.purpose, dialog.show(context)) else { return };
        self.dialog = None;
        context.request_repaint();
        let Answer::Chosen(path) = answer else { return self.give_up_saving() };
        match purpose {
            Purpose::Open => self.open_any(context, path),
            Purpose::Save(tab) => self.save(tab, path),
            Purpose::CheckImage => self.pictures.open_image(path, None),
            Purpose::Screenshot => (self.screenshot, self.notice) = (Some(path), None),
            Purpose::ExportPicture | Purpose::ExportFilm => {
                let Some((scene, source)) = self.pictures.scene_to_export().zip(self.source.clone()) else { return };
                if purpose == Purpose::ExportFilm {
                    self.loader.export_film(scene, source, path);
                } else {
                    self.loader.export_picture(scene, path);
                }
            }
        }
    }
}
