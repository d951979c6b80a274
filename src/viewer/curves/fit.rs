//! The Fit mode: dense samples, and the few keys that hold them within a tolerance.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;

use egui::{Key, Label, Rect, RichText, Slider, SliderClamping, Stroke, Ui};
use glam::{DVec2, dvec2};

use super::graph::{Bounds, Graph, around};
use super::history::{History, Steps};
use super::recording::Recording;
use super::view::{Subject, View};
use super::{Mode, Writer, choose_channel, next_channel};
use crate::Result;
use crate::cli::numbers::{extremes, rounded};
use crate::curve::fit::fit_unless;
use crate::curve::{Channel, Clip, Cursor};
use crate::formats::write_clip;
use crate::viewer::layout::{self, CONTROL_ROW_HEIGHT};
use crate::viewer::threads::in_background;
use crate::viewer::{theme, widgets};

/// What an arrow key multiplies or divides the tolerance by.
const ARROW_FACTOR: f64 = 1.25;

/// A channel's first tolerance, as a share of the range of its values.
const FIRST_TOLERANCE: f64 = 0.01;

pub(super) struct FitMode {
    pub history: History<Request>,
    view: View<()>,
    fitter: Fitter,
    /// Whether the fit is to go to the Channel mode as soon as it is ready.
    pub handing_over: bool,
}

impl FitMode {
    pub fn new() -> Self {
        let history = History::new(Request::new(Arc::new(Recording::example()), 0));
        Self { history, view: View::FRESH, fitter: Fitter::default(), handing_over: false }
    }

    pub fn open(&mut self, recording: Recording, file: Option<PathBuf>) {
        self.history.replace(Request::new(Arc::new(recording), 0), file);
        self.handing_over = false;
    }

    /// The fit, once, after the user has asked to edit it.
    pub fn take_handover(&mut self) -> Option<Clip> {
        let request = self.history.work();
        let outcome = self.fitter.outcome(request).filter(|_| self.fitter.has_answered(request))?;
        let fit = std::mem::take(&mut self.handing_over).then_some(outcome)?.as_ref().ok()?;
        Some(request.clip(fit.channel.clone()))
    }

    fn hand_over(&mut self) {
        (self.handing_over, self.fitter.cancelled) = (true, None);
    }

    fn cancel_or_resume(&mut self) {
        self.fitter.cancel_or_resume(self.history.work());
        self.handing_over = false;
    }

