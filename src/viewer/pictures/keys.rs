//! The keys.

use std::path::{Path, PathBuf};

use egui::{Key, Ui};
use glam::dvec2;

use super::Pictures;
use super::document::Document;
use super::gestures::DOLLY_PER_NOTCH;
use super::panes::Preset;
use super::timeline::Timeline;
use super::zoom::Zoom;
use crate::formats;
use crate::viewer::input;

/// How far an arrow key orbits, in radians.
const ARROW_TURN: f64 = std::f64::consts::PI / 36.0;

/// The keys that go on acting while they are held.
const REPEATING: [Key; 11] = {
    use Key::*;
    [Plus, Equals, Minus, ArrowLeft, ArrowRight, ArrowUp, ArrowDown, I, O, Comma, Period]
};

/// What a key does to the tab, and to the document that has been taken out of it.
type Action = fn(&mut Pictures, &mut Document);

fn command(press: input::Press) -> Option<Action> {
    Some(match (press.key, press.modifiers.shift) {
        _ if !press.modifiers.command => return None,
        (Key::Z, false) => |tab, document| tab.history.undo(document, &mut tab.arrangement),
        (Key::Z, true) | (Key::Y, _) => |tab, document| tab.history.redo(document, &mut tab.arrangement),
        _ => return None,
    })
}

fn action(key: Key) -> Option<Action> {
    Some(match key {
        Key::Space => |tab, document| tab.arrangement.toggle_interpolation(document.scene()),
        Key::Q => |tab, document| tab.arrangement.cycle(|settings| &mut settings.quads, document.scene()),
        Key::F => |tab, document| tab.arrangement.cycle(|settings| &mut settings.filter, document.scene()),
        Key::S => |tab, document| {
            if !document.scene().has_only_shaders() {
                tab.arrangement.cycle(|settings| &mut settings.shading, document.scene());
            }
        },
        Key::V => |tab, document| tab.arrangement.cycle(|settings| &mut settings.overlay, document.scene()),
        Key::Num1 => |tab, _| tab.arrangement.panes = Preset::Renderers.panes(),
        Key::Num2 => |tab, _| tab.arrangement.panes = Preset::Interpolations.panes(),
        Key::Num3 => |tab, _| tab.arrangement.panes = Preset::Quads.panes(),
        Key::X => |tab, _| tab.arrangement.toggle_difference(),
        Key::G => |tab, _| tab.side_view.open ^= true,
        Key::H => |tab, _| tab.source_panel.open ^= true,
        Key::E => |tab, _| tab.scene_panel.open ^= true,
        Key::M => |tab, _| tab.stage.magnifier ^= true,
        Key::Home => |_, document| document.frame(),
        Key::W => |tab, _| tab.stage.wipe ^= true,
        Key::C => |tab, _| tab.gestures.show_corners ^= true,
        Key::P => |tab, _| tab.inspector.toggle(),
        Key::D => |tab, _| tab.default_profile ^= true,
        Key::N => |tab, _| {
            tab.timeline.set_playing(false);
            tab.inspector.jumps += 1;
        },
        Key::U => |tab, _| tab.inspector.pinned = None,
        Key::R => Pictures::reset,
        Key::Num0 => |tab, _| tab.gestures.zoom = Zoom::default(),
        Key::Plus | Key::Equals => |tab, _| tab.step_zoom(1),
        Key::Minus => |tab, _| tab.step_zoom(-1),
        Key::ArrowLeft => |_, document| document.orbit(dvec2(ARROW_TURN, 0.0)),
        Key::ArrowRight => |_, document| document.orbit(dvec2(-ARROW_TURN, 0.0)),
        Key::ArrowUp => |_, document| document.orbit(dvec2(0.0, -ARROW_TURN)),
        Key::ArrowDown => |_, document| document.orbit(dvec2(0.0, ARROW_TURN)),
        Key::I => |_, document| document.dolly(DOLLY_PER_NOTCH),
        Key::O => |_, document| document.dolly(DOLLY_PER_NOTCH.recip()),
        Key::K => |tab, _| tab.timeline.set_playing(!tab.timeline.is_playing()),
        Key::Comma => |tab, document| tab.timeline.step(document, -1.0),
        Key::Period => |tab, document| tab.timeline.step(document, 1.0),
        Key::L => |_, document| Timeline::next_clip(document),
        _ => return None,
    })
}

impl Pictures {
    /// Each effect, with its keys or gesture.
    pub(in crate::viewer) const KEYS: &[(&str, &str)] = &[
        ("Correct or affine", "Space"),
        ("Previous, next scene", "PgUp, PgDn"),
        ("Ready-made panes", "1, 2, 3"),
        ("Difference", "X"),
        ("Wipe", "W"),
        ("Side view", "G"),
        ("Shader's source", "H"),
        ("Scene panel", "E"),
        ("Quads, filter, shading, overlay", "Q, F, S, V"),
        ("Inspector", "P"),
        ("Pin, unpin a pixel", "click, U"),
        ("Next differing pixel", "N"),
        ("CPU imitates the GPU", "D"),
        ("Orbit", "drag, arrows"),
        ("Dolly", "wheel, I, O"),
        ("Move the target", "right or middle drag"),
        ("Frame the model", "Home"),
        ("Zoom into pixels", "Ctrl+wheel, +, -"),
        ("Whole picture", "0, double click"),
        ("Magnifier", "M"),
        ("Corners to drag", "C"),
        ("Play, step, next clip", "K, comma, full stop, L"),
        ("Undo, redo", "Ctrl+Z, Ctrl+Shift+Z"),
        ("Reset", "R"),
    ];

    /// Acts on our keys. Returns a gallery scene to open in place of `source`.
    pub(in crate::viewer) fn take_keys(&mut self, ui: &Ui, source: Option<&Path>) -> Option<PathBuf> {
        let mut steps = 0;
        input::take_presses(ui, |press| {
            let acts = !press.repeat || REPEATING.contains(&press.key);
            let plain = press.key == Key::Space || press.is_plain();
            match (press.key, if plain { action(press.key) } else { command(press) }) {
                (_, None) if !plain => return false,
                (Key::PageUp, _) => steps -= isize::from(acts),
                (Key::PageDown, _) => steps += isize::from(acts),
                (_, Some(action)) => {
                    if let Some(mut document) = self.document.take_if(|_| acts) {
                        action(self, &mut document);
                        self.history.note(&document, &self.arrangement);
                        self.document = Some(document);
                    }
                }
                (_, None) => return false,
            }
            true
        });
        let names: Vec<_> = formats::gallery().map(Path::new).collect();
        let index = names.iter().position(|&name| Some(name) == source);
        let next = index.map_or(0, |index| (index as isize + steps).rem_euclid(names.len() as isize) as usize);
        (steps != 0).then(|| names[next].to_owned())
    }

    fn step_zoom(&mut self, steps: i32) {
        self.stage.port.iter().for_each(|port| self.gestures.zoom.step(steps, port.rect.center(), port));
    }
}
