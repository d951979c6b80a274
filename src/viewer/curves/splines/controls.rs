//! The controls at the left.

use egui::{Grid, Ui};
use glam::DVec2;

use super::SplinesMode;
use super::handles::allowed;
use super::kinds::{self, KINDS};
use crate::curve::recipe::Kind;
use crate::viewer::curves::points_file::{CONTROLS, COORDINATES, DEGREES, MOST_POINTS, WEIGHTS};
use crate::viewer::theme;
use crate::viewer::widgets::{self, number};

impl SplinesMode {
    pub(super) fn show_sidebar(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Kinds", "");
        let chosen = &mut self.history.work_mut().kinds;
        let items =
            KINDS.iter().map(|&(kind, _, about)| (kind.to_string(), kinds::color(kind), about, chosen.contains(&kind)));
        match widgets::switches(ui, items).map(|index| KINDS[index].0) {
            Some(kind) if chosen.contains(&kind) => chosen.retain(|&other| other != kind),
            Some(kind) => {
                chosen.push(kind);
                self.studied = kind;
            }
            None => {}
        }
        self.show_parameters(ui);

        widgets::section(ui, "Show", "C D");
        let layers = [("de Casteljau", self.shows_construction), ("derivatives", self.shows_arrows)];
        if let Some(index) = widgets::buttons(ui, 2, layers.into_iter()) {
            *[&mut self.shows_construction, &mut self.shows_arrows][index] ^= true;
        }
        self.show_point(ui);
        widgets::input_list(
            ui,
            &[
                ("Point, tangent or weight", "drag it"),
                ("Add or remove", "right click"),
                ("Snap", "Shift+drag"),
                ("Pan, zoom", "drag, wheel"),
                ("Back to the example", "R"),
            ],
        );
    }

    /// Each is greyed while no kind that heeds it is on.
    fn show_parameters(&mut self, ui: &mut Ui) {
        let drawing = self.history.work_mut();
        let any = |kinds: &[Kind]| kinds.iter().any(|kind| drawing.kinds.contains(kind));
        let (knotted, all_three) =
            (any(&[Kind::BSpline, Kind::UniformBSpline, Kind::Nurbs]), any(&[Kind::KochanekBartels]));
        let tense = all_three || any(&[Kind::Cardinal]);
        let control = |ui: &mut Ui, name: &str, value: &mut f64, heeded: bool| {
            ui.label(name);
            ui.add_enabled(heeded, number(value, CONTROLS).speed(0.01).min_decimals(2));
        };
        Grid::new("parameters").min_col_width(0.0).show(ui, |ui| {
            ui.label("degree");
            ui.add_enabled(knotted, number(&mut drawing.degree, DEGREES));
            control(ui, "tension", &mut drawing.tcb.tension, tense);
            ui.end_row();
            control(ui, "bias", &mut drawing.tcb.bias, all_three);
            control(ui, "continuity", &mut drawing.tcb.continuity, all_three);
        });
        if knotted && (1..drawing.degree).contains(&kinds::degree(drawing)) {
            ui.label(theme::note(format!(
                "{} points allow only degree {}.",
                drawing.points.len(),
                kinds::degree(drawing)
            )));
        }
    }

    fn show_point(&mut self, ui: &mut Ui) {
        let Some(index) = self.selected() else { return };
        widgets::section(ui, &format!("Point {index}"), "K Delete");
        let drawing = self.history.work_mut();
        let mut tangent = kinds::tangents(drawing).get(index).copied().unwrap_or_default();
        let count = drawing.points.len();
        let has_tangent = drawing.kinds.iter().any(|&kind| kinds::heeds_tangent(kind, index, count));
        let point = &mut drawing.points[index];
        let pair = |ui: &mut Ui, name: &str, pair: &mut DVec2, heeded: bool| {
            ui.label(name);
            let mut part = |value| {
                let field = number(value, COORDINATES).clamp_existing_to_range(false);
                ui.add_enabled(heeded, field.min_decimals(2))
                    .on_disabled_hover_text("For hermite and clamped")
                    .changed()
            };
            part(&mut pair.x) | part(&mut pair.y)
        };
        Grid::new("point").min_col_width(0.0).show(ui, |ui| {
            pair(ui, "place", &mut point.place, true);
            ui.end_row();
            if pair(ui, "tangent", &mut tangent, has_tangent) {
                point.tangent = Some(allowed(tangent));
            }
            if ui.add_enabled(point.tangent.is_some(), egui::Button::new("auto")).clicked() {
                point.tangent = None;
            }
            ui.end_row();
            ui.label("weight");
            let weight = number(&mut point.weight, WEIGHTS).speed(0.02).min_decimals(2);
            ui.add_enabled(drawing.kinds.contains(&Kind::Nurbs), weight).on_disabled_hover_text("For nurbs");
        });
        if count == MOST_POINTS {
            ui.label(theme::note(format!("No more can be added: the limit is {MOST_POINTS} points.")));
        }
    }
}
