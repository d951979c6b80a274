//! The inner knots of the B-spline and the NURBS curve: as numbers, and as marks to drag below the basis functions.

use egui::{Button, CursorIcon, Pos2, Response, Shape, Stroke, Ui, pos2, vec2};
use glam::dvec2;

use super::{SplinesMode, kinds};
use crate::viewer::curves::graph::Graph;
use crate::viewer::curves::hinted;
use crate::viewer::widgets::{self, number};
use crate::viewer::{input, theme};

impl SplinesMode {
    pub(super) fn show_knots(&mut self, ui: &mut Ui) {
        let drawing = self.history.work_mut();
        if !drawing.kinds.iter().copied().any(kinds::heeds_knots) {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = widgets::GAP;
            ui.label("knots");
            let knots = drawing.inner_knots();
            if knots.is_empty() {
                ui.label(theme::note("only at the ends")).on_hover_text("Add a point, or lower the degree");
                return;
            }
            for (index, mut time) in knots.into_iter().enumerate() {
                let field = ui.add(number(&mut time, 0.0..=drawing.end()).speed(0.01).fixed_decimals(2));
                if field.on_hover_text("When one polynomial gives way to the next, in b-spline and nurbs").changed() {
                    drawing.move_knot(index, time);
                }
            }
            if hinted(ui.add_enabled(!drawing.knots.is_empty(), Button::new("even")), "Spaces the knots evenly")
                .clicked()
            {
                drawing.knots.clear();
            }
        });
    }

    /// Draws the knots on the time axis, and lets them be dragged. Returns whether the drag is a knot's.
    pub(super) fn drag_knots(&mut self, ui: &Ui, graph: &Graph, response: &Response) -> bool {
        let drawing = self.history.work_mut();
        let mark = |time: f64| pos2(graph.to_window(dvec2(time, 0.0)).x, graph.rect.bottom());
        let knots = drawing.inner_knots();
        // Of knots that have met, the last is taken from their right and the first from their left.
        let near = |pointer: Pos2| {
            let (index, offset) = input::nearest(knots.iter().map(|&time| mark(time)).enumerate(), pointer)?;
            if offset.x < 0.0 { knots.iter().rposition(|&time| time == knots[index]) } else { Some(index) }
        };
        if response.hover_pos().and_then(near).is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        if response.drag_started() {
            self.held_knot = ui.input(|input| input.pointer.press_origin()).and_then(near);
        }
        let held = self.held_knot.zip(response.interact_pointer_pos());
        match held {
            Some((index, pointer)) => {
                drawing.move_knot(index, input::snapped(graph.to_plane(pointer), ui.input(|it| it.modifiers.shift)).x);
            }
            None => self.held_knot = None,
        }
        for time in drawing.inner_knots() {
            let corners = [vec2(0.0, -7.0), vec2(6.0, 4.0), vec2(-6.0, 4.0)].map(|corner| mark(time) + corner);
            ui.painter().add(Shape::convex_polygon(corners.into(), theme::warning(), Stroke::new(1.0, theme::panel())));
        }
        held.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::recipe::Kind;

    #[test]
    fn quadratic_passes_through_a_point_where_two_knots_meet() {
        let mut drawing = super::super::example();
        drawing.degree = 2;
        drawing.move_knot(0, 1.0);
        drawing.move_knot(1, 0.0);
        for kind in [Kind::BSpline, Kind::Nurbs] {
            assert!(kinds::curve(&drawing, kind).unwrap().at(1.0).abs_diff_eq(drawing.points[2].place, 1e-12));
        }
    }
}
