//! The keyboard, and the controls at the left.

use egui::{Key, Ui};

use super::RotationsTab;
use super::examples::EXAMPLES;
use super::track::methods;
use super::view::AXIS_NAMES;
use crate::viewer::{input, theme, widgets};

/// How many presses of an arrow key lead from the first key to the last.
const ARROW_STEPS: f64 = 50.0;

impl RotationsTab {
    /// Acts on our keys and takes them out of the input.
    pub(in crate::viewer) fn take_keys(&mut self, ui: &Ui) {
        input::take_presses(ui, |press| {
            let held = press.repeat && !matches!(press.key, Key::ArrowLeft | Key::ArrowRight);
            press.is_plain() && (held || self.press(press.key))
        });
    }

    /// Returns whether the key is one of ours.
    pub(super) fn press(&mut self, key: Key) -> bool {
        let [start, end] = self.keys.span();
        match key {
            Key::Space => self.playing = !self.playing,
            Key::ArrowLeft => self.stop_at(self.time - (end - start) / ARROW_STEPS),
            Key::ArrowRight => self.stop_at(self.time + (end - start) / ARROW_STEPS),
            Key::K => self.select((self.keys.selected + 1) % self.keys.all.len()),
            Key::A => self.add_key(),
            Key::Delete => self.keys.delete(),
            Key::U => self.swap_unit(),
            Key::X => self.axis = 0,
            Key::Y => self.axis = 1,
            Key::Z => self.axis = 2,
            Key::R => self.open(self.example),
            _ => match EXAMPLES.iter().position(|example| example.shortcut == key) {
                Some(example) => self.open(example),
                None => return false,
            },
        }
        true
    }

    pub(super) fn show_controls(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Example", "1 to 6");
        let examples = EXAMPLES.iter().enumerate().map(|(index, example)| (example.name, index == self.example));
        if let Some(example) = widgets::buttons(ui, 2, examples) {
            self.open(example);
        }
        ui.label(theme::note(EXAMPLES[self.example].lesson));

        widgets::section(ui, "Methods", "");
        let items = methods(self.sequence).into_iter().zip(self.chosen).map(|((method, color, about), on)| {
            (method.to_string().replace("euler-unwrapped", "unwrapped"), color, about, on)
        });
        if let Some(slot) = widgets::switches(ui, items) {
            self.chosen[slot] ^= true;
        }

        widgets::section(ui, "Traced axis of the body", "X Y Z");
        let axes = AXIS_NAMES.into_iter().enumerate().map(|(axis, name)| (name, axis == self.axis));
        self.axis = widgets::buttons(ui, 3, axes).unwrap_or(self.axis);
        widgets::input_list(
            ui,
            &[
                ("Orbit", "drag"),
                ("Move a key", "drag it"),
                ("Twist a key", "Shift+drag"),
                ("Put a body in the rings", "click it"),
                ("Step in time", "← →"),
                ("Reset the example", "R"),
            ],
        );
    }
}
