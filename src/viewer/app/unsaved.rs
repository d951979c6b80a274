//! Saves work, and asks before anything would lose it.
//!
//! A scene is asked about when its successor has been read, not when it is requested. So a bad file asks nothing, and
//! edits are safe from a slow file, from one that is mended later, and from a change on disk.

use std::path::PathBuf;

use egui::{Align, Context, Id, Key, Label, Layout, Modal, RichText};

use super::App;
use super::dialog::Purpose;
use super::notice::Notice;
use super::tabs::Tab;
use crate::cli::output::file_name;
use crate::viewer::input::{self, Press};
use crate::viewer::loader::Loaded;
use crate::viewer::resave::is_scene_file;
use crate::viewer::{layout, theme, widgets};

/// What would lose a tab's edits.
#[derive(Debug, PartialEq)]
pub(super) enum Step {
    /// With the tabs whose edits the user has already given up.
    Close(Vec<Tab>),
    /// Showing the scene that has arrived.
    ShowScene,
    /// Opening a file in one of the other tabs.
    Open(PathBuf),
}

/// A step that waits on the edits in a tab.
#[derive(Debug, PartialEq)]
pub(super) struct Question {
    pub tab: Tab,
    pub step: Step,
}

#[derive(Clone, Copy)]
enum Choice {
    /// If a path is needed and is to be `typed`, the system's dialog stays shut.
    Save {
        typed: bool,
    },
    Discard,
    Cancel,
}

impl App {
    pub(super) fn has_unsaved_work(&mut self, tab: Tab) -> bool {
        match self.editor(tab) {
            Some(editor) => editor.has_unsaved_work(),
            None => self.scene_unwritten || self.pictures.has_unsaved_edits(),
        }
    }

    /// Answers a request to close the window. If work is unsaved, the user is asked, and the request is made again
    /// through [`Self::take_quit_request`] when all is settled.
    pub(in crate::viewer) fn may_close(&mut self) -> bool {
        if !self.closing {
            (self.dialog, self.after_save, self.question) = (None, None, None);
            self.attempt(Question { tab: self.tab, step: Step::Close(Vec::new()) });
        }
        self.closing
    }

    /// Whether the window has been asked from within to close.
    pub(in crate::viewer) fn take_quit_request(&mut self) -> bool {
        std::mem::take(&mut self.quit_requested) || self.closing
    }

    /// Takes a step, or asks first if it would lose edits.
    pub(super) fn attempt(&mut self, Question { tab, step }: Question) {
        let at_risk = match &step {
            Step::Close(given_up) => [tab].into_iter().chain(Tab::ALL).filter(|it| !given_up.contains(it)).collect(),
            _ => vec![tab],
        };
        let Some(tab) = at_risk.into_iter().find(|&tab| self.has_unsaved_work(tab)) else {
            return self.take(Question { tab, step });
        };
        if let Some(editor) = self.editor(tab) {
            editor.turn_to_unsaved_work();
        }
        (self.tab, self.listing_keys, self.question) = (tab, false, Some(Question { tab, step }));
    }

    fn take(&mut self, Question { tab, step }: Question) {
        match step {
            Step::Close(_) => self.closing = true,
            Step::ShowScene => {
                let Some(Loaded { source, scene, warnings, reloaded }) = self.arrived.take() else { return };
                if !reloaded {
                    self.settings.note_file(&source);
                }
                self.pictures.set_scene(scene, reloaded);
                (self.source, self.scene_unwritten, self.scene_outdated) = (Some(source), false, false);
                self.replace_complaint(warnings);
            }
            Step::Open(path) => {
                if let Some(editor) = self.editor(tab) {
                    editor.open(path);
                }
            }
        }
    }

    pub(super) fn save(&mut self, tab: Tab, path: PathBuf) {
        if let Some(editor) = self.editor(tab) {
            editor.save(path);
        } else if let Some((scene, source)) = self.pictures.scene().zip(self.source.clone()) {
            // Now, so that an edit made while the file is written is not taken for saved.
            self.pictures.mark_saved();
            self.scene_unwritten = true;
            self.loader.save_scene(scene, source, path);
        }
    }

    /// Goes on with the step that waited for a tab to be saved.
    pub(super) fn go_on_after_save(&mut self, tab: Tab) {
        let Some(question) = self.after_save.take_if(|question| question.tab == tab && self.dialog.is_none()) else {
            return;
        };
        if question.step != Step::ShowScene {
            self.attempt(question);
        } else if let Some(loaded) = self.arrived.take().filter(|loaded| !loaded.reloaded) {
            // The save may have changed that scene's files, and the saved file is now the one that is watched.
            self.open_scene(loaded.source);
        }
    }

