//! The Splines mode: several kinds of curve from the same points in the plane.

mod handles;
mod kinds;
mod knots;
mod panes;

use egui::{Grid, Key, Rect, Ui};
use glam::{DVec2, dvec2};

use self::handles::{Handle, allowed};
use self::kinds::KINDS;
use super::history::{History, Steps};
use super::points_file::{CONTROLS, COORDINATES, DEGREES, Drawing, MOST_POINTS, Point, WEIGHTS};
use super::view::{Subject, View};
use super::{Mode, Writer, hinted};
use crate::curve::Tcb;
use crate::curve::recipe::Kind;
use crate::viewer::theme;
use crate::viewer::widgets::{self, number};

/// How many presses of an arrow key lead from the start to the end.
const ARROW_STEPS: f64 = 50.0;

pub(super) struct SplinesMode {
    pub history: History<Drawing>,
    view: View<Handle>,
    selected: usize,
    /// The kind that is taken apart, while it is switched on.
    studied: Kind,
    /// How far along the curves the mark is, from 0 to 1.
    along: f64,
    shows_construction: bool,
    shows_arrows: bool,
    /// The inner knot that is being dragged.
    held_knot: Option<usize>,
}

fn example() -> Drawing {
    let mut points = [(0.0, 0.5), (1.5, 4.5), (5.5, 5.0), (7.0, 0.5), (11.0, 3.0)].map(|(x, y)| Point::at(dvec2(x, y)));
    points[3].weight = 3.0;
    let tcb = Tcb { tension: 0.5, continuity: 0.0, bias: 0.5 };
    Drawing {
        kinds: vec![Kind::Hermite, Kind::Bezier, Kind::Nurbs],
        degree: 3,
        tcb,
        points: points.into(),
        knots: Vec::new(),
    }
}

impl SplinesMode {
    pub fn new() -> Self {
        Self {
            history: History::new(example()),
            view: View::FRESH,
            selected: 1,
            studied: Kind::Bezier,
            along: 0.4,
            shows_construction: true,
            shows_arrows: false,
            held_knot: None,
        }
    }

    fn selected(&self) -> Option<usize> {
        Some(self.selected.min(self.history.work().points.len().checked_sub(1)?))
    }

    fn studied(&self) -> Option<Kind> {
        let kinds = &self.history.work().kinds;
        kinds.iter().find(|&&kind| kind == self.studied).or(kinds.last()).copied()
    }

