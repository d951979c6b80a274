//! The Curves tab: splines in the plane, a keyframe channel, and the fitting of keys to samples.

mod channel;
mod fit;
mod graph;
mod history;
mod points_file;
mod recording;
mod splines;
#[cfg(test)]
mod tests;
mod view;

use std::path::{Path, PathBuf};

use egui::{ComboBox, Key, Panel, Rect, Response, ScrollArea, Ui};

use self::channel::ChannelMode;
use self::fit::FitMode;
use self::history::Steps;
use self::points_file::Drawing;
use self::recording::Recording;
use self::splines::SplinesMode;
use super::input::{self, Press};
use super::layout::{self, HEADER_HEIGHT};
use super::suited::{Suited, tab_for};
use super::tab_files::{Files, Finished, News, Writer};
use super::widgets;
use crate::Result;
use crate::cli::channels::{Columns, Source};
use crate::curve::Clip;
use crate::formats::paths::extension;

/// Each effect, with its keys or gesture.
pub const KEYS: &[(&str, &str)] = &[
    ("Splines, Channel or Fit", "1 2 3"),
    ("Undo, redo", "Ctrl+Z Ctrl+Y"),
    ("Back to the example", "R"),
    ("Show all", "0"),
    ("Pan, zoom", "drag, wheel"),
    ("Zoom the value", "Shift+wheel"),
    ("Move a point, key, tangent or knot", "drag it"),
    ("Snap, or move only a value or one side", "Shift+drag"),
    ("Add or remove a point or key", "right click"),
    ("Select the next point or key, delete it", "K Delete"),
    ("Previous or next channel", "↑ ↓"),
    ("Splines: move along the curves", "← →"),
    ("Splines: study the next kind", "N"),
    ("Splines: construction, derivatives", "C D"),
    ("Channel: previous or next key", "← →"),
    ("Fit: less or more tolerance", "← →"),
    ("Fit: cancel, or start again", "C"),
    ("Fit: edit its keys", "E"),
];

/// One of the tab's three editors.
trait Mode {
    fn history(&mut self) -> &mut dyn Steps;
    /// Returns whether the key is one of its own.
    fn press(&mut self, key: Key) -> bool;
    fn show_controls(&mut self, ui: &mut Ui);
    fn show_panes(&mut self, ui: &mut Ui, area: Rect);
    /// What saves the work as it is now.
    fn writer(&self) -> Writer;
    /// Whether closing the window would lose edits.
    fn is_unsaved(&self) -> bool;
}

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Splines,
    Channel,
    Fit,
}

const PAGES: [(Page, &str, Key); 3] =
    [(Page::Splines, "Splines", Key::Num1), (Page::Channel, "Channel", Key::Num2), (Page::Fit, "Fit", Key::Num3)];

pub(super) struct CurvesTab {
    page: Page,
    splines: SplinesMode,
    channel: ChannelMode,
    fit: FitMode,
    files: Files<Content, Page>,
}

impl CurvesTab {
    pub fn new(context: &egui::Context) -> Self {
        let (splines, channel, fit) = (SplinesMode::new(), ChannelMode::new(), FitMode::new());
        Self { page: Page::Splines, splines, channel, fit, files: Files::new(context) }
    }

    fn mode(&mut self, page: Page) -> &mut dyn Mode {
        match page {
            Page::Splines => &mut self.splines,
            Page::Channel => &mut self.channel,
            Page::Fit => &mut self.fit,
        }
    }

    /// Whether closing the window would lose edits.
    pub fn has_unsaved_work(&self) -> bool {
        self.splines.is_unsaved() || self.channel.is_unsaved()
    }

    /// Opens the first mode that has unsaved edits. Returns whether there is one.
    pub fn turn_to_unsaved_work(&mut self) -> bool {
        let unsaved = PAGES.into_iter().map(|(page, ..)| page).find(|&page| self.mode(page).is_unsaved());
        self.page = unsaved.unwrap_or(self.page);
        unsaved.is_some()
    }

    /// Acts on our keys and takes them out of the input.
    pub fn take_keys(&mut self, ui: &Ui) {
        input::take_presses(ui, |press| self.press(press));
    }

    fn press(&mut self, press @ Press { key, modifiers, .. }: Press) -> bool {
        let mode = self.mode(self.page);
        match (key, PAGES.iter().find(|(.., own)| *own == key)) {
            (Key::Z, _) if modifiers.command && !modifiers.shift => mode.history().undo(),
            (Key::Z | Key::Y, _) if modifiers.command => mode.history().redo(),
            _ if !press.is_plain() => return false,
            (_, Some(&(page, ..))) => self.page = page,
            _ if mode.press(key) => mode.history().record(),
            _ => return false,
        }
        true
    }

    /// Fills what is left of `ui`.
    pub fn show(&mut self, ui: &mut Ui) {
        layout::side(ui, Panel::left("curves sidebar"), 256.0, |ui| {
            ScrollArea::vertical().id_salt(self.page as u8).show(ui, |ui| self.show_sidebar(ui));
        });
        if let Some(clip) = self.fit.take_handover().filter(|_| self.page == Page::Fit) {
            self.channel.open(&clip, None);
            self.channel.history.set_kept(false);
            self.page = Page::Channel;
            ui.ctx().request_repaint();
        }
        self.fit.handing_over &= self.page == Page::Fit;
        let mode = self.mode(self.page);
        layout::middle(ui, |ui| {
            let area = ui.available_rect_before_wrap();
            if area.size().min_elem() >= 8.0 * HEADER_HEIGHT {
                mode.show_panes(ui, area);
            }
        });
        // A whole drag is one step, and so is a typed number.
        if !(ui.input(|input| input.pointer.any_down()) || ui.ctx().text_edit_focused()) {
            mode.history().record();
        }
    }

