//! The Rotations tab: timed orientations in every form, and the paths that each method takes through them.

mod bodies;
mod editor;
mod examples;
mod file;
mod gimbal;
mod keys;
mod recording;
mod speed;
mod sphere;
#[cfg(test)]
mod tests;
mod view;
mod work;

use egui::{Color32, Key, Label, Panel, ScrollArea, Sense, Ui};

use self::examples::EXAMPLES;
use self::keys::Remark;
use self::view::{AXIS_NAMES, Orbit};
use self::work::{Edits, Work};
use super::layout::{self, CONTROL_ROW_HEIGHT, HEADER_HEIGHT, PANE_GAP};
use super::tab_files::Files;
use super::{input, theme, widgets};
use crate::rotation::{AngleUnit, EulerSequence, Method, Path};

/// Each effect, with its keys or gesture.
pub const KEYS: &[(&str, &str)] = &[
    ("Open an example", "1 to 6"),
    ("Reset the example", "R"),
    ("Back to the file", "F"),
    ("Earlier or later poses of a file", "PgUp PgDn"),
    ("Play or pause", "Space"),
    ("Step in time", "← →"),
    ("Select the next key", "K"),
    ("Add or delete a key", "A Delete"),
    ("Degrees or radians", "U"),
    ("Trace an axis", "X Y Z"),
    ("Orbit", "drag"),
    ("Undo the orbit", "double click"),
    ("Move a key", "drag it"),
    ("Twist a key", "Shift+drag"),
    ("Put a body in the rings", "click it"),
];

/// The width from which the controls and the editor each have a panel. Below it they take turns in one.
const ROOMY: f32 = 1100.0;
const EDITOR_WIDTH: f32 = 312.0;

/// How many seconds playing takes from the first key to the last, whatever their times.
const LAP: f64 = 5.0;

/// How many presses of an arrow key lead from the first key to the last.
const ARROW_STEPS: f64 = 50.0;

/// How many samples V is taken over at first.
const SAMPLES: usize = 50;

pub(super) struct RotationsTab {
    example: usize,
    work: Work,
    /// Tells the work on show from the others that there have been, which `editions` counts.
    edition: usize,
    editions: usize,
    /// The work on a file, with its edition, while an example is on show.
    set_aside: Option<(usize, Work)>,
    files: Files<(Work, Vec<String>), (usize, Edits)>,
    /// Which of the [`methods`] are switched on.
    chosen: [bool; METHOD_COUNT],
    /// The method that the gimbal follows while it is on.
    followed: usize,
    /// That of the editor, the gimbal and the two Euler methods.
    sequence: EulerSequence,
    unit: AngleUnit,
    /// The axis of the body that is traced.
    axis: usize,
    /// How many samples V is taken over.
    samples: usize,
    time: f64,
    playing: bool,
    orbit: Orbit,
    /// Whether the drag on the sphere began on a key.
    holds_key: bool,
    /// Whether the one panel of a narrow window shows the editor.
    editing: bool,
}

impl RotationsTab {
    pub fn new(context: &egui::Context) -> Self {
        let mut tab = Self {
            example: 0,
            work: Work::of_keys(EXAMPLES[0].keys()),
            edition: 0,
            editions: 0,
            set_aside: None,
            files: Files::new(context),
            chosen: [false; _],
            followed: 0,
            sequence: EulerSequence::ROLL_PITCH_YAW,
            unit: AngleUnit::Degrees,
            axis: 0,
            samples: SAMPLES,
            time: 0.0,
            playing: false,
            orbit: Orbit::HOME,
            holds_key: false,
            editing: false,
        };
        tab.open_example(0);
        tab
    }

    fn open_example(&mut self, index: usize) {
        let example = &EXAMPLES[index];
        let left = self.take_up(Work::of_keys(example.keys()));
        if left.1.file.is_some() && !self.set_aside.as_ref().is_some_and(|(_, work)| work.is_unsaved()) {
            self.set_aside = Some(left);
        }
        (self.example, self.sequence, self.time) = (index, example.sequence(), self.work.keys.span()[1] / 2.0);
        (self.axis, self.samples, self.orbit) = (0, SAMPLES, Orbit::HOME);
        self.choose_methods(example.methods);
    }

    fn choose_methods(&mut self, names: &[&str]) {
        self.chosen = methods(self.sequence).map(|(method, ..)| names.contains(&method.to_string().as_str()));
        self.followed = 0;
    }

    /// Selects a key and goes to its time, so that the bodies and the rings show it.
    fn select(&mut self, key: usize) {
        self.work.keys.selected = key;
        self.stop_at(self.work.keys.current().time);
    }

    fn add_key(&mut self) {
        if self.work.recording.is_none() {
            self.work.keys.add();
            self.select(self.work.keys.selected);
        }
    }

    fn delete_key(&mut self) {
        if self.work.recording.is_none() {
            self.work.keys.delete();
        }
    }

