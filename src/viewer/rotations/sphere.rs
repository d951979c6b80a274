//! The unit sphere, with the trace of one axis of the body under each method, and the keys to drag.

use egui::{Align2, Color32, CursorIcon, FontId, Pos2, Rect, Response, Sense, Stroke, Ui, vec2};
use glam::{DQuat, DVec3};

use super::view::{AXIS_NAMES, Orbit, TURN_PER_POINT, View, axis_color, circle};
use super::{RotationsTab, Track, line_width};
use crate::rotation::exp;
use crate::viewer::theme;

const KEY_RADIUS: f32 = 9.0;
/// Points of a trace for each key.
const TRACE_POINTS: usize = 80;
/// Dots at even times on a trace. They crowd where it is slow.
const BEADS: usize = 21;
/// What is left of a colour on the far side.
const BEHIND: f32 = 0.35;

impl RotationsTab {
    pub(super) fn show_sphere(&mut self, ui: &Ui, rect: Rect, tracks: &[Track]) {
        let view = View::new(ui.painter_at(rect), rect.center(), rect.size().min_elem() * 0.41, self.orbit);
        let response = ui.interact(rect, ui.scope_id().with("sphere"), Sense::CLICK | Sense::DRAG);
        self.follow_pointer(ui, &response, &view);

        view.painter.circle(
            view.center,
            view.radius,
            theme::backdrop(),
            Stroke::new(1.2, theme::backdrop().lerp_to_gamma(theme::muted(), 0.55)),
        );
        for front in [false, true] {
            let shade = |color: Color32| if front { color } else { theme::backdrop().lerp_to_gamma(color, BEHIND) };
            let on_side = |point: DVec3| (view.nearness(point) >= 0.0) == front;
            paint_grid(&view, front, shade(theme::backdrop().lerp_to_gamma(theme::muted(), 0.33)));
            for (axis, tip) in DVec3::AXES.into_iter().enumerate().filter(|(_, tip)| on_side(*tip)) {
                view.line([DVec3::ZERO, tip * 1.08], Stroke::new(1.0, shade(axis_color(axis)).gamma_multiply(0.7)));
                view.label(tip * 1.16, AXIS_NAMES[axis], axis_color(axis));
            }
            for (index, track) in tracks.iter().enumerate() {
                let (color, width) = (shade(track.color), line_width(index, tracks.len()));
                let trace = |count| track.times(count).into_iter().map(|time| self.traced(track, time));
                let points: Vec<_> = trace(TRACE_POINTS * self.work.keys.all.len()).collect();
                view.half_curve(&points, front, Stroke::new(width, color));
                for bead in trace(BEADS).filter(|&bead| on_side(bead)) {
                    view.painter.circle_filled(view.place(bead), width / 2.0 + 1.6, color);
                }
            }
            if let Some(recording) = &self.work.recording {
                let points: Vec<_> = recording.drawn().map(|(_, pose)| pose * DVec3::AXES[self.axis]).collect();
                view.half_curve(&points, front, Stroke::new(1.0, shade(theme::muted())));
            }
            for track in tracks {
                let point = self.traced(track, self.time);
                if on_side(point) {
                    view.line([DVec3::ZERO, point], Stroke::new(1.0, shade(track.color).gamma_multiply(0.5)));
                    let color = if front { track.color } else { track.color.lerp_to_gamma(theme::backdrop(), 0.45) };
                    view.body(point, track.path.matrix_at(self.time), 0.25, color);
                }
            }
        }
        self.paint_keys(&view);
        let (corner, font) = (rect.left_top() + vec2(9.0, 5.0), FontId::proportional(11.5));
        view.painter.text(corner, Align2::LEFT_TOP, "dots at even times;\ndim behind", font, theme::muted());
    }

    /// Where a method has the tip of the traced axis. A body that shrinks leaves the sphere.
    fn traced(&self, track: &Track, time: f64) -> DVec3 {
        track.path.matrix_at(time).col(self.axis)
    }

    fn mark(&self, key: usize) -> DVec3 {
        self.work.keys.all[key].rotation() * DVec3::AXES[self.axis]
    }

    /// The keys from the lowest to the topmost, which is the selected one.
    fn stacked_keys(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.work.keys.all.len()).filter(|&key| key != self.work.keys.selected).chain([self.work.keys.selected])
    }

    fn paint_keys(&self, view: &View) {
        for key in self.stacked_keys() {
            let (point, color) =
                (self.mark(key), if key == self.work.keys.selected { theme::pin() } else { theme::text() });
            let (fill, ink) =
                if view.nearness(point) >= 0.0 { (color, theme::backdrop()) } else { (theme::backdrop(), color) };
            view.painter.circle(view.place(point), KEY_RADIUS, fill, Stroke::new(1.0, ink));
            view.painter.text(view.place(point), Align2::CENTER_CENTER, key + 1, FontId::monospace(11.0), ink);
        }
    }

    fn key_at(&self, view: &View, place: Option<Pos2>) -> Option<usize> {
        let place = place?;
        self.stacked_keys().rfind(|&key| view.place(self.mark(key)).distance(place) <= KEY_RADIUS + 3.0)
    }

    fn follow_pointer(&mut self, ui: &Ui, response: &Response, view: &View) {
        let hovered = self.key_at(view, response.hover_pos());
        if hovered.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        if response.drag_started() || response.clicked() {
            let key = self.key_at(view, ui.input(|input| input.pointer.press_origin()).or(response.hover_pos()));
            self.holds_key = key.is_some();
            key.into_iter().for_each(|key| self.select(key));
        }
        if response.double_clicked() && hovered.is_none() {
            self.orbit = Orbit::HOME;
        }
        let (moved, from) = (response.drag_delta(), self.mark(self.work.keys.selected));
        match response.interact_pointer_pos().filter(|_| response.dragged()) {
            Some(place) if self.holds_key => {
                let turn = if ui.input(|input| input.modifiers.shift) {
                    exp(from * f64::from(moved.x) * TURN_PER_POINT)
                } else if moved != egui::Vec2::ZERO || response.drag_started() {
                    DQuat::from_rotation_arc(from, view.on_sphere(place, from))
                } else {
                    return;
                };
                let key = self.work.keys.current_mut();
                key.turn_to((turn * key.rotation()).normalize());
            }
            Some(_) => self.orbit.drag(moved),
            None => {}
        }
    }
}

/// Meridians and parallels, every 30°.
fn paint_grid(view: &View, front: bool, color: Color32) {
    for step in 0..6 {
        let (sin, cos) = libm::sincos(f64::from(step * 30).to_radians());
        let meridian = circle(DVec3::ZERO, DVec3::X * cos + DVec3::Y * sin, DVec3::Z);
        for curve in [meridian, circle(DVec3::Z * cos, DVec3::X * sin, DVec3::Y * sin)] {
            view.half_curve(&curve, front, Stroke::new(1.0, color));
        }
    }
}
