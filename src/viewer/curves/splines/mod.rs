//! The Splines mode: several kinds of curve from the same points in the plane.

mod controls;
mod handles;
mod kinds;
mod panes;

use egui::{Key, Rect, Ui};
use glam::dvec2;

use self::handles::Handle;
use super::history::{History, Steps};
use super::view::{Subject, View};
use super::{Mode, Writer};
use crate::curve::Tcb;
use crate::curve::recipe::Kind;
use crate::viewer::curves::points_file::{Drawing, Point};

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
}

fn example() -> Drawing {
    let mut points = [(0.0, 0.5), (1.5, 4.5), (5.5, 5.0), (7.0, 0.5), (11.0, 3.0)].map(|(x, y)| Point::at(dvec2(x, y)));
    points[3].weight = 3.0;
    let tcb = Tcb { tension: 0.5, continuity: 0.0, bias: 0.5 };
    Drawing { kinds: vec![Kind::Hermite, Kind::Bezier, Kind::Nurbs], degree: 3, tcb, points: points.into() }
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
        }
    }

    fn selected(&self) -> Option<usize> {
        Some(self.selected.min(self.history.work().points.len().checked_sub(1)?))
    }

    fn studied(&self) -> Option<Kind> {
        let kinds = &self.history.work().kinds;
        kinds.iter().find(|&&kind| kind == self.studied).or(kinds.last()).copied()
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
        self.show_sidebar(ui);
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
