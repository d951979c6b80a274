//! The controls that several tabs have.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::text::{CCursor, CCursorRange};
use egui::{
    Button, Color32, DragValue, Id, Key, KeyboardShortcut, Modifiers, Response, RichText, Slider, Stroke, TextEdit, Ui,
};

use super::theme;

/// The space between two buttons or numbers in a row.
pub(super) const GAP: f32 = 4.0;
const BUTTON_HEIGHT: f32 = 22.0;

/// The heading of a group of controls, with the keys that work them.
pub(super) fn section(ui: &mut Ui, title: &str, keys: &str) {
    ui.add_space(5.0);
    egui::Sides::new().height(14.0).show(ui, |ui| ui.label(theme::heading(title)), |ui| ui.label(theme::key(keys)));
}

/// A button that names its key.
pub(super) fn keyed_button(text: &str, key: &str) -> Button<'static> {
    Button::new(text.to_owned()).shortcut_text(theme::key(key))
}

/// A button that names the key which goes with Ctrl, or with Cmd on macOS.
pub(super) fn command_button(ui: &Ui, text: &str, key: Key) -> Button<'static> {
    keyed_button(text, &ui.ctx().format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, key)))
}

/// The width of each of so many controls that fill a row.
pub(super) fn column_width(ui: &Ui, columns: usize) -> f32 {
    ((ui.available_width() + GAP) / columns as f32 - GAP).floor().max(1.0)
}

/// Rows of equal buttons: each a name, a tooltip, and whether it is lit. Returns the index of the one that was clicked.
pub(super) fn hinted_buttons<'a>(
    ui: &mut Ui,
    columns: usize,
    items: impl IntoIterator<Item = (&'a str, &'a str, bool)>,
) -> Option<usize> {
    button_rows(ui, columns, items.into_iter().map(|(name, hint, lit)| (Button::new(name).selected(lit), Some(hint))))
}

/// Two columns of switches, each with a name, the colour of its line, a hint, and whether it is on.
/// Returns the index of the one that was clicked.
pub(super) fn switches<'a>(
    ui: &mut Ui,
    items: impl Iterator<Item = (String, Color32, &'a str, bool)>,
) -> Option<usize> {
    let lit = |name, color| {
        let fill = theme::panel().lerp_to_gamma(color, 0.2);
        Button::new(RichText::new(name).color(color)).fill(fill).stroke(Stroke::new(1.0, color))
    };
    let items =
        items.map(|(name, color, hint, on)| (if on { lit(name, color) } else { Button::new(name) }, Some(hint)));
    button_rows(ui, 2, items)
}

fn button_rows<'a>(
    ui: &mut Ui,
    columns: usize,
    items: impl Iterator<Item = (Button<'a>, Option<&'a str>)>,
) -> Option<usize> {
    let size = [column_width(ui, columns), BUTTON_HEIGHT];
    let (mut items, mut clicked) = (items.enumerate().peekable(), None);
    while items.peek().is_some() {
        ui.horizontal(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (GAP, 0.0);
            for (index, (button, hint)) in items.by_ref().take(columns) {
                if hint.into_iter().fold(ui.add_sized(size, button.truncate()), Response::on_hover_text).clicked() {
                    clicked = Some(index);
                }
            }
        });
    }
    clicked
}

/// A number to drag or type. Text that is not a finite number leaves it as it was.
pub(super) fn number<T: Numeric>(value: &mut T, range: RangeInclusive<T>) -> DragValue<'_> {
    let parse = |text: &str| text.trim().replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite());
    DragValue::new(value).range(range).speed(0.05).custom_parser(parse)
}

/// Adds a slider that takes the rest of its row but for `spare` points.
pub(super) fn long_slider(ui: &mut Ui, slider: Slider, spare: f32) -> Response {
    ui.spacing_mut().slider_width = (ui.available_width() - spare).max(20.0);
    ui.add(slider.show_value(false).trailing_fill(true))
}

/// Selects all the `text` of a field, so that typing replaces it.
pub(super) fn select_all(ui: &Ui, field: Id, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(ui.ctx(), field);
}

/// Lists the effects that have no control of their own, each with its keys or gesture.
pub(super) fn input_list(ui: &mut Ui, inputs: &[(&str, &str)]) {
    key_list(ui, "In a pane", inputs);
}

/// Lists effects under a heading, each with its keys or gesture.
pub(super) fn key_list(ui: &mut Ui, title: &str, inputs: &[(&str, &str)]) {
    section(ui, title, "");
    ui.spacing_mut().item_spacing.y = 0.0;
    for &(effect, keys) in inputs {
        egui::Sides::new().height(17.0).show(
            ui,
            |ui| ui.label(theme::note(effect).color(theme::text())),
            |ui| ui.label(theme::key(keys)),
        );
    }
}