    fn stop_at(&mut self, time: f64) {
        let [start, end] = self.work.keys.span();
        (self.time, self.playing) = (time.clamp(start, end), false);
    }

    /// Typed numbers would mean something else in the other unit, so they are dropped.
    fn swap_unit(&mut self) {
        self.unit = if self.unit == AngleUnit::Degrees { AngleUnit::Radians } else { AngleUnit::Degrees };
        self.work.keys.all.iter_mut().for_each(|key| key.turn_to(key.rotation()));
    }

    /// The path of each chosen method, or why it has none.
    fn tracks(&self) -> impl Iterator<Item = crate::Result<Track>> {
        let (times, keys): (Vec<_>, Vec<_>) = self.work.keys.all.iter().map(|key| (key.time, key.rotation())).unzip();
        let chosen = methods(self.sequence).into_iter().enumerate().filter(|&(slot, _)| self.chosen[slot]);
        chosen.map(move |(slot, (method, color, _))| {
            Ok(Track { slot, method, color, path: Path::new(method, &times, &keys)? })
        })
    }

    fn followed<'a>(&self, tracks: &'a [Track]) -> Option<&'a Track> {
        tracks.iter().find(|track| track.slot == self.followed).or(tracks.first())
    }

    /// Fills what is left of `ui`.
    pub fn show(&mut self, ui: &mut Ui) {
        if ui.available_width() >= ROOMY {
            layout::side(ui, Panel::left("rotation controls"), 240.0, |ui| self.show_page(ui, false));
            layout::side(ui, Panel::right("rotation editor"), EDITOR_WIDTH, |ui| self.show_page(ui, true));
        } else {
            layout::side(ui, Panel::left("rotation pages"), EDITOR_WIDTH, |ui| {
                let pages = [
                    ("Examples, methods", "Choose what is shown", !self.editing),
                    ("Keys", "Edit the keys in any form", self.editing),
                ];
                self.editing = widgets::hinted_buttons(ui, 2, pages).map_or(self.editing, |page| page == 1);
                self.show_page(ui, self.editing);
            });
        }
        self.advance(ui.input(|input| input.stable_dt).into());
        layout::middle(ui, |ui| self.show_panes(ui));
        // The panes take their input after the panels are laid out. egui follows each input with a second frame.
        if self.playing {
            ui.ctx().request_repaint();
        }
    }

    fn show_page(&mut self, ui: &mut Ui, editor: bool) {
        let page = if editor { Self::show_editor } else { Self::show_controls };
        ScrollArea::vertical().id_salt(editor).show(ui, |ui| page(self, ui));
    }

    /// Plays on for some seconds, round and round, and keeps the time among the keys.
    fn advance(&mut self, seconds: f64) {
        let [start, end] = self.work.keys.span();
        if self.playing {
            self.time = start + (self.time - start + (end - start) * seconds / LAP) % (end - start);
        }
        self.time = self.time.clamp(start, end);
    }

    fn show_panes(&mut self, ui: &mut Ui) {
        let mut tracks = Vec::new();
        for track in self.tracks() {
            match track {
                Ok(track) => tracks.push(track),
                Err(error) => editor::show_remark(ui, &Remark::Refusal(error.to_string())),
            }
        }
        let area = ui.available_rect_before_wrap();
        if area.size().min_elem() < 8.0 * HEADER_HEIGHT {
            return;
        }
        let [stage, slider, plots] = layout::rows(area, CONTROL_ROW_HEIGHT);
        let (sphere, side) = stage.split_left_right_at_x((stage.left() + stage.width() * 0.62).round());
        let (gimbal, bodies) = side.split_top_bottom_at_y((side.top() + side.height() * 0.52).round());

        self.show_slider(&mut layout::control_row(ui, slider));
        self.show_plots(ui, plots, &tracks);

        let (mut header, body) = layout::pane(ui, 0, sphere.with_max_x(sphere.right() - PANE_GAP));
        header.label(format!("Tip of the body's {} axis", AXIS_NAMES[self.axis]));
        self.show_sphere(ui, body, &tracks);

        let (mut header, body) = layout::pane(ui, 1, gimbal.with_max_y(gimbal.bottom() - PANE_GAP));
        let followed = self.followed(&tracks);
        header.label(format!("{} gimbal", self.sequence));
        if let Some(track) = followed {
            header.add(Label::new(theme::quiet(track.method.to_string()).color(track.color)).truncate());
        }
        self.orbit.drag(ui.interact(body, ui.scope_id().with("gimbal"), Sense::DRAG).drag_delta());
        self.paint_gimbal(ui, body, followed);

        ui.painter().rect_filled(bodies, 6.0, theme::panel());
        self.show_bodies(ui, bodies.shrink(3.0), &tracks);
    }

    /// Acts on our keys and takes them out of the input.
    pub(super) fn take_keys(&mut self, ui: &Ui) {
        input::take_presses(ui, |press| {
            let held =
                press.repeat && !matches!(press.key, Key::ArrowLeft | Key::ArrowRight | Key::PageUp | Key::PageDown);
            press.is_plain() && (held || self.press(press.key))
        });
    }

    /// Returns whether the key is one of ours.
    fn press(&mut self, key: Key) -> bool {
        let [start, end] = self.work.keys.span();
        match key {
            Key::Space => self.playing = !self.playing,
            Key::ArrowLeft => self.stop_at(self.time - (end - start) / ARROW_STEPS),
            Key::ArrowRight => self.stop_at(self.time + (end - start) / ARROW_STEPS),
            Key::K => self.select((self.work.keys.selected + 1) % self.work.keys.all.len()),
            Key::A => self.add_key(),
            Key::Delete => self.delete_key(),
            Key::PageUp | Key::PageDown => self.turn_page(key == Key::PageDown),
            Key::F => self.return_to_file(),
            Key::U => self.swap_unit(),
            Key::X => self.axis = 0,
            Key::Y => self.axis = 1,
            Key::Z => self.axis = 2,
            Key::R => self.open_example(self.example),
            _ => match EXAMPLES.iter().position(|example| example.shortcut == key) {
                Some(example) => self.open_example(example),
                None => return false,
            },
        }
        true
    }

    fn show_controls(&mut self, ui: &mut Ui) {
        self.show_file(ui);
        widgets::section(ui, "Example", "1 to 6");
        let shown = self.work.file.is_none().then_some(self.example);
        let examples = EXAMPLES.iter().enumerate().map(|(index, it)| (it.name, it.lesson, Some(index) == shown));
        if let Some(example) = widgets::hinted_buttons(ui, 2, examples) {
            self.open_example(example);
        }
        if self.work.file.is_none() {
            ui.label(theme::note(EXAMPLES[self.example].lesson));
        }

        widgets::section(ui, "Methods", "");
        let items = methods(self.sequence).into_iter().zip(self.chosen).map(|((method, color, about), on)| {
            (method.to_string().replace("euler-unwrapped", "unwrapped"), color, about, on)
        });
        if let Some(slot) = widgets::switches(ui, items) {
            self.chosen[slot] ^= true;
        }

        widgets::section(ui, "Traced axis of the body", "X Y Z");
        let axes = AXIS_NAMES
            .into_iter()
            .enumerate()
            .map(|(axis, name)| (name, "The axis whose tip is drawn on the sphere", axis == self.axis));
        self.axis = widgets::hinted_buttons(ui, 3, axes).unwrap_or(self.axis);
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

const METHOD_COUNT: usize = 13;

/// Each method with its colour and a line on what it does. Two follow the chosen sequence.
fn methods(sequence: EulerSequence) -> [(Method, Color32, &'static str); METHOD_COUNT] {
    let rpy = EulerSequence::ROLL_PITCH_YAW;
    [
        (Method::Slerp, [86, 170, 255], "About one axis at even speed, by the short way"),
        (Method::SlerpLong, [255, 140, 190], "About one axis at even speed, by the long way"),
        (Method::Nlerp, [255, 170, 60], "Linear in the quaternion, made unit length"),
        (Method::Lerp, [240, 225, 110], "Linear in the quaternion, as it is"),
        (Method::Euler(sequence), [90, 220, 160], "Linear in the angles of the chosen sequence"),
        (Method::EulerUnwrapped(sequence), [190, 240, 200], "The same, with each angle going the short way round"),
        (Method::Euler(rpy), [220, 130, 255], "Linear in roll, pitch and yaw"),
        (Method::EulerUnwrapped(rpy), [255, 205, 170], "The same, with each angle going the short way round"),
        (Method::Matrix, [255, 110, 100], "Linear in the entries of the matrix"),
        (Method::Squad, [255, 200, 40], "A blend of two slerps, with continuous angular velocity"),
        (Method::Bezier, [250, 110, 170], "Cubic spans by de Casteljau's construction"),
        (Method::CatmullRom, [70, 225, 220], "A pyramid of slerps through four keys at a time"),
        (Method::Spline, [200, 185, 255], "Cubic in the rotation vector, with continuous angular acceleration"),
    ]
    .map(|(method, color, about)| (method, theme::legible(color), about))
}

struct Track {
    /// Its place among the [`methods`].
    pub slot: usize,
    pub method: Method,
    pub color: Color32,
    pub path: Path,
}

impl Track {
    /// Evenly spaced times from the first key to the last; `count` is at least 2.
    pub fn times(&self, count: usize) -> Vec<f64> {
        let (start, end) = self.path.domain().into_inner();
        (0..count).map(|index| (start + (end - start) * index as f64 / (count - 1) as f64).min(end)).collect()
    }
}

/// The width of a track's line. Each is thinner than those below it, so that methods on one line all show.
fn line_width(index: usize, count: usize) -> f32 {
    if index == 0 { 4.6 } else { 1.3 + 1.1 * (count - 1 - index) as f32 / (count - 1) as f32 }
}