    fn show_figures(&self, ui: &mut Ui) {
        let request = self.history.work();
        widgets::section(ui, if self.fitter.has_answered(request) { "Result" } else { self.fitter.state() }, "");
        let fit = match self.fitter.outcome(request) {
            Some(Ok(fit)) => Some(fit),
            Some(Err(error)) => {
                ui.label(theme::note(format!("There is no fit: {error}.")).color(theme::error()));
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

    fn show_graphs(&mut self, ui: &mut Ui, area: Rect) {
        let [main, slider, lower] = layout::rows(area, CONTROL_ROW_HEIGHT);
        self.show_slider(&mut layout::control_row(ui, slider));

        let (mut header, body) = layout::pane(ui, 0, main);
        let graph;
        (self.view, graph) = self.view.show(ui, body, self);
        self.view.show_header(&mut header, |ui| {
            ui.label("Value against time");
            ui.add(Label::new(theme::note("samples in grey, the fit and its keys")).truncate());
        });
        let request = self.history.work();
        let times = &request.recording.times;
        paint_samples(&graph, times, request.values());

        let (mut header, body) = layout::pane(ui, 1, lower);
        header.label("Error at each sample");
        let fit = match self.fitter.outcome(request) {
            Some(Ok(fit)) => fit,
            Some(Err(_)) => return layout::explain(ui, body, "There is no fit.", theme::muted()),
            None => return layout::explain(ui, body, self.fitter.state(), theme::muted()),
        };
        graph.path(graph.trace(&fit.channel, 0), Stroke::new(1.8, theme::accent()));
        let keys = &fit.channel.keys()[graph.keys_in_view(&fit.channel).unwrap_or_default()];
        let radius = if keys.len() <= 100 { 4.0 } else { 2.0 };
        keys.iter().for_each(|key| graph.dot(dvec2(key.time, key.value), radius, theme::text()));

        let worst = dvec2(times[fit.worst], fit.errors[fit.worst]);
        let remark = format!("the worst at t = {}; the tolerance in amber", significant(worst.x));
        header.add(Label::new(theme::note(remark)).truncate());
        let limit = |error| (graph.times().map(|time| dvec2(time, error)).into(), Stroke::new(1.0, theme::warning()));
        let errors = Graph::of_lines(ui, body, graph.times(), &[limit(-fit.tolerance), limit(fit.tolerance)]);
        paint_samples(&errors, times, &fit.errors);
        errors.dot(worst, 4.0, theme::warning());
    }

    fn show_slider(&mut self, ui: &mut Ui) {
        const HINT: &str = "The furthest that a sample may lie from the fit, in the channel's units";
        let request = self.history.work_mut();
        let (range, speed) = (request.tolerances(), request.tolerance.max(*request.tolerances().start()) / 100.0);
        ui.label("Tolerance");
        let slider = Slider::new(&mut request.tolerance, range).logarithmic(true).clamping(SliderClamping::Never);
        widgets::long_slider(ui, slider, 84.0).on_hover_text(HINT);
        let field = widgets::number(&mut request.tolerance, 0.0..=f64::MAX).speed(speed);
        ui.add(field.custom_formatter(|tolerance, _| significant(tolerance))).on_hover_text(HINT);
    }
}

/// To four figures.
fn significant(number: f64) -> String {
    crate::viewer::ticks::text(rounded(number, 4))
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
                request.choose(next_channel(request.chosen, request.recording.channels.len(), key));
            }
            Key::C => self.cancel_or_resume(),
            Key::E => self.hand_over(),
            Key::Num0 => self.view = View::FRESH,
            Key::R => self.open(Recording::example(), None),
            _ => return false,
        }
        true
    }

    fn show_controls(&mut self, ui: &mut Ui) {
        self.fitter.pursue(ui.ctx(), self.history.work());
        let request = self.history.work_mut();
        let mut chosen = request.chosen;
        choose_channel(ui, &request.recording.channels, &mut chosen);
        request.choose(chosen);
        if self.history.file().is_none() {
            let hint =
                "These are made-up signals. Open a BVH file, or a CSV file of times and values, to fit your own.";
            ui.label(theme::note(hint));
        }
        if let Some(clock) = &self.history.work().recording.clock {
            ui.label(theme::note(clock));
        }
        self.show_figures(ui);
        ui.add_space(4.0);
        let button = widgets::keyed_button("Edit these keys", "E");
        let response = ui.add_sized([ui.available_width(), 22.0], button);
        if response.on_hover_text("Puts the fit in the Channel mode, where Undo brings back what was there").clicked() {
            self.hand_over();
        }
        let (name, hint) = match self.fitter.cancelled {
            Some(_) => ("Fit again", "Starts the fit that was cancelled"),
            None => ("Cancel the fit", "Stops the fit that is under way"),
        };
        let button = widgets::keyed_button(name, "C").min_size(egui::vec2(ui.available_width(), 22.0));
        let response = ui.add_enabled(!self.fitter.has_answered(self.history.work()), button);
        if response.on_hover_text(hint).on_disabled_hover_text("No fit is under way").clicked() {
            self.cancel_or_resume();
        }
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
        Box::new(move |path| write_clip(&request.clip(request.fit(&AtomicBool::new(false))?.channel), path))
    }
}

impl Subject for FitMode {
    type Handle = ();

    fn identity(&self) -> [usize; 2] {
        [self.history.edition(), self.history.work().chosen]
    }

    fn extent(&self) -> Bounds {
        let request = self.history.work();
        let (times, [low, high]) = (&request.recording.times, request.recording.ranges[request.chosen]);
        around([dvec2(times[0], low), dvec2(times[times.len() - 1], high)], dvec2(0.01, 0.08))
    }
}

