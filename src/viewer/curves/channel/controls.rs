//! The controls at the left.

use egui::Ui;

use super::ChannelMode;
use super::handles::Side;
use crate::choice::Choice;
use crate::curve::{Extrapolation, Tangent};
use crate::viewer::curves::choose_channel;
use crate::viewer::curves::view::Subject;
use crate::viewer::theme;
use crate::viewer::widgets::{self, number};

/// Any finite number, which a drag across the window changes by about `size`.
fn field(ui: &mut Ui, value: &mut f64, size: f64) -> bool {
    ui.add(number(value, f64::MIN..=f64::MAX).speed(size / 1000.0)).changed()
}

impl ChannelMode {
    pub(super) fn show_sidebar(&mut self, ui: &mut Ui) {
        let edited = self.history.work_mut();
        choose_channel(ui, &edited.channels, &mut edited.chosen);
        self.show_key(ui);
        for (index, title) in ["Before the first key", "After the last key"].into_iter().enumerate() {
            widgets::section(ui, title, "");
            let now = [self.channel().ends().before, self.channel().ends().after][index];
            let modes = Extrapolation::ALL.iter().map(|&mode| (mode.name(), mode == now));
            if let Some(mode) = widgets::buttons(ui, 3, modes) {
                self.edit(|_, ends| *[&mut ends.before, &mut ends.after][index] = Extrapolation::ALL[mode]);
            }
        }
        widgets::input_list(
            ui,
            &[
                ("Key or tangent", "drag it"),
                ("Only its value, or side", "Shift+drag"),
                ("Add or remove", "right click"),
                ("Pan, zoom time", "drag, wheel"),
                ("Zoom the value", "Shift+wheel"),
                ("Back to the example", "R"),
            ],
        );
    }

    fn show_key(&mut self, ui: &mut Ui) {
        let (index, [low, high]) = (self.selected(), self.extent());
        let (mut key, size, mut changed) = (self.channel().keys()[index], high - low, false);
        widgets::section(ui, &format!("Key {} of {}", index + 1, self.channel().keys().len()), "← → Delete");
        ui.horizontal(|ui| {
            ui.label("time");
            changed |= field(ui, &mut key.time, size.x);
            ui.label("value");
            changed |= field(ui, &mut key.value, size.y);
        });
        for (side, title) in Side::BOTH.into_iter().zip(["Tangent in", "Tangent out"]) {
            widgets::section(ui, title, "");
            let (rule, heeded) = (side.rule(&mut key), self.slope(index, side));
            let mut slope = if let Tangent::Fixed(slope) = *rule { slope } else { heeded.unwrap_or_default() };
            let rules = [Tangent::Smooth, Tangent::Flat, Tangent::Linear, Tangent::Step, Tangent::Fixed(slope)];
            if let Some(chosen) = widgets::buttons(ui, 3, rules.iter().map(|other| (other.name(), other == rule))) {
                (*rule, changed) = (rules[chosen], true);
            }
            ui.horizontal(|ui| {
                ui.label("slope");
                if field(ui, &mut slope, 10.0 * size.y / size.x) {
                    (*rule, changed) = (Tangent::Fixed(slope), true);
                }
                if heeded.is_none() {
                    let outer = index == if side == Side::In { 0 } else { self.channel().keys().len() - 1 };
                    ui.label(theme::note(if outer { "for a linear end only" } else { "the span is a step" }));
                }
            });
        }
        if changed {
            self.edit(|keys, _| keys[index] = key);
        }
        if let Some(refusal) = &self.refusal {
            ui.label(theme::note(refusal).color(theme::ERROR));
        }
    }
}
