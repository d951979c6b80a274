//! The ways in which every tab takes keys, and lets the pointer take hold of things.

use egui::{Event, Key, Modifiers, Pos2, Ui, Vec2};
use glam::DVec2;

/// How near the pointer must be to take hold of something, in points.
const REACH: f32 = 12.0;

/// With Shift, places are rounded to this, so that points can be lined up exactly.
const SNAP: f64 = 0.5;

/// A key that went down, or is held.
#[derive(Clone, Copy)]
pub(super) struct Press {
    pub key: Key,
    pub repeat: bool,
    pub modifiers: Modifiers,
}

impl Press {
    /// Whether it is without Ctrl, Cmd and Alt, which belong to the commands and the system.
    pub fn is_plain(self) -> bool {
        !(self.modifiers.command || self.modifiers.alt)
    }
}

/// Offers each press to `take`. Those that it takes leave the input, so that no focused button sees them.
pub(super) fn take_presses(ui: &Ui, mut take: impl FnMut(Press) -> bool) {
    ui.input_mut(|input| {
        input.events.retain(|event| match *event {
            Event::Key { key, pressed: true, repeat, modifiers, .. } => !take(Press { key, repeat, modifiers }),
            _ => true,
        });
    });
}

/// The nearest of the `handles` within reach, and the way to it from the pointer.
pub(super) fn nearest<H>(handles: impl IntoIterator<Item = (H, Pos2)>, pointer: Pos2) -> Option<(H, Vec2)> {
    let offsets = handles.into_iter().map(|(handle, place)| (handle, place - pointer));
    offsets.filter(|(_, offset)| offset.length() <= REACH).min_by(|a, b| a.1.length().total_cmp(&b.1.length()))
}

/// Where a dragged point goes.
pub(super) fn snapped(place: DVec2, shift: bool) -> DVec2 {
    if shift { (place / SNAP).round() * SNAP } else { place }
}

/// The value that a key moves on to: the one after `value`, and round to the first.
pub(super) fn next<T: Copy + PartialEq>(all: &[T], value: T) -> T {
    all.iter().copied().skip_while(|&other| other != value).nth(1).unwrap_or(all[0])
}
