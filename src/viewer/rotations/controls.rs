//! The keyboard, and the controls at the left.

use egui::{Event, Key, Ui};

use super::RotationsTab;
use super::examples::EXAMPLES;
use super::track::methods;
use super::view::AXIS_NAMES;
use crate::viewer::theme;

/// How many presses of an arrow key lead from the first key to the last.
const ARROW_STEPS: f64 = 50.0;

impl RotationsTab {
    /// Acts on our keys and takes them out of the input.
    pub(in crate::viewer) fn take_keys(&mut self, ui: &Ui) {
        ui.input_mut(|input| {
            input.events.retain(|event| {
                let Event::Key { key, pressed: true, repeat, modifiers, .. } = *event else { return true };
                let held = repeat && !matches!(key, Key::ArrowLeft | Key::ArrowRight);
                modifiers.command || modifiers.alt || !(held || self.press(key))
            });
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
            Key::A => {
                self.keys.add();
                self.select(self.keys.selected);
            }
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
        theme::section(ui, "Example", "1 to 6");
        let examples = EXAMPLES.iter().enumerate().map(|(index, example)| (example.name, index == self.example));
        if let Some(example) = theme::buttons(ui, 2, examples) {
            self.open(example);
        }
        ui.label(theme::quiet(EXAMPLES[self.example].lesson).size(12.5));

        theme::section(ui, "Methods", "");
        let items = methods(self.sequence).into_iter().zip(self.chosen).map(|((method, color, about), on)| {
            (method.to_string().replace("euler-unwrapped", "unwrapped"), color, about, on)
        });
        if let Some(slot) = theme::switches(ui, items) {
            self.chosen[slot] ^= true;
        }

        theme::section(ui, "Traced axis of the body", "X Y Z");
        let axes = AXIS_NAMES.into_iter().enumerate().map(|(axis, name)| (name, axis == self.axis));
        self.axis = theme::buttons(ui, 3, axes).unwrap_or(self.axis);
        theme::input_list(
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
