//! The bar of figures: differing pixels, frame times and the adapter.

use std::time::Duration;

use egui::{Align, Label, Layout, Ui};

use super::panes::{Picture, Renderer, compared};
use super::worker::Drawn;
use crate::viewer::theme;

#[derive(Default)]
pub(super) struct Status {
    pub adapter: Option<String>,
    cpu: Option<Duration>,
    gpu: Option<Duration>,
}

impl Status {
    pub fn record(&mut self, renderer: Renderer, time: Duration) {
        match renderer {
            Renderer::Cpu => self.cpu = Some(time),
            Renderer::Gpu => self.gpu = Some(time),
            Renderer::Exact => {}
        }
    }

    pub fn show(&self, ui: &mut Ui, drawn: Option<&Drawn>, busy: bool) {
        for (name, time) in [("CPU", self.cpu), ("GPU", self.gpu)] {
            ui.label(theme::quiet(name));
            ui.monospace(time.map_or("     – ms".into(), |time| format!("{:6.2} ms", time.as_secs_f64() * 1000.0)));
            ui.separator();
        }
        if let Some(Drawn { job, difference: Some(difference), .. }) = drawn {
            let [first, second] = compared(&job.panes).map(Picture::describe);
            ui.label(theme::quiet(format!("{first} and {second}:")));
            ui.label(match (difference.differing(), difference.pixels()) {
                (0, pixels) => format!("all {pixels} pixels are the same"),
                (count, pixels) => format!("{count} of {pixels} pixels differ, by up to {}/255", difference.largest()),
            });
        }
        if busy {
            ui.colored_label(theme::ACCENT, "drawing…");
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add(Label::new(theme::quiet(self.adapter.as_deref().unwrap_or_default())).truncate());
        });
    }
}