/// Dots while there is room for them; beyond that, a bar over all the samples in each column of the window.
fn paint_samples(graph: &Graph, times: &[f64], values: &[f64]) {
    let [first, end] = graph.times().map(|edge| times.partition_point(|&time| time < edge));
    let points = (first..end).map(|index| dvec2(times[index], values[index]));
    if points.len() as f32 <= 2.0 * graph.rect.width() {
        return points.for_each(|point| _ = graph.painter.circle_filled(graph.to_window(point), 1.7, theme::muted()));
    }
    let (pixel, mut from) = (graph.scale().x.recip(), first);
    while from < end {
        let to = from + times[from..end].partition_point(|&time| time < times[from] + pixel).max(1);
        let [low, high] = extremes(values[from..to].iter().copied()).map(|value| DVec2::new(times[from], value));
        let bar = Rect::from_two_pos(graph.to_window(low), graph.to_window(high));
        graph.painter.rect_filled(bar.expand(1.0), 0.0, theme::muted());
        from = to;
    }
}

/// What to fit, and how closely.
#[derive(Clone)]
pub(super) struct Request {
    recording: Arc<Recording>,
    chosen: usize,
    tolerance: f64,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        self.has_samples_of(other) && self.tolerance.to_bits() == other.tolerance.to_bits()
    }
}

struct Fit {
    channel: Channel,
    numbers_stored: usize,
    tolerance: f64,
    /// By how much each sample lies above the channel.
    errors: Vec<f64>,
    /// The sample that lies furthest off.
    worst: usize,
}

impl Request {
    /// For a channel, at a round tolerance that suits it.
    fn new(recording: Arc<Recording>, chosen: usize) -> Self {
        let [low, high] = recording.ranges[chosen];
        let tolerance = rounded(high * FIRST_TOLERANCE - low * FIRST_TOLERANCE, 1);
        Self { recording, chosen, tolerance: if high > low { tolerance } else { FIRST_TOLERANCE } }
    }

    /// The tolerance of one channel says nothing of another, which may be in other units.
    fn choose(&mut self, chosen: usize) {
        if chosen != self.chosen {
            *self = Self::new(self.recording.clone(), chosen);
        }
    }

    fn has_samples_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.recording, &other.recording) && self.chosen == other.chosen
    }

    fn values(&self) -> &[f64] {
        &self.recording.channels[self.chosen].1
    }

    /// Those of the slider: four decades, up to the power of ten that is nearest to the values' range.
    fn tolerances(&self) -> RangeInclusive<f64> {
        let [low, high] = self.recording.ranges[self.chosen];
        let decade = if high > low { libm::log10(high - low).round().clamp(-300.0, 300.0) } else { 0.0 };
        libm::exp10(decade - 4.0)..=libm::exp10(decade)
    }

    fn fit(&self, cancelled: &AtomicBool) -> Result<Fit> {
        let (times, mut cursor) = (&self.recording.times, Cursor::default());
        let channel = fit_unless(cancelled, (times, self.values(), self.recording.between), self.tolerance)?;
        let samples = times.iter().zip(self.values());
        let errors: Vec<_> = samples.map(|(&time, value)| value - channel.play(&mut cursor, time)).collect();
        let worst = (0..errors.len()).max_by(|&a, &b| errors[a].abs().total_cmp(&errors[b].abs())).unwrap_or(0);
        Ok(Fit { numbers_stored: channel.numbers_stored(), channel, tolerance: self.tolerance, errors, worst })
    }

    /// A fit under its channel's name, lasting as long as the samples.
    fn clip(&self, channel: Channel) -> Clip {
        let Recording { times, channels, .. } = &*self.recording;
        Clip::new([(channels[self.chosen].0.clone(), channel)]).covering(times[0]..=times[times.len() - 1])
    }
}

