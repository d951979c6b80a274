//! The keys, and the controls at the left.

use egui::{Button, Grid, Key, Ui};
use glam::DVec2;

use super::figure::{EXTENT, Kind, MOST_SAMPLES};
use super::method::Method;
use super::{Board, WeightsTab, areas};
use crate::choice::Choice;
use crate::viewer::input::{self, Press};
use crate::viewer::theme;
use crate::viewer::widgets::{self, number};

/// How far an arrow key moves the probe.
const ARROW_STEP: f64 = 0.1;

/// Something in the plots that can be hidden.
#[derive(Clone, Copy)]
pub(super) enum Layer {
    Colors,
    Isolines,
    Areas,
    Hull,
    Triangles,
    Walk,
}

pub(super) const LAYERS: [(Layer, &str, Key); 6] = [
    (Layer::Colors, "field", Key::F),
    (Layer::Isolines, "isolines", Key::I),
    (Layer::Areas, "areas", Key::A),
    (Layer::Hull, "hull", Key::H),
    (Layer::Triangles, "triangles", Key::T),
    (Layer::Walk, "walk", Key::W),
];

impl WeightsTab {
    /// Acts on our keys and takes them out of the input.
    pub(in crate::viewer) fn take_keys(&mut self, ui: &Ui) {
        input::take_presses(ui, |press| press.is_plain() && self.press(press));
    }

    /// Returns whether the key is one of ours. Only the arrows go on acting while they are held.
    fn press(&mut self, Press { key, repeat, .. }: Press) -> bool {
        let among = |keys: &[Key]| keys.iter().position(|&own| own == key);
        let (kind, pane) = (among(&[Key::Num1, Key::Num2, Key::Num3]), among(&[Key::N, Key::M]));
        let layer = among(&LAYERS.map(|(.., key)| key));
        let board = &mut self.boards[self.kind as usize];
        if let Some(arrow) = among(&[Key::ArrowLeft, Key::ArrowRight, Key::ArrowUp, Key::ArrowDown]) {
            let way = [DVec2::NEG_X, DVec2::X, DVec2::Y, DVec2::NEG_Y][arrow];
            board.probe = (board.probe + way * ARROW_STEP).clamp(DVec2::ZERO, EXTENT);
            return true;
        }
        match (kind, pane, layer) {
            (None, None, None) if key != Key::R => return false,
            _ if repeat => {}
            (Some(kind), ..) => self.open(Kind::ALL[kind]),
            (_, Some(pane), _) => board.methods[pane] = input::next(Method::all(self.kind), board.methods[pane]),
            (.., Some(layer)) => self.layers[layer] ^= true,
            _ => board.reset(),
        }
        true
    }

    fn open(&mut self, kind: Kind) {
        self.boards[self.kind as usize].grip = None;
        self.kind = kind;
    }

    pub(super) fn show_sidebar(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Figure", "1 2 3");
        if let Some(index) = widgets::buttons(ui, 3, Kind::ALL.iter().map(|&kind| (kind.name(), kind == self.kind))) {
            self.open(Kind::ALL[index]);
        }
        widgets::section(ui, "Show", &LAYERS.map(|(.., key)| key.name()).join(" "));
        if let Some(index) = widgets::buttons(ui, 3, LAYERS.iter().map(|&(layer, name, _)| (name, self.shows(layer)))) {
            self.layers[index] ^= true;
        }

        let board = &mut self.boards[self.kind as usize];
        let mut inputs = vec![("Move the probe", "drag, arrows"), ("Move a point", "drag it"), ("Snap", "Shift+drag")];
        if self.kind == Kind::Samples {
            inputs.push(("Add or remove", "right click"));
            widgets::section(ui, "Inverse distance", "");
            ui.horizontal(|ui| {
                let count = board.figure.sites.len();
                ui.label("power");
                ui.add(number(&mut board.figure.power, 0.5..=16.0).max_decimals(1));
                ui.label("neighbours");
                let mut neighbors = board.figure.neighbors.min(count);
                if ui.add(number(&mut neighbors, 1..=count)).changed() {
                    board.figure.neighbors = if neighbors < count { neighbors } else { MOST_SAMPLES };
                }
            });
        }
        widgets::section(ui, if self.kind == Kind::Samples { "Samples" } else { "Corners" }, "");
        board.show_table(ui);
        ui.horizontal(|ui| {
            if ui.add(widgets::keyed_button("Reset", "R")).clicked() {
                board.reset();
            }
            let Board { figure, probe, .. } = board;
            if self.kind == Kind::Samples && ui.add_enabled(figure.can_add(), Button::new("Add at the probe")).clicked()
            {
                figure.add(*probe);
            }
        });
        widgets::input_list(ui, &inputs);
    }
}

impl Board {
    fn reset(&mut self) {
        *self = Self { methods: self.methods, ..Self::new(self.figure.kind) };
    }

    fn show_table(&mut self, ui: &mut Ui) {
        let (figure, mut removed) = (&mut self.figure, None);
        let place = |ui: &mut Ui, point: &mut DVec2| {
            ui.add(number(&mut point.x, 0.0..=EXTENT.x).fixed_decimals(2));
            ui.add(number(&mut point.y, 0.0..=EXTENT.y).fixed_decimals(2));
        };
        Grid::new(figure.kind.name()).min_col_width(0.0).spacing([4.0, 2.0]).show(ui, |ui| {
            ui.spacing_mut().button_padding.x = 4.0;
            for heading in ["", "x", "y", "value", if figure.kind == Kind::Triangle { "w" } else { "" }] {
                ui.label(theme::quiet(heading).small());
            }
            ui.end_row();
            ui.label(theme::quiet("probe").small());
            place(ui, &mut self.probe);
            ui.end_row();
            for index in 0..figure.sites.len() {
                ui.colored_label(areas::tint(figure, index), figure.name(index));
                place(ui, &mut figure.sites[index].point);
                ui.add(number(&mut figure.sites[index].value, -999.0..=999.0).fixed_decimals(1));
                if figure.kind == Kind::Triangle {
                    ui.add(number(&mut figure.sites[index].w, 0.1..=20.0).fixed_decimals(1));
                } else if figure.can_remove() && ui.button("×").on_hover_text("Remove this sample").clicked() {
                    removed = Some(index);
                }
                ui.end_row();
            }
        });
        removed.into_iter().for_each(|index| figure.remove(index));
    }
}
