//! The Fit mode: dense samples, and the few keys that hold them within a tolerance.

mod job;
mod panes;
mod recording;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Key, Rect, RichText, Ui};

use self::job::{Fitter, Request};
pub(super) use self::recording::Recording;
use super::history::{History, Steps};
use super::view::View;
use super::{Mode, Writer, choose_channel, next_channel};
use crate::curve::Clip;
use crate::formats::{paths, write_clip};
use crate::viewer::{theme, widgets};

/// What an arrow key multiplies or divides the tolerance by.
const ARROW_FACTOR: f64 = 1.25;

/// Where a BVH file starts. Its first channel is a position, and says nothing of the angles that follow.
const MOTION_TOLERANCE: f64 = 0.5;

pub(super) struct FitMode {
    pub history: History<Request>,
    view: View<()>,
    fitter: Fitter,
    /// Whether the fit is to go to the Channel mode as soon as it is ready.
    pub handing_over: bool,
}

impl FitMode {
    pub fn new() -> Self {
        let history = History::new(Request::new(Arc::new(Recording::example())));
        Self { history, view: View::FRESH, fitter: Fitter::default(), handing_over: false }
    }

    pub fn open(&mut self, recording: Recording, file: Option<PathBuf>) {
        let mut request = Request::new(Arc::new(recording));
        if file.as_deref().is_some_and(|path| paths::extension(path) == "bvh") {
            request.tolerance = MOTION_TOLERANCE;
        }
        self.history.replace(request, file);
        self.handing_over = false;
    }

    /// The fit, once, after the user has asked to edit it.
    pub fn take_handover(&mut self) -> Option<Clip> {
        let request = self.history.work();
        let outcome = self.fitter.outcome(request).filter(|_| self.fitter.has_answered(request))?;
        let fit = std::mem::take(&mut self.handing_over).then_some(outcome)?.as_ref().ok()?;
        Some(request.clip(fit.channel.clone()))
    }

    fn show_figures(&self, ui: &mut Ui) {
        let request = self.history.work();
        widgets::section(ui, if self.fitter.has_answered(request) { "Result" } else { "Fitting…" }, "");
        let fit = match self.fitter.outcome(request) {
            Some(Ok(fit)) => Some(fit),
            Some(Err(error)) => {
                ui.label(theme::note(format!("There is no fit: {error}.")).color(theme::ERROR));
                return;
            }
            None => None,
        };
        let samples = request.values().len();
        let figures = [
            ("Samples", Some(samples.to_string())),
            ("Keys", fit.map(|fit| fit.channel.keys().len().to_string())),
            ("Numbers stored", fit.map(|fit| fit.numbers_stored.to_string())),
            ("Per 100 samples", fit.map(|fit| format!("{:.1}", 100.0 * fit.numbers_stored as f64 / samples as f64))),
            ("Worst error", fit.map(|fit| significant(fit.errors[fit.worst].abs()))),
        ];
        for (name, figure) in figures {
            let figure = RichText::new(figure.unwrap_or_default()).monospace();
            egui::Sides::new().show(ui, |ui| ui.label(name), |ui| ui.label(figure));
        }
    }
}

/// To four figures.
fn significant(number: f64) -> String {
    crate::viewer::ticks::text(crate::cli::numbers::rounded(number, 4))
}

impl Mode for FitMode {
    fn history(&mut self) -> &mut dyn Steps {
        &mut self.history
    }

    fn press(&mut self, key: Key) -> bool {
        let request = self.history.work_mut();
        let (least, most) = request.tolerances().into_inner();
        match key {
            Key::ArrowLeft => request.tolerance = (request.tolerance / ARROW_FACTOR).max(least),
            Key::ArrowRight => request.tolerance = (request.tolerance * ARROW_FACTOR).max(least).min(most),
            Key::ArrowUp | Key::ArrowDown => {
                request.chosen = next_channel(request.chosen, request.recording.channels.len(), key);
            }
            Key::E => self.handing_over = true,
            Key::Num0 => self.view = View::FRESH,
            Key::R => self.open(Recording::example(), None),
            _ => return false,
        }
        true
    }

    fn show_controls(&mut self, ui: &mut Ui) {
        self.fitter.pursue(ui.ctx(), self.history.work());
        let request = self.history.work_mut();
        choose_channel(ui, &request.recording.channels, &mut request.chosen);
        if self.history.file().is_none() {
            let hint =
                "These are made-up signals. Open a BVH file, or a CSV file of times and values, to fit your own.";
            ui.label(theme::note(hint));
        }
        self.show_figures(ui);
        ui.add_space(4.0);
        let button = widgets::keyed_button("Edit these keys", "E");
        let response = ui.add_sized([ui.available_width(), 22.0], button);
        self.handing_over |=
            response.on_hover_text("Puts the fit in the Channel mode, where Undo brings back what was there").clicked();
        widgets::input_list(
            ui,
            &[
                ("Less or more tolerance", "← →"),
                ("Pan, zoom time", "drag, wheel"),
                ("Zoom the value", "Shift+wheel"),
                ("Back to the example", "R"),
            ],
        );
    }

    fn show_panes(&mut self, ui: &mut Ui, area: Rect) {
        self.show_graphs(ui, area);
        self.fitter.pursue(ui.ctx(), self.history.work());
    }

    /// A fit can be made again from its samples.
    fn is_unsaved(&self) -> bool {
        false
    }

    /// It fits again, since the fit on show may lag behind the slider.
    fn writer(&self) -> Writer {
        let request = self.history.work().clone();
        Box::new(move |path| write_clip(&request.clip(request.fit()?.channel), path))
    }
}