    /// Drops the step that waited for a save which was cancelled, or failed.
    pub(super) fn give_up_saving(&mut self) {
        self.after_save.take().into_iter().for_each(|question| self.cancel(&question));
    }

    fn cancel(&mut self, question: &Question) {
        if self.arrived.take_if(|_| question.step == Step::ShowScene).is_some_and(|loaded| !loaded.reloaded) {
            self.source.iter().for_each(|source| self.loader.watch(source.clone()));
        }
    }

    pub(super) fn show_question(&mut self, context: &Context) {
        let Some(mut question) = self.question.take() else { return };
        let (tab, file) = (question.tab, self.file(question.tab));
        let reloaded = question.step == Step::ShowScene && self.arrived.as_ref().is_some_and(|it| it.reloaded);
        let name = file.as_deref().map_or_else(|| format!("the {} tab", tab.name()), file_name);
        let reason = match (&question.step, &self.arrived) {
            (Step::Close(_), _) => "Closing the window would lose them.".to_owned(),
            _ if reloaded => "It has changed on disk. Discard shows the new version, and Cancel keeps yours.".into(),
            (Step::Open(path), _) | (Step::ShowScene, Some(Loaded { source: path, .. })) => {
                format!("Opening {} would lose them.", file_name(path))
            }
            (Step::ShowScene, None) => return,
        };
        let Some(choice) = ask(context, &format!("Save your edits to {name}?"), &reason) else {
            self.question = Some(question);
            return;
        };
        context.request_repaint();
        match (choice, &mut question.step) {
            (Choice::Cancel, _) => self.cancel(&question),
            (Choice::Discard, Step::Close(given_up)) => {
                given_up.push(tab);
                self.attempt(question);
            }
            (Choice::Discard, _) => self.take(question),
            (Choice::Save { typed }, _) => {
                // Any other file is replaced only by name: it is a model, a recording, or newer than what is on show.
                match file.filter(|file| tab == Tab::Pictures && !self.scene_outdated && is_scene_file(file)) {
                    Some(file) => self.save(tab, file),
                    None => self.ask_for_path(context, Purpose::Save(tab), typed),
                }
                self.after_save = Some(question);
            }
        }
    }

    /// Shows the warnings about a file that has opened, in place of what was said against the last.
    pub(super) fn replace_complaint(&mut self, warnings: Vec<String>) {
        let good_news = self.notice.take().filter(|notice| matches!(notice, Notice::Brief(..) | Notice::Progress(_)));
        self.notice = Notice::of_warnings(warnings).or(good_news);
    }
}

/// No plain letter answers, since a change on disk may bring the question up while the user is pressing one.
fn ask(context: &Context, title: &str, reason: &str) -> Option<Choice> {
    let modal = Modal::new(Id::unique("unsaved")).frame(layout::overlay(theme::warning())).show(context, |ui| {
        ui.set_width(layout::overlay_width(context, 420.0));
        ui.add(Label::new(RichText::new(title).size(16.0).color(theme::strong())).wrap());
        ui.add(Label::new(reason).wrap());
        ui.add_space(10.0);
        let choices = [
            (
                Choice::Save { typed: false },
                widgets::command_button(ui, "Save", Key::S),
                "Write the edits to a file, then go on",
            ),
            (Choice::Discard, widgets::command_button(ui, "Discard", Key::D), "Go on without the edits"),
            (Choice::Cancel, widgets::keyed_button("Cancel", "Esc"), "Go back to the edits"),
        ];
        let mut chosen = None;
        ui.allocate_ui_with_layout([ui.available_width(), 24.0].into(), Layout::right_to_left(Align::Center), |ui| {
            for (choice, button, hint) in choices.into_iter().rev() {
                chosen = ui.add(button).on_hover_text(hint).clicked().then_some(choice).or(chosen);
            }
        });
        input::take_presses(ui, |Press { key, repeat, modifiers }| {
            let choice = match key {
                Key::S if modifiers.command => Choice::Save { typed: modifiers.shift },
                Key::D if modifiers.command => Choice::Discard,
                Key::Escape => Choice::Cancel,
                _ => return false,
            };
            // A key that is held must not answer the next question too.
            chosen = chosen.or((!repeat).then_some(choice));
            true
        });
        chosen
    });
    modal.inner
}
