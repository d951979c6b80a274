//! The pointer in a main pane: panning, zooming, and dragging, adding and removing what is edited.

use egui::{CursorIcon, Event, PointerButton, Pos2, Rect, Ui, Vec2};
use glam::{DVec2, dvec2};

use super::graph::{Bounds, Graph};
use crate::viewer::{input, widgets};

/// The scrolling that zooms by a factor of e, in points.
const WHEEL_TRAVEL: f32 = 200.0;

/// What the pointer works on. With the defaults, it is only looked at.
pub(super) trait Subject {
    type Handle: Copy;

    /// Whether both axes have one scale. If not, the wheel zooms time, and with Shift the value.
    const PLANE: bool = false;

    /// The view starts afresh when this changes.
    fn identity(&self) -> [usize; 2];
    /// What a fresh view shows.
    fn extent(&self) -> Bounds;
    fn handles(&self, _graph: &Graph) -> Vec<(Self::Handle, Pos2)> {
        Vec::new()
    }
    fn select(&mut self, _handle: Self::Handle) {}
    fn drag(&mut self, _handle: Self::Handle, _to: Pos2, _graph: &Graph, _shift: bool) {}
    /// A right click on a handle.
    fn remove(&mut self, _handle: Self::Handle) {}
    /// A right click elsewhere.
    fn add(&mut self, _point: DVec2) {}
    /// A gesture has ended.
    fn settle(&mut self) {}
}

#[derive(Clone, Copy)]
enum Grip<H> {
    /// With the way from the pointer to it, so that nothing jumps when it is picked up, and whether Shift was down.
    Handle(H, Vec2, bool),
    /// The point of the plane that stays under the pointer.
    Plane(DVec2),
}

#[derive(Clone, Copy)]
pub(super) struct View<H> {
    /// The subject's identity, and what is shown of it.
    shown: Option<([usize; 2], Bounds)>,
    grip: Option<Grip<H>>,
}

impl<H: Copy> View<H> {
    pub const FRESH: Self = Self { shown: None, grip: None };

    /// Ends a pane's header with the button that starts the view afresh, and leaves the rest to `content`.
    pub fn show_header(&mut self, header: &mut Ui, content: impl FnOnce(&mut Ui)) {
        let button = |ui: &mut Ui| {
            ui.add(widgets::keyed_button("Show all", "0")).on_hover_text("Undoes panning and zooming").clicked()
        };
        if egui::Sides::new().height(22.0).shrink_left().truncate().show(header, content, button).1 {
            *self = Self::FRESH;
        }
    }

    /// Acts on the pointer, and paints the grid of the graph that results.
    pub fn show<S: Subject<Handle = H>>(mut self, ui: &Ui, body: Rect, subject: &mut S) -> (Self, Graph) {
        self.shown.take_if(|(identity, _)| *identity != subject.identity());
        let (identity, asked) = self.shown.unwrap_or_else(|| (subject.identity(), subject.extent()));
        let mut graph = Graph::new(ui, body, asked);
        if S::PLANE {
            let (scale, middle) = (graph.scale().abs(), asked[0].midpoint(asked[1]));
            graph.bounds = asked.map(|corner| middle + (corner - middle) * scale / scale.min_element());
        }
        let before = graph.bounds;
        self.follow_pointer(ui, &mut graph, subject);
        // What was asked for is kept while it can be, so that a pane that shrinks and grows again shows the same.
        self.shown = Some((identity, if graph.bounds == before { asked } else { graph.bounds }));
        graph.paint_grid(ui);
        (self, graph)
    }

    /// Follows the pointer event by event: on a slow driver, one frame may hold a whole drag.
    fn follow_pointer<S: Subject<Handle = H>>(&mut self, ui: &Ui, graph: &mut Graph, subject: &mut S) {
        let rect = graph.rect;
        // An open list may lie over the graph.
        let inside = |pos| rect.contains(pos) && ui.ctx().layer_id_at(pos).is_none_or(|layer| layer == ui.layer_id());
        for event in ui.input(|input| input.events.clone()) {
            match (event, self.grip) {
                (Event::PointerMoved(pos), Some(Grip::Handle(handle, offset, shift))) => {
                    subject.drag(handle, rect.clamp(pos + offset), graph, shift);
                }
                (Event::PointerMoved(pos), Some(Grip::Plane(held))) => {
                    let way = held - graph.to_plane(pos);
                    graph.bounds = graph.bounds.map(|corner| corner + way);
                }
                (Event::PointerButton { pressed: false, .. }, Some(_)) => {
                    self.grip = None;
                    subject.settle();
                }
                (Event::PointerButton { pos, button, pressed: true, modifiers }, None) if inside(pos) => {
                    match (button, input::nearest(subject.handles(graph), pos)) {
                        (PointerButton::Secondary, found) => {
                            match found {
                                Some((handle, _)) => subject.remove(handle),
                                None => subject.add(graph.to_plane(pos)),
                            }
                            subject.settle();
                        }
                        (PointerButton::Primary, Some((handle, offset))) => {
                            subject.select(handle);
                            self.grip = Some(Grip::Handle(handle, offset, modifiers.shift));
                        }
                        _ => self.grip = Some(Grip::Plane(graph.to_plane(pos))),
                    }
                }
                _ => {}
            }
        }
        self.grip.take_if(|_| !ui.input(|input| input.pointer.any_down()));

        if self.grip.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        } else if let Some(pos) = ui.input(|input| input.pointer.hover_pos()).filter(|&pos| inside(pos)) {
            let over = input::nearest(subject.handles(graph), pos).is_some();
            ui.ctx().set_cursor_icon(if over { CursorIcon::Grab } else { CursorIcon::Crosshair });
            // Shift turns the wheel's scrolling sideways.
            let (scroll, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
            let factor = |travel: f32| libm::exp((-travel / WHEEL_TRAVEL).into()) / f64::from(pinch);
            let factors =
                if S::PLANE { DVec2::splat(factor(scroll.y)) } else { dvec2(factor(scroll.y), factor(scroll.x)) };
            zoom(graph, pos, factors);
        }
    }
}

/// Scales the bounds about a position, as far as numbers can still tell its pixels apart.
fn zoom(graph: &mut Graph, about: Pos2, factors: DVec2) {
    let fixed = graph.to_plane(about);
    let [low, high] = graph.bounds.map(|corner| fixed + (corner - fixed) * factors);
    let sound = (high - low).cmpgt(fixed.abs() * 1e-11 + 1e-12).all() && (high - low).max_element() < 1e18;
    if factors != DVec2::ONE && sound {
        graph.bounds = [low, high];
    }
}
