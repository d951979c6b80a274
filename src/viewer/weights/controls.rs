//! The keys, and the controls at the left.

use egui::{Button, Grid, Key, Label, ScrollArea, Ui};
use glam::DVec2;

use super::figure::{CORNER_W, FEW_SAMPLES, Figure, Kind, MOST_SAMPLES};
use super::method::{KRIGING_NEIGHBORS, Method};
use super::{Board, WeightsTab, areas};
use crate::choice::Choice;
use crate::viewer::input::{self, Press};
use crate::viewer::theme;
use crate::viewer::widgets::{self, number};
use crate::weights::Samples;

/// How far an arrow key moves the probe.
const ARROW_STEP: f64 = 0.1;

/// How many of a large figure's samples the table has.
const LISTED: usize = 8;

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

/// Each with its name, its tooltip and its key.
pub(super) const LAYERS: [(Layer, &str, &str, Key); 6] = [
    (Layer::Colors, "field", "The value everywhere, dimmed where it is extrapolated", Key::F),
    (Layer::Isolines, "isolines", "Lines of equal value", Key::I),
    (Layer::Areas, "areas", "The probe's weights as areas; negative ones are red", Key::A),
    (Layer::Hull, "hull", "The convex hull, outside which a value is extrapolated", Key::H),
    (Layer::Triangles, "triangles", "The triangles that the method works in", Key::T),
    (Layer::Walk, "walk", "How the linear method finds the triangle that holds the probe", Key::W),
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
            board.probe = board.figure.within(board.probe + way * ARROW_STEP * board.figure.unit);
            return true;
        }
        match (kind, pane, layer) {
            (None, None, None) if key != Key::R => return false,
            _ if repeat => {}
            (Some(kind), ..) => self.turn_to(Kind::ALL[kind]),
            (_, Some(pane), _) => board.methods[pane] = input::next(Method::all(self.kind), board.methods[pane]),
            (.., Some(layer)) => self.layers[layer] ^= true,
            _ => board.reset(),
        }
        true
    }

    pub(super) fn turn_to(&mut self, kind: Kind) {
        self.boards[self.kind as usize].grip = None;
        self.kind = kind;
    }

    pub(super) fn show_sidebar(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Figure", "1 2 3");
        let hints = ["Three corners", "Four corners", "Scattered samples: an example, or a table of x, y and value"];
        let kinds = Kind::ALL.iter().zip(hints).map(|(&kind, hint)| (kind.name(), hint, kind == self.kind));
        if let Some(index) = widgets::hinted_buttons(ui, 3, kinds) {
            self.turn_to(Kind::ALL[index]);
        }
        widgets::section(ui, "Show", &LAYERS.map(|(.., key)| key.name()).join(" "));
        let layers = LAYERS.map(|(layer, name, hint, _)| (name, hint, self.shows(layer)));
        if let Some(index) = widgets::hinted_buttons(ui, 3, layers) {
            self.layers[index] ^= true;
        }

        let board = &mut self.boards[self.kind as usize];
        let mut inputs = vec![("Move the probe", "drag, arrows"), ("Move a point", "drag it"), ("Snap", "Shift+drag")];
        if self.kind == Kind::Samples {
            inputs.push(("Add or remove", "right click"));
            widgets::section(ui, "Inverse distance", "");
            ui.horizontal(|ui| {
                let count = board.figure.sites.len().min(FEW_SAMPLES);
                ui.label("power");
                ui.add(number(&mut board.figure.power, 0.5..=16.0).max_decimals(1))
                    .on_hover_text("The higher it is, the more weight goes to the nearest samples");
                ui.label("neighbours");
                let mut neighbors = board.figure.neighbors.min(count);
                let field = ui.add(number(&mut neighbors, 1..=count));
                if field.on_hover_text("How many of the nearest samples have a weight").changed() {
                    board.figure.neighbors = if neighbors < count { neighbors } else { FEW_SAMPLES };
                }
            });
        }
        widgets::section(ui, if self.kind == Kind::Samples { "Samples" } else { "Corners" }, "");
        board.show_what_is_shown(ui);
        board.show_table(ui);
        ui.horizontal(|ui| {
            let hint =
                if board.reverts() { "Goes back to the file, as opened or saved" } else { "Goes back to the example" };
            if ui.add(widgets::keyed_button("Reset", "R")).on_hover_text(hint).clicked() {
                board.reset();
            }
            let Board { figure, probe, .. } = board;
            if self.kind == Kind::Samples {
                let add = ui.add_enabled(figure.can_add(), Button::new("Add at the probe"));
                let add = add.on_disabled_hover_text(format!("There is room for {MOST_SAMPLES} samples"));
                if add.on_hover_text("Adds a sample with a value in the middle of the range").clicked() {
                    figure.add(*probe);
                }
            }
        });
        widgets::input_list(ui, &inputs);
    }
}

