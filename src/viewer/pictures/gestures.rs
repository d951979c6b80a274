//! What the pointer does in a pane: orbit, dolly, zoom, pan and drag corners.

use egui::{Color32, CursorIcon, Event, MouseWheelUnit, PointerButton, Pos2, Response, Stroke, Ui, Vec2, pos2};
use glam::dvec2;

use super::document::Document;
use super::edit::Corner;
use super::zoom::{Placement, Port, Zoom};
use crate::viewer::{input, theme};

const RADIANS_PER_POINT: f64 = 0.008;
/// How much nearer a notch of the wheel brings the camera.
pub(super) const DOLLY_PER_NOTCH: f64 = 0.88;
/// How far a touchpad scrolls for one notch of a wheel, in points.
const POINTS_PER_NOTCH: f32 = 50.0;

#[derive(Clone, Copy)]
enum Drag {
    Orbit,
    Pan,
    /// With the way from the pointer to the corner, so that it does not jump when taken.
    Corner(Corner, Vec2),
}

#[derive(Default)]
pub(super) struct Gestures {
    pub zoom: Zoom,
    pub show_corners: bool,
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
                _ if primary && document.can_orbit() => Drag::Orbit,
                _ => Drag::Pan,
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
                Drag::Pan => self.zoom.pan(moved, port),
                Drag::Corner(corner, grip) => {
                    let Pos2 { x, y } = placement.to_image(port.rect.clamp(pointer + grip));
                    document.move_corner(Corner { position: dvec2(x.into(), y.into()), ..corner });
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
        for point in document.corners().iter().map(|corner| mark(corner, placement)) {
            if painter.clip_rect().expand(radius).contains(point) {
                painter.circle(point, radius, theme::accent(), Stroke::new(radius / 4.0, Color32::BLACK));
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
                    if !modifiers.shift {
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
