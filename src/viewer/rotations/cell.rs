//! A number that can be typed or dragged, and that keeps its text when that is not a number.

use std::f64::consts::PI;

use egui::{Align2, CursorIcon, FontId, Id, Sense, TextEdit, Ui, vec2};

use crate::viewer::{theme, widgets};

#[derive(Clone)]
pub(super) struct Cell {
    text: String,
    /// It has more digits than the text, unless it was typed.
    value: Option<f64>,
}

impl Cell {
    pub fn of(value: f64) -> Self {
        let digits = format!("{value:.4}");
        let text = digits.trim_end_matches('0').trim_end_matches('.');
        Self { text: if text == "-0" { "0" } else { text }.into(), value: Some(value) }
    }

    pub fn typed(text: &str) -> Self {
        Self { text: text.into(), value: parse(text).filter(|value| value.is_finite()) }
    }

    /// The number, or a sentence on why the cell of this name has none.
    pub fn value(&self, name: &str) -> Result<f64, String> {
        self.value.ok_or_else(|| match self.text.trim() {
            "" => format!("{name} is empty"),
            text => format!("{name} is `{text}`, which is not a number such as -0.5, 1e-3 or 3pi/4"),
        })
    }

    /// Returns whether the user changed it. Dragging moves it by `step` for each pixel.
    pub fn show(&mut self, ui: &mut Ui, id: Id, width: f32, label: &str, step: f64) -> bool {
        let (_, rect) = ui.allocate_space(vec2(width, 21.0));
        let font = FontId::monospace(11.5);
        let color = if self.value.is_some() { theme::TEXT } else { theme::ERROR };
        let (editing, entered) = ui.memory_mut(|memory| {
            memory.interested_in_focus(id, ui.layer_id());
            (memory.has_focus(id), !memory.had_focus_last_frame(id))
        });
        if editing {
            if entered {
                widgets::select_all(ui, id, &self.text);
            }
            let mut text = self.text.clone();
            let field = TextEdit::singleline(&mut text).id(id).font(font).text_color(color).char_limit(40);
            let changed = ui.place(rect, field.align(Align2::LEFT_CENTER).desired_width(width)).changed();
            if changed {
                *self = Self::typed(&text);
            }
            return changed;
        }

        let response = ui.interact(rect, id, Sense::click_and_drag()).on_hover_cursor(CursorIcon::ResizeHorizontal);
        let pixels = f64::from(response.drag_delta().x * ui.pixels_per_point());
        let dragged = self.value.filter(|_| pixels != 0.0);
        if let Some(value) = dragged {
            *self = Self::of((value / step + pixels).round() * step);
        }
        if response.clicked() {
            response.request_focus();
            widgets::select_all(ui, id, &self.text);
            ui.ctx().request_repaint();
        }
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 4.0, ui.style().interact(&response).weak_bg_fill);
        let number = painter.text(rect.right_center() - vec2(4.0, 0.0), Align2::RIGHT_CENTER, &self.text, font, color);
        let name = painter.layout_no_wrap(label.into(), FontId::proportional(11.0), theme::QUIET);
        if rect.left() + 4.0 + name.size().x < number.left() {
            painter.galley(rect.left_center() + vec2(4.0, -name.size().y / 2.0), name, theme::QUIET);
        }
        dragged.is_some()
    }
}

/// Reads a number, a multiple of π, or either over a number.
fn parse(text: &str) -> Option<f64> {
    let text = text.to_lowercase().replace('−', "-").replace('π', "pi");
    let (above, below) = text.split_once('/').unwrap_or((&text, "1"));
    let above = match above.trim().strip_suffix("pi").map(|factor| factor.trim_end_matches([' ', '*'])) {
        Some("") => PI,
        Some("-") => -PI,
        Some(factor) => factor.parse::<f64>().ok()? * PI,
        None => above.trim().parse().ok()?,
    };
    Some(above / below.trim().parse::<f64>().ok()?)
}