impl Board {
    /// Whether a reset goes back to a file, and not yet to the example.
    fn reverts(&self) -> bool {
        self.file.is_some() && self.is_unsaved()
    }

    fn reset(&mut self) {
        if self.reverts() {
            (self.figure.sites, self.grip) = (self.kept.clone(), None);
        } else {
            self.replace(Figure::new(self.figure.kind));
        }
    }

    fn show_what_is_shown(&self, ui: &mut Ui) {
        let (count, mut lines) = (self.figure.sites.len(), Vec::new());
        if let Some(source) = &self.source {
            let [x, y, value] = &source.names;
            lines.push(format!("{value} over {x} and {y}"));
            lines.push(match source.is_thinned() {
                true => format!("{count} of {} shown; Save keeps all", source.count),
                false => format!("All {count} are shown"),
            });
        }
        if self.figure.is_large() {
            lines.push(format!("Kriging takes the nearest {KRIGING_NEIGHBORS}"));
            lines.push(format!("Listed: the {LISTED} nearest the probe"));
        }
        for line in lines {
            ui.add(Label::new(theme::note(line)).truncate());
        }
    }

    /// The sites that the table has. They stay the same while one of their numbers is dragged or typed.
    fn listed(&self, ui: &Ui) -> Vec<usize> {
        let sites = &self.figure.sites;
        let mut listed: Vec<_> = (0..sites.len()).collect();
        if !self.figure.is_large() {
            return listed;
        }
        let id = ui.scope_id().with(("listed", self.edition, sites.len()));
        let is_editing = ui.ctx().text_edit_focused() || ui.ctx().dragged_id().is_some();
        if let Some(held) = ui.data(|data| data.get_temp(id)).filter(|_| is_editing) {
            return held;
        }
        let distance = |index: usize| sites[index].point.distance_squared(self.probe);
        listed.select_nth_unstable_by(LISTED, |&a, &b| distance(a).total_cmp(&distance(b)));
        listed.truncate(LISTED);
        listed.sort_unstable();
        ui.data_mut(|data| data.insert_temp(id, listed.clone()));
        listed
    }

    fn show_table(&mut self, ui: &mut Ui) {
        let listed = self.listed(ui);
        let (figure, mut removed) = (&mut self.figure, None);
        let ([low, high], decade, [least, most]) = (figure.bounds(), figure.decade(), figure.range());
        let value_decade = if most > least { libm::exp10(libm::log10(most - least).round() - 1.0) } else { 1.0 };
        // Only a change by the user may reach a number: showing it must not round it.
        let field = |ui: &mut Ui, value: &mut f64, range, decade: f64, places: f64, hint: &str| {
            let decimals = (places - libm::log10(decade).round()).clamp(0.0, 15.0) as usize;
            let mut shown = *value;
            let field = number(&mut shown, range).clamp_existing_to_range(false).speed(0.05 * decade);
            if ui.add(field.fixed_decimals(decimals)).on_hover_text(hint).changed() {
                *value = shown;
            }
        };
        let place = |ui: &mut Ui, point: &mut DVec2| {
            field(ui, &mut point.x, low.x..=high.x, decade, 2.0, "Its place across: drag or type");
            field(ui, &mut point.y, low.y..=high.y, decade, 2.0, "Its place upwards: drag or type");
        };
        let grid = |ui: &mut Ui| {
            ui.spacing_mut().button_padding.x = 4.0;
            for heading in ["", "x", "y", "value", if figure.kind == Kind::Triangle { "w" } else { "" }] {
                ui.label(theme::quiet(heading).small());
            }
            ui.end_row();
            ui.label(theme::quiet("probe").small());
            place(ui, &mut self.probe);
            ui.end_row();
            for index in listed {
                ui.colored_label(areas::tint(figure, index), figure.name(index));
                let (site, limit) = (&mut figure.sites[index], Samples::LARGEST_COORDINATE);
                place(ui, &mut site.point);
                field(ui, &mut site.value, -limit..=limit, value_decade, 1.0, "The value that is interpolated");
                if figure.kind == Kind::Triangle {
                    field(
                        ui,
                        &mut site.w,
                        CORNER_W,
                        1.0,
                        1.0,
                        "Its clip w, or depth, which hyperbolic weights divide by",
                    );
                } else if figure.can_remove() && ui.button("×").on_hover_text("Remove this sample").clicked() {
                    removed = Some(index);
                }
                ui.end_row();
            }
        };
        // Long numbers scroll, and do not widen the panel.
        ScrollArea::horizontal().id_salt("sites").show(ui, |ui| {
            Grid::new("sites").min_col_width(0.0).spacing([2.0, 2.0]).show(ui, grid);
        });
        removed.into_iter().for_each(|index| figure.remove(index));
    }
}
