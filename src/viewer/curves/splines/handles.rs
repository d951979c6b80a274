//! The points, tangents and weights, as things to see and drag.

use egui::{Align2, FontId, Pos2, Stroke, vec2};
use glam::{DVec2, dvec2};

use super::{SplinesMode, kinds};
use crate::curve::recipe::Kind;
use crate::viewer::curves::graph::{Bounds, Graph, around};
use crate::viewer::curves::history::Steps;
use crate::viewer::curves::points_file::{COORDINATES, Drawing, MOST_POINTS, Point, WEIGHTS};
use crate::viewer::curves::view::Subject;
use crate::viewer::{input, theme};

/// The radius of the ring of weight 1, in points. A ring's area goes with its weight.
const UNIT_RING: f32 = 20.0;

/// A tangent is drawn to where its cubic's Bézier control point lies.
const TANGENT_SHARE: f64 = 1.0 / 3.0;

#[derive(Clone, Copy)]
pub(in crate::viewer::curves) enum Handle {
    Point(usize),
    Tangent(usize),
    Weight(usize),
}

impl Handle {
    fn index(self) -> usize {
        let (Self::Point(index) | Self::Tangent(index) | Self::Weight(index)) = self;
        index
    }
}

/// The nearest place or tangent that a points file can hold.
pub(super) fn allowed(point: DVec2) -> DVec2 {
    point.max(DVec2::splat(*COORDINATES.start())).min(DVec2::splat(*COORDINATES.end()))
}

impl Subject for SplinesMode {
    type Handle = Handle;

    const PLANE: bool = true;

    fn identity(&self) -> [usize; 2] {
        [self.history.edition(), 0]
    }

    fn extent(&self) -> Bounds {
        let drawing = self.history.work();
        let places = kinds::places(drawing);
        let tips = places.iter().zip(kinds::tangents(drawing)).map(|(&place, way)| place + way * TANGENT_SHARE);
        around(places.iter().copied().chain(tips), dvec2(0.08, 0.14))
    }

    fn handles(&self, graph: &Graph) -> Vec<(Handle, Pos2)> {
        let (drawing, mut handles) = (self.history.work(), Vec::new());
        for (index, (point, tangent)) in drawing.points.iter().zip(kinds::tangents(drawing)).enumerate() {
            let center = graph.to_window(point.place);
            handles.push((Handle::Point(index), center));
            if drawing.kinds.iter().any(|&kind| kinds::heeds_tangent(kind, index, drawing.points.len())) {
                handles.push((Handle::Tangent(index), graph.to_window(point.place + tangent * TANGENT_SHARE)));
            }
            if drawing.kinds.contains(&Kind::Nurbs) {
                handles.push((Handle::Weight(index), center + vec2(0.0, UNIT_RING * (point.weight as f32).sqrt())));
            }
        }
        handles
    }

    fn select(&mut self, handle: Handle) {
        self.selected = handle.index();
    }

    fn drag(&mut self, handle: Handle, to: Pos2, graph: &Graph, shift: bool) {
        let Some(point) = self.history.work_mut().points.get_mut(handle.index()) else { return };
        let snap = |place: DVec2| allowed(input::snapped(place, shift));
        match handle {
            Handle::Point(_) => point.place = snap(graph.to_plane(to)),
            Handle::Tangent(_) => point.tangent = Some(snap((graph.to_plane(to) - point.place) / TANGENT_SHARE)),
            Handle::Weight(_) => {
                let radius = f64::from(to.distance(graph.to_window(point.place)) / UNIT_RING);
                point.weight = (radius * radius).clamp(*WEIGHTS.start(), *WEIGHTS.end());
            }
        }
    }

    fn remove(&mut self, handle: Handle) {
        let Drawing { points, knots, .. } = self.history.work_mut();
        match handle {
            Handle::Point(index) => {
                points.remove(index);
                knots.clear();
            }
            Handle::Tangent(index) => points[index].tangent = None,
            Handle::Weight(index) => points[index].weight = 1.0,
        }
    }

    /// Puts the point where it lengthens the polygon least.
    fn add(&mut self, place: DVec2) {
        let Drawing { points, knots, .. } = self.history.work_mut();
        let detour = |index: usize| match (index.checked_sub(1).map(|it| points[it].place), points.get(index)) {
            (Some(from), Some(to)) => from.distance(place) + place.distance(to.place) - from.distance(to.place),
            (from, to) => from.or(to.map(|to| to.place)).map_or(0.0, |end| end.distance(place)),
        };
        if points.len() < MOST_POINTS {
            self.selected = (0..=points.len()).rev().min_by(|&a, &b| detour(a).total_cmp(&detour(b))).unwrap_or(0);
            points.insert(self.selected, Point::at(allowed(place)));
            knots.clear();
        }
    }

    fn settle(&mut self) {
        self.history.record();
    }
}

impl SplinesMode {
    pub(super) fn paint_handles(&self, graph: &Graph) {
        // In reverse, so that each point lies over its own tangent.
        for (handle, position) in self.handles(graph).into_iter().rev() {
            let point = self.history.work().points[handle.index()];
            let center = graph.to_window(point.place);
            match handle {
                Handle::Tangent(_) => graph.knob(center, position, theme::warning(), point.tangent.is_some()),
                Handle::Weight(_) => {
                    let color = kinds::color(Kind::Nurbs);
                    graph.painter.circle_stroke(center, center.distance(position), (1.0, color.gamma_multiply(0.5)));
                    graph.painter.circle(position, 4.0, color, Stroke::new(1.0, theme::backdrop()));
                }
                Handle::Point(index) => {
                    graph.dot(
                        point.place,
                        5.5,
                        if self.selected() == Some(index) { theme::pin() } else { theme::text() },
                    );
                    let (corner, font) = (center - vec2(5.0, 3.0), FontId::monospace(11.0));
                    graph.painter.text(corner, Align2::RIGHT_BOTTOM, index, font, theme::text());
                }
            }
        }
    }
}
