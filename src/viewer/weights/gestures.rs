//! Dragging the sites, the probe and the start of the walk; adding and removing samples.

use egui::{CursorIcon, Event, PointerButton, Pos2, Ui, Vec2};
use glam::DVec2;

use super::Board;
use super::figure::EXTENT;
use super::method::Method;
use super::plot::Plot;
use crate::viewer::input;

#[derive(Clone, Copy)]
enum Handle {
    Probe,
    Start,
    Site(usize),
}

/// A drag that is under way.
#[derive(Clone, Copy)]
pub(super) struct Grip {
    pane: usize,
    handle: Handle,
    /// From the pointer to what it holds, so that nothing jumps when it is picked up.
    offset: Vec2,
}

impl Board {
    /// Follows the pointer event by event: on a slow driver, one frame may hold a whole drag.
    pub(super) fn follow_pointer(&mut self, ui: &Ui, pane: usize, plot: &Plot, walk_shown: bool) {
        let with_start = walk_shown && self.methods[pane] == Method::Linear;
        let (events, snap) = ui.input(|input| (input.events.clone(), input.modifiers.shift));
        let place = |position: Pos2| input::snapped(plot.to_plane(position).clamp(DVec2::ZERO, EXTENT), snap);
        // A site on the border can be taken from just outside it.
        let near = |position: Pos2| plot.rect.expand(3.0).contains(position);
        for event in events {
            let grip = self.grip.filter(|grip| grip.pane == pane);
            match (event, grip) {
                (Event::PointerMoved(pos), Some(grip)) => self.put(grip.handle, place(pos + grip.offset)),
                (Event::PointerButton { button: PointerButton::Primary, pressed: false, .. }, Some(_)) => {
                    self.grip = None
                }
                (Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, .. }, _) if near(pos) => {
                    let held = nearest(self.handles(with_start), plot, pos);
                    if held.is_none() {
                        self.probe = place(pos);
                    }
                    let (handle, offset) = held.unwrap_or((Handle::Probe, Vec2::ZERO));
                    self.grip = Some(Grip { pane, handle, offset });
                }
                (Event::PointerButton { pos, button: PointerButton::Secondary, pressed: true, .. }, None)
                    if near(pos) =>
                {
                    match nearest(self.sites(), plot, pos) {
                        Some((Handle::Site(index), _)) => self.figure.remove(index),
                        _ => self.figure.add(place(pos)),
                    }
                }
                _ => {}
            }
        }
        let hovered = ui.input(|input| input.pointer.hover_pos()).filter(|&position| near(position));
        if self.grip.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        } else if let Some(position) = hovered {
            let over = nearest(self.handles(with_start), plot, position).is_some();
            ui.ctx().set_cursor_icon(if over { CursorIcon::Grab } else { CursorIcon::Crosshair });
        }
    }

    fn sites(&self) -> impl Iterator<Item = (Handle, DVec2)> {
        self.figure.sites.iter().enumerate().map(|(index, site)| (Handle::Site(index), site.point))
    }

    fn handles(&self, with_start: bool) -> impl Iterator<Item = (Handle, DVec2)> {
        let start = with_start.then_some((Handle::Start, self.start));
        [(Handle::Probe, self.probe)].into_iter().chain(start).chain(self.sites())
    }

    fn put(&mut self, handle: Handle, point: DVec2) {
        match handle {
            Handle::Probe => self.probe = point,
            Handle::Start => self.start = point,
            Handle::Site(index) => self.figure.sites.get_mut(index).into_iter().for_each(|site| site.point = point),
        }
    }
}

fn nearest(handles: impl Iterator<Item = (Handle, DVec2)>, plot: &Plot, position: Pos2) -> Option<(Handle, Vec2)> {
    input::nearest(handles.map(|(handle, point)| (handle, plot.to_window(point))), position)
}
