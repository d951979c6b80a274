//! The timed keys, and what the user has typed for them.
//!
//! A key always holds its last good time and rotation. What was typed lies beside them, good or bad.

use std::f64::consts::PI;

use egui::{Align2, CursorIcon, FontId, Id, Sense, TextEdit, Ui, vec2};
use glam::DQuat;

use crate::rotation::{AngleUnit, Form, from_matrix_projected, slerp};
use crate::viewer::{theme, widgets};

pub(super) const MOST_KEYS: usize = 12;

/// Times lie within this of zero, and at least [`LEAST_GAP`] apart, so that the plots' axes can tell them apart.
const LATEST: f64 = 1e6;
const LEAST_GAP: f64 = 1e-4;

/// A length that differs from 1 by less is a unit quaternion's, rounded to the digits on show.
const UNIT_LENGTH: f64 = 1e-3;

/// What is said below a form's numbers.
#[derive(Debug, PartialEq)]
pub(super) enum Remark {
    /// The numbers were taken.
    Warning(String),
    /// They were not.
    Refusal(String),
}

pub(super) struct Key {
    pub time: f64,
    pub time_cell: Cell,
    rotation: DQuat,
    /// The form that was last edited, whose numbers stay as the user left them.
    entry: Option<(Form, Vec<Cell>)>,
}

impl Key {
    pub fn new(time: f64, rotation: DQuat) -> Self {
        Self { time, time_cell: Cell::of(time), rotation, entry: None }
    }

    pub fn rotation(&self) -> DQuat {
        self.rotation
    }

    /// Sets the rotation, and forgets what was typed.
    pub fn turn_to(&mut self, rotation: DQuat) {
        (self.rotation, self.entry) = (rotation, None);
    }

    pub fn cells(&self, form: Form, unit: AngleUnit) -> Vec<Cell> {
        match &self.entry {
            Some((edited, cells)) if *edited == form => cells.clone(),
            _ => form.numbers(self.rotation, unit).into_iter().map(Cell::of).collect(),
        }
    }

    pub fn numbers(&self, form: Form, unit: AngleUnit) -> Result<Vec<f64>, String> {
        self.cells(form, unit).iter().zip(form.labels()).map(|(cell, label)| cell.value(label)).collect()
    }

    fn read(&self, form: Form, unit: AngleUnit) -> Result<DQuat, String> {
        form.to_rotation(&self.numbers(form, unit)?, unit).map_err(|error| error.to_string())
    }

    pub fn enter(&mut self, form: Form, cells: Vec<Cell>, unit: AngleUnit) {
        self.entry = Some((form, cells));
        self.rotation = self.read(form, unit).unwrap_or(self.rotation);
    }

    pub fn remark(&self, form: Form, unit: AngleUnit) -> Option<Remark> {
        if let Err(why) = self.read(form, unit) {
            return Some(Remark::Refusal(why));
        }
        if form.sequence().is_some_and(|sequence| sequence.angles(self.rotation).locked) {
            let why = "gimbal lock: the first and third axes line up, so only the sum or difference of their angles \
                       counts. The rotation is still right";
            return Some(Remark::Warning(why.into()));
        }
        let numbers = self.numbers(form, unit).ok().filter(|_| form == Form::Wxyz)?;
        let length = numbers.into_iter().fold(0.0, libm::hypot);
        ((length - 1.0).abs() > UNIT_LENGTH)
            .then(|| Remark::Warning(format!("its length is {length:.4}, so it is scaled to 1")))
    }

    /// The rotation nearest to the numbers of a matrix form, if there is one.
    pub fn projection(&self, form: Form, unit: AngleUnit) -> Option<DQuat> {
        from_matrix_projected(form.matrix(&self.numbers(form, unit).ok()?)?).ok()
    }
}

/// From two to [`MOST_KEYS`] keys, whose good times rise.
pub(super) struct Keys {
    pub all: Vec<Key>,
    pub selected: usize,
}

impl Keys {
    pub fn current(&self) -> &Key {
        &self.all[self.selected]
    }

    pub fn current_mut(&mut self) -> &mut Key {
        &mut self.all[self.selected]
    }

    /// The first and the last time.
    pub fn span(&self) -> [f64; 2] {
        [self.all[0].time, self.all[self.all.len() - 1].time]
    }

    /// The times as typed, or the first key whose time is bad, and why.
    pub fn typed_times(&self) -> Result<Vec<f64>, (usize, String)> {
        let mut times: Vec<f64> = Vec::new();
        for (index, key) in self.all.iter().enumerate() {
            let time = key.time_cell.value("the time").map_err(|why| (index, why))?;
            if time.abs() > LATEST {
                return Err((index, format!("a time must lie within ±{LATEST} s")));
            }
            if let Some(last) = times.last().filter(|&last| time - last < LEAST_GAP) {
                let why = format!("times must rise by {LEAST_GAP} s or more, but key {index} is at {last:.4} s");
                return Err((index, why));
            }
            times.push(time);
        }
        Ok(times)
    }

    /// Takes the typed times, if all are good.
    pub fn retime(&mut self) {
        let times = self.typed_times().unwrap_or_default();
        self.all.iter_mut().zip(times).for_each(|(key, time)| key.time = time);
    }

    /// Adds a key after the selected one: halfway to the next, or a second after the last.
    pub fn add(&mut self) {
        let this = self.current();
        let key = match self.all.get(self.selected + 1) {
            Some(next) => Key::new(this.time.midpoint(next.time), slerp(this.rotation, next.rotation, 0.5)),
            None => Key::new(this.time + 1.0, this.rotation),
        };
        if self.all.len() < MOST_KEYS && key.time > this.time {
            self.selected += 1;
            self.all.insert(self.selected, key);
        }
    }

    pub fn delete(&mut self) {
        if self.all.len() > 2 {
            self.all.remove(self.selected);
            self.selected = self.selected.min(self.all.len() - 1);
            self.retime();
        }
    }
}

/// A number that can be typed or dragged, and that keeps its text when that is not a number.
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
        let color = if self.value.is_some() { theme::text() } else { theme::error() };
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
        let response =
            response.on_hover_text(format!("{label}: drag it, or click and type a number such as -0.5 or 3pi/4"));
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
        let name = painter.layout_no_wrap(label.into(), FontId::proportional(11.0), theme::muted());
        if rect.left() + 4.0 + name.size().x < number.left() {
            painter.galley(rect.left_center() + vec2(4.0, -name.size().y / 2.0), name, theme::muted());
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
