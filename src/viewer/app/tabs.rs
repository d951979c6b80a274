//! The tabs, and the buttons and keys that switch between them.

use egui::{Button, Event, Key, Ui};

use super::dialog::Purpose;
use crate::viewer::theme;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tab {
    Pictures,
    Weights,
    Rotations,
    Curves,
}

const TABS: [(Tab, &str, Key); 4] = [
    (Tab::Pictures, "Pictures", Key::F1),
    (Tab::Weights, "Weights", Key::F2),
    (Tab::Rotations, "Rotations", Key::F3),
    (Tab::Curves, "Curves", Key::F4),
];

impl Tab {
    pub fn name(self) -> &'static str {
        TABS[self as usize].1
    }

    /// The file commands that it offers, each with the key that goes with Ctrl.
    pub fn commands(self) -> &'static [(Purpose, Key)] {
        const SCREENSHOT: (Purpose, Key) = (Purpose::Screenshot, Key::P);
        match self {
            Self::Pictures => {
                &[(Purpose::Open, Key::O), (Purpose::CheckImage, Key::I), (Purpose::SaveScene, Key::S), SCREENSHOT]
            }
            Self::Weights | Self::Rotations => &[SCREENSHOT],
            Self::Curves => &[(Purpose::OpenCurves, Key::O), (Purpose::SaveCurves, Key::S), SCREENSHOT],
        }
    }

    pub fn show_bar(&mut self, ui: &mut Ui, with_keys: bool) {
        for (tab, name, key) in TABS {
            let button = Button::new(name).selected(*self == tab);
            if ui.add(if with_keys { button.shortcut_text(theme::key(key.name())) } else { button }).clicked() {
                *self = tab;
                ui.ctx().request_repaint();
            }
        }
    }

    /// Cuts `events` at the first key that opens a tab. Returns that tab and the events after the key.
    pub fn split_at_switch(events: &mut Vec<Event>) -> Option<(Self, Vec<Event>)> {
        let (index, tab) = events.iter().enumerate().find_map(|(index, event)| {
            let Event::Key { key, pressed: true, .. } = *event else { return None };
            TABS.iter().find(|(.., own)| *own == key).map(|&(tab, ..)| (index, tab))
        })?;
        Some((tab, events.drain(index..).skip(1).collect()))
    }
}