/// A fit on another thread, which stops when this is dropped.
struct Job {
    request: Request,
    outcome: Receiver<Result<Fit>>,
    cancelled: Arc<AtomicBool>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// Fits on another thread, and skips to the newest request.
#[derive(Default)]
struct Fitter {
    running: Option<Job>,
    done: Option<(Request, Result<Fit>)>,
    /// What the user has cancelled, for as long as it is what is wanted.
    cancelled: Option<Request>,
}

impl Fitter {
    /// Takes in a finished fit, and starts the wanted one unless another is under way.
    fn pursue(&mut self, context: &egui::Context, wanted: &Request) {
        if let Some(outcome) = self.running.as_ref().and_then(|job| job.outcome.try_recv().ok()) {
            self.done = self.running.take().map(|job| (job.request.clone(), outcome));
            context.request_repaint();
        }
        // One at another tolerance goes on, or nothing would be seen while the slider is dragged.
        self.running.take_if(|job| !job.request.has_samples_of(wanted));
        self.cancelled.take_if(|request| request != wanted);
        if self.running.is_none() && self.cancelled.is_none() && !self.has_answered(wanted) {
            let cancelled = Arc::new(AtomicBool::new(false));
            let (request, flag) = (wanted.clone(), cancelled.clone());
            let outcome = in_background(context, move || request.fit(&flag));
            self.running = Some(Job { request: wanted.clone(), outcome, cancelled });
        }
    }

    /// Cancels the wanted fit if it is not done, or lets it start again if it was cancelled.
    fn cancel_or_resume(&mut self, wanted: &Request) {
        if self.cancelled.take().is_none() && !self.has_answered(wanted) {
            (self.running, self.cancelled) = (None, Some(wanted.clone()));
        }
    }

    /// What to say while the wanted fit is not there.
    fn state(&self) -> &'static str {
        if self.cancelled.is_some() { "Cancelled" } else { "Fitting…" }
    }

    fn has_answered(&self, wanted: &Request) -> bool {
        self.done.as_ref().is_some_and(|(request, _)| request == wanted)
    }

    /// The latest for the wanted samples, whatever its tolerance.
    fn outcome(&self, wanted: &Request) -> Option<&Result<Fit>> {
        self.done.as_ref().filter(|(request, _)| request.has_samples_of(wanted)).map(|(_, outcome)| outcome)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finish(mode: &mut FitMode) -> &Fit {
        let (context, request) = (egui::Context::default(), mode.history.work());
        while !mode.fitter.has_answered(request) {
            mode.fitter.pursue(&context, request);
            std::thread::yield_now();
        }
        mode.fitter.outcome(request).unwrap().as_ref().unwrap()
    }

    #[test]
    fn first_fit_follows_each_channel_whatever_its_scale() {
        let times: Vec<_> = (0..200).map(f64::from).collect();
        let wave =
            |height: f64| (String::new(), times.iter().map(|time| 9.0 + height * libm::sin(time / 9.0)).collect());
        let mut mode = FitMode::new();
        mode.open(Recording::new(times.clone(), vec![wave(0.2), wave(150.0), wave(1e-6)]), Some("walk.bvh".into()));
        for tolerance in [0.004, 3.0, 2e-8] {
            let fit = finish(&mut mode);
            assert_eq!(fit.tolerance, tolerance);
            assert!((5..20).contains(&fit.channel.keys().len()));
            mode.press(Key::ArrowDown);
        }
    }

    #[test]
    fn cancelled_fit_stops_and_waits_to_be_asked_for_again() {
        let (context, mut mode) = (egui::Context::default(), FitMode::new());
        mode.fitter.pursue(&context, mode.history.work());
        let flag = mode.fitter.running.as_ref().unwrap().cancelled.clone();
        mode.press(Key::C);
        assert!(mode.history.work().fit(&flag).is_err());
        mode.fitter.pursue(&context, mode.history.work());
        assert!(mode.fitter.running.is_none());

        mode.press(Key::C);
        assert!(finish(&mut mode).channel.keys().len() > 2);
    }
}
