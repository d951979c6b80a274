//! Asks for a path: in the system's dialog, and in a field that works where there is none.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use egui::{Align2, Color32, Id, Key, Modal, TextEdit, Ui, vec2};

use super::tabs::Tab;
use crate::viewer::threads::Outbox;
use crate::viewer::{layout, theme, widgets};

/// The system's dialog gives the same answer when it is cancelled as when it cannot be shown. An
/// answer that comes sooner than this is taken for the second, and the field stays.
const QUICKEST_CANCEL: Duration = Duration::from_secs(2);

/// What the path is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Open,
    CheckImage,
    Save(Tab),
    ExportPicture,
    ExportFilm,
    Screenshot,
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::CheckImage => "Check image",
            Self::Save(_) => "Save",
            Self::ExportPicture => "Export picture",
            Self::ExportFilm => "Export film",
            Self::Screenshot => "Save screenshot",
        }
    }

    /// The extension of the file that is written.
    pub fn extension(self) -> Option<&'static str> {
        match self {
            Self::Open | Self::CheckImage => None,
            Self::Save(Tab::Pictures) => Some("toml"),
            Self::Save(Tab::Weights | Tab::Rotations) => Some("csv"),
            Self::Save(Tab::Curves) => Some("json"),
            Self::ExportPicture | Self::Screenshot => Some("png"),
            Self::ExportFilm => Some("gif"),
        }
    }
}

pub(super) enum Answer {
    Chosen(PathBuf),
    Cancelled,
}

/// A question that is waiting for its answer.
pub(super) struct Dialog {
    pub purpose: Purpose,
    text: String,
    shown: bool,
    edited: bool,
    /// The user has been told that the file exists.
    warned: bool,
    system: Option<Receiver<Answer>>,
}

impl Dialog {
    /// A field that holds `suggestion`.
    pub fn new(purpose: Purpose, suggestion: &Path) -> Self {
        let text = suggestion.display().to_string();
        Self { purpose, text, shown: false, edited: false, warned: false, system: None }
    }

    /// Opens the system's dialog too.
    pub fn with_system_dialog(mut self, context: &egui::Context) -> Self {
        let suggestion = Path::new(&self.text);
        let dialog = rfd::AsyncFileDialog::new().set_title(self.purpose.title());
        let extension =
            self.purpose.extension().map(|usual| suggestion.extension().and_then(|it| it.to_str()).unwrap_or(usual));
        // macOS wants the dialog made on this thread; any thread may wait for it.
        let answer: Pin<Box<dyn Future<Output = _> + Send>> = match extension {
            None => Box::pin(dialog.set_directory(suggestion).pick_file()),
            Some(extension) => Box::pin(
                dialog
                    .set_directory(suggestion.parent().unwrap_or(suggestion))
                    .set_file_name(suggestion.file_name().unwrap_or_default().to_string_lossy())
                    .add_filter(extension.to_uppercase(), &[extension])
                    .save_file(),
            ),
        };
        let (outbox, receiver) = Outbox::new(context);
        std::thread::spawn(move || {
            let start = Instant::now();
            match pollster::block_on(answer) {
                Some(file) => outbox.send(Answer::Chosen(file.into())),
                None if start.elapsed() > QUICKEST_CANCEL => outbox.send(Answer::Cancelled),
                None => {}
            }
        });
        self.system = Some(receiver);
        self
    }

    pub fn show(&mut self, context: &egui::Context) -> Option<Answer> {
        match self.system.as_ref().and_then(|system| system.try_recv().ok()) {
            Some(Answer::Chosen(path)) if self.complete(path.clone()) == path => return Some(Answer::Chosen(path)),
            // The system asked about replacing another file than the one that will be written.
            Some(Answer::Chosen(path)) => {
                (self.text, self.warned) = (path.display().to_string(), false);
                return self.accept();
            }
            Some(Answer::Cancelled) if !self.edited => return Some(Answer::Cancelled),
            _ => {}
        }
        let id = Id::unique("path dialog");
        let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, layout::TOP_BAR_HEIGHT + 8.0));
        let modal = Modal::new(id).area(area).backdrop_color(Color32::TRANSPARENT);
        modal.frame(layout::overlay(theme::accent())).show(context, |ui| self.show_field(ui)).inner
    }

    fn show_field(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.set_width(layout::overlay_width(ui.ctx(), 760.0));
        let id = Id::unique("path");
        if !std::mem::replace(&mut self.shown, true) {
            widgets::select_all(ui, id, &self.text);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        // An overlay's first frame only measures it, and takes the focus away.
        if ui.memory(|memory| memory.focused().is_none()) && !self.edited {
            widgets::select_all(ui, id, &self.text);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let row = ui.horizontal(|ui| {
            ui.label(self.purpose.title());
            let width = (ui.available_width() - 150.0).max(40.0);
            let field = ui.add(TextEdit::singleline(&mut self.text).id(id).desired_width(width).return_key(None));
            if field.changed() {
                (self.edited, self.warned) = (true, false);
            }
            let entered = field.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let mut button = |name, hint| ui.add_sized([64.0, 20.0], egui::Button::new(name)).on_hover_text(hint);
            let accepted = button(if self.warned { "Replace" } else { "OK" }, "Use this path (Enter)").clicked();
            (accepted || entered, button("Cancel", "Do nothing (Escape)").clicked())
        });
        let (accepted, cancelled) = row.inner;
        if cancelled || ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Escape)) {
            return Some(Answer::Cancelled);
        }
        let answer = if accepted { self.accept() } else { None };
        if self.warned && answer.is_none() {
            ui.colored_label(theme::warning(), "That file exists. Press Enter again to replace it.");
        }
        answer
    }

    /// Takes the field's path, unless it would replace a file without a warning.
    fn accept(&mut self) -> Option<Answer> {
        // File managers copy paths with quotes round them.
        let text = self.text.trim().trim_matches(['"', '\'']);
        let path = self.complete(match (text.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => text.into(),
        });
        if text.is_empty()
            || (self.purpose.extension().is_some() && path.exists() && !std::mem::replace(&mut self.warned, true))
        {
            return None;
        }
        Some(Answer::Chosen(path))
    }

    fn complete(&self, path: PathBuf) -> PathBuf {
        match self.purpose.extension() {
            Some(extension) if path.extension().is_none() => path.with_extension(extension),
            _ => path,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_path_replaces_a_file_only_after_a_warning() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.toml");
        std::fs::write(&file, "").unwrap();
        let mut dialog = Dialog::new(Purpose::Save(Tab::Pictures), &folder.path().join("a"));
        assert!(dialog.accept().is_none());
        assert!(matches!(dialog.accept(), Some(Answer::Chosen(path)) if path == file));
    }
}
