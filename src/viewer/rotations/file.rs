//! Opening and saving, and the controls that choose which part of a recording is on show.

use std::path::{Path, PathBuf};

use egui::{Button, Label, Slider, Ui};
use glam::DVec3;

use super::RotationsTab;
use super::view::Orbit;
use super::work::Work;
use crate::cli::output::file_name;
use crate::rotation::EulerSequence;
use crate::viewer::tab_files::{Finished, News};
use crate::viewer::{theme, widgets};

impl RotationsTab {
    pub fn opening(&self) -> Option<&Path> {
        self.files.opening()
    }

    /// The file of the work on show.
    pub fn file(&self) -> Option<&Path> {
        self.work.file.as_deref()
    }

    pub fn open(&mut self, path: PathBuf) {
        self.files.open(path, Work::read);
    }

    /// A recording is written whole and in its own format, and other keys as CSV.
    pub fn save(&mut self, path: PathBuf) {
        self.files.save(path, (self.edition, self.work.edits()), self.work.writer());
    }

    /// Whether closing the window would lose edits.
    pub fn has_unsaved_work(&self) -> bool {
        self.work.is_unsaved() || self.set_aside.as_ref().is_some_and(|(_, work)| work.is_unsaved())
    }

    /// Returns to the file, if its edits are unsaved and an example hides them.
    pub fn turn_to_unsaved_work(&mut self) {
        if self.set_aside.as_ref().is_some_and(|(_, work)| work.is_unsaved()) {
            self.return_to_file();
        }
    }

    /// Takes in what a thread has finished.
    pub fn next_news(&mut self) -> Option<News> {
        Some(match self.files.next_finished()? {
            Finished::Read(_, Err(error)) => News::NotOpened(error),
            Finished::Read(_, Ok((work, warnings))) => {
                self.set_aside = None;
                self.orbit =
                    Orbit::facing(work.keys.all.iter().map(|key| key.rotation() * DVec3::AXES[self.axis]).sum());
                self.take_up(work);
                self.sequence = EulerSequence::ROLL_PITCH_YAW;
                self.choose_methods(&["slerp", "spline"]);
                News::Opened(warnings)
            }
            Finished::Written((edition, edits), outcome) => {
                let aside = self.set_aside.as_mut().map(|(edition, work)| (*edition, work));
                let saved = [(self.edition, &mut self.work)].into_iter().chain(aside).find(|(own, _)| *own == edition);
                if let (Some((_, work)), Ok(path)) = (saved, &outcome) {
                    (work.kept, work.file) = (edits, Some(path.clone()));
                }
                News::Saved(outcome)
            }
        })
    }

    /// Puts other work on show, and returns what was there.
    pub(super) fn take_up(&mut self, work: Work) -> (usize, Work) {
        self.editions += 1;
        (self.time, self.playing, self.holds_key) = (work.keys.span()[0], false, false);
        (std::mem::replace(&mut self.edition, self.editions), std::mem::replace(&mut self.work, work))
    }

    pub(super) fn return_to_file(&mut self) {
        if let Some((edition, work)) = self.set_aside.take() {
            self.take_up(work);
            self.edition = edition;
        }
    }

    /// Moves the keys on through the recording by their whole span, or back.
    pub(super) fn turn_page(&mut self, forward: bool) {
        let Some(recording) = &self.work.recording else { return };
        let (first, last) = recording.stretch().into_inner();
        self.work.show_poses(if forward { last } else { first.saturating_sub(last - first) }, recording.stride);
        self.stop_at(f64::MIN);
    }

    pub(super) fn show_file(&mut self, ui: &mut Ui) {
        if let Some(path) = self.set_aside.as_ref().and_then(|(_, work)| work.file.as_deref()) {
            widgets::section(ui, "File", "F");
            let button = Button::new(format!("Back to {}", file_name(path))).truncate();
            if ui.add(button).on_hover_text("Returns to the file, with your changes to it").clicked() {
                self.return_to_file();
            }
        }
        let Some(recording) = &self.work.recording else { return };
        widgets::section(ui, "Recording", "PgUp PgDn");
        let (count, (start, end)) = (recording.pose_count(), recording.stretch().into_inner());
        let (mut first, mut stride) = (recording.first, recording.stride);
        let mut slider = |name: &str, hint: &str, slider: Slider| {
            ui.horizontal(|ui| {
                ui.add_sized([44.0, 18.0], Label::new(name));
                widgets::long_slider(ui, slider, 4.0).on_hover_text(hint);
            });
        };
        slider(
            "start",
            "Moves the keys through the file, once the spacing leaves room",
            Slider::new(&mut first, 0..=recording.last_start().max(1)),
        );
        let spacing = Slider::new(&mut stride, 1..=recording.widest_stride()).logarithmic(true);
        slider("spacing", "How many poses lie from key to key; at the right, the keys span the whole file", spacing);

        let (trajectory, step) = (recording.trajectory(), recording.drawn_step());
        for line in [
            format!("Poses {} to {} of {count}", start + 1, end + 1),
            if recording.stride == 1 {
                "Each is a key".into()
            } else {
                format!("Keys: one pose in {}", recording.stride)
            },
            if step == 1 { "Grey line: every pose".into() } else { format!("Grey line: one pose in {step}") },
            if trajectory.has_times() { "Seconds from the first pose" } else { "No times: one pose a second" }.into(),
            format!("Save writes all poses; {} turned", recording.turns(&self.work.keys).len()),
        ] {
            ui.add(Label::new(theme::note(line)).truncate()).on_hover_text(trajectory.layout.describe());
        }
        if (first, stride) != (recording.first, recording.stride) {
            self.work.show_poses(first, stride);
        }
    }
}
