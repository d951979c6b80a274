//! What the pointer does in a pane: it orbits, dollies and pans the camera, zooms into pixels, and drags corners.

use egui::{Color32, CursorIcon, Event, MouseWheelUnit, PointerButton, Pos2, Response, Stroke, Ui, Vec2, pos2};
use glam::dvec2;

use super::corners::Corner;
use super::document::Document;
use super::zoom::{Placement, Port, Zoom};
use crate::viewer::input;

/// It lies on the picture, so it is the same in both themes.
const CORNER: Color32 = Color32::from_rgb(112, 184, 255);

const RADIANS_PER_POINT: f64 = 0.008;
/// How much nearer a notch of the wheel brings the camera.
pub(super) const DOLLY_PER_NOTCH: f64 = 0.88;
/// How far a touchpad scrolls for one notch of a wheel, in points.
const POINTS_PER_NOTCH: f32 = 50.0;

#[derive(Clone, Copy)]
enum Drag {
    Orbit,
    /// Moves the camera and its target.
    Pan,
    /// Moves the picture in its pane.
    Scroll,
    /// With the way from the pointer to the corner, so that it does not jump when taken.
    Corner(Corner, Vec2),
}

#[derive(Default)]
pub(super) struct Gestures {
    pub zoom: Zoom,
    pub show_corners: bool,
    /// The picture is set against a file, so the camera stays where it is.
    pub camera_is_held: bool,
    /// What is being dragged, and where the pointer last was.
    drag: Option<(Drag, Pos2)>,
    /// The part of a notch that has not yet made a step of the zoom.
    notches: f32,
}

impl Gestures {
    /// Lets go of whatever is held, which a new scene may not have.
    pub fn release(&mut self) {
        self.drag = None;
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    fn steers(&self, document: &Document) -> bool {
        document.has_eye() && !self.camera_is_held
    }

    pub fn handle(&mut self, ui: &Ui, response: &Response, port: &Port, document: &mut Document) {
        let placement = self.zoom.place(port);
        if let Some(pointer) = response.hover_pos() {
            self.turn_wheel(ui, pointer, port, document);
            if self.corner_near(pointer, placement, document).is_some() {
                ui.ctx().set_cursor_icon(CursorIcon::Grab);
            }
        }
        if response.double_clicked() {
            self.zoom = Zoom::default();
        }
        if response.drag_started()
            && let Some(start) = ui.input(|input| input.pointer.press_origin())
        {
            let primary = response.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift);
            let drag = match self.corner_near(start, placement, document) {
                Some((corner, way)) if primary => Drag::Corner(corner, way),
                _ if !self.steers(document) => Drag::Scroll,
                _ if primary => Drag::Orbit,
                _ if self.zoom.fits() => Drag::Pan,
                _ => Drag::Scroll,
            };
            self.drag = Some((drag, start));
        }
        if (response.dragged() || response.drag_stopped())
            && let (Some((drag, last)), Some(pointer)) = (&mut self.drag, response.interact_pointer_pos())
        {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
            let moved = pointer - std::mem::replace(last, pointer);
            match *drag {
                _ if moved == Vec2::ZERO => {}
                Drag::Orbit => document.orbit(dvec2((-moved.x).into(), moved.y.into()) * RADIANS_PER_POINT),
                Drag::Pan => document.pan(dvec2(moved.x.into(), moved.y.into()) / f64::from(placement.pixel_side())),
                Drag::Scroll => self.zoom.pan(moved, port),
                Drag::Corner(mut corner, grip) => {
                    let Pos2 { x, y } = placement.to_image(port.rect.clamp(pointer + grip));
                    corner.position = dvec2(x.into(), y.into());
                    document.move_corner(corner);
                }
            }
        }
        if !ui.input(|input| input.pointer.any_down())
            && (response.drag_stopped() || ui.ctx().drag_stopped_id().is_none())
        {
            self.release();
        }
    }

    pub fn paint_corners(&self, painter: &egui::Painter, placement: Placement, document: &mut Document) {
        if !self.show_corners {
            return;
        }
        let radius = if document.has_few_quads() { 5.0 } else { 2.0 };
        for corner in document.corners() {
            match mark(corner, placement) {
                point if !painter.clip_rect().expand(radius).contains(point) => {}
                point if corner.hidden => {
                    painter.circle_stroke(point, radius * 0.7, Stroke::new(1.0, CORNER.gamma_multiply(0.7)));
                }
                point => _ = painter.circle(point, radius, CORNER, Stroke::new(radius / 4.0, Color32::BLACK)),
            }
        }
    }

    fn corner_near(&self, pointer: Pos2, placement: Placement, document: &mut Document) -> Option<(Corner, Vec2)> {
        let corners = if self.show_corners { document.corners() } else { &[] };
        input::nearest(corners.iter().map(|corner| (*corner, mark(corner, placement))), pointer)
    }

    fn turn_wheel(&mut self, ui: &Ui, pointer: Pos2, port: &Port, document: &mut Document) {
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::MouseWheel { unit, delta, modifiers, .. } => {
                    let notches = delta / if unit == MouseWheelUnit::Point { POINTS_PER_NOTCH } else { 1.0 };
                    if modifiers.ctrl || modifiers.command || !self.steers(document) {
                        self.notches += notches.y;
                    } else {
                        // With Shift held, some systems turn the wheel sideways.
                        document.dolly(DOLLY_PER_NOTCH.powf((notches.x + notches.y).into()));
                    }
                }
                Event::Zoom(factor) if factor > 0.0 => self.notches += 2.0 * factor.log2(),
                _ => {}
            }
        }
        let steps = self.notches.trunc();
        if steps != 0.0 {
            self.notches -= steps;
            self.zoom.step(steps as i32, pointer, port);
        }
    }
}

fn mark(corner: &Corner, placement: Placement) -> Pos2 {
    placement.to_window(pos2(corner.position.x as f32, corner.position.y as f32))
}
