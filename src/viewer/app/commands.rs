//! The bar at the top: the tabs, the name of the open file, and the commands that ask for a path.

use std::path::{Path, PathBuf};

use egui::{Align, Button, Color32, Event, Key, Label, Layout, Modifiers, Panel, RichText, Ui};

use super::App;
use super::dialog::{Answer, Dialog, Purpose};
use crate::cli::output::file_name;
use crate::viewer::{layout, theme, widgets};

/// The width from which the bar has room for the name of the program and the keys of the tabs and commands.
const ROOMY_BAR: f32 = 1180.0;
/// The width from which each command has a button in the bar. Below it they share a menu.
const FULL_BAR: f32 = 760.0;

impl App {
    pub(super) fn show_commands(&mut self, ui: &mut Ui) {
        let width = ui.available_width();
        let roomy = width >= ROOMY_BAR;
        if roomy {
            ui.label(RichText::new("Baryscope").size(18.0).color(Color32::WHITE));
            ui.add_space(12.0);
        }
        self.tab.show_bar(ui, roomy);
        ui.add_space(12.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let commands = self.tab.commands();
            for &(purpose, key) in commands {
                // With Shift, only the field opens.
                for (modifiers, typed) in [(Modifiers::COMMAND | Modifiers::SHIFT, true), (Modifiers::COMMAND, false)] {
                    if ui.input_mut(|input| input.consume_key(modifiers, key)) {
                        self.ask(ui, purpose, typed);
                    }
                }
            }
            if width < FULL_BAR && commands.len() > 1 {
                ui.menu_button("File", |ui| commands.iter().for_each(|&command| self.show_command(ui, command, true)));
            } else {
                commands.iter().rev().for_each(|&command| self.show_command(ui, command, roomy));
            }
            let hovering = ui.input(|input| !input.raw.hovered_files.is_empty());
            let state = match (&self.opening, &self.source) {
                _ if hovering && self.tab == Tab::Curves => "Drop a BVH, CSV or JSON file to open it here".into(),
                _ if hovering => "Drop a file to open it, or an image on a pane to check it".into(),
                _ if self.tab == Tab::Curves => match self.curves.opening() {
                    Some(path) => format!("Opening {}…", file_name(path)),
                    None => self.curves.file().map(file_name).unwrap_or_default(),
                },
                _ if self.tab != Tab::Pictures => String::new(),
                (Some(source), _) => format!("Opening {}…", file_name(source)),
                (None, source) => source.as_deref().map(file_name).unwrap_or_default(),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(theme::quiet(state)).truncate())
            });
        });
    }

    fn show_command(&mut self, ui: &mut Ui, (purpose, key): (Purpose, Key), with_keys: bool) {
        let title = format!("{}…", purpose.title());
        let button = if with_keys { widgets::command_button(ui, &title, key) } else { Button::new(title) };
        if ui.add_enabled(self.is_possible(purpose), button).clicked() {
            self.ask(ui, purpose, false);
        }
    }

    fn is_possible(&self, purpose: Purpose) -> bool {
        purpose != Purpose::SaveScene || self.source.is_some()
    }

    /// Opens the field for a path and, unless it is to be `typed`, the system's dialog.
    fn ask(&mut self, ui: &Ui, purpose: Purpose, typed: bool) {
        if self.is_possible(purpose) {
            let dialog = Dialog::new(purpose, &self.suggestion(purpose));
            self.dialog = Some(if typed { dialog } else { dialog.with_system_dialog(ui.ctx()) });
        }
    }

    /// The folder of what is on show, or a file in it that is named after that.
    fn suggestion(&self, purpose: Purpose) -> PathBuf {
        let source = match purpose {
            Purpose::OpenCurves | Purpose::SaveCurves => self.curves.file().unwrap_or(self.curves.default_name()),
            _ => self.source.as_deref().unwrap_or(Path::new("baryscope")),
        };
        let source = std::path::absolute(source).unwrap_or_else(|_| source.to_owned());
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        source.with_file_name(match purpose {
            Purpose::Open | Purpose::CheckImage | Purpose::OpenCurves => String::new(),
            Purpose::SaveCurves => format!("{stem}.json"),
            Purpose::SaveScene => format!("{stem}.toml"),
            Purpose::Screenshot => format!("{stem}-screenshot.png"),
        })
    }

    pub(super) fn show_dialog(&mut self, ui: &mut Ui) {
        let Some(dialog) = &mut self.dialog else { return };
        let Some(answer) = Panel::top("dialog").frame(layout::frame()).show(ui, |ui| dialog.show(ui)).inner else {
            return;
        };
        match (answer, dialog.purpose) {
            (Answer::Cancelled, _) => {}
            (Answer::Chosen(path), Purpose::Open) => self.open(path),
            (Answer::Chosen(path), Purpose::CheckImage) => {
                self.tab = Tab::Pictures;
                self.pictures.open_image(path, None);
            }
            (Answer::Chosen(path), Purpose::OpenCurves) => {
                self.tab = Tab::Curves;
                self.curves.open(path);
            }
            (Answer::Chosen(path), Purpose::SaveCurves) => self.curves.save(path),
            (Answer::Chosen(path), Purpose::Screenshot) => (self.screenshot, self.notice) = (Some(path), None),
            (Answer::Chosen(path), Purpose::SaveScene) => {
                if let Some(scene) = self.pictures.scene() {
                    self.loader.save_scene(scene, path);
                }
            }
        }
        self.dialog = None;
        ui.ctx().request_repaint();
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tab {
    Pictures,
    Weights,
    Rotations,
    Curves,
}

const TABS: [(Tab, &str, Key); 4] = [
    (Tab::Pictures, "Pictures", Key::F1),
    (Tab::Weights, "Weights", Key::F2),
    (Tab::Rotations, "Rotations", Key::F3),
    (Tab::Curves, "Curves", Key::F4),
];

impl Tab {
    pub fn name(self) -> &'static str {
        TABS[self as usize].1
    }

    /// The file commands that it offers, each with the key that goes with Ctrl.
    pub fn commands(self) -> &'static [(Purpose, Key)] {
        const SCREENSHOT: (Purpose, Key) = (Purpose::Screenshot, Key::P);
        match self {
            Self::Pictures => {
                &[(Purpose::Open, Key::O), (Purpose::CheckImage, Key::I), (Purpose::SaveScene, Key::S), SCREENSHOT]
            }
            Self::Weights | Self::Rotations => &[SCREENSHOT],
            Self::Curves => &[(Purpose::OpenCurves, Key::O), (Purpose::SaveCurves, Key::S), SCREENSHOT],
        }
    }

    pub fn show_bar(&mut self, ui: &mut Ui, with_keys: bool) {
        for (tab, name, key) in TABS {
            let button = Button::new(name).selected(*self == tab);
            if ui.add(if with_keys { button.shortcut_text(theme::key(key.name())) } else { button }).clicked() {
                *self = tab;
                ui.ctx().request_repaint();
            }
        }
    }

    /// Cuts `events` at the first key that opens a tab. Returns that tab and the events after the key.
    pub fn split_at_switch(events: &mut Vec<Event>) -> Option<(Self, Vec<Event>)> {
        let (index, tab) = events.iter().enumerate().find_map(|(index, event)| {
            let Event::Key { key, pressed: true, .. } = *event else { return None };
            TABS.iter().find(|(.., own)| *own == key).map(|&(tab, ..)| (index, tab))
        })?;
        Some((tab, events.drain(index..).skip(1).collect()))
    }
}