    fn show_sidebar(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Mode", "1 2 3");
        let hints =
            ["Kinds of curve through the same points", "Keyframes and their tangents", "Reduces samples to a few keys"];
        let pages = PAGES.iter().zip(hints).map(|(&(page, name, _), hint)| (name, hint, page == self.page));
        let clicked = widgets::hinted_buttons(ui, 3, pages);
        self.page = clicked.map_or(self.page, |index| PAGES[index].0);
        let mode = self.mode(self.page);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = widgets::GAP;
            let size = egui::vec2(widgets::column_width(ui, 2), 22.0);
            let mut button = |name, key, possible, hint| {
                let button = widgets::command_button(ui, name, key).min_size(size);
                hinted(ui.add_enabled(possible, button), hint).clicked()
            };
            if button("Undo", Key::Z, mode.history().can_undo(), "Takes back the last change in this mode") {
                mode.history().undo();
            }
            if button("Redo", Key::Y, mode.history().can_redo(), "Makes the undone change again") {
                mode.history().redo();
            }
        });
        mode.show_controls(ui);
    }

    pub fn opening(&self) -> Option<&Path> {
        self.files.opening()
    }

    /// The file of the work on show.
    pub fn file(&self) -> Option<&Path> {
        match self.page {
            Page::Splines => self.splines.history.file(),
            Page::Channel => self.channel.history.file(),
            Page::Fit => self.fit.history.file(),
        }
    }

    /// What to call work that has no file.
    pub fn default_name(&self) -> &'static Path {
        Path::new(if self.page == Page::Splines { "points" } else { "keys" })
    }

    pub fn open(&mut self, path: PathBuf) {
        self.files.open(path, read);
    }

    pub fn save(&mut self, path: PathBuf) {
        let write = self.mode(self.page).writer();
        self.mode(self.page).history().set_kept(true);
        self.files.save(path, self.page, write);
    }

    /// Takes in what a thread has finished. A file that was read goes to the mode that it is for.
    pub fn next_news(&mut self) -> Option<News> {
        let (path, content) = match self.files.next_finished()? {
            Finished::Read(path, content) => (Some(path), content),
            Finished::Written(page, outcome) => {
                match &outcome {
                    // The file of a fit is that of its samples.
                    Ok(_) if page == Page::Fit => {}
                    Ok(path) => self.mode(page).history().set_file(path.clone()),
                    Err(_) => self.mode(page).history().set_kept(false),
                }
                return Some(News::Saved(outcome));
            }
        };
        match content {
            Err(error) => return Some(News::NotOpened(error)),
            Ok(Content::Drawing(drawing)) => {
                self.page = Page::Splines;
                self.splines.history.replace(drawing, path);
            }
            Ok(Content::Clip(clip)) => {
                self.page = Page::Channel;
                self.channel.open(&clip, path);
            }
            Ok(Content::Recording(recording, warnings)) => {
                self.page = Page::Fit;
                self.fit.open(recording, path);
                return Some(News::Opened(warnings));
            }
        }
        Some(News::Opened(Vec::new()))
    }
}

/// Gives a control a tooltip, also while it is greyed.
fn hinted(response: Response, hint: &str) -> Response {
    response.on_hover_text(hint).on_disabled_hover_text(hint)
}

/// A list from which to choose one of at least one channel.
fn choose_channel<T>(ui: &mut Ui, channels: &[(String, T)], chosen: &mut usize) {
    widgets::section(ui, &format!("Channel {} of {}", *chosen + 1, channels.len()), "↑ ↓");
    let list = ComboBox::from_id_salt("channel").width(ui.available_width()).height(360.0).truncate();
    list.selected_text(&channels[*chosen].0)
        .show_ui(ui, |ui| {
            for (index, (name, _)) in channels.iter().enumerate() {
                ui.selectable_value(chosen, index, name);
            }
        })
        .response
        .on_hover_text("The channel on show");
}

/// The channel that an arrow key leads to, round and round.
fn next_channel(chosen: usize, count: usize, key: Key) -> usize {
    (chosen + if key == Key::ArrowUp { count - 1 } else { 1 }) % count
}

enum Content {
    Drawing(Drawing),
    Clip(Clip),
    Recording(Recording, Vec<String>),
}

fn holds_samples(path: &Path) -> bool {
    ["bvh", "csv", "tsv"].contains(&extension(path).as_str())
}

fn read(path: &Path) -> Result<Content> {
    if !holds_samples(path)
        && let Some(drawing) = Drawing::read(path)?
    {
        return Ok(Content::Drawing(drawing));
    }
    if tab_for(path) == Some(Suited::Rotations)
        && let Some((recording, warnings)) = Recording::of_trajectory(path)?
    {
        return Ok(Content::Recording(recording, warnings));
    }
    Ok(match Source::read(path, &[])? {
        (Source::Keys(clip), _) => Content::Clip(clip),
        (Source::Samples(Columns { times, names, values, between }), warnings) => Content::Recording(
            Recording { between, ..Recording::new(times, names.into_iter().zip(values).collect()) },
            warnings,
        ),
    })
}
