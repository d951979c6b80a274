//! The verdict on the pictures, in one sentence, with the frame times and the adapter beside it.

use std::time::Duration;

use egui::{Color32, Label, RichText, Sense, Sides, Ui};

use super::comparison::{Comparison, Pair};
use super::panes::{Source, compared, name_pair};
use super::worker::Drawn;
use crate::compare::{Cause, Explanation};
use crate::viewer::theme;

pub(super) const HEIGHT: f32 = 26.0;

/// The most by which a channel may differ, of 255, and still be called invisible.
const INVISIBLE: u8 = 3;

/// The share of wide ranges from which the verdict owns up to them.
const WIDE_ENOUGH_TO_TELL: f64 = 0.1;

#[derive(Default)]
pub(super) struct Status {
    pub adapter: Option<String>,
    cpu: Option<Duration>,
    gpu: Option<Duration>,
}

impl Status {
    pub fn record(&mut self, renderer: Source, time: Duration) {
        match renderer {
            Source::Cpu => self.cpu = Some(time),
            Source::Gpu => self.gpu = Some(time),
            Source::Exact | Source::Image | Source::Difference => {}
        }
    }

    /// Returns whether the verdict was clicked.
    pub fn show(&self, ui: &mut Ui, drawn: Option<&Drawn>, busy: bool) -> bool {
        let verdict = |ui: &mut Ui| {
            let Some(Drawn { job, comparison: Some(comparison), .. }) = drawn else { return false };
            let Ok(pair) = &comparison.pictures else { return false };
            let names = name_pair(compared(&job.panes), job.settings(Default::default()));
            let (sentence, color) = verdict(comparison, pair);
            // A picture that stands alone is set against one that is not on show, which must be said.
            let two = job.panes.iter().filter(|pane| pane.picture().is_some()).count() == 2;
            let subject = if two && comparison.alike { "The two".into() } else { capitalised(&names) };
            let label = Label::new(RichText::new(format!("{subject} {sentence}")).size(14.5).color(color));
            let label = ui.add(label.truncate().sense(Sense::click()));
            label.on_hover_text(format!("{}\nClick for the difference.", details(&names, comparison, pair))).clicked()
        };
        let device = |ui: &mut Ui| {
            let time =
                |time: Option<Duration>| time.map_or("–".into(), |it| format!("{:.1}", it.as_secs_f64() * 1000.0));
            let times = format!("CPU {} ms, GPU {} ms", time(self.cpu), time(self.gpu));
            let text = if busy { theme::note("drawing…").color(theme::accent()) } else { theme::note(times) };
            let adapter = self.adapter.as_deref().unwrap_or("no adapter");
            ui.label(text).on_hover_text(format!("The time for one picture. The GPU is {adapter}."));
            if ui.available_width() > 1000.0 {
                ui.label(theme::note(adapter.chars().take(76).collect::<String>()));
            }
        };
        Sides::new().height(HEIGHT).shrink_left().truncate().show(ui, verdict, device).0
    }
}

fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

/// What is to be said of two pictures, after their names.
fn verdict(comparison: &Comparison, pair: &Pair) -> (String, Color32) {
    let share = pair.differing as f64 * 100.0 / pair.difference.pixel_count() as f64;
    let sentence = match comparison.verdict.get() {
        Some(Ok(verdict)) => return judged(&verdict.explanation, pair.largest),
        Some(Err(reason)) => return (format!("could not be judged: {reason}"), theme::warning()),
        None if pair.differing == 0 => "are the same".into(),
        None if !comparison.alike && share < 1.0 => "differ in under 1% of the pixels".into(),
        None if !comparison.alike => format!("differ in {share:.0}% of the pixels"),
        None if comparison.playing => "differ; pause to see why".into(),
        None => "differ; finding out why…".into(),
    };
    (sentence, theme::text())
}

fn judged(explanation: &Explanation, largest: u8) -> (String, Color32) {
    match explanation.unexplained() {
        0 => {}
        1 => return ("differ wrongly: 1 pixel is unexplained. N visits it".into(), theme::error()),
        count => return (format!("differ wrongly: {count} pixels are unexplained. N visits them"), theme::error()),
    }
    if explanation.reference_faults() > 0 {
        return ("differ, and the fault is ours: the CPU's picture is out of range".into(), theme::warning());
    }
    let mut causes: Vec<_> = explanation.causes().collect();
    causes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let how = if largest <= INVISIBLE { " invisibly" } else { ", as graphics cards may" };
    let name = |cause: Cause| if cause == Cause::ColorRounding { "rounding".into() } else { cause.to_string() };
    let sentence = match causes[..] {
        [] => "are the same".into(),
        [(only, _)] => format!("differ{how}: {} only", name(only)),
        [(first, _), ..] => format!("differ{how}: mostly {}", name(first)),
    };
    match explanation.wide_share() {
        wide if wide < WIDE_ENOUGH_TO_TELL || causes.is_empty() => (sentence, theme::text()),
        wide => (format!("{sentence}. The check is blunt in {:.0}% of the picture", wide * 100.0), theme::text()),
    }
}

fn details(names: &str, comparison: &Comparison, pair: &Pair) -> String {
    let ([width, height], Pair { differing, largest, .. }) = (comparison.frame.size(), pair);
    let counts =
        format!("{}: {differing} of {width}×{height} pixels differ, by up to {largest}/255.", capitalised(names));
    let Some(explanation) = comparison.verdict().map(|verdict| &verdict.explanation) else { return counts };
    let (standard, wide) = (explanation.standard(), explanation.wide_share() * 100.0);
    let judged = format!("Judged against {}. {wide:.2}% have a range wider than 8/255.", standard.meaning());
    [counts, judged].into_iter().chain(explanation.remarks()).collect::<Vec<_>>().join("\n")
}
