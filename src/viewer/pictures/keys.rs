//! The keys, and the list of them in the window.

use std::path::{Path, PathBuf};

use egui::{Key, Ui};
use glam::dvec2;

use super::Pictures;
use super::gestures::DOLLY_PER_NOTCH;
use super::panes::Preset;
use super::timeline::Timeline;
use super::zoom::Zoom;
use crate::formats;
use crate::viewer::{input, widgets};

/// How far an arrow key orbits, in radians.
const ARROW_TURN: f64 = std::f64::consts::PI / 36.0;

#[derive(Clone, Copy)]
enum Action {
    ToggleInterpolation,
    NextQuads,
    NextFilter,
    NextShading,
    NextOverlay,
    Arrange(Preset),
    ToggleWipe,
    ToggleCorners,
    ToggleInspector,
    ToggleProfile,
    NextUnexplained,
    Unpin,
    Reset,
    Gallery(isize),
    Fit,
    Zoom(i32),
    Orbit(f64, f64),
    Dolly(f64),
    TogglePlaying,
    Step(f64),
    NextClip,
}

impl Action {
    /// Whether it goes on while its key is held.
    fn repeats(self) -> bool {
        matches!(self, Self::Zoom(_) | Self::Orbit(..) | Self::Dolly(_) | Self::Step(_))
    }
}

fn action(key: Key) -> Option<Action> {
    Some(match key {
        Key::Space => Action::ToggleInterpolation,
        Key::Q => Action::NextQuads,
        Key::F => Action::NextFilter,
        Key::S => Action::NextShading,
        Key::V => Action::NextOverlay,
        Key::Num1 => Action::Arrange(Preset::Renderers),
        Key::Num2 => Action::Arrange(Preset::Interpolations),
        Key::Num3 => Action::Arrange(Preset::Quads),
        Key::W => Action::ToggleWipe,
        Key::C => Action::ToggleCorners,
        Key::P => Action::ToggleInspector,
        Key::D => Action::ToggleProfile,
        Key::N => Action::NextUnexplained,
        Key::U => Action::Unpin,
        Key::R => Action::Reset,
        Key::PageUp => Action::Gallery(-1),
        Key::PageDown => Action::Gallery(1),
        Key::Num0 => Action::Fit,
        Key::Plus | Key::Equals => Action::Zoom(1),
        Key::Minus => Action::Zoom(-1),
        Key::ArrowLeft => Action::Orbit(1.0, 0.0),
        Key::ArrowRight => Action::Orbit(-1.0, 0.0),
        Key::ArrowUp => Action::Orbit(0.0, -1.0),
        Key::ArrowDown => Action::Orbit(0.0, 1.0),
        Key::I => Action::Dolly(1.0),
        Key::O => Action::Dolly(-1.0),
        Key::K => Action::TogglePlaying,
        Key::Comma => Action::Step(-1.0),
        Key::Period => Action::Step(1.0),
        Key::L => Action::NextClip,
        _ => return None,
    })
}

/// Lists what has no control of its own to carry the name of its key.
pub(super) fn show_list(ui: &mut Ui) {
    let inputs = [
        ("Move a corner", "drag its blue dot"),
        ("Orbit", "drag, arrows"),
        ("Dolly", "Shift+wheel, I, O"),
        ("Zoom", "wheel, +, -"),
        ("Pan", "right drag"),
        ("Fit", "double click, 0"),
    ];
    widgets::input_list(ui, &inputs);
}

impl Pictures {
    /// Acts on our keys. Returns a gallery scene to open in place of `source`.
    pub(in crate::viewer) fn take_keys(&mut self, ui: &Ui, source: Option<&Path>) -> Option<PathBuf> {
        let mut actions = Vec::new();
        input::take_presses(ui, |press| {
            let action = action(press.key).filter(|_| press.key == Key::Space || press.is_plain());
            actions.extend(action.filter(|action| !press.repeat || action.repeats()));
            action.is_some()
        });
        let mut steps = 0;
        for action in actions {
            match action {
                Action::Gallery(step) => steps += step,
                action => self.act(action),
            }
        }
        let names: Vec<_> = formats::gallery().map(Path::new).collect();
        let index = names.iter().position(|&name| Some(name) == source);
        let next = index.map_or(0, |index| (index as isize + steps).rem_euclid(names.len() as isize) as usize);
        (steps != 0).then(|| names[next].to_owned())
    }

    fn act(&mut self, action: Action) {
        let Self { document: Some(document), arrangement, gestures, stage, .. } = self else { return };
        let scene = document.scene();
        match action {
            Action::ToggleInterpolation => arrangement.toggle_interpolation(scene),
            Action::NextQuads => arrangement.cycle(|settings| &mut settings.quads, scene),
            Action::NextFilter => arrangement.cycle(|settings| &mut settings.filter, scene),
            Action::NextShading => arrangement.cycle(|settings| &mut settings.shading, scene),
            Action::NextOverlay => arrangement.cycle(|settings| &mut settings.overlay, scene),
            Action::Arrange(preset) => arrangement.panes = preset.panes(),
            Action::ToggleWipe => stage.wipe ^= true,
            Action::ToggleCorners => gestures.show_corners ^= true,
            Action::ToggleInspector => self.inspector.open ^= true,
            Action::ToggleProfile => self.default_profile ^= true,
            Action::NextUnexplained => {
                self.timeline.set_playing(false);
                self.inspector.jumps += 1;
            }
            Action::Unpin => self.inspector.pinned = None,
            Action::TogglePlaying => self.timeline.set_playing(!self.timeline.is_playing()),
            Action::Step(steps) => self.timeline.step(document, steps),
            Action::NextClip => Timeline::next_clip(document),
            Action::Reset => self.reset(),
            Action::Fit => gestures.zoom = Zoom::default(),
            Action::Zoom(steps) => {
                stage.port.iter().for_each(|port| gestures.zoom.step(steps, port.rect.center(), port))
            }
            Action::Orbit(x, y) if document.can_orbit() => document.orbit(dvec2(x, y) * ARROW_TURN),
            Action::Dolly(notches) if document.can_orbit() => document.dolly(DOLLY_PER_NOTCH.powf(notches)),
            Action::Orbit(..) | Action::Dolly(_) | Action::Gallery(_) => {}
        }
    }
}
