//! The bar of figures: differing pixels, frame times and the adapter.

use std::time::Duration;

use egui::{Align, Label, Layout, Ui};

use super::comparison::{Comparison, Verdict};
use super::panes::{Pane, Source, compared};
use super::worker::Drawn;
use crate::viewer::theme;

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

    /// In a `narrow` window, the counts have a row of their own.
    pub fn show(&self, ui: &mut Ui, drawn: Option<&Drawn>, busy: bool, narrow: bool) {
        let counts = |ui: &mut Ui| {
            if let Some(Drawn { job, comparison: Some(comparison), .. }) = drawn {
                show_counts(ui, compared(&job.panes), comparison);
            }
        };
        if narrow {
            ui.horizontal(counts);
        }
        ui.horizontal(|ui| {
            self.show_times(ui);
            if !narrow {
                counts(ui);
            }
            if busy {
                ui.colored_label(theme::accent(), "drawing…");
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add(Label::new(theme::quiet(self.adapter.as_deref().unwrap_or_default())).truncate());
            });
        });
    }

    fn show_times(&self, ui: &mut Ui) {
        for (name, time) in [("CPU", self.cpu), ("GPU", self.gpu)] {
            ui.label(theme::quiet(name));
            ui.monospace(time.map_or("     – ms".into(), |time| format!("{:6.2} ms", time.as_secs_f64() * 1000.0)));
            ui.separator();
        }
    }
}

fn show_counts(ui: &mut Ui, pictures: [Pane; 2], comparison: &Comparison) {
    let Ok(pair) = &comparison.pictures else { return };
    let [first, second] = pictures.map(Pane::describe);
    ui.label(theme::quiet(format!("{first} and {second}:")));
    ui.label(match (pair.differing, pair.difference.pixel_count()) {
        (0, pixels) => format!("all {pixels} pixels are the same"),
        (count, pixels) => format!("{count} of {pixels} pixels differ, by up to {}/255", pair.largest),
    });
    if let Some(Verdict { explanation, .. }) = comparison.verdict() {
        ui.separator();
        let color = if explanation.unexplained() > 0 { theme::error() } else { theme::text() };
        let (standard, remarks) = (explanation.standard(), explanation.remarks());
        ui.colored_label(color, format!("{} unexplained ({standard})", explanation.unexplained()))
            .on_hover_text(format!("Judged against {}. {}", standard.meaning(), remarks.join(" ")));
        if explanation.beyond_profile() > 0 {
            ui.label(format!("{} beyond the profile", explanation.beyond_profile()));
        }
        ui.separator();
        ui.label(format!("{:.2}% wide ranges", explanation.wide_share() * 100.0))
            .on_hover_text("The share of pixels whose allowed range is wider than 8/255: the check is blunt there");
    }
}