    /// Each is greyed while no kind that heeds it is on.
    fn show_parameters(&mut self, ui: &mut Ui) {
        let drawing = self.history.work_mut();
        let any = |kinds: &[Kind]| kinds.iter().any(|kind| drawing.kinds.contains(kind));
        let (knotted, all_three) =
            (any(&[Kind::BSpline, Kind::UniformBSpline, Kind::Nurbs]), any(&[Kind::KochanekBartels]));
        let tense = all_three || any(&[Kind::Cardinal]);
        let control = |ui: &mut Ui, name: &str, value: &mut f64, heeded: bool, hint: &str| {
            ui.label(name);
            hinted(ui.add_enabled(heeded, number(value, CONTROLS).speed(0.01).min_decimals(2)), hint);
        };
        Grid::new("parameters").min_col_width(0.0).show(ui, |ui| {
            ui.label("degree");
            let (before, degree) = (drawing.possible_degree(), number(&mut drawing.degree, DEGREES));
            hinted(ui.add_enabled(knotted, degree), "The degree of the polynomials of the B-splines and nurbs");
            if drawing.possible_degree() != before {
                drawing.knots.clear();
            }
            control(
                ui,
                "tension",
                &mut drawing.tcb.tension,
                tense,
                "Shortens the tangents of cardinal and kochanek-bartels",
            );
            ui.end_row();
            control(
                ui,
                "bias",
                &mut drawing.tcb.bias,
                all_three,
                "Leans the tangents of kochanek-bartels to one neighbour",
            );
            control(ui, "continuity", &mut drawing.tcb.continuity, all_three, "Makes corners in kochanek-bartels");
        });
        if knotted && (1..drawing.degree).contains(&drawing.possible_degree()) {
            ui.label(theme::note(format!(
                "{} points allow only degree {}.",
                drawing.points.len(),
                drawing.possible_degree()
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
        let pair = |ui: &mut Ui, name: &str, pair: &mut DVec2, heeded: bool, hint: &str| {
            ui.label(name);
            let mut part = |value| {
                let field = number(value, COORDINATES).clamp_existing_to_range(false);
                hinted(ui.add_enabled(heeded, field.min_decimals(2)), hint).changed()
            };
            part(&mut pair.x) | part(&mut pair.y)
        };
        Grid::new("point").min_col_width(0.0).show(ui, |ui| {
            pair(ui, "place", &mut point.place, true, "Its x and y: drag or type");
            ui.end_row();
            if pair(ui, "tangent", &mut tangent, has_tangent, "Its velocity in x and y, for hermite and clamped") {
                point.tangent = Some(allowed(tangent));
            }
            let auto = ui.add_enabled(point.tangent.is_some(), egui::Button::new("auto"));
            if hinted(auto, "Goes back to Catmull-Rom's tangent").clicked() {
                point.tangent = None;
            }
            ui.end_row();
            ui.label("weight");
            let weight = number(&mut point.weight, WEIGHTS).speed(0.02).min_decimals(2);
            hinted(ui.add_enabled(drawing.kinds.contains(&Kind::Nurbs), weight), "How hard it pulls at nurbs");
        });
        if count == MOST_POINTS {
            ui.label(theme::note(format!("No more can be added: the limit is {MOST_POINTS} points.")));
        }
    }
}

impl Mode for SplinesMode {
    fn history(&mut self) -> &mut dyn Steps {
        &mut self.history
    }

    fn press(&mut self, key: Key) -> bool {
        let Drawing { kinds, points, .. } = self.history.work();
        match key {
            Key::ArrowLeft => self.along = (self.along - 1.0 / ARROW_STEPS).max(0.0),
            Key::ArrowRight => self.along = (self.along + 1.0 / ARROW_STEPS).min(1.0),
            Key::N => {
                let mut onward = kinds.iter().skip_while(|&&kind| Some(kind) != self.studied());
                self.studied = onward.nth(1).or(kinds.first()).copied().unwrap_or_default();
            }
            Key::K => self.selected = self.selected().map_or(0, |index| (index + 1) % points.len()),
            Key::Delete => self.selected().into_iter().for_each(|index| self.remove(Handle::Point(index))),
            Key::C => self.shows_construction ^= true,
            Key::D => self.shows_arrows ^= true,
            Key::Num0 => self.view = View::FRESH,
            Key::R => self.history.replace(example(), None),
            _ => return false,
        }
        true
    }

    fn show_controls(&mut self, ui: &mut Ui) {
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
        self.show_knots(ui);

        widgets::section(ui, "Show", "C D");
        let layers = [
            ("de Casteljau", "The repeated interpolation that finds the marked point", self.shows_construction),
            ("derivatives", "Velocity and acceleration as arrows at the marked point", self.shows_arrows),
        ];
        if let Some(index) = widgets::hinted_buttons(ui, 2, layers) {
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

    fn show_panes(&mut self, ui: &mut Ui, area: Rect) {
        self.show_graphs(ui, area);
    }

    /// Switching kinds on and off is only a way of looking at the points.
    fn is_unsaved(&self) -> bool {
        let work = self.history.work();
        self.history.kept().is_none_or(|kept| *kept != Drawing { kinds: kept.kinds.clone(), ..work.clone() })
    }

    fn writer(&self) -> Writer {
        let drawing = self.history.work().clone();
        Box::new(move |path| drawing.write(path))
    }
}
